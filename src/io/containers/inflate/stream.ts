// gzip files (RFC 1952) and raw deflate streams of any length, block by block.
import { pipeline } from "node:stream";
import { crc32, createGunzip, createInflateRaw } from "node:zlib";
import { mayUseKernels } from "../../../base/wear.js";
import { type ByteSource, blocksOf } from "../bytes.js";
import { type Kernels, newKernels } from "../workspace.js";
import { crc32ByKernel } from "./crc.js";
import { hasEnded, OVERRUN_BYTES, UNEXPECTED_END } from "./kernel.js";

/** Each block is valid only until the next is asked for. */
export type Blocks = Iterable<Buffer> | AsyncIterable<Buffer>;

const [INPUT_BYTES, WINDOW_BYTES, OUTPUT_BYTES, MEMORY_BYTES] = [2 ** 17, 2 ** 15, 2 ** 20, 2 ** 21];
const [HEADER_CHECKSUM, EXTRA, NAME, COMMENT, RESERVED] = [2, 4, 8, 16, 0xe0];

/** Streams within each other each need a kernel's state and memory. These are free again. */
const idle: Kernels[] = [];

class Inflater {
  private readonly memory: Buffer;
  private readonly inStart: number;
  private readonly outStart: number;
  /** The addresses of what has been read from the source and not yet used. */
  private at: number;
  private end: number;
  private position = 0;

  constructor(
    private readonly kernels: Kernels,
    private readonly source: ByteSource,
  ) {
    this.memory = Buffer.from(kernels.memory.buffer);
    this.at = this.end = this.inStart = kernels.firstFree();
    this.outStart = this.inStart + INPUT_BYTES + OVERRUN_BYTES + WINDOW_BYTES;
  }

  /** Has `wanted` bytes ready, unless the source ends before. */
  private load(wanted: number): boolean {
    const { memory, source, inStart, at, end } = this;
    if (end - at < wanted && this.position < source.size) {
      const length = Math.min(INPUT_BYTES - (end - at), source.size - this.position);
      memory.copyWithin(inStart, at, end);
      [this.at, this.end] = [inStart, inStart + end - at + length];
      source.readInto(memory.subarray(this.end - length, this.end), this.position);
      this.position += length;
    }
    return this.end - this.at >= wanted;
  }

  private take(length: number): Buffer {
    if (!this.load(length)) throw new Error(UNEXPECTED_END);
    this.at += length;
    return this.memory.subarray(this.at - length, this.at);
  }

  /** One deflate stream. `inspect` sees each block before it is given out. */
  *raw(inspect?: (block: Buffer, isLast: boolean) => void): Generator<Buffer> {
    const { kernels, memory, outStart } = this;
    const outLimit = outStart + OUTPUT_BYTES;
    kernels.startInflating();
    for (let [windowAt, ended] = [outStart, false]; !ended; windowAt = outStart - WINDOW_BYTES) {
      let outAt = outStart;
      while (!ended && outAt < outLimit) {
        const inLimit = this.load(2 * OVERRUN_BYTES) ? this.end - OVERRUN_BYTES : this.end + 1;
        ended = hasEnded(kernels, kernels.inflate(this.at, inLimit, windowAt, outAt, outLimit), this.end);
        [this.at, outAt] = [Math.floor(kernels.inflatedFrom()), kernels.inflatedTo()];
      }
      const block = memory.subarray(outStart, outAt);
      inspect?.(block, ended);
      yield block;
      if (!ended) memory.copyWithin(outStart - WINDOW_BYTES, outAt - WINDOW_BYTES, outAt);
    }
  }

  private passHeader(): void {
    let checksum = 0;
    const take = (length: number): Buffer => {
      const bytes = this.take(length);
      if (length > 0) checksum = crc32(bytes, checksum);
      return bytes;
    };
    if (take(2).readUInt16BE() !== 0x1f8b) throw new Error("incorrect header check");
    const [method, flags] = take(2);
    if (method !== 8) throw new Error("unknown compression method");
    if (flags & RESERVED) throw new Error("unknown header flags set");
    take(6);
    if (flags & EXTRA) take(take(2).readUInt16LE());
    for (const text of [NAME, COMMENT]) while (flags & text && take(1)[0] !== 0);
    if (flags & HEADER_CHECKSUM && this.take(2).readUInt16LE() !== (checksum & 0xffff))
      throw new Error("header crc mismatch");
  }

  /** Every member of a gzip file. As for Node's gunzip, a zero after a member ends the file. */
  *gzip(): Generator<Buffer> {
    do {
      let [checksum, size] = [0, 0];
      this.passHeader();
      yield* this.raw((block, isLast) => {
        checksum = crc32ByKernel(this.kernels, block, checksum);
        size += block.length;
        if (isLast && this.take(4).readUInt32LE() !== checksum) throw new Error("incorrect data check");
        if (isLast && this.take(4).readUInt32LE() !== size % 2 ** 32) throw new Error("incorrect length check");
      });
    } while (this.load(1) && this.memory[this.at] !== 0);
  }
}

function* byKernel(source: ByteSource, wrapping: "gzip" | "raw"): Generator<Buffer> {
  const kernels = idle.pop() ?? newKernels(MEMORY_BYTES);
  try {
    yield* new Inflater(kernels, source)[wrapping]();
  } finally {
    idle.push(kernels);
  }
}

/** What a source inflates to. Damage is thrown as zlib throws it, and may come to light only at the end. */
export function inflated(source: ByteSource, wrapping: "gzip" | "raw"): Blocks {
  if (mayUseKernels()) return byKernel(source, wrapping);
  const engine = (wrapping === "gzip" ? createGunzip : createInflateRaw)({ chunkSize: 2 ** 18 });
  // Whoever reads the blocks meets the error.
  return pipeline(blocksOf(source), engine, () => {});
}
