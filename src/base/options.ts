import { ChampclimError } from "./errors.js";

export interface Progress {
  /** What is being done, such as "Reading profiles". */
  stage: string;
  done: number;
  /** It may grow as the stage goes on. */
  total: number;
  /** What is counted, if not files or tasks. */
  unit?: "bytes";
}

/** What every job takes. */
export interface JobOptions {
  /** Worker threads. The default is the number of cores. Results do not depend on it. */
  jobs?: number;
  /** Stops the job, which then rejects with the signal's reason. No partial output is left. */
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
  onWarning?: (message: string) => void;
  /** For what is worth knowing and is no fault, such as the size of a download. */
  onNotice?: (message: string) => void;
}

/** Each is a file, a folder, a glob or a tar archive. */
export type Inputs = string | readonly string[];

export interface ReadOptions extends JobOptions {
  profiles: Inputs;
  /** Makes an unreadable profile file an error. Otherwise it is skipped, named and counted. */
  strict?: boolean;
}

export function asList(values: Inputs | undefined): string[] {
  return [values ?? []].flat();
}

/** An option that is not given passes. */
export function checkCount(flag: string, value: number | undefined, least = 1): void {
  if (value === undefined || (Number.isSafeInteger(value) && value >= least)) return;
  throw new ChampclimError("usage", `${flag} is ${value}. Give a whole number of ${least} or more.`);
}

/** Passes results on, reporting each as progress. */
export async function* reported<T>(
  stage: string,
  total: number,
  results: AsyncIterable<T>,
  { onProgress, signal }: JobOptions,
): AsyncGenerator<T> {
  let done = 0;
  onProgress?.({ stage, done, total });
  for await (const result of results) {
    onProgress?.({ stage, done: ++done, total });
    signal?.throwIfAborted();
    yield result;
  }
}

export async function collect<T>(results: AsyncIterable<T>): Promise<T[]> {
  const all: T[] = [];
  for await (const result of results) all.push(result);
  return all;
}
