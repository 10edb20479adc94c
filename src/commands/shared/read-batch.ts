import { isWornOut } from "../../base/wear.js";
import {
  addReading,
  emptyReading,
  type InputFile,
  type Reading,
  readProfileFile,
} from "../../io/profiles/read-files.js";
import type { Profile } from "../../science/profiles/profile.js";

export interface Batch<T> {
  reading: Reading<T>;
  /** The files that a worn-out thread leaves to its successor. */
  rest: InputFile[];
}

export async function readUntilWornOut<T>(
  files: InputFile[],
  read: (file: InputFile) => Promise<Reading<T>>,
): Promise<Batch<T>> {
  const reading = emptyReading<T>();
  for (const [index, file] of files.entries()) {
    if (index > 0 && isWornOut()) return { reading, rest: files.slice(index) };
    addReading(reading, await read(file));
  }
  return { reading, rest: [] };
}

export function readBatch<T>(files: InputFile[], convert: (profile: Profile) => T): Promise<Batch<T>> {
  return readUntilWornOut(files, (file) => readProfileFile(file, convert));
}

export function readWholeProfiles(files: InputFile[]): Promise<Batch<Profile>> {
  return readBatch(files, (profile) => profile);
}
