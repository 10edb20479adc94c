// Levelled profiles wait in scratch files, grouped by day, so that memory follows a day of them and not all.
import { type Scratch, type ScratchPlace, ScratchWriter } from "../../io/scratch.js";
import { type Census, CensusTaker, type Counted } from "../../science/climatology/census.js";
import { dayOf } from "../../science/climatology/dekads.js";
import type { Reason } from "../../science/climatology/reasons.js";
import type { LevelledProfile } from "../../science/profiles/levelled.js";

const HELD_BYTES = 4 * 2 ** 20;
/** Every ten days go to the next of so many files, so that those which have been binned can be removed. */
const [FILE_DAYS, MOST_FILES] = [10, 16];
/** Of each profile's header. */
export const NUMBERS = 17;

/** Some profiles of one day in a scratch file: their values, their headers' numbers, and their ids as JSON. */
export interface StoredRun extends ScratchPlace {
  day: number;
  count: number;
  idBytes: number;
  /** The file of their attachments. */
  attachedIn: string;
  /** The other texts, to which the numbers point. All the runs of a batch share them. */
  words: string[];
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

/** What a reader keeps of each profile until its file has been read to the end: its serial number. */
export type Receipt = number;

/** The values as they arrive, their headers, and then room to put both in order. A thread has one writer at a time. */
let held = new Float64Array(0);

export class LevelWriter {
  private readonly attached: ScratchWriter;
  private readonly files: ScratchWriter[];
  private readonly capacity: number;
  private readonly words = new Map<string, number>();
  private readonly lastWords = Array.from({ length: 6 }, () => ({ text: "", word: 0 }));
  private readonly runs: { run: Omit<StoredRun, "words">; serials: number[] }[] = [];
  /** Of the profiles that are held. */
  private readonly ids: string[] = [];
  private readonly serials: number[] = [];
  private readonly attachments: Uint8Array[] = [];
  private attachedBytes = 0;
  /** Of every profile, for the census. Objects would keep the collector busy. */
  private readonly timesMs: number[] = [];
  /** Three for each: its receiver, centre and fault. */
  private readonly names: number[] = [];

  constructor(
    scratch: Scratch,
    private readonly width: number,
  ) {
    this.attached = new ScratchWriter(scratch);
    this.files = Array.from(
      { length: MOST_FILES },
      (_, i) => new ScratchWriter({ ...scratch, path: `${scratch.path}-${i}` }),
    );
    this.capacity = Math.ceil(HELD_BYTES / (8 * width));
    const length = 2 * this.capacity * (width + NUMBERS);
    if (held.length < length) held = new Float64Array(length);
  }

  /** It copies the values at once. */
  add({ profile, fault, note, attachment }: Entry): void {
    const at = this.capacity * this.width + this.ids.length * NUMBERS;
    held.set(profile.values, this.ids.length * this.width);
    held[at] = profile.timeMs;
    held[at + 1] = profile.latitudeDeg;
    held[at + 2] = profile.longitudeDeg;
    held[at + 3] = profile.qualityFlag;
    held[at + 4] = profile.checksum;
    held[at + 5] = profile.impossibleValues;
    held[at + 6] = profile.simulated ? 1 : 0;
    held[at + 7] = profile.gives;
    held[at + 8] = profile.half ? 1 : 0;
    held[at + 9] = this.word(0, profile.receiver);
    held[at + 10] = this.word(1, profile.transmitter);
    held[at + 11] = this.word(2, profile.processing);
    held[at + 12] = this.word(3, profile.centre);
    held[at + 13] = this.word(4, fault);
    held[at + 14] = this.word(5, note);
    held[at + 15] = this.attached.position + this.attachedBytes;
    held[at + 16] = attachment?.length ?? 0;
    this.ids.push(profile.id);
    this.serials.push(this.timesMs.length);
    if (attachment) this.attachments.push(attachment);
    this.attachedBytes += attachment?.length ?? 0;
    if (this.ids.length === this.capacity || this.attachedBytes >= HELD_BYTES) this.flush();
  }

  /** Ends the turn of a profile, whether it was added or not. */
  receipt({ timeMs, receiver, centre, fault }: Counted): Receipt {
    this.names.push(this.word(0, receiver), this.word(3, centre), this.word(4, fault));
    return this.timesMs.push(timeMs) - 1;
  }

  /** 0 stands for the empty text. Most texts are the same as the one before in their `field`. */
  private word(field: number, text?: string): number {
    if (!text) return 0;
    const { words } = this;
    const last = this.lastWords[field];
    if (text !== last.text) [last.text, last.word] = [text, words.get(text) ?? words.set(text, words.size + 1).size];
    return last.word;
  }

  /** Which of the profiles that are held belong to each day. */
  private byDay(): Map<number, number[]> {
    const byDay = new Map<number, number[]>();
    for (let i = 0; i < this.ids.length; i++) {
      const day = dayOf(held[this.capacity * this.width + i * NUMBERS]);
      if (!byDay.get(day)?.push(i)) byDay.set(day, [i]);
    }
    return byDay;
  }

  private flush(): void {
    const { ids, serials, attachments } = this;
    const attachedIn = this.attached.append(Buffer.concat(attachments)).path;
    for (const [day, indices] of this.byDay()) {
      const text = Buffer.from(JSON.stringify(indices.map((i) => ids[i])));
      const file = this.files.at(Math.floor(day / FILE_DAYS) % MOST_FILES) as ScratchWriter;
      const place = file.append(...this.gathered(indices), text);
      const run = { ...place, day, count: indices.length, idBytes: text.length, attachedIn };
      this.runs.push({ run, serials: indices.map((i) => serials[i]) });
    }
    ids.length = serials.length = attachments.length = this.attachedBytes = 0;
  }

  /** The values and the headers of some profiles. Those that came one after the other need no copy. */
  private gathered(indices: number[]): Float64Array[] {
    const { width, capacity } = this;
    const [first, count] = [indices[0], indices.length];
    const isUnbroken = indices[count - 1] - first === count - 1;
    return [
      [0, width],
      [capacity * width, NUMBERS],
    ].map(([start, each]) => {
      const to = start + (isUnbroken ? first * each : capacity * (width + NUMBERS));
      for (let row = 0; !isUnbroken && row < count; row++)
        held.copyWithin(to + row * each, start + indices[row] * each, start + (indices[row] + 1) * each);
      return held.subarray(to, to + count * each);
    });
  }

  /** A profile whose receipt is not handed in is withdrawn. */
  finish(receipts: readonly Receipt[]): LevelledBatch {
    this.flush();
    const stands = new Uint8Array(this.timesMs.length);
    for (const serial of receipts) stands[serial] = 1;
    const words = ["", ...this.words.keys()];
    const runs = this.runs.map(({ run, serials }) =>
      serials.every((serial) => stands[serial])
        ? { ...run, words }
        : { ...run, words, withdrawn: serials.flatMap((serial, row) => (stands[serial] ? [] : row)) },
    );
    const { timesMs, names } = this;
    const census = new CensusTaker();
    for (const serial of receipts) {
      const fault = (words[names[3 * serial + 2]] || undefined) as Reason | undefined;
      census.add({
        timeMs: timesMs[serial],
        receiver: words[names[3 * serial]],
        centre: words[names[3 * serial + 1]],
        fault,
      });
    }
    return { census: census.result(), runs };
  }
}
