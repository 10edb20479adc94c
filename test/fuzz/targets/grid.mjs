import { loadGrid } from "../../../dist/grid/grid-file.js";
import { saved, shipped } from "../definitions.mjs";

export const fixtures = () => shipped("grids");
export const parse = (bytes, folder) => loadGrid(saved(bytes, folder));
