import type { Grid } from "../../science/grid/grid.js";
import { roughAltitudeM } from "../../science/grid/layout.js";
import type { RecipeBuild } from "./recipe-build.js";

export interface FloorPoint {
  latitudeDeg: number;
  altitudeM: number;
}

/** What is built, and what part of it is delivered. Only `build` can change a value. */
export interface Recipe {
  name: string;
  description: string;
  lowestM: number;
  highestM: number;
  /** By distance from the equator, ascending. */
  floor: FloorPoint[];
  attributes: Record<string, string>;
  build: RecipeBuild;
  /** Whose names and attributes are used. */
  convention?: "obs4MIPs";
}

/** The grid with only the levels that the recipe delivers. */
export function deliveredGrid({ lowestM, highestM }: Recipe, grid: Grid): Grid {
  const isDelivered = (levelM: number): boolean => levelM >= lowestM && levelM <= highestM;
  const pressuresHPa = grid.pressuresHPa?.filter((level) => isDelivered(roughAltitudeM("plev", level)));
  return { ...grid, levelsM: grid.levelsM.filter(isDelivered), pressuresHPa };
}

/** The lowest altitude delivered at a latitude: straight between the recipe's points, and level beyond them. */
export function floorAtM({ floor }: Recipe, latitudeDeg: number): number {
  const distance = Math.abs(latitudeDeg);
  const next = floor.findIndex((point) => point.latitudeDeg >= distance);
  if (next <= 0) return floor.at(next)?.altitudeM ?? 0;
  const [a, b] = [floor[next - 1], floor[next]];
  return a.altitudeM + ((b.altitudeM - a.altitudeM) * (distance - a.latitudeDeg)) / (b.latitudeDeg - a.latitudeDeg);
}
