import { fileError } from "../../base/errors.js";
import { checkOptions, JOB_OPTIONS } from "../../base/option-names.js";
import { collect, type Inputs, type JobOptions } from "../../base/options.js";
import { withPool } from "../../runtime/threads/pool.js";
import { localInputs } from "../fetch/local-inputs.js";
import { SOURCE_OPTIONS, type SourceOptions } from "../fetch/options.js";
import { findFiles } from "../shared/inputs.js";
import type { CountedInspection, Inspection } from "./inspection.js";
import { INSPECT_FILE } from "./threads.js";

export interface InspectOptions extends JobOptions, SourceOptions {
  /** The dates to download from sources. */
  period?: string;
}

export async function inspectAndCount(inputs: Inputs, options: InspectOptions = {}): Promise<CountedInspection[]> {
  checkOptions("inspect", options, { ...JOB_OPTIONS, ...SOURCE_OPTIONS, period: true });
  const { paths } = await localInputs(
    { ...options, inputs },
    { roles: { inputs: undefined }, dates: options.period, periodIsForSources: true },
  );
  const files = await findFiles(paths.inputs);
  if (files.length === 0) {
    throw fileError(inputs, "there are no files here. Check the path");
  }
  return withPool(options, (pool) => collect(pool.inOrder(files, pool.module(INSPECT_FILE).inspectFile)));
}

export const withoutCounts = ({ counts: _, ...inspection }: CountedInspection): Inspection => inspection;

/** Describes each file. One that cannot be read is a result of kind `unreadable`, not an error. */
export async function inspect(inputs: Inputs, given?: InspectOptions | number): Promise<Inspection[]> {
  // In `paths.map(inspect)` the second argument is an index.
  return (await inspectAndCount(inputs, typeof given === "object" ? given : {})).map(withoutCounts);
}
