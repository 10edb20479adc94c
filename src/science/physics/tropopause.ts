import { RADIANS_PER_DEGREE } from "./constants.js";
import type { TropopauseName } from "./gridded-quantities.js";
import { lowerBound } from "./interpolation.js";

const LAPSE_K_PER_M = 0.002;
const DEPTH_M = 2000;
const CEILING_M = 22_000;

/** Levels from the lowest up, none of them missing. */
export interface TemperatureColumn {
  altitudeM: ArrayLike<number>;
  temperatureK: ArrayLike<number>;
}

/** The search starts at 5 km at the poles and 10 km at the equator, above inversions and the bend that moisture gives to dry temperature. */
export function searchFloorM(latitudeDeg: number): number {
  return 7500 + 2500 * Math.cos(2 * latitudeDeg * RADIANS_PER_DEGREE);
}

/** WMO (1957): the mean lapse rate from this level to every higher one within 2 km is at most 2 K/km. */
function isStableAbove({ altitudeM: z, temperatureK: t }: TemperatureColumn, k: number): boolean {
  for (let j = k + 1; j < z.length; j++) {
    const depthM = Math.min(z[j] - z[k], DEPTH_M);
    const reachedK = t[j] - ((t[j] - t[j - 1]) * (z[j] - z[k] - depthM)) / (z[j] - z[j - 1]);
    if (t[k] - reachedK > LAPSE_K_PER_M * depthM) return false;
    if (depthM === DEPTH_M) return true;
  }
  return false;
}

/** The mean lapse rate over the 2 km below a level, or as much of that as the column has if that is half, exceeds 2 K/km. */
function isTroposphereBelow({ altitudeM: z, temperatureK: t }: TemperatureColumn, k: number): boolean {
  const j = Math.max(0, lowerBound(z, z[k] - DEPTH_M + 1) - 1);
  return z[k] - z[j] >= DEPTH_M / 2 && t[j] - t[k] > LAPSE_K_PER_M * (z[k] - z[j]);
}

/**
 * Stable air that reaches below the start of the search is followed down to its base. That is a tropopause only if a
 * troposphere lies beneath, and not the end of the column or an inversion.
 */
function lapseRateLevel(column: TemperatureColumn, first: number, end: number): number {
  const { altitudeM } = column;
  let level = first;
  while (level < end && !isStableAbove(column, level)) level++;
  if (level >= end) return -1;
  for (let k = first - 1; k >= 0 && (k === level - 1 || altitudeM[level] - altitudeM[k] <= DEPTH_M); k--) {
    if (isStableAbove(column, k)) level = k;
  }
  return level > 0 && (level >= first || isTroposphereBelow(column, level)) ? level : -1;
}

/** A minimum at either end of the search is none. Of equally cold levels the lowest counts. */
function coldestLevel({ temperatureK }: TemperatureColumn, first: number, end: number): number {
  if (first >= end) return -1;
  let coldest = first;
  for (let k = first; k < end; k++) if (temperatureK[k] < temperatureK[coldest]) coldest = k;
  const isLeast =
    temperatureK[coldest - 1] > temperatureK[coldest] && temperatureK[coldest + 1] >= temperatureK[coldest];
  return isLeast ? coldest : -1;
}

/** Whether a column has no gap from the level `from` up to a height. */
function isWhole({ altitudeM }: TemperatureColumn, from: number, topM: number, maxGapM: number): boolean {
  if (!(altitudeM[altitudeM.length - 1] >= topM)) return false;
  for (let k = Math.max(1, from); altitudeM[k - 1] < topM; k++)
    if (altitudeM[k] - altitudeM[k - 1] > maxGapM) return false;
  return true;
}

/** Both tropopauses, each at one of the column's own levels. NaN where there is none, or a gap could hide it. */
export function findTropopause(
  column: TemperatureColumn,
  latitudeDeg: number,
  maxGapM: number,
): Record<TropopauseName, number> {
  const { altitudeM, temperatureK } = column;
  const startM = searchFloorM(latitudeDeg);
  const first = lowerBound(altitudeM, startM);
  const end = lowerBound(altitudeM, CEILING_M);
  const reachesDown = altitudeM[0] - startM <= maxGapM;
  const lapse = reachesDown ? lapseRateLevel(column, first, end) : -1;
  const cold = reachesDown ? coldestLevel(column, first, end) : -1;
  const hasLapse = lapse >= 0 && isWhole(column, Math.min(first, lapse), altitudeM[lapse] + DEPTH_M, maxGapM);
  const hasCold = cold >= 0 && isWhole(column, first, CEILING_M, maxGapM);
  return {
    lapse_rate_tropopause_altitude: hasLapse ? altitudeM[lapse] : Number.NaN,
    lapse_rate_tropopause_temperature: hasLapse ? temperatureK[lapse] : Number.NaN,
    cold_point_altitude: hasCold ? altitudeM[cold] : Number.NaN,
    cold_point_temperature: hasCold ? temperatureK[cold] : Number.NaN,
  };
}
