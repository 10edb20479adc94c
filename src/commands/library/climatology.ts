import { checkOptions, type OptionNames } from "../../base/option-names.js";
import type { Inputs, JobOptions } from "../../base/options.js";
import { loadGrid } from "../../io/definitions/grid-file.js";
import type { GriddedProduct } from "../../io/products/gridded-product.js";
import { loadRecipe } from "../../io/products/recipe-file.js";
import type { ProfileTable } from "../../io/profiles/tables/held-table.js";
import { REFERENCE_OPTIONS, type ReferenceChoice } from "../../io/reference/choice.js";
import { withPool } from "../../runtime/threads/pool.js";
import type { ModelFields } from "../../science/colocation/model-fields.js";
import type { GridDefinition } from "../../science/grid/definition.js";
import { localInputs } from "../fetch/local-inputs.js";
import { SOURCE_OPTIONS, type SourceOptions } from "../fetch/options.js";
import { openReference } from "../shared/open-reference.js";
import { pooledReference } from "../shared/sample-reference.js";
import {
  CORE_OPTIONS,
  type CoreOptions,
  climatologyOf,
  definedGrid,
  heldReference,
  settingsFor,
} from "./core-climatology.js";

export interface ClimatologyOptions
  extends Omit<CoreOptions, "grid" | "reference">,
    JobOptions,
    ReferenceChoice,
    SourceOptions {
  /** The name of a shipped grid, the path of a grid file, or its content. The default is the recipe's first, or `zonal-18`. */
  grid?: string | GridDefinition;
  /** Model files, a source such as `era5:`, or fields in memory. Without them there are no error fields. */
  reference?: Inputs | ModelFields;
  /** The name of a shipped recipe, or the path of a recipe file. */
  product?: string;
}

const CLIMATOLOGY_OPTIONS: OptionNames<ClimatologyOptions> = {
  ...CORE_OPTIONS,
  ...REFERENCE_OPTIONS,
  ...SOURCE_OPTIONS,
  jobs: true,
  product: true,
};

const namesFiles = (reference: ClimatologyOptions["reference"]): reference is Inputs =>
  typeof reference === "string" || Array.isArray(reference);

/** Bins a table of profiles on a grid, with their errors if there is a reference. It gives the values of `build`, and writes nothing. */
export async function climatology(table: ProfileTable, options: ClimatologyOptions): Promise<GriddedProduct> {
  checkOptions("climatology", options, CLIMATOLOGY_OPTIONS);
  const recipe = loadRecipe(options.product ?? "default");
  const { grid = recipe.build.grids?.[0] ?? "zonal-18", reference } = options;
  const loaded = typeof grid === "string" ? loadGrid(grid) : definedGrid(grid);
  const settings = settingsFor(options, loaded, recipe);
  if (!namesFiles(reference))
    return climatologyOf(table, reference && heldReference(reference, options), settings, options);
  const { period: dates, fieldNames } = options;
  const local = await localInputs(
    { ...options, reference },
    { roles: { reference: "fields" }, dates, fieldNames, isReported: true },
  );
  const { matchResolution = local.matchResolution } = options;
  const matched = settingsFor({ ...options, matchResolution }, loaded, recipe);
  return withPool(options, async (pool) => {
    const catalogue = await openReference(local.paths.reference, pool, options);
    const pooled = pooledReference(catalogue, "Reading the reference", pool, options);
    return climatologyOf(table, { ...catalogue, ...pooled }, matched, options, local.sources);
  });
}
