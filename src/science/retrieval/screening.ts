// The internal quality control of bending angles (Gobiet 2005, section 5.2.1).

import { FLAG_SUSPECT_HIGH_UP } from "../profiles/profile.js";
import type { Background } from "./background/choose.js";
import { PSEUDO_ZERO } from "./bending/signal-bending.js";
import { FLAG_BIASED, FLAG_INCONSISTENT, FLAG_NOISY, FLAG_TOO_FEW_DATA } from "./flags.js";
import { type Interval, meanOver, NODES, nodeAt, nodesIn, STEP_M } from "./impact-grid.js";
import type { Mission } from "./missions.js";

/** The observation error of a profile that is suspect high up. */
export const CONSERVATIVE_ERROR_RAD = 50e-6;

const FEWEST_NOISE_NODES = 25;
/** Observations must span this without a gap. */
const NEEDED_M: Interval = [20_000, 35_000];
const CUT_NEGATIVE_ABOVE_M = 50_000;
/** Where the schemes of chapter 4 compare observations and background to estimate the error. */
const MISFIT_M: Interval = [70_000, 80_000];
/** No real atmosphere is this far from the best fit of a whole climatology. */
const SCALE = [0.5, 2];

export interface Screened {
  /** Unbroken from its lowest node to 35 km or more, unless the flag is 6. */
  angleRad: Float64Array;
  flag: number;
}

/** Cuts the profile at its highest gap or negative angle below 20 km, and deals with negative angles above. */
export function screened(observedRad: Float64Array, mission: Mission, strict: boolean): Screened {
  const angleRad = observedRad.slice();
  const [low, high] = NEEDED_M.map(nodeAt);
  if (angleRad.subarray(low, high + 1).some(Number.isNaN)) return { angleRad, flag: FLAG_TOO_FEW_DATA };
  let lowest = low;
  while (lowest > 0 && angleRad[lowest - 1] > 0) lowest--;
  angleRad.fill(Number.NaN, 0, lowest);
  const suspectBelowM = strict ? mission.strictNegativeBelowM : mission.negativeBelowM;
  let flag = 0;
  for (let k = low; k < NODES; k++) {
    // The background can bridge a gap, but not well enough where the observations should outweigh it.
    if (Number.isNaN(angleRad[k]) && k * STEP_M < CUT_NEGATIVE_ABOVE_M) flag ||= FLAG_SUSPECT_HIGH_UP;
    if (!(angleRad[k] < 0)) continue;
    if (k * STEP_M < suspectBelowM) flag ||= k <= high ? FLAG_INCONSISTENT : FLAG_SUSPECT_HIGH_UP;
    if (!mission.cutAtNegativeBending) continue;
    if (k * STEP_M > CUT_NEGATIVE_ABOVE_M) angleRad.fill(Number.NaN, k);
    else angleRad[k] = PSEUDO_ZERO;
  }
  return { angleRad, flag };
}

export interface ErrorEstimate {
  errorRad: number;
  flag: number;
}

/**
 * The standard deviation of the observations where they are mostly noise (section 5.4.1), or else the provider's
 * estimate. It is taken before negative angles are cut, as they are half of that noise.
 */
export function observationError(observedRad: Float64Array, statedRad: number, mission: Mission): ErrorEstimate {
  const nodes = nodesIn(observedRad, mission.noiseM);
  const mean = meanOver(nodes, (k) => observedRad[k]);
  const errorRad =
    nodes.length < FEWEST_NOISE_NODES ? statedRad : Math.sqrt(meanOver(nodes, (k) => (observedRad[k] - mean) ** 2));
  if (errorRad > mission.mostErrorRad) return { errorRad, flag: FLAG_NOISY };
  if (!(errorRad >= mission.leastErrorRad && errorRad > 0))
    return { errorRad: CONSERVATIVE_ERROR_RAD, flag: FLAG_SUSPECT_HIGH_UP };
  return { errorRad, flag: errorRad > mission.suspectErrorRad ? FLAG_SUSPECT_HIGH_UP : 0 };
}

/** The root mean square departure from the background (section 4.2.1). NaN if too little is observed there. */
export function misfitRad(observedRad: Float64Array, backgroundRad: Float64Array): number {
  const nodes = nodesIn(observedRad, MISFIT_M);
  if (nodes.length < FEWEST_NOISE_NODES) return Number.NaN;
  return Math.sqrt(meanOver(nodes, (k) => (observedRad[k] - backgroundRad[k]) ** 2));
}

export function biasFlag(
  observedRad: Float64Array,
  background: Background,
  errorRad: number,
  mission: Mission,
): number {
  if (!(background.scale > SCALE[0] && background.scale < SCALE[1])) return FLAG_BIASED;
  const nodes = nodesIn(observedRad, mission.noiseM);
  if (nodes.length < FEWEST_NOISE_NODES) return 0;
  const bias = meanOver(nodes, (k) => observedRad[k] - background.angleRad[k]);
  return Math.abs(bias) > Math.max(errorRad, mission.toleratedBiasRad) ? FLAG_BIASED : 0;
}
