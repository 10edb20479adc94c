// Spreads the reading of profile files over the pool, for `build` and `ingest`.

import { ChampclimError, fileError } from "../../base/errors.js";
import type { JobOptions, ReadOptions } from "../../base/options.js";
import { counted } from "../../base/words.js";
import { GIVE_KNOWN_FORMATS } from "../../io/profiles/format.js";
import { addReading, type Reading, type SkippedFile } from "../../io/profiles/read-files.js";
import type { Pool } from "../../runtime/threads/pool.js";
import type { SizedFile } from "./inputs.js";
import type { Batch } from "./read-batch.js";

const BATCH_FILES = 128;
const BATCH_BYTES = 8 * 2 ** 20;
const UNREADABLE_SHOWN = 20;

function batchesOf(files: SizedFile[], mostBytes: number): SizedFile[][] {
  const batches: SizedFile[][] = [];
  let bytes = Number.POSITIVE_INFINITY;
  for (const file of files) {
    if (bytes + file.bytes > mostBytes || batches[batches.length - 1].length === BATCH_FILES) {
      batches.push([]);
      bytes = 0;
    }
    batches[batches.length - 1].push(file);
    bytes += file.bytes;
  }
  return batches;
}

export async function* readInBatches<T>(
  files: SizedFile[],
  pool: Pool,
  options: ReadOptions,
  read: (files: SizedFile[]) => Promise<Batch<T>>,
  /** May be more for a task that keeps little of what it reads. */
  batchBytes: number = BATCH_BYTES,
): AsyncGenerator<Reading<T>> {
  const readWhole = async (batch: SizedFile[]): Promise<Reading<T>> => {
    const { reading, rest } = await read(batch);
    if (rest.length > 0) addReading(reading, await readWhole(batch.slice(-rest.length)));
    return reading;
  };
  const batches = batchesOf(files, batchBytes);
  let [index, done, unreadable] = [0, 0, 0];
  const report = (): void => options.onProgress?.({ stage: "Reading profiles", done, total: files.length });
  report();
  for await (const reading of pool.inOrder(batches, readWhole)) {
    const [first] = reading.unreadable;
    if (options.strict && first) throw fileError(first.file, first.cause);
    warnOfUnreadable(reading.unreadable.slice(0, Math.max(0, UNREADABLE_SHOWN - unreadable)), options);
    unreadable += reading.unreadable.length;
    done += batches[index++].length;
    report();
    yield reading;
  }
  warnOfMore(unreadable, options);
}

function warnOfMore(unreadable: number, { onWarning }: JobOptions): void {
  if (unreadable > UNREADABLE_SHOWN)
    onWarning?.(`Skipped ${counted(unreadable - UNREADABLE_SHOWN, "more unreadable file")}.`);
}

/** Names the first few, and counts the rest. */
export function warnOfUnreadable(unreadable: readonly SkippedFile[], options: JobOptions): void {
  for (const { file, cause } of unreadable.slice(0, UNREADABLE_SHOWN))
    options.onWarning?.(`Skipped ${file}: ${cause}.`);
  warnOfMore(unreadable.length, options);
}

/** The error for input that gave no profile at all. */
export function noProfiles({ unreadable, passedOver }: Reading<unknown>, { profiles }: ReadOptions): ChampclimError {
  const [first] = unreadable;
  if (first) return new ChampclimError("input", `No profile could be read. ${first.file}: ${first.cause}.`, first.file);
  const found = passedOver.length > 0 ? `, only ${counted(passedOver.length, "other file")}` : "";
  return fileError(profiles, `there are no profiles here${found}. ${GIVE_KNOWN_FORMATS}`);
}
