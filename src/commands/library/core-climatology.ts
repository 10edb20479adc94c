// A climatology of profiles that a program holds: the steps of build.ts, in memory. Nothing here needs Node.

import { ChampclimError, ContentError } from "../../base/errors.js";
import { checkOptions, type OptionNames } from "../../base/option-names.js";
import type { JobOptions } from "../../base/options.js";
import { type GriddedProduct, griddedProduct } from "../../io/products/gridded-product.js";
import type { Recipe } from "../../io/products/recipe.js";
import { type ProfileTable, profilesOfTable } from "../../io/profiles/tables/held-table.js";
import type { SourceUse } from "../../io/sources/provenance.js";
import { accumulate, colocate } from "../../science/climatology/accumulate.js";
import { type Census, type Counted, censusOf } from "../../science/climatology/census.js";
import { checkDekad } from "../../science/climatology/checked-profiles.js";
import { leveller, ProfilesInMemory } from "../../science/climatology/levelling.js";
import { PeriodTotal } from "../../science/climatology/totals.js";
import { type ModelFields, referenceInMemory } from "../../science/colocation/model-fields.js";
import { fetchFromMemory, type Reference } from "../../science/colocation/reference.js";
import { type GridDefinition, parseGrid } from "../../science/grid/definition.js";
import type { Grid } from "../../science/grid/grid.js";
import { finalize } from "../build/finalize.js";
import { inputsOf, planPeriods, type ReferenceDescription } from "../build/inputs.js";
import { METHOD_OPTIONS, type MethodOptions } from "../build/method-options.js";
import { type BuildSettings, needsDetails, resolveSettings } from "../build/settings.js";
import { noProduct } from "../build/warnings.js";

export interface CoreOptions extends MethodOptions, Omit<JobOptions, "jobs"> {
  /** One period: `JJA2003`, `2003-07`, `2003`, `2003-07-02` or `2003-06-01/2003-06-11`. */
  period: string;
  /** What a grid file holds. */
  grid: GridDefinition;
  /** Without it there are no error fields. */
  reference?: ModelFields;
}

export const CORE_OPTIONS: OptionNames<CoreOptions> = {
  ...METHOD_OPTIONS,
  signal: true,
  onProgress: true,
  onWarning: true,
  onNotice: true,
  period: true,
  grid: true,
  reference: true,
};

/** It delivers every level and sets no option, like the shipped recipe of that name. */
const DEFAULT_RECIPE: Recipe = {
  name: "default",
  description: "",
  lowestM: 0,
  highestM: 120_000,
  floor: [],
  attributes: {},
  build: {},
};
const [TABLE, FIELDS] = ["The table", "The reference"];
const PROFILES_AT_ONCE = 4096;

export type DescribedReference = Reference & ReferenceDescription;

/** A fault in something that has no file name is told with `what` in its place. */
function blameArgument(what: string, error: unknown): unknown {
  return error instanceof ContentError
    ? new ChampclimError("input", `${what}: ${error.message}.`, undefined, { cause: error })
    : error;
}

/** An abort can only arrive while the thread is free. */
async function pause({ signal }: JobOptions): Promise<void> {
  if (signal) await new Promise((resolve) => setTimeout(resolve));
  signal?.throwIfAborted();
}

export function definedGrid(definition: GridDefinition): Grid {
  try {
    return parseGrid(definition, "custom");
  } catch (error) {
    throw blameArgument("The grid", error);
  }
}

export function heldReference(fields: ModelFields, options: JobOptions): DescribedReference {
  try {
    const reference = referenceInMemory(fields, () => pause(options));
    const dry =
      "The reference has no specific humidity, so its air is taken as dry. Its error fields do not hold in the moist troposphere.";
    return {
      ...reference,
      files: ["fields in memory"],
      simulated: fields.simulated ?? false,
      warnings: reference.hasHumidity ? [] : [dry],
    };
  } catch (error) {
    throw blameArgument(FIELDS, error);
  }
}

/** The settings of a build of one period on one grid. */
export function settingsFor(
  options: MethodOptions & { period?: string; reference?: unknown },
  grid: Grid,
  recipe: Recipe,
): BuildSettings {
  const definitions = { recipe, gridNamed: () => grid, hasReference: options.reference !== undefined };
  const settings = resolveSettings({ ...options, grids: [grid.name] }, definitions);
  if (typeof settings.period !== "string") return settings;
  throw new ChampclimError(
    "usage",
    `climatology makes one product, and "${settings.period}" stands for many. Give a period such as 2003-07.`,
  );
}

async function levelTable(
  table: ProfileTable,
  settings: BuildSettings,
  options: JobOptions,
): Promise<{ levelled: ProfilesInMemory; census: Census }> {
  const levelled = new ProfilesInMemory();
  const level = leveller(settings, typeof settings.period === "string" ? undefined : [settings.period], (one) =>
    levelled.add(one),
  );
  const counted: Counted[] = [];
  try {
    const { count, profiles } = profilesOfTable(table, needsDetails(settings));
    for (const profile of profiles) {
      const done = counted.push(level(profile));
      if (done % PROFILES_AT_ONCE > 0 && done < count) continue;
      options.onProgress?.({ stage: "Reading profiles", done, total: count });
      await pause(options);
    }
  } catch (error) {
    throw blameArgument(TABLE, error);
  }
  return { levelled, census: censusOf(counted) };
}

export async function climatologyOf(
  table: ProfileTable,
  reference: DescribedReference | undefined,
  settings: BuildSettings,
  options: JobOptions,
  sources: SourceUse[] = [],
): Promise<GriddedProduct> {
  const { levelled, census } = await levelTable(table, settings, options);
  const inputs = inputsOf(
    [TABLE],
    { items: [census], filesRead: 0, unreadable: [], passedOver: [] },
    reference,
    sources,
  );
  const [planned] = planPeriods(settings, inputs);
  const checked = planned.dekads.map((dekad) => checkDekad(dekad, levelled, settings.wanted));
  const total = new PeriodTotal(planned.period, settings, reference !== undefined);
  try {
    for await (const dekad of colocate(checked, planned.work === "build" ? reference : undefined, settings)) {
      await pause(options);
      total.merge(accumulate(dekad, levelled, fetchFromMemory, settings));
    }
  } catch (error) {
    throw blameArgument(FIELDS, error);
  }
  const outcome = await finalize(planned, total, settings, inputs);
  if ("whyEmpty" in outcome) throw noProduct(outcome.whyEmpty, settings, inputs);

  const { report, products } = outcome;
  report.warnings.unshift(...(reference?.warnings ?? []));
  for (const warning of [...report.warnings, ...(report.absent_fields ?? [])]) options.onWarning?.(warning);
  const [{ attributes, dimensions, variables }] = products;
  const shaped = variables.map((variable) => ({
    ...variable,
    shape: variable.dimensions.map((name) => dimensions[name]),
  }));
  return { ...griddedProduct(attributes, shaped), report };
}

/** Bins a table of profiles on a grid, with their errors if there is a reference. The values are those of `build`. */
export async function climatology(table: ProfileTable, options: CoreOptions): Promise<GriddedProduct> {
  checkOptions("climatology", options, CORE_OPTIONS);
  if (typeof options.grid !== "object" || typeof options.reference === "string" || Array.isArray(options.reference)) {
    throw new ChampclimError(
      "usage",
      'champclim/core reads no files. Give grid as a definition and reference as arrays, or import from "champclim".',
    );
  }
  const settings = settingsFor(options, definedGrid(options.grid), DEFAULT_RECIPE);
  return climatologyOf(table, options.reference && heldReference(options.reference, options), settings, options);
}
