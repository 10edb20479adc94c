// Reads back what level-writer.ts wrote, in any thread.

import type { TimeSpan } from "../../base/time.js";
import { type ScratchPlace, ScratchReader } from "../../io/scratch.js";
import { dayOf } from "../../science/climatology/dekads.js";
import type { LevelledProfiles } from "../../science/climatology/levelling.js";
import type { Ticket } from "../../science/colocation/reference.js";
import { type MeasuredColumn, unpackMeasured } from "../../science/colocation/thinning.js";
import { NUMBERS, type StoredRun } from "./level-writer.js";
import { RunHeaders, StoredProfile } from "./stored-profile.js";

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
    const bytes = Buffer.allocUnsafe(8 * run.count * NUMBERS + run.idBytes);
    const headers = new RunHeaders(run, this.files.read(run, 8 * run.count * this.width, bytes));
    const withdrawn = run.withdrawn && new Set(run.withdrawn);
    for (let row = 0; row < run.count; row++)
      if (!withdrawn?.has(row)) profiles.push(new StoredProfile(headers, row, profiles.length));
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
  attachmentOf({ run, attachedAt, attachedBytes }: StoredProfile): Buffer {
    return this.bytesAt({ path: run.attachedIn, position: 0 }, attachedAt, attachedBytes);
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
  private bytesAt(place: ScratchPlace, offset: number, length: number): Buffer {
    return this.files.read(place, offset, Buffer.allocUnsafe(length));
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
