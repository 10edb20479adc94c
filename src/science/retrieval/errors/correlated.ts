// An error of the bending angles that is correlated in height, and what it does to a weighted sum of them.
import { NODES, STEP_M } from "../impact-grid.js";

export interface CorrelatedError {
  /** One standard deviation at each node. */
  sizeRad: Float64Array;
  /** The correlation over a distance d is (1 + c·d/L)·exp(−d/L). If L is infinite, the sizes keep their signs. */
  lengthM: number;
  /** That c: 0 unless given, 1 for a field that has a slope, and −1 for such a slope itself, which averages out. */
  form?: -1 | 0 | 1;
}

export function correlationAt({ lengthM, form = 0 }: CorrelatedError, distanceM: number): number {
  return (1 + (form * distanceM) / lengthM) * Math.exp(-distanceM / lengthM);
}

/** Σᵢ Σⱼ wᵢσᵢ · wⱼσⱼ · ρ(|i − j|), in one pass: the correlations are running sums of the nodes below. */
export function varianceOf(
  errors: readonly CorrelatedError[],
  weights: Float64Array,
  from: number,
  to = NODES,
): number {
  let variance = 0;
  for (const { sizeRad, lengthM, form = 0 } of errors) {
    if (lengthM === Number.POSITIVE_INFINITY) {
      let whole = 0;
      for (let k = from; k < to; k++) whole += weights[k] * sizeRad[k];
      variance += whole * whole;
      continue;
    }
    const decay = Math.exp(-STEP_M / lengthM);
    const rise = (form * STEP_M) / lengthM;
    let sum = 0;
    let below = 0;
    let moment = 0;
    for (let k = from; k < to; k++) {
      const term = weights[k] * sizeRad[k];
      // Far beyond the last term the sums would decay into subnormal numbers, which are slow.
      if (term === 0 && Math.abs(below) < 1e-100) continue;
      sum += term * (term + 2 * (below + moment));
      below = decay * (below + term);
      moment = decay * moment + rise * below;
    }
    variance += sum;
  }
  return variance;
}
