// What a set of events makes of a model on one grid, and how the events fall through the day.
import { mean, quantileSorted, rootMeanSquare } from "simple-statistics";
import type { Moments } from "../climatology/moments.js";
import { parseGrid } from "../grid/definition.js";
import { binCount, type Grid } from "../grid/grid.js";
import type { SimulatedEvent } from "../simulation/occultations.js";

/** Lower down, real profiles end early, which geometry alone cannot tell. */
export const SAMPLING_LEVELS_M: readonly number[] = Array.from({ length: 31 }, (_, k) => 5000 + 1000 * k);
export const LEAST_PROFILES = 3;
/** The error that Gobiet (2005, 7.2.1) calls small. */
const SMALL_K = 0.3;

/** Zonal means, then equal-area bins, from coarse to fine. They include the thesis's two grids. */
export function ladderOfGrids(): Grid[] {
  const grid = (bands: number, bins?: number): Grid =>
    parseGrid(
      {
        altitude_m: SAMPLING_LEVELS_M,
        latitude_edges_deg: { from: -90, to: 90, step: 180 / bands },
        longitude: bins && {
          centres_deg: { from: 360 / bins - 180, to: 180, step: 360 / bins },
          width_deg: 360 / bins,
          equal_area: true,
        },
      },
      bins ? `equal-area-${bands}x${bins}` : `zonal-${bands}`,
    );
  return [grid(18), grid(36), grid(9, 12), grid(18, 12), grid(18, 24), grid(36, 48)];
}

export interface GridErrors {
  grid: Grid;
  /** For each bin and each of `SAMPLING_LEVELS_M`. The error is NaN where there are too few profiles. */
  count: Float64Array;
  errorK: Float64Array;
  /** The rest is from 10 to 30 km, over the cells that the model covers. */
  meanCount: number;
  thinBins: number;
  rmsK: number;
  /** A cell with too few profiles counts as infinitely wrong here, and as not small. */
  percentile95K: number;
  smallShare: number;
  largestK: number;
}

/** `fullField` has a row for each bin, which starts with dry temperature on the levels. */
export function gridErrors(grid: Grid, sampled: Moments, fullField: Float64Array): GridErrors {
  const [levels, width] = [SAMPLING_LEVELS_M.length, fullField.length / binCount(grid)];
  const trueAt = (cell: number): number => fullField[Math.floor(cell / levels) * width + (cell % levels)];
  const errorK = sampled.mean(LEAST_PROFILES).map((value, cell) => value - trueAt(cell));
  const core = [...errorK.keys()].filter((cell) => {
    const z = SAMPLING_LEVELS_M[cell % levels];
    return z >= 10_000 && z <= 30_000 && !Number.isNaN(trueAt(cell));
  });
  const sizes = core
    .map((cell) => Math.abs(errorK[cell]))
    .filter(Number.isFinite)
    .sort((a, b) => a - b);
  const thin = core.filter((cell) => Number.isNaN(errorK[cell]));
  const share = (0.95 * core.length) / sizes.length;
  return {
    grid,
    count: sampled.count,
    errorK,
    meanCount: core.length > 0 ? mean(core.map((cell) => sampled.count[cell])) : Number.NaN,
    thinBins: new Set(thin.map((cell) => Math.floor(cell / levels))).size,
    rmsK: sizes.length > 0 ? rootMeanSquare(sizes) : Number.NaN,
    percentile95K: share <= 1 ? quantileSorted(sizes, share) : Number.POSITIVE_INFINITY,
    smallShare: sizes.filter((size) => size < SMALL_K).length / core.length,
    largestK: sizes.at(-1) ?? Number.NaN,
  };
}

/** The number of events in each 10° band, south to north, and each hour of local time. */
export function localTimeCounts(events: readonly SimulatedEvent[]): number[][] {
  const counts = Array.from({ length: 18 }, () => Array<number>(24).fill(0));
  for (const { latitudeDeg, localTimeH } of events) {
    counts[Math.min(17, Math.floor(latitudeDeg / 10 + 9))][Math.floor(localTimeH)]++;
  }
  return counts;
}

/** The hours of the day that hold at least half of an even share of the events within 30° of the equator. */
export function hoursCovered(counts: number[][]): number {
  const hours = counts[0].map((_, hour) => counts.slice(6, 12).reduce((sum, band) => sum + band[hour], 0));
  return hours.filter((count) => count > 0 && count >= mean(hours) / 2).length;
}

export interface MissionErrors {
  name: string;
  receivers: number;
  events: number;
  grids: GridErrors[];
  localTimes: number[][];
}
