// The internal quality control of bending angles (Gobiet 2005, section 5.2.1).

import { FLAG_SUSPECT_HIGH_UP } from "../profiles/profile.js";
import { PSEUDO_ZERO } from "./bending/signal-bending.js";
import { FLAG_INCONSISTENT, FLAG_TOO_FEW_DATA } from "./flags.js";
import { type Interval, NODES, nodeAt, STEP_M } from "./impact-grid.js";
import type { Mission } from "./missions.js";

/** Observations must span this without a gap. */
const NEEDED_M: Interval = [20_000, 35_000];
const CUT_NEGATIVE_ABOVE_M = 50_000;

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
