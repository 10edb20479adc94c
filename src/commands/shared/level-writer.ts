// Levelled profiles wait in scratch files, grouped by day, so that memory follows a day of them and not all.
import { type Scratch, type ScratchPlace, ScratchWriter } from "../../io/scratch.js";
import { type Census, type Counted, censusOf } from "../../science/climatology/census.js";
import { dayOf } from "../../science/climatology/dekads.js";
import type { Reason } from "../../science/climatology/reasons.js";
import type { LevelledProfile } from "../../science/profiles/levelled.js";

const HELD_BYTES = 4 * 2 ** 20;
/** Of each profile's header. */
export const NUMBERS = 17;

/**
 * Some profiles of one day in a scratch file: their values, their headers' numbers, and their texts as JSON. The texts
 * are each profile's id, and then the words to which the numbers point. Any attachments lie before all that.
 */
export interface StoredRun extends ScratchPlace {
  day: number;
  count: number;
  textBytes: number;
  /** The rows whose file proved to be damaged further on. */
  withdrawn?: number[];
}

export interface LevelledBatch {
  census: Census;
  runs: StoredRun[];
}

export interface Entry {
  profile: LevelledProfile;
  fault?: Reason;
  /** What a command keeps of it besides: a short text that comes back with its header, and bytes that wait to be asked for. */
  note?: string;
  attachment?: Uint8Array;
}

/** What a reader keeps of each profile until its file has been read to the end. */
export type Receipt = Counted & { serial: number };

/** Rows as they arrive, and then room to put them in order. A thread has one writer at a time. */
let held = new Float64Array(0);

export class LevelWriter {
  private readonly file: ScratchWriter;
  private readonly capacity: number;
  private readonly runs: { run: StoredRun; serials: number[] }[] = [];
  private entries: Entry[] = [];
  private serials: number[] = [];
  private serial = 0;
  private heldBytes = 0;

  constructor(
    scratch: Scratch,
    private readonly width: number,
  ) {
    this.file = new ScratchWriter(scratch);
    this.capacity = Math.ceil(HELD_BYTES / (8 * width));
    const length = this.capacity * (2 * width + NUMBERS);
    if (held.length < length) held = new Float64Array(length);
  }

  /** It copies the values at once. */
  add(entry: Entry): void {
    held.set(entry.profile.values, this.entries.length * this.width);
    this.entries.push(entry);
    this.serials.push(this.serial);
    this.heldBytes += 8 * this.width + (entry.attachment?.byteLength ?? 0);
    if (this.heldBytes >= HELD_BYTES) this.flush();
  }

  /** Ends the turn of a profile, whether it was added or not. */
  receipt({ timeMs, receiver, centre, fault }: Counted): Receipt {
    return { timeMs, receiver, centre, fault, serial: this.serial++ };
  }

  private flush(): void {
    const byDay = new Map<number, number[]>();
    for (let i = 0; i < this.entries.length; i++) {
      const day = dayOf(this.entries[i].profile.timeMs);
      if (!byDay.get(day)?.push(i)) byDay.set(day, [i]);
    }
    for (const [day, indices] of byDay) this.write(day, indices);
    this.entries = [];
    this.serials = [];
    this.heldBytes = 0;
  }

  private write(day: number, indices: number[]): void {
    const { width, file } = this;
    const entries = indices.map((i) => this.entries[i]);
    const [start, count] = [this.capacity * width, entries.length];
    const attachments = Buffer.concat(
      entries.map(({ attachment }) => attachment).filter((bytes) => bytes !== undefined),
    );
    const texts = entries.map(({ profile }) => profile.id);
    const words = new Map<string, number>();
    const word = (text = ""): number => {
      const known = words.get(text);
      if (known !== undefined) return known;
      words.set(text, texts.length);
      return texts.push(text) - 1;
    };
    let attachedAt = -attachments.length;
    for (let row = 0, n = start + count * width; row < count; row++, n += NUMBERS) {
      const { profile, fault, attachment, note } = entries[row];
      held.copyWithin(start + row * width, indices[row] * width, (indices[row] + 1) * width);
      held[n] = profile.timeMs;
      held[n + 1] = profile.latitudeDeg;
      held[n + 2] = profile.longitudeDeg;
      held[n + 3] = profile.qualityFlag;
      held[n + 4] = profile.checksum;
      held[n + 5] = profile.impossibleValues;
      held[n + 6] = Number(profile.simulated);
      held[n + 7] = profile.gives;
      held[n + 8] = Number(profile.half === "moist");
      held[n + 9] = word(profile.receiver);
      held[n + 10] = word(profile.transmitter);
      held[n + 11] = word(profile.processing);
      held[n + 12] = word(profile.centre);
      held[n + 13] = word(fault);
      held[n + 14] = word(note);
      held[n + 15] = attachedAt;
      held[n + 16] = attachment?.length ?? 0;
      attachedAt += held[n + 16];
    }
    const text = Buffer.from(JSON.stringify(texts));
    file.append(attachments);
    const place = file.append(held.subarray(start, start + count * (width + NUMBERS)));
    file.append(text);
    this.runs.push({
      run: { ...place, day, count, textBytes: text.length },
      serials: indices.map((i) => this.serials[i]),
    });
  }

  /** A profile whose receipt is not handed in is withdrawn. */
  finish(receipts: readonly Receipt[]): LevelledBatch {
    this.flush();
    const stands = new Uint8Array(this.serial);
    for (const { serial } of receipts) stands[serial] = 1;
    const runs = this.runs.map(({ run, serials }) =>
      serials.every((serial) => stands[serial])
        ? run
        : { ...run, withdrawn: serials.flatMap((serial, row) => (stands[serial] ? [] : row)) },
    );
    return { census: censusOf(receipts), runs };
  }
}
