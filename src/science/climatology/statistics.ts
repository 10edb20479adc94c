// From a period's merged sums to the statistics of each grid.
import { meansOf } from "../colocation/field-sums.js";
import { binCount } from "../grid/grid.js";
import { cellsOf } from "../grid/layout.js";
import type { Box } from "../grid/shared-area.js";
import { errorBudget, type Statistics, withUncertainty } from "./error-budget.js";
import type { Method } from "./method.js";
import { timeCoverage } from "./time-coverage.js";
import type { PeriodTotal } from "./totals.js";

/** By bin, then level of the grid's channels. */
function fullFieldOf(total: PeriodTotal, { grids, channels, layout }: Method, g: number, extent: Box): Float64Array {
  const cells = cellsOf(layout, channels[g]);
  const means = meansOf(total.sums.fields[g], grids[g], layout, extent);
  const fullField = new Float64Array(binCount(grids[g]) * cells.length);
  for (let i = 0; i < fullField.length; i++)
    fullField[i] = means[Math.floor(i / cells.length) * layout.width + cells[i % cells.length]];
  return fullField;
}

/** Of the method's grid `g`. `extent` is the part of the globe that the reference covers, if there is one. */
export function statisticsOf(total: PeriodTotal, method: Method, g: number, extent?: Box): Statistics {
  const { period, sums, countsInTime } = total;
  const moments = sums.accumulators[g].byBin();
  const statistics = errorBudget(moments, extent && fullFieldOf(total, method, g, extent), method.minCount);
  if (countsInTime && statistics.count)
    statistics.time_coverage = timeCoverage(period, countsInTime[g], statistics.count);
  const cells = { channels: method.channels[g], grid: method.grids[g], period };
  return method.uncertainty ? withUncertainty(statistics, moments, cells, method.uncertainty) : statistics;
}
