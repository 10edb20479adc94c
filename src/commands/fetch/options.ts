import type { OptionNames } from "../../base/option-names.js";

/** What every job takes whose inputs may be sources. */
export interface SourceOptions {
  /** The folder for downloads. The default is `CHAMPCLIM_CACHE`, or else the platform's place for a cache. */
  cache?: string;
  /** Uses the cache alone, and makes no request. */
  offline?: boolean;
  /** Keeps each day's files as they came, beside the table that is made from them. */
  keepArchives?: boolean;
  /** The dates to download, spelled as a period. The default is the job's period. */
  span?: string;
}

export const SOURCE_OPTIONS: OptionNames<SourceOptions> = {
  cache: true,
  offline: true,
  keepArchives: true,
  span: true,
};
