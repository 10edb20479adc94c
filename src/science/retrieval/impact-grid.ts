// Bending angles are held every 100 m of impact altitude: the impact parameter less the radius of sea level.
import { exponential, logRatio } from "../physics/series.js";

export const STEP_M = 100;
export const TOP_M = 120_000;
export const NODES = TOP_M / STEP_M + 1;

/** From the first to the second impact altitude, both included. */
export type Interval = readonly [number, number];

/** Smaller angles are mostly noise, and are interpolated linearly so that it averages out. */
const EXPONENTIAL_ABOVE_RAD = 2e-5;

export function nodeAt(heightM: number): number {
  return Math.min(Math.max(Math.round(heightM / STEP_M), 0), NODES - 1);
}

export function emptyGrid(): Float64Array {
  return new Float64Array(NODES).fill(Number.NaN);
}

export function impactParametersFrom(first: number, seaLevelRadiusM: number): Float64Array {
  const impactM = new Float64Array(NODES - first);
  for (let k = 0; k < impactM.length; k++) impactM[k] = seaLevelRadiusM + (first + k) * STEP_M;
  return impactM;
}

/** The nodes of an interval that hold a value. */
export function nodesIn(values: Float64Array, [lowM, highM]: Interval): number[] {
  const nodes: number[] = [];
  for (let k = nodeAt(lowM), last = nodeAt(highM); k <= last; k++) if (!Number.isNaN(values[k])) nodes.push(k);
  return nodes;
}

export function meanOver(nodes: readonly number[], valueAt: (node: number) => number): number {
  let sum = 0;
  for (const node of nodes) sum += valueAt(node);
  return sum / nodes.length;
}

/**
 * Writes rays of strictly ascending height to the nodes that they span, except in gaps wider than `widestGapM`. Where
 * rays are denser than nodes, a node gets the mean over its cell, so that fine structure is not aliased.
 */
export function putOnGrid(
  grid: Float64Array,
  heightM: Float64Array,
  angleRad: Float64Array,
  widestGapM = Number.POSITIVE_INFINITY,
): void {
  const last = heightM.length - 1;
  if (last < 1) return;
  const cellMean = (from: number, low: number, high: number): number => {
    let j = from;
    while (heightM[j] > low) j--;
    let sum = 0;
    for (; heightM[j] < high; j++) {
      const bottom = Math.max(heightM[j], low);
      const top = Math.min(heightM[j + 1], high);
      const share = (0.5 * (bottom + top) - heightM[j]) / (heightM[j + 1] - heightM[j]);
      sum += (top - bottom) * (angleRad[j] + share * (angleRad[j + 1] - angleRad[j]));
    }
    return sum / (high - low);
  };
  let j = 0;
  for (let k = Math.max(0, Math.ceil(heightM[0] / STEP_M)); k < NODES && k * STEP_M <= heightM[last]; k++) {
    const height = k * STEP_M;
    while (heightM[j + 1] < height) j++;
    const width = heightM[j + 1] - heightM[j];
    if (width > widestGapM) continue;
    const below = angleRad[j];
    const above = angleRad[j + 1];
    const share = (height - heightM[j]) / width;
    if (width < 0.9 * STEP_M && height - STEP_M / 2 >= heightM[0] && height + STEP_M / 2 <= heightM[last]) {
      grid[k] = cellMean(j, height - STEP_M / 2, height + STEP_M / 2);
    } else if (Math.min(below, above) > EXPONENTIAL_ABOVE_RAD) {
      grid[k] = below * exponential(share * logRatio(above, below));
    } else grid[k] = below + share * (above - below);
  }
}
