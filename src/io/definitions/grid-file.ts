import { parseGrid } from "../../science/grid/definition.js";
import type { Grid } from "../../science/grid/grid.js";
import { loadDefinition } from "./definition-file.js";

export function loadGrid(nameOrPath: string): Grid {
  return loadDefinition("grids", nameOrPath, parseGrid);
}
