// Phase matching (Jensen et al. 2004): U(a) = ∫ u·exp(−ik·S(a, t)) dY, where S is the path of a ray of impact parameter
// a. Only the instant at which that ray arrives adds up, however many others arrive with it, so arg U falls by k·Y(a)
// per metre. S is taken as linear in a about the guide, which misplaces a ray 5 km from it by under a metre.

import type { Hologram } from "./hologram.js";

/** Rays are sought this far from the guide, or as far as the sampling can tell them apart. */
const WIDEST_REACH_M = 5000;
/** The outer share of that reach fades out, and so does this much of the record's end, or their edges would ring. */
export const FADING = { share: 0.4, turnRad: 1e-3 };

/** U at the impact parameters `lowestM`, `lowestM + stepM` … */
export interface Matched {
  real: Float64Array;
  imaginary: Float64Array;
}

/** A smooth step from 0 to 1. */
export const fade = (share: number): number => (share >= 1 ? 1 : share > 0 ? share * share * (3 - 2 * share) : 0);

/** Half the span of impact parameters that the samples can hold without aliasing. */
export function reachOf({ wavenumber, turnRad }: Hologram): number {
  const stepRad = (turnRad[turnRad.length - 1] - turnRad[0]) / (turnRad.length - 1);
  return Math.min(WIDEST_REACH_M, Math.PI / (wavenumber * stepRad));
}

/** Sums the first `points` of the hologram. */
export function matched(hologram: Hologram, points: number, lowestM: number, stepM: number, count: number): Matched {
  const { wavenumber, guideM, turnRad, amplitude, phaseRad } = hologram;
  const [real, imaginary] = [new Float64Array(count), new Float64Array(count)];
  const reach = Math.floor(reachOf(hologram) / stepM);
  const window = new Float64Array(2 * reach + 1).map((_, j) => fade((1 - Math.abs(j / reach - 1)) / FADING.share));
  // ∫ (guide − lowest) dY
  let guidePathM = 0;
  for (let p = 1; p + 1 < points; p++) {
    guidePathM += ((guideM[p - 1] + guideM[p]) / 2 - lowestM) * (turnRad[p] - turnRad[p - 1]);
    const start = Math.round((guideM[p] - lowestM) / stepM) - reach;
    const [from, to] = [Math.max(start, 0), Math.min(start + window.length, count)];
    const weight =
      amplitude[p] * (turnRad[p + 1] - turnRad[p - 1]) * fade((turnRad[points - 1] - turnRad[p]) / FADING.turnRad);
    const perStepRad = -wavenumber * stepM * turnRad[p];
    const angleRad = phaseRad[p] + wavenumber * guidePathM + from * perStepRad;
    const cos = Math.cos(perStepRad);
    const sin = Math.sin(perStepRad);
    let x = weight * Math.cos(angleRad);
    let y = weight * Math.sin(angleRad);
    for (let j = from; j < to; j++) {
      const share = window[j - start];
      real[j] += share * x;
      imaginary[j] += share * y;
      const turned = x * cos - y * sin;
      y = x * sin + y * cos;
      x = turned;
    }
  }
  return { real, imaginary };
}
