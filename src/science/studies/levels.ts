import { mean } from "simple-statistics";

/** Where retrieved and true temperatures are compared. */
export const STUDY_LEVELS_M: readonly number[] = Array.from({ length: 46 }, (_, k) => 5000 + 1000 * k);

/** Bending angles are averaged over these impact altitudes: where the background is fitted, and where it is used. */
export const LAYERS_M: readonly [number, number][] = [
  [55_000, 65_000],
  [70_000, 80_000],
];

/** Where the residual of the ionospheric correction is measured. */
export const RESIDUAL_LAYER_M = [40_000, 60_000] as const;

/** The "upper stratosphere bias" of Gobiet (2005, 4.3.3): the mean error from 35 to 45 km. */
export function upperBias(errorK: ArrayLike<number>): number {
  return mean(Array.from(errorK).filter((_, k) => STUDY_LEVELS_M[k] >= 35_000 && STUDY_LEVELS_M[k] <= 45_000));
}

/** The lowest level from which a size stays above 1 K up to the top, and NaN if there is none. */
export function onsetM(sizeK: ArrayLike<number>): number {
  const last = STUDY_LEVELS_M.findLastIndex((_, k) => !(Math.abs(sizeK[k]) > 1));
  return STUDY_LEVELS_M[last + 1] ?? Number.NaN;
}
