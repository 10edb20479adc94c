import { exponential, logRatio } from "./series.js";

/** A measured profile is not bridged across a gap wider than this. */
export const MAX_GAP_M = 2000;

/** The index of the first value that is not below `target`, or the length if there is none. */
export function lowerBound(ascending: ArrayLike<number>, target: number): number {
  let low = 0;
  let high = ascending.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (ascending[middle] < target) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** A profile's value at one level, passing over NaN samples. It is NaN outside the profile and in its gaps. */
export function valueAtLevel(
  altitudeM: Float32Array,
  values: Float32Array,
  levelM: number,
  logarithmic: boolean,
  /** The first sample that is not below the level. */
  first: number = lowerBound(altitudeM, levelM),
): number {
  let above = first;
  let below = above - 1;
  while (above < values.length && Number.isNaN(values[above])) above++;
  if (above === values.length) return Number.NaN;
  if (altitudeM[above] === levelM) return values[above];
  while (below >= 0 && Number.isNaN(values[below])) below--;
  if (below < 0) return Number.NaN;
  const gap = altitudeM[above] - altitudeM[below];
  if (gap > MAX_GAP_M) return Number.NaN;
  const weight = (levelM - altitudeM[below]) / gap;
  return logarithmic
    ? values[below] * exponential(weight * logRatio(values[above], values[below]))
    : values[below] + weight * (values[above] - values[below]);
}
