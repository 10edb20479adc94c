import { ChampclimError } from "../../base/errors.js";
import { asList, checkCount } from "../../base/options.js";
import { type PeriodChoice, parsePeriod } from "../../base/period.js";
import { deliveredGrid, type Recipe } from "../../io/products/recipe.js";
import type { Format, Report } from "../../io/products/report.js";
import { LATITUDE_WEIGHTS } from "../../science/climatology/accumulator.js";
import { USUAL_UNCERTAINTY } from "../../science/climatology/error-budget.js";
import type { Method } from "../../science/climatology/method.js";
import { CONTROL_LEVELS_M } from "../../science/climatology/quality-control.js";
import type { Grid } from "../../science/grid/grid.js";
import { type Channel, channelsOn, layoutOf } from "../../science/grid/layout.js";
import {
  type GriddedName,
  griddedQuantity,
  QUANTITY_CHOICES,
  quantitiesNamed,
} from "../../science/physics/gridded-quantities.js";
import { wantedOf } from "../../science/profiles/wanted.js";
import type { MethodOptions } from "./method-options.js";

/** Everything that decides the products, as plain data. Parts store it. The grids have the levels that are delivered. */
export interface StoredSettings extends Omit<Method, "layout"> {
  period: PeriodChoice;
  formats: Format[];
  recipe: Recipe;
  allowPartialReference: boolean;
  /** As they were asked for, if they were. */
  quantities?: GriddedName[];
}

export interface BuildSettings extends StoredSettings, Method {
  out: string;
}

/** What the options name, once it has been looked up. */
export interface Definitions {
  recipe: Recipe;
  gridNamed(name: string): Grid;
  hasReference: boolean;
}

const FORMATS: readonly Format[] = ["netcdf", "zarr"];
const USUAL_QUANTITIES: GriddedName[] = ["dry_temperature", "refractivity", "dry_pressure", "dry_geopotential_height"];

function usage(message: string): ChampclimError {
  return new ChampclimError("usage", message);
}

function gridsOf(names: string[], { recipe, gridNamed }: Definitions): Grid[] {
  if (names.length === 0) throw usage("--grid is empty. Name a grid, such as zonal-18.");
  const grids = [...new Set(names)].map((name) => deliveredGrid(recipe, gridNamed(name)));
  for (const grid of grids) {
    if (grids.some((other) => other !== grid && other.name === grid.name)) {
      throw usage(`Two grids are called ${grid.name}, so their products would overwrite each other. Rename one.`);
    }
    if ((grid.pressuresHPa ?? grid.levelsM).length === 0) {
      const range = `${recipe.lowestM} to ${recipe.highestM} m`;
      throw usage(
        `The grid ${grid.name} has no level within the ${range} of the recipe ${recipe.name}. Change one of them.`,
      );
    }
    if (recipe.convention && !grid.pressuresHPa) {
      throw usage(
        `The recipe ${recipe.name} needs pressure levels, and ${grid.name} has altitudes. Use a grid such as zonal-36-plev19.`,
      );
    }
  }
  return grids;
}

function quantitiesOf(names: readonly string[]): GriddedName[] {
  const unknown = names.find((name) => quantitiesNamed(name).length === 0);
  if (unknown === undefined && names.length > 0) return [...new Set(names.flatMap(quantitiesNamed))];
  throw usage(`--quantities has "${unknown ?? ""}", which is not known. Use ${QUANTITY_CHOICES}.`);
}

/** A quantity that the user names must have a grid. A recipe's may serve other grids than these. */
function channelsOf(grids: Grid[], quantities: GriddedName[], named: boolean): Channel[][] {
  const channels = grids.map((grid) => channelsOn(grid, quantities));
  const homeless = quantities.find((name) => !channels.flat().some(({ quantity }) => quantity === name));
  if (named && homeless) {
    const [levels, example] = griddedQuantity(homeless).axes.includes("plev")
      ? ["pressure levels", "zonal-36-plev19"]
      : ["altitudes", "zonal-36"];
    throw usage(`${homeless} needs a grid on ${levels}. Add one to --grid, such as ${example}.`);
  }
  const bare = grids.find((_, g) => channels[g].length === 0);
  if (bare) throw usage(`None of the quantities can lie on the levels of ${bare.name}. Leave it out of --grid.`);
  return channels;
}

function oneOf<T extends string | undefined>(flag: string, value: T, choices: readonly string[]): T {
  if (value === undefined || choices.includes(value)) return value;
  throw usage(`${flag} is "${value}". Use ${choices.slice(0, -1).join(", ")} or ${choices.at(-1)}.`);
}

