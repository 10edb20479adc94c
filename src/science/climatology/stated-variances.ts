// The variances that profiles state of themselves. They follow the layout's values in a levelled profile's row.
import type { Layout } from "../grid/layout.js";
import { valueAtLevel } from "../physics/interpolation.js";
import { DRY_TEMPERATURE, REFRACTIVITY } from "../physics/quantities.js";
import type { Profile } from "../profiles/profile.js";
import type { Method } from "./method.js";

const COLUMNS = [
  [DRY_TEMPERATURE, "dry_temperature_uncertainty_K"],
  [REFRACTIVITY, "refractivity_uncertainty"],
] as const;

export function rowWidth({ layout, statedVariances }: Pick<Method, "layout" | "statedVariances">): number {
  return layout.width + (statedVariances ? COLUMNS.length * layout.levelsM.length : 0);
}

/** The row, and after it the squared uncertainties of its dry temperatures and refractivities. NaN if none is stated. */
export function withStatedVariances(
  row: Float64Array,
  { altitudeM, extras }: Profile,
  { levelsM }: Layout,
): Float64Array {
  const longer = new Float64Array(row.length + COLUMNS.length * levelsM.length).fill(Number.NaN);
  longer.set(row);
  for (const [c, [, name]] of COLUMNS.entries()) {
    const column = extras?.[name];
    for (let m = 0; column && m < levelsM.length; m++) {
      longer[row.length + c * levelsM.length + m] = valueAtLevel(altitudeM, column, levelsM[m], false) ** 2;
    }
  }
  return longer;
}

/** Where in that longer row each cell's variance lies, or −1 if its quantity or axis has none. */
export function varianceCells(cells: Int32Array, { levelsM, width }: Layout): Int32Array {
  return cells.map((cell) => {
    const c = COLUMNS.findIndex(([quantity]) => quantity === Math.floor(cell / levelsM.length));
    return c < 0 ? -1 : width + c * levelsM.length + (cell % levelsM.length);
  });
}
