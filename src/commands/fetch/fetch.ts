import { existsSync } from "node:fs";
import { ChampclimError } from "../../base/errors.js";
import { checkOptions, JOB_OPTIONS, type OptionNames } from "../../base/option-names.js";
import { asList, type Inputs, type JobOptions } from "../../base/options.js";
import { type SourceReport, sourceReport } from "../../io/sources/provenance.js";
import { localInputs } from "./local-inputs.js";
import { SOURCE_OPTIONS, type SourceOptions } from "./options.js";
import { isSource } from "./spelling.js";

export interface FetchOptions extends JobOptions, SourceOptions {
  /** Such as `cdaac:champ`, `era5:` or an address. A local path is passed through. */
  sources: Inputs;
  /** The dates to download, spelled as for `build`. The address of a file needs none. */
  period?: string;
  /** Says how much would be downloaded, and stops there. */
  dryRun?: boolean;
  /** Keeps the bending angles even of days so large that their tables would otherwise leave them out. */
  bendingAngles?: boolean;
  /** The variables of a Zarr store, as for `build`. */
  fieldNames?: readonly string[];
}

const FETCH_OPTIONS: OptionNames<FetchOptions> = {
  ...JOB_OPTIONS,
  ...SOURCE_OPTIONS,
  sources: true,
  period: true,
  dryRun: true,
  bendingAngles: true,
  fieldNames: true,
};

export interface FetchResult {
  /** The local files and folders, which any job takes as inputs. None after a dry run. */
  paths: string[];
  /** What had to be downloaded. For a Zarr store and the Climate Data Store it is an estimate. */
  bytes: number;
  sources: SourceReport[];
}

/** Fills the cache, so that a later job needs no network. */
export async function fetch(options: FetchOptions): Promise<FetchResult> {
  checkOptions("fetch", options, FETCH_OPTIONS);
  const inputs = asList(options.sources);
  const stray = inputs.find((input) => !isSource(input) && !existsSync(input));
  if (inputs.length === 0 || stray !== undefined) {
    const fault = stray === undefined ? "No source was given" : `"${stray}" is not a source`;
    throw new ChampclimError(
      "usage",
      `${fault}. Name one such as cdaac:champ or era5:, as champclim fetch --list shows.`,
    );
  }
  const { period: dates, bendingAngles: bending, fieldNames } = options;
  const { paths, bytes, sources } = await localInputs(options, {
    roles: { sources: undefined },
    dates,
    bending,
    fieldNames,
  });
  return { paths: options.dryRun ? [] : paths.sources, bytes, sources: sources.map((use) => sourceReport(use)) };
}
