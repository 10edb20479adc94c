import { CONTROL_LEVELS_M } from "../climatology/quality-control.js";
import { ChampclimError } from "../errors.js";
import type { Grid } from "../grid/grid.js";
import { loadGrid } from "../grid/grid-file.js";
import { type PeriodChoice, parsePeriod } from "../physics/period.js";
import { deliveredLevels, loadRecipe, type Recipe } from "../product/recipe.js";
import type { Format } from "../product/report.js";
import { asList, type Inputs, type ReadOptions } from "./options.js";

export interface BuildOptions extends ReadOptions {
  /** Model fields on pressure levels. Without them there are no error fields. */
  reference?: Inputs;
  /** `JJA2003`, `2003-07`, `2003`, `2003-06-01/2003-06-11`, `seasons` or `months`. */
  period: string;
  /** The folder for the products. The default is the current one. */
  out?: string;
  /** Names of shipped grids, or paths of grid files. The default is `zonal-18` and `equal-area-18x24`. */
  grids?: readonly string[];
  /** The default is both. */
  formats?: readonly Format[];
  /** The name of a shipped recipe, or the path of a recipe file. */
  product?: string;
  /** A statistic from fewer values is missing. The default is 3. */
  minCount?: number;
  /** Accepts a reference that covers less than 90 % of the period. */
  allowPartialReference?: boolean;
  /** `false` keeps the profiles that are far from the reference. */
  externalQc?: boolean;
}

export interface BuildSettings {
  period: PeriodChoice;
  out: string;
  grids: Grid[];
  formats: Format[];
  recipe: Recipe;
  minCount: number;
  allowPartialReference: boolean;
  externalQc: boolean;
  /** The levels on which everything is computed: those of all grids, and of quality control. */
  levelsM: number[];
}

const FORMATS: readonly Format[] = ["netcdf", "zarr"];

function usage(message: string): ChampclimError {
  return new ChampclimError("usage", message);
}

function settleGrids(names: string[], recipe: Recipe): Grid[] {
  if (names.length === 0) throw usage("--grid is empty. Name a grid, such as zonal-18.");
  const grids = [...new Set(names)].map(loadGrid);
  for (const grid of grids) {
    if (grids.some((other) => other !== grid && other.name === grid.name)) {
      throw usage(`Two grids are called ${grid.name}, so their products would overwrite each other. Rename one.`);
    }
    if (deliveredLevels(recipe, grid.levelsM).length === 0) {
      const range = `${recipe.lowestM} to ${recipe.highestM} m`;
      throw usage(
        `The grid ${grid.name} has no level within the ${range} of the recipe ${recipe.name}. Change one of them.`,
      );
    }
  }
  return grids;
}

/** Checks the options and loads what they name, before any data is touched. */
export function settle(options: BuildOptions): BuildSettings {
  const { minCount = 3 } = options;
  if (asList(options.profiles).length === 0) throw usage("No profiles were given. Name a file, a folder or a glob.");
  const period = parsePeriod(String(options.period));
  if (!(Number.isInteger(minCount) && minCount >= 1))
    throw usage(`--min-count is ${minCount}. Give a whole number of 1 or more.`);
  const formats = [...new Set(asList(options.formats ?? FORMATS))] as Format[];
  if (formats.length === 0 || formats.some((format) => !FORMATS.includes(format))) {
    throw usage(`--format is "${formats.join()}". Give netcdf, zarr or netcdf,zarr.`);
  }
  const recipe = loadRecipe(options.product ?? "default");
  const grids = settleGrids(asList(options.grids ?? ["zonal-18", "equal-area-18x24"]), recipe);
  return {
    period,
    out: options.out ?? ".",
    grids,
    formats,
    recipe,
    minCount,
    allowPartialReference: options.allowPartialReference ?? false,
    externalQc: options.externalQc ?? true,
    levelsM: [...new Set([...CONTROL_LEVELS_M, ...grids.flatMap((grid) => grid.levelsM)])].sort((a, b) => a - b),
  };
}
