// Reads back what level-writer.ts wrote, in any thread.

import type { TimeSpan } from "../../base/time.js";
import { type ScratchPlace, ScratchReader } from "../../io/scratch.js";
import { dayOf } from "../../science/climatology/dekads.js";
import type { LevelledProfiles, ProfileHeader } from "../../science/climatology/levelling.js";
import type { Reason } from "../../science/climatology/reasons.js";
import type { Ticket } from "../../science/colocation/reference.js";
import { type MeasuredColumn, unpackMeasured } from "../../science/colocation/thinning.js";
import { NUMBERS, type StoredRun } from "./level-writer.js";

export interface StoredProfile extends ProfileHeader {
  note: string;
  run: StoredRun;
  row: number;
  /** In bytes from the start of its file. */
  attachedAt?: number;
  attachedBytes: number;
}

/** Where some levelled profiles lie, as plain data. */
export interface Stored {
  runs: StoredRun[];
  width: number;
}

/** Those of a span, and of the day before and the day after, which may hold their copies. */
export function storedAround({ runs, width }: Stored, { startMs, endMs }: TimeSpan): Stored {
  return { runs: runs.filter(({ day }) => day >= dayOf(startMs) - 1 && day <= dayOf(endMs)), width };
}

/** It keeps files open until it is closed. */
export class LevelStore implements LevelledProfiles<StoredProfile> {
  private readonly files = new ScratchReader();
  private readonly width: number;
  private readonly byDay = new Map<number, StoredRun[]>();
  /** Where in `values` each run of the loaded day starts. */
  private readonly loaded = new Map<StoredRun, number>();
  private values = new Float64Array(0);
  private numbers = new Float64Array(0);

  constructor({ runs, width }: Stored) {
    this.width = width;
    for (const run of runs) if (!this.byDay.get(run.day)?.push(run)) this.byDay.set(run.day, [run]);
  }

  profilesOf(day: number): StoredProfile[] {
    const profiles: StoredProfile[] = [];
    for (const run of this.byDay.get(day) ?? []) this.readHeaders(run, profiles);
    return profiles;
  }

  private readHeaders(run: StoredRun, profiles: StoredProfile[]): void {
    const textAt = 8 * run.count * NUMBERS;
    if (this.numbers.byteLength < textAt + run.idBytes) this.numbers = new Float64Array((textAt + run.idBytes) >> 2);
    const { numbers } = this;
    const bytes = this.files.read(
      run,
      8 * run.count * this.width,
      Buffer.from(numbers.buffer, 0, textAt + run.idBytes),
    );
    const { words } = run;
    const ids: string[] = JSON.parse(bytes.toString("utf8", textAt));
    const withdrawn = run.withdrawn && new Set(run.withdrawn);
    for (let row = 0, n = 0; row < run.count; row++, n += NUMBERS) {
      if (withdrawn?.has(row)) continue;
      profiles.push({
        index: profiles.length,
        id: ids[row],
        timeMs: numbers[n],
        latitudeDeg: numbers[n + 1],
        longitudeDeg: numbers[n + 2],
        qualityFlag: numbers[n + 3] | 0,
        checksum: numbers[n + 4],
        impossibleValues: numbers[n + 5] | 0,
        simulated: numbers[n + 6] === 1,
        gives: numbers[n + 7] | 0,
        half: numbers[n + 8] ? "moist" : undefined,
        receiver: words[numbers[n + 9]],
        transmitter: words[numbers[n + 10]],
        processing: words[numbers[n + 11]],
        centre: words[numbers[n + 12]],
        fault: (words[numbers[n + 13]] || undefined) as Reason | undefined,
        note: words[numbers[n + 14]],
        attachedAt: numbers[n + 16] > 0 ? numbers[n + 15] : undefined,
        attachedBytes: numbers[n + 16] | 0,
        run,
        row,
      });
    }
  }

  load(day: number): void {
    const { width, loaded } = this;
    loaded.clear();
    const runs = this.byDay.get(day) ?? [];
    const length = runs.reduce((sum, { count }) => sum + count * width, 0);
    if (this.values.length < length) this.values = new Float64Array(Math.ceil(1.2 * length));
    let used = 0;
    for (const run of runs) {
      loaded.set(run, used);
      used += this.files.read(run, 0, this.values.subarray(used, used + run.count * width)).length;
    }
  }

  valuesOf({ run, row }: StoredProfile): Float64Array {
    const { width } = this;
    const start = this.loaded.get(run);
    if (start !== undefined) return this.values.subarray(start + row * width, start + (row + 1) * width);
    const { buffer, byteOffset } = this.bytesAt(run, 8 * row * width, 8 * width);
    return new Float64Array(buffer, byteOffset, width);
  }

  /** It starts on a multiple of 8 bytes. */
  attachmentOf({ run, attachedAt = 0, attachedBytes }: StoredProfile): Buffer {
    return this.bytesAt(run, attachedAt - run.position, attachedBytes);
  }

  measuredOf(profile: StoredProfile): MeasuredColumn {
    const { buffer, byteOffset, length } = this.attachmentOf(profile);
    return unpackMeasured(new Float32Array(buffer, byteOffset, length / 4));
  }

  /** The pseudo-samples of a `pooledReference` with a scratch folder. */
  readonly fetch = (ticket: Ticket, from: number, target: Float64Array): void => {
    this.files.read(ticket as ScratchPlace, 8 * from, target);
  };

  /** Small buffers come from Node's pool, which is much faster than memory of their own. */
  private bytesAt(run: StoredRun, offset: number, length: number): Buffer {
    return this.files.read(run, offset, Buffer.allocUnsafe(length));
  }

  close(): void {
    this.files.close();
  }
}

export function withStore<T>(stored: Stored, use: (store: LevelStore) => T): T {
  const store = new LevelStore(stored);
  try {
    return use(store);
  } finally {
    store.close();
  }
}
