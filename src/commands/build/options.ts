import { type OptionNames, READ_OPTIONS } from "../../base/option-names.js";
import type { Inputs, ReadOptions } from "../../base/options.js";
import type { Format } from "../../io/products/report.js";
import { REFERENCE_OPTIONS, type ReferenceChoice } from "../../io/reference/choice.js";
import { ENGINE_OPTIONS, type EngineOptions } from "../../runtime/slurm/options.js";
import { SOURCE_OPTIONS, type SourceOptions } from "../fetch/options.js";
import { METHOD_OPTIONS, type MethodOptions } from "./method-options.js";

/** An option that a recipe can set too takes precedence over it. */
export interface BuildOptions extends ReadOptions, MethodOptions, ReferenceChoice, EngineOptions, SourceOptions {
  /** Model fields. Without them there are no error fields. */
  reference?: Inputs;
  /** `JJA2003`, `2003-07`, `2003`, `2003-06-01/2003-06-11`, `seasons` or `months`. It is needed unless the recipe has one. */
  period?: string;
  /** The folder for the products. The default is the current one. */
  out?: string;
  /** Names of shipped grids, or paths of grid files. The default is `zonal-18` and `equal-area-18x24`. */
  grids?: readonly string[];
  /** The default is both. */
  formats?: readonly Format[];
  /** The name of a shipped recipe, or the path of a recipe file. */
  product?: string;
  /** `K/N` writes one part of N for `merge`, in place of the products. */
  part?: string;
  /** Says how much the sources would download, and builds nothing. */
  dryRun?: boolean;
}

export const BUILD_OPTIONS: OptionNames<BuildOptions> = {
  ...READ_OPTIONS,
  ...REFERENCE_OPTIONS,
  ...ENGINE_OPTIONS,
  ...METHOD_OPTIONS,
  ...SOURCE_OPTIONS,
  reference: true,
  period: true,
  out: true,
  grids: true,
  formats: true,
  product: true,
  part: true,
  dryRun: true,
};
