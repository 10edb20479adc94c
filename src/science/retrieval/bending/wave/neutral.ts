// The ionospheric correction of angles by wave optics. The second frequency is too weak for wave optics, so the two
// are compared by geometric optics.

import { FLAG_INCONSISTENT } from "../../flags.js";
import { nodeAt } from "../../impact-grid.js";
import type { Mission } from "../../missions.js";
import type { withoutIonosphere } from "../ionosphere.js";
import { MERGE_M } from "./wave-bending.js";

/** `withoutIonosphere`, for one event's carriers and form. */
export type Correction = (anglesRad: Float64Array[], mission: Mission) => ReturnType<typeof withoutIonosphere>;

/** Under the merge, a disagreement of the two frequencies is geometric optics' fault. It is then not used there. */
export function neutralByWaveOptics(
  waveRad: Float64Array,
  [firstRad, secondRad]: Float64Array[],
  mission: Mission,
  correct: Correction,
): ReturnType<Correction> {
  const anglesRad = [waveRad, secondRad.map((angle, k) => angle + waveRad[k] - firstRad[k])];
  const neutral = correct(anglesRad, mission);
  const isCut = (angle: number, k: number): boolean => Number.isNaN(angle) && !Number.isNaN(waveRad[k]);
  if (neutral.flag !== FLAG_INCONSISTENT && !neutral.angleRad.subarray(0, nodeAt(MERGE_M[0])).some(isCut))
    return neutral;
  return correct(anglesRad, { ...mission, secondFrequencyFloorM: Math.max(mission.secondFrequencyFloorM, MERGE_M[0]) });
}
