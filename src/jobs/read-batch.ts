import { hdf5IsWornOut } from "../containers/hdf5.js";
import type { PeriodChoice } from "../physics/period.js";
import { DAY_MS } from "../physics/time.js";
import { type LevelledProfile, toLevels } from "../profiles/levelled.js";
import type { Profile } from "../profiles/profile.js";
import { addReading, emptyReading, type InputFile, type Reading, readProfileFile } from "../profiles/read-files.js";

export interface Batch<T> {
  reading: Reading<T>;
  /** The files that a worn-out thread leaves to its successor. */
  rest: InputFile[];
}

export async function readBatch<T>(files: InputFile[], convert: (profile: Profile) => T): Promise<Batch<T>> {
  const reading = emptyReading<T>();
  for (const [index, file] of files.entries()) {
    if (index > 0 && hdf5IsWornOut()) return { reading, rest: files.slice(index) };
    addReading(reading, await readProfileFile(file, convert));
  }
  return { reading, rest: [] };
}

/** Profiles far from the period need only be counted. Those just outside may be the better copy of one inside. */
export function levelBatch(
  files: InputFile[],
  levelsM: number[],
  period: PeriodChoice,
): Promise<Batch<LevelledProfile>> {
  const isFar = (timeMs: number): boolean =>
    typeof period !== "string" && (timeMs < period.startMs - DAY_MS || timeMs > period.endMs + DAY_MS);
  return readBatch(files, (profile) => toLevels(profile, isFar(profile.timeMs) ? [] : levelsM));
}
