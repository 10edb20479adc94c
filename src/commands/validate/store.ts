// The values of the profiles wait in scratch files until they are compared, so memory holds only who, when and where.
import { appendFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { deserialize, serialize } from "node:v8";
import { threadId } from "node:worker_threads";
import { blame } from "../../base/errors.js";
import { type ByteSource, fileSource, readBytes } from "../../io/containers/bytes.js";
import { bytesOf } from "../../io/containers/dataset.js";
import { QUANTITIES } from "../../science/physics/quantities.js";
import type { Copy } from "../../science/profiles/copies.js";
import type { Member, MemberValues } from "../../science/validation/compared.js";

const HELD_BYTES = 2 ** 20;
const MOST_OPEN_FILES = 128;

/** A profile without its values. */
export interface StoredMember extends Copy {
  impossibleValues: number;
  /** `placed` if it has no heights, and so is placed by its partner's pressure. */
  sounding?: { resolutionM: number; humid: boolean; placed: boolean };
  /** The other half of the occultation, which has its physical temperature. */
  moistHalf?: StoredMember;
  /** Each thread appends to a file of its own. */
  thread: number;
  position: number;
  bytes: number;
}

const pathOf = (scratch: string, thread: number): string => join(scratch, `values-${thread}`);

export class MemberWriter {
  private readonly path: string;
  private position: number;
  private held: Uint8Array[] = [];
  private heldBytes = 0;
  private failure: unknown;

  constructor(scratch: string) {
    this.path = pathOf(scratch, threadId);
    this.position = statSync(this.path, { throwIfNoEntry: false })?.size ?? 0;
  }

  /** It does not throw, as a reader would take that for damage in the file that it is reading. */
  add(member: Member): StoredMember {
    const { values, physical, sounding } = member;
    const parts = sounding ? [serialize({ values, sounding })] : [bytesOf(values)];
    if (physical) parts.push(bytesOf(physical));
    const bytes = parts.reduce((sum, { length }) => sum + length, 0);
    const position = this.position;
    this.position += bytes;
    this.held.push(...parts);
    this.heldBytes += bytes;
    if (this.heldBytes > HELD_BYTES) this.flush();
    return {
      id: member.id,
      timeMs: member.timeMs,
      latitudeDeg: member.latitudeDeg,
      longitudeDeg: member.longitudeDeg,
      qualityFlag: member.qualityFlag,
      receiver: member.receiver,
      transmitter: member.transmitter,
      processing: member.processing,
      centre: member.centre,
      half: member.half,
      gives: member.gives,
      simulated: member.simulated,
      checksum: member.checksum,
      impossibleValues: member.impossibleValues,
      sounding: sounding && { resolutionM: sounding.resolutionM, humid: sounding.humid, placed: Boolean(sounding.air) },
      thread: threadId,
      position,
      bytes,
    };
  }

  private flush(): void {
    try {
      if (!this.failure) appendFileSync(this.path, Buffer.concat(this.held));
    } catch (error) {
      this.failure = error;
    }
    this.held = [];
    this.heldBytes = 0;
  }

  /** Names `out` if anything could not be written. */
  finish(out: string): void {
    this.flush();
    if (this.failure) throw blame(out, this.failure, "output");
  }
}

export class MemberStore {
  private readonly sources = new Map<number, ByteSource>();

  constructor(
    readonly scratch: string,
    private readonly levels: number,
  ) {}

  /** Only once all writing has ended, as a file's size is taken when it is opened. */
  valuesOf({ thread, position, bytes, sounding, moistHalf }: StoredMember): MemberValues {
    const source = this.sources.get(thread) ?? this.open(thread);
    if (sounding) return deserialize(readBytes(source, position, bytes));
    // Small buffers come from Node's pool, on multiples of 8 bytes.
    const block = Buffer.allocUnsafe(bytes);
    source.readInto(block, position);
    const values = new Float64Array(block.buffer, block.byteOffset, QUANTITIES.length * this.levels);
    if (moistHalf) return { values, physical: this.valuesOf(moistHalf).physical };
    if (bytes === values.byteLength) return { values };
    return { values, physical: new Float32Array(block.buffer, block.byteOffset + values.byteLength, 2 * this.levels) };
  }

  private open(thread: number): ByteSource {
    if (this.sources.size === MOST_OPEN_FILES) this.close();
    const source = fileSource(pathOf(this.scratch, thread));
    this.sources.set(thread, source);
    return source;
  }

  close(): void {
    for (const source of this.sources.values()) source.close();
    this.sources.clear();
  }
}
