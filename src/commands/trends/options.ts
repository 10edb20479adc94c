import { JOB_OPTIONS, type OptionNames } from "../../base/option-names.js";
import type { Inputs, JobOptions } from "../../base/options.js";
import { REGION_OPTIONS, type RegionOptions } from "../shared/regions-output.js";

export interface TrendsOptions extends JobOptions, RegionOptions {
  /** Products of months, of seasons or of years. */
  products: Inputs;
  out: string;
  /** The name of the one grid to take, where the products are on several. */
  grid?: string;
  /** By default the corrected mean of each quantity that has one. */
  mean?: "corrected" | "measured";
  /** A CSV table of indices to fit beside the trend. */
  regressors?: string;
  /** `false` gives the errors of ordinary least squares. The trends stay the same. */
  autocorrelation?: boolean;
}

export const TRENDS_OPTIONS: OptionNames<TrendsOptions> = {
  ...JOB_OPTIONS,
  ...REGION_OPTIONS,
  products: true,
  out: true,
  grid: true,
  mean: true,
  regressors: true,
  autocorrelation: true,
};
