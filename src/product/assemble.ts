import type { Statistics } from "../climatology/statistics.js";
import type { OutputDataset, OutputVariable } from "../containers/dataset.js";
import { bandCentresDeg, binCount, binsPerBand, type Grid } from "../grid/grid.js";
import type { Period } from "../physics/period.js";
import { QUANTITIES } from "../physics/quantities.js";
import { coordinatesOf } from "./coordinates.js";
import { deliveredLevels, floorAtM, type Recipe } from "./recipe.js";
import { PRODUCT_VARIABLES } from "./variables.js";

/** A product before its global attributes. */
export interface Gridded extends Omit<OutputDataset, "attributes"> {
  levelsM: number[];
}

/** Lays out statistics that were computed on `computedM` as the variables that a grid and a recipe deliver. */
export function assemble(
  statistics: Statistics,
  computedM: number[],
  grid: Grid,
  recipe: Recipe,
  period: Period,
): Gridded {
  const levelsM = deliveredLevels(recipe, grid.levelsM);
  const [bins, ring] = [binCount(grid), binsPerBand(grid)];
  const floorsM = bandCentresDeg(grid).map((latitudeDeg) => floorAtM(recipe, latitudeDeg));
  const shape = {
    time: 1,
    altitude: levelsM.length,
    lat: floorsM.length,
    ...(grid.longitudeCentresDeg && { lon: ring }),
  };

  const fields = PRODUCT_VARIABLES.flatMap(
    ({ name, quantity, statistic, relativeTo, isCount, attributes }): OutputVariable[] => {
      const values = statistics[statistic];
      if (!values) return [];
      const divisor = relativeTo && statistics[relativeTo];
      const alwaysGiven = isCount || statistic === "reference";
      const data = new (isCount ? Int32Array : Float32Array)(levelsM.length * bins);
      for (const [m, levelM] of levelsM.entries()) {
        const offset = quantity * computedM.length + computedM.indexOf(levelM);
        for (let bin = 0; bin < bins; bin++) {
          const cell = bin * QUANTITIES.length * computedM.length + offset;
          const value = divisor ? (100 * values[cell]) / divisor[cell] : values[cell];
          const delivered = alwaysGiven || levelM >= floorsM[Math.floor(bin / ring)];
          // Arithmetic gives NaNs of several bit patterns, and tools that compare bits expect the fill value's.
          data[m * bins + bin] = delivered && !Number.isNaN(value) ? value : Number.NaN;
        }
      }
      return [{ name, dimensions: Object.keys(shape), attributes, data }];
    },
  );
  return {
    levelsM,
    dimensions: { ...shape, bnds: 2 },
    unlimited: "time",
    variables: [...coordinatesOf(grid, levelsM, period), ...fields],
  };
}
