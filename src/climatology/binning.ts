import type { Grid } from "../grid/grid.js";
import { monthsOf, type Period } from "../physics/period.js";
import { QUANTITIES } from "../physics/quantities.js";
import { Accumulator } from "./accumulator.js";
import { type LevelTable, placesOf, valuesOf } from "./level-table.js";
import { externalControl, externalReason } from "./quality-control.js";
import type { Reason } from "./reasons.js";

export interface Binned {
  /** One for each grid. */
  accumulators: Accumulator[];
  /** For each row, why quality control left it out, if it did. */
  verdicts: (Reason | undefined)[];
  /** The period's months in which a profile was used. */
  months: string[];
}

export interface BinningSettings {
  grids: Grid[];
  levelsM: number[];
  externalQc: boolean;
}

/** Controls and bins a table that is in time order: a month at a time, and the months merged in order. */
export function binProfiles(
  table: LevelTable,
  samples: Float64Array | undefined,
  period: Period,
  settings: BinningSettings,
): Binned {
  const { grids, levelsM, externalQc } = settings;
  const { timeMs, latitudeDeg, longitudeDeg } = placesOf(table);
  const values = valuesOf(table);
  const width = QUANTITIES.length * levelsM.length;
  const control = externalControl(levelsM);
  const fresh = (): Accumulator[] => grids.map((grid) => new Accumulator(grid, levelsM.length));
  const binned: Binned = { accumulators: fresh(), verdicts: [], months: [] };

  let row = 0;
  for (const month of monthsOf(period)) {
    let monthly: Accumulator[] | undefined;
    for (; row < table.numRows && timeMs[row] < month.endMs; row++) {
      const measured = values.subarray(row * width, (row + 1) * width);
      const sample = samples?.subarray(row * width, (row + 1) * width);
      const verdict = sample && externalReason(control(measured, sample), externalQc);
      binned.verdicts.push(verdict);
      if (verdict) continue;
      monthly ??= fresh();
      for (const accumulator of monthly) accumulator.add(latitudeDeg[row], longitudeDeg[row], measured, sample);
    }
    if (!monthly) continue;
    for (const [g, accumulator] of monthly.entries()) binned.accumulators[g].merge(accumulator);
    binned.months.push(month.name);
  }
  return binned;
}