export function restoreSettings(stored: StoredSettings, out: string): BuildSettings {
  return { ...stored, out, layout: layoutOf(CONTROL_LEVELS_M, stored.channels.flat()) };
}

export function storedSettings({ out: _, layout: __, ...stored }: BuildSettings): StoredSettings {
  return stored;
}

/** Checks the options and fills in their defaults, before any data is touched. */
export function resolveSettings(
  options: MethodOptions & { period?: string; grids?: readonly string[]; formats?: readonly Format[]; out?: string },
  definitions: Definitions,
): BuildSettings {
  const { minCount = 3 } = options;
  const { recipe, hasReference } = definitions;
  const { period = recipe.build.period } = options;
  if (period === undefined)
    throw usage("No period was given. Add --period, as in --period JJA2003 or --period months.");
  checkCount("--min-count", minCount);
  const formats = [...new Set(asList(options.formats ?? FORMATS))] as Format[];
  if (formats.length === 0 || formats.some((format) => !FORMATS.includes(format))) {
    throw usage(`--format is "${formats.join()}". Give netcdf, zarr or netcdf,zarr.`);
  }
  if (options.uncertainty && !hasReference) {
    throw usage("--uncertainty is that of the sampling-corrected mean, which needs a model. Add --reference.");
  }
  if (options.matchResolution && !hasReference) {
    throw usage("--match-resolution thins the profiles to the levels of a model. Add --reference.");
  }
  const grids = gridsOf(asList(options.grids ?? recipe.build.grids ?? ["zonal-18", "equal-area-18x24"]), definitions);
  const quantities = options.quantities ? quantitiesOf(asList(options.quantities)) : recipe.build.quantities;
  const uncertain = options.uncertainty ?? recipe.build.uncertainty !== undefined;
  const stored: StoredSettings = {
    period: parsePeriod(String(period)),
    grids,
    channels: channelsOf(grids, quantities ?? USUAL_QUANTITIES, options.quantities !== undefined),
    formats,
    recipe,
    minCount,
    allowPartialReference: options.allowPartialReference ?? false,
    externalQc: options.externalQc ?? true,
    weighting: {
      latitudeWeights:
        oneOf("--latitude-weights", options.latitudeWeights, LATITUDE_WEIGHTS) ??
        recipe.build.latitudeWeights ??
        "none",
      equalMonths: options.equalMonths ?? recipe.build.equalMonths ?? false,
    },
    uncertainty: uncertain ? (recipe.build.uncertainty ?? USUAL_UNCERTAINTY) : undefined,
    statedVariances: uncertain || undefined,
    matchResolution: options.matchResolution || undefined,
    wanted: wantedOf(options),
    quantities,
  };
  return restoreSettings(stored, options.out ?? ".");
}

/** What to say if the recipe is one of corrected means, and there is no reference to correct them with. */
export function uncorrectedWarning({ uncertainty, recipe }: StoredSettings, hasReference: boolean): string[] {
  return uncertainty && !hasReference
    ? [
        `The main fields of the recipe ${recipe.name} are absent: corrected means and their uncertainties need a model. Add --reference.`,
      ]
    : [];
}

/** Whether the profiles' physical variables or bending angles must be read. */
export function needsDetails({ channels }: StoredSettings): boolean {
  return channels.flat().some(({ quantity }) => !griddedQuantity(quantity).dry);
}

/** What is left at its default is not mentioned after the first six. */
export function reportedSettings(settings: StoredSettings): Report["settings"] {
  const { weighting, uncertainty, wanted, quantities } = settings;
  return {
    grids: settings.grids.map(({ name }) => name),
    formats: settings.formats,
    product: settings.recipe.name,
    min_count: settings.minCount,
    external_qc: settings.externalQc,
    allow_partial_reference: settings.allowPartialReference,
    ...(quantities && { quantities }),
    ...(weighting.latitudeWeights !== "none" && { latitude_weights: weighting.latitudeWeights }),
    ...(weighting.equalMonths && { equal_months: true }),
    ...(uncertainty && {
      uncertainty: { residual_sampling: uncertainty.residualSampling, systematic: uncertainty.systematic },
    }),
    ...(settings.matchResolution && { match_resolution: true }),
    ...(wanted.missions.length > 0 && { missions: wanted.missions }),
    ...(wanted.receivers.length > 0 && { receivers: wanted.receivers }),
    ...(wanted.centres?.length && { centres: [...wanted.centres] }),
    ...(wanted.direction && { direction: wanted.direction }),
  };
}
