// From excess phase to its rate of change (Gobiet 2005, section 3.1.1).

import { workspace } from "./workspace.js";

/** A stretch of one signal with no long gap: the samples that it keeps, in order, and their time and phase. */
export interface Track {
  samples: Int32Array;
  timeS: Float64Array;
  phaseM: Float64Array;
}

/** The thesis's parameter is for 50 Hz. At other rates it is scaled, so that the filter is as wide in time. */
const REGULARISATION = 1e5;
const NOMINAL_STEP_S = 0.02;
/** The smoother's response at the angular frequency ω is 1/(1 + (ωτ)⁶), with this τ. */
export const SMOOTHING_S = NOMINAL_STEP_S * REGULARISATION ** (1 / 6);

const clearBands = workspace();

/**
 * Minimises Σ(smooth − phase)² + λ·Σ(third difference)², for samples usually `stepS` apart. Divided differences make
 * it hold across missing samples.
 */
export function regularised(timeS: Float64Array, phaseM: Float64Array, stepS: number): Float64Array {
  const count = phaseM.length;
  // Four numbers a row: the diagonal, and the three to its right. The unknown is what smoothing removes, which is
  // small, so that a phase of kilometres costs no precision.
  const bands = clearBands(4 * (count + 3));
  const removed = new Float64Array(count + 3);
  const scale = (36 * REGULARISATION * NOMINAL_STEP_S ** 6) / (3 * stepS);
  for (let i = 0; i + 3 < count; i++) {
    const ab = timeS[i + 1] - timeS[i];
    const bc = timeS[i + 2] - timeS[i + 1];
    const cd = timeS[i + 3] - timeS[i + 2];
    const span = ab + bc + cd;
    const a = -1 / (ab * (ab + bc) * span);
    const b = 1 / (ab * bc * (bc + cd));
    const c = -1 / ((ab + bc) * bc * cd);
    const d = 1 / (span * (bc + cd) * cd);
    const weight = scale * span;
    const first = phaseM[i];
    const penalty = weight * (b * (phaseM[i + 1] - first) + c * (phaseM[i + 2] - first) + d * (phaseM[i + 3] - first));
    removed[i] += penalty * a;
    removed[i + 1] += penalty * b;
    removed[i + 2] += penalty * c;
    removed[i + 3] += penalty * d;
    const row = 4 * i;
    bands[row] += weight * a * a;
    bands[row + 1] += weight * a * b;
    bands[row + 2] += weight * a * c;
    bands[row + 3] += weight * a * d;
    bands[row + 4] += weight * b * b;
    bands[row + 5] += weight * b * c;
    bands[row + 6] += weight * b * d;
    bands[row + 8] += weight * c * c;
    bands[row + 9] += weight * c * d;
    bands[row + 12] += weight * d * d;
  }
  for (let i = 0; i < count; i++) {
    const row = 4 * i;
    const inverse = 1 / (bands[row] + 1);
    const b = bands[row + 1];
    const c = bands[row + 2];
    const d = bands[row + 3];
    bands[row + 1] = b * inverse;
    bands[row + 2] = c * inverse;
    bands[row + 3] = d * inverse;
    bands[row + 4] -= b * b * inverse;
    bands[row + 5] -= b * c * inverse;
    bands[row + 6] -= b * d * inverse;
    bands[row + 8] -= c * c * inverse;
    bands[row + 9] -= c * d * inverse;
    bands[row + 12] -= d * d * inverse;
    removed[i] *= inverse;
    removed[i + 1] -= b * removed[i];
    removed[i + 2] -= c * removed[i];
    removed[i + 3] -= d * removed[i];
  }
  const smooth = new Float64Array(count);
  for (let i = count - 1; i >= 0; i--) {
    const row = 4 * i;
    removed[i] -= bands[row + 1] * removed[i + 1] + bands[row + 2] * removed[i + 2] + bands[row + 3] * removed[i + 3];
    smooth[i] = phaseM[i] - removed[i];
  }
  return smooth;
}

/** The three-point derivative. It is NaN at the two ends. */
export function derivative(timeS: Float64Array, values: Float64Array): Float64Array {
  const rates = new Float64Array(values.length).fill(Number.NaN);
  for (let i = 1; i + 1 < values.length; i++) {
    const before = timeS[i] - timeS[i - 1];
    const after = timeS[i + 1] - timeS[i];
    const sum = before * before * (values[i + 1] - values[i]) + after * after * (values[i] - values[i - 1]);
    rates[i] = sum / (before * after * (before + after));
  }
  return rates;
}
