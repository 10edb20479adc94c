// Whole cycles do not change a field, but half cycles do: slips of a closed loop, and the navigation bits that an open
// loop leaves in. Rays that interfere make the phase jump too, so jumps are mended only where a single ray is plain.

import { type Hologram, wrapped } from "./hologram.js";

/** A step is plain if its amplitude changes by less than this factor, and its phase is this near to 0 or π. */
const PLAIN = { ratio: 1.4, angleRad: 0.6 };
/** A single ray has so many plain steps to each side, over which its amplitude keeps within this factor. */
const SINGLE_RAY = { neighbours: 10, ratio: 2 };
/** Over so many steps, navigation bits leave a mean cosine under the first share, and one of twice the step over the second. */
const BITS = { points: 100, cosine: 0.3, doubledCosine: 0.5 };

const halfWrapped = (angleRad: number): number => wrapped(2 * angleRad) / 2;

/** Where the first stretch with navigation bits starts, or infinity. Strong samples count most. */
function firstBits(steps: number[], amplitude: number[]): number {
  for (let from = 1; from + BITS.points <= steps.length; from += BITS.points / 2) {
    let [total, single, doubled] = [0, 0, 0];
    for (let p = from; p < from + BITS.points; p++) {
      const weight = amplitude[p] * amplitude[p - 1];
      total += weight;
      single += weight * Math.cos(steps[p]);
      doubled += weight * Math.cos(2 * steps[p]);
    }
    if (Math.abs(single) < BITS.cosine * total && doubled > BITS.doubledCosine * total) {
      return Math.max(from - BITS.points / 2, 1 + SINGLE_RAY.neighbours);
    }
  }
  return Number.POSITIVE_INFINITY;
}

/**
 * Mends the jumps of the phase, in place. Navigation bits cannot be told from interference, so a record that holds
 * them is good only down to their first doubtful step. So is one whose path leaps where several rays arrive, and stays
 * there. It gives the number of good points.
 */
export function mendSlips({ amplitude, phaseRad, leaps }: Hologram): number {
  const steps = phaseRad.map((phase, p) => wrapped(phase - phaseRad[p - 1]));
  const plain = steps.map(
    (step, p) =>
      Math.abs(Math.log(amplitude[p] / amplitude[p - 1])) < Math.log(PLAIN.ratio) &&
      Math.abs(halfWrapped(step)) < PLAIN.angleRad,
  );
  const isSingleRay = (p: number): boolean => {
    for (let d = 1; d <= SINGLE_RAY.neighbours; d++) if (!(plain[p - d] && plain[p + d])) return false;
    const near = amplitude.slice(p - SINGLE_RAY.neighbours, p + SINGLE_RAY.neighbours);
    return Math.max(...near) < SINGLE_RAY.ratio * Math.min(...near);
  };
  const bitsFrom = firstBits(steps, amplitude);
  let jumpedRad = 0;
  for (let p = 1; p < steps.length; p++) {
    const jumps = Math.abs(steps[p]) > PLAIN.angleRad;
    // A stray sample comes back by itself, and mending one of its two steps would leave a lasting one.
    const isSpike = !plain[p] && Math.max(Math.abs(steps[p - 1]), Math.abs(steps[p + 1])) > PLAIN.angleRad;
    if (jumps && !isSpike && isSingleRay(p)) {
      const stray = wrapped(steps[p] - (halfWrapped(steps[p - 1]) + halfWrapped(steps[p + 1])) / 2);
      if (Math.abs(stray) > PLAIN.angleRad) jumpedRad += plain[p] ? Math.PI : stray;
    } else if (p >= bitsFrom && Math.abs(steps[p]) > Math.PI / 2) return p;
    else if (jumps && leaps.has(p) && !leaps.has(p - 1) && !leaps.has(p + 1)) return p;
    phaseRad[p] -= jumpedRad;
  }
  return steps.length;
}
