import { hdf5IsWornOut } from "../containers/hdf5.js";
import type { Profile } from "../profiles/profile.js";
import { addReading, emptyReading, type InputFile, type Reading, readProfileFile } from "../profiles/read-files.js";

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
    if (index > 0 && hdf5IsWornOut()) return { reading, rest: files.slice(index) };
    addReading(reading, await read(file));
  }
  return { reading, rest: [] };
}

export function readBatch<T>(files: InputFile[], convert: (profile: Profile) => T): Promise<Batch<T>> {
  return readUntilWornOut(files, (file) => readProfileFile(file, convert));
}
