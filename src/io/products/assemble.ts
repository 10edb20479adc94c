import type { Period } from "../../base/period.js";
import type { Statistic, Statistics } from "../../science/climatology/error-budget.js";
import { bandCentresDeg, binCount, binsPerBand, type Grid } from "../../science/grid/grid.js";
import { type Channel, roughAltitudeM } from "../../science/grid/layout.js";
import { type GriddedName, griddedQuantity } from "../../science/physics/gridded-quantities.js";
import type { OutputDataset, OutputVariable } from "../containers/dataset.js";
import { coordinatesOf } from "./coordinates.js";
import { floorAtM, type Recipe } from "./recipe.js";
import { variablesOf, type Wording } from "./variables.js";

/** A product before its global attributes. */
export interface Gridded extends Omit<OutputDataset, "attributes"> {
  channels: readonly Channel[];
  /** The quantities that no profile gave. */
  empty: GriddedName[];
}

/** Lays out statistics, whose cells are the levels of `channels`, as the variables that a grid and a recipe deliver. */
export function assemble(
  statistics: Statistics,
  channels: readonly Channel[],
  grid: Grid,
  period: Period,
  { recipe, weighting }: { recipe: Recipe; weighting: Wording["weighting"] },
): Gridded {
  const [bins, ring] = [binCount(grid), binsPerBand(grid)];
  const floorsM = bandCentresDeg(grid).map((latitudeDeg) => floorAtM(recipe, latitudeDeg));
  const horizontal = { lat: floorsM.length, ...(grid.longitudeCentresDeg && { lon: ring }) };
  const width = channels.reduce((sum, { levels }) => sum + levels.length, 0);
  const vertical: Record<string, number> = {};
  const fields: OutputVariable[] = [];
  const empty: GriddedName[] = [];

  const held = (Object.keys(statistics) as Statistic[]).filter((statistic) => statistics[statistic]);

  let offset = 0;
  for (const { quantity, axis, levels } of channels) {
    if (axis !== "none") vertical[axis] = levels.length;
    const dimensions = ["time", ...(axis === "none" ? [] : [axis]), ...Object.keys(horizontal)];
    for (const { name, statistic, relativeTo, isCount, attributes } of variablesOf(griddedQuantity(quantity), {
      axis,
      weighting,
      convention: recipe.convention,
      held,
    })) {
      const values = statistics[statistic];
      if (!values) continue;
      const divisor = relativeTo && statistics[relativeTo];
      const alwaysGiven =
        statistic.endsWith("count") || statistic === "reference" || axis === "none" || recipe.floor.length === 0;
      const data = new (isCount ? Int32Array : Float32Array)(levels.length * bins);
      for (const [m, level] of levels.entries()) {
        const levelM = roughAltitudeM(axis, level);
        for (let bin = 0, cell = offset + m; bin < bins; bin++, cell += width) {
          const value = divisor ? (100 * values[cell]) / Math.abs(divisor[cell]) : values[cell];
          const delivered = alwaysGiven || levelM >= floorsM[Math.floor(bin / ring)];
          // Arithmetic gives NaNs of several bit patterns, and tools that compare bits expect the fill value's.
          data[m * bins + bin] = delivered && Number.isFinite(value) ? value : Number.NaN;
        }
      }
      if (statistic === "count" && !data.some((count) => count > 0)) empty.push(quantity);
      fields.push({ name, dimensions, attributes, data });
    }
    offset += levels.length;
  }
  return {
    channels,
    empty,
    dimensions: { time: 1, ...vertical, ...horizontal, bnds: 2 },
    unlimited: "time",
    variables: [...coordinatesOf(grid, Object.keys(vertical), period), ...fields],
  };
}
