import { JOB_OPTIONS, type OptionNames } from "../../base/option-names.js";
import type { Inputs, JobOptions } from "../../base/options.js";
import { REFERENCE_OPTIONS, type ReferenceChoice } from "../../io/reference/choice.js";
import { SOURCE_OPTIONS, type SourceOptions } from "../fetch/options.js";
import { REGION_OPTIONS, type RegionOptions } from "../shared/regions-output.js";

export interface CompareOptions extends JobOptions, RegionOptions, ReferenceChoice, SourceOptions {
  /** A product, or a folder of them. The difference is `a` minus `b`. */
  a: Inputs;
  /** Products, which are paired with those by grid and period, or the fields of one or more models. */
  b: Inputs;
  /** More records or models, each as `b`. */
  others?: readonly Inputs[];
  /** The default is the current folder. */
  out?: string;
  /** The name of the one grid to take, where the products are on several. */
  grid?: string;
  /** By default the corrected means, where all products have them. */
  mean?: "corrected" | "measured";
  /** The products are made from the same occultations, as by two centres, so their sampling adds no uncertainty. */
  sameProfiles?: boolean;
}

export const COMPARE_OPTIONS: OptionNames<CompareOptions> = {
  ...JOB_OPTIONS,
  ...REGION_OPTIONS,
  ...REFERENCE_OPTIONS,
  ...SOURCE_OPTIONS,
  a: true,
  b: true,
  others: true,
  out: true,
  grid: true,
  mean: true,
  sameProfiles: true,
};
