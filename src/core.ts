// The entry "champclim/core". It imports nothing from Node, and all that it exports keeps working in every later release.
export { ChampclimError } from "./base/errors.js";
export { type CoreOptions, climatology } from "./commands/library/core-climatology.js";
export type { GriddedProduct } from "./io/products/gridded-product.js";
export type { ProfileTable } from "./io/profiles/tables/held-table.js";
export type { ModelFields } from "./science/colocation/model-fields.js";
export type { GridDefinition } from "./science/grid/definition.js";
