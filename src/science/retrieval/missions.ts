// The thresholds and intervals that depend on the receiver. Heights are impact altitudes.
import { missionOf } from "../profiles/missions.js";
import type { Interval } from "./impact-grid.js";

export interface Mission {
  /** Replaces negative excess phase by pseudo-zero: in CHAMP's data it marks a clock fault. */
  forcePositivePhase: boolean;
  /** Drops the first negative bending angle above 50 km and all above it. That favours positive noise. */
  cutAtNegativeBending: boolean;
  /** A negative bending angle below this height raises flag 2. */
  negativeBelowM: number;
  /** The same in the strict mode. */
  strictNegativeBelowM: number;
  /** Below this height the second frequency is extrapolated. */
  secondFrequencyFloorM: number;
  /** If the second frequency is lost above this height, the event gets flag 6. */
  secondFrequencyLossM: number;
  /** Where the CCRv2 schemes search the library. */
  searchM: Interval;
  /** Where they scale the profile that they found. */
  fitM: Interval;
  /** Where the observation error is estimated. */
  noiseM: Interval;
  /** A smaller observation error is not believed: flag 2. */
  leastErrorRad: number;
  /** One larger than this leaves too much to the background: flag 2. */
  suspectErrorRad: number;
  /** One larger than this raises flag 8. */
  mostErrorRad: number;
  /** A bias against the background raises flag 7 only if it exceeds this as well as the observation error. */
  toleratedBiasRad: number;
  /** More scatter than this from 45 km up raises flag 8: neither those angles nor a background hold 25 km within 3 K. */
  noisyTopRad: number;
  /** A larger steady offset above the air raises flag 2, and one of twice the size flag 7. */
  driftRad: number;
  /** The steady error that all angles share, which no one event can show: 0.05 mm/s in an orbit, as the ray sinks by 2.5 km/s. */
  slowErrorRad: number;
}

/** Gobiet (2005), sections 5.2.1 and 5.4. The loss of the second frequency, the noisy top and the slow errors are our own settings. */
const champ: Mission = {
  forcePositivePhase: true,
  cutAtNegativeBending: true,
  negativeBelowM: 55_000,
  strictNegativeBelowM: 65_000,
  secondFrequencyFloorM: 15_000,
  secondFrequencyLossM: 30_000,
  searchM: [35_000, 55_000],
  fitM: [45_000, 65_000],
  noiseM: [65_000, 80_000],
  leastErrorRad: 0.5e-6,
  suspectErrorRad: 50e-6,
  mostErrorRad: 50e-6,
  toleratedBiasRad: 0,
  noisyTopRad: 5e-6,
  driftRad: 0.35e-6,
  slowErrorRad: 0.04e-6,
};

/**
 * Later receivers are quieter than CHAMP's floor, and than the ionosphere's residual. They keep the intervals of section
 * 4.2.2, which the thesis lowers only for CHAMP's noise.
 */
const generic: Mission = {
  ...champ,
  forcePositivePhase: false,
  cutAtNegativeBending: false,
  searchM: [45_000, 65_000],
  fitM: [55_000, 75_000],
  leastErrorRad: 0.05e-6,
  suspectErrorRad: 10e-6,
  toleratedBiasRad: 2e-6,
  noisyTopRad: 2.5e-6,
  slowErrorRad: 0.02e-6,
};

export const MISSIONS = { champ, cosmic: generic, metop: generic, generic } as const;

export function missionFor(receiver: string): Mission {
  return missionOf(receiver) === "CHAMP" ? MISSIONS.champ : MISSIONS.generic;
}
