import { loadGrid } from "../../../dist/io/definitions/grid-file.js";
import { saved, shipped } from "../definitions.mjs";

export const fixtures = () => shipped("grids");
export const parse = (bytes, folder) => loadGrid(saved(bytes, folder));
