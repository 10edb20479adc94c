import { loadRecipe } from "../../../dist/io/products/recipe-file.js";
import { saved, shipped } from "../definitions.mjs";

export const fixtures = () => shipped("products");
export const parse = (bytes, folder) => loadRecipe(saved(bytes, folder));
