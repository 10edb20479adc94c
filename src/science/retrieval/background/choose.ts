// Chooses the background bending angles of one event (Gobiet 2005, sections 4.2 and 5.4).
import { MEAN_RADIUS_M } from "../../physics/earth.js";
import type { Observation } from "../bending/observe.js";
import type { RefractivityProfile } from "../event.js";
import { type Interval, meanOver, nodeAt, nodesIn, STEP_M } from "../impact-grid.js";
import type { Mission } from "../missions.js";
import type { SchemeDefinition } from "../schemes.js";
import { anglesOf, continued, type Library, OPTIMISED_ABOVE_M } from "./library.js";

/** The intervals of chapter 4. */
const SEARCH_M: Interval = [45_000, 65_000];
const FIT_M: Interval = [55_000, 75_000];
/** An interval moves down until this much of it is observed. */
const LEAST_OBSERVED_M = 10_000;
/**
 * Noise σ, correlated over 1 km, moves a factor fitted upwards from an angle α by about 0.7·σ/α. Both intervals move
 * down until that is a tenth, as the thesis lowers them for CHAMP, but not below this height.
 */
const NOISE = { leastRatio: 7, floorM: 35_000 };
const GIVEN_STRIDE = 2;

export interface Background {
  /** On the impact grid, from 30 km up. */
  angleRad: Float64Array;
  /** The factor that was fitted to the observations, or 1. */
  scale: number;
  /** It comes from the given profile, not from the library alone. */
  given: boolean;
  /** The nodes whose observed angles decided its size, if any did. */
  fitted?: number[];
}

/** What lies above a gap is left out: alone, its noise would decide the fit. */
function observedIn(angleRad: Float64Array, [lowM, highM]: Interval): number[] {
  const nodes = nodesIn(angleRad, [OPTIMISED_ABOVE_M, highM]).filter((k, i, all) => k === all[0] + i);
  const from = Math.min(lowM, nodes[nodes.length - 1] * STEP_M - LEAST_OBSERVED_M) / STEP_M;
  return nodes.filter((k) => k >= from);
}

/** The intervals for the search and for the fit, lowered as far as the noise asks. */
function aboveNoise([searchM, fitM]: Interval[], climateRad: Float64Array, errorRad: number): Interval[] {
  let start = nodeAt(fitM[0]);
  while (climateRad[start] < NOISE.leastRatio * errorRad) start--;
  return [searchM, fitM].map(([lowM, highM]) => {
    const dropM = Math.max(0, Math.min(fitM[0] - start * STEP_M, lowM - NOISE.floorM));
    return [lowM - dropM, highM - dropM];
  });
}

/** The nodes are consecutive. */
function bestFit(profiles: Float64Array[], angleRad: Float64Array, nodes: number[], scale: number): Float64Array {
  const observed = Float64Array.from(nodes, (k) => angleRad[k] / scale);
  const first = nodes[0];
  let best = profiles[0];
  let least = Number.POSITIVE_INFINITY;
  for (const profile of profiles) {
    let squares = 0;
    for (let i = 0; i < nodes.length && squares < least; i++) {
      const miss = observed[i] - profile[first + i];
      squares += miss * miss;
    }
    if (squares < least) {
      least = squares;
      best = profile;
    }
  }
  return best;
}

/** The angles of a given profile, if it spans the height where the background starts to count. */
function givenAngles(
  given: RefractivityProfile,
  above: RefractivityProfile,
  radiusM: number,
): Float64Array | undefined {
  let reaches = false;
  for (let k = 0; k < given.altitudeM.length; k++) {
    reaches ||= given.altitudeM[k] >= OPTIMISED_ABOVE_M && given.refractivity[k] > 0;
  }
  if (!reaches) return undefined;
  const angles = anglesOf(continued(given, above), radiusM, GIVEN_STRIDE);
  return angles.subarray(OPTIMISED_ABOVE_M / STEP_M).every((angle) => angle > 0) ? angles : undefined;
}

const seaLevelRadiusM = ({ curvatureRadiusM, undulationM }: Observation): number => curvatureRadiusM + undulationM;

/** The bending angles of the climatology at the event. */
export function climateAngles(observation: Observation, library: Library): Float64Array {
  return anglesOf(library.colocated(observation), seaLevelRadiusM(observation));
}

export interface Choice {
  scheme: SchemeDefinition;
  mission: Mission;
  library: Library;
  /** From `climateAngles`. */
  climateRad: Float64Array;
  /** The noise of the observed angles. */
  errorRad: number;
  given?: RefractivityProfile;
}

/** A given profile stands in for the co-located one. Where the reference has none, the library is searched instead. */
export function backgroundFor(observation: Observation, choice: Choice): Background {
  const { scheme, mission, library, climateRad, errorRad, given } = choice;
  const { angleRad } = observation;
  const radiusM = seaLevelRadiusM(observation);
  if (given && (scheme.background === "co-located" || scheme.background === "reference")) {
    const angles = givenAngles(given, library.colocated(observation), radiusM);
    if (angles) return { angleRad: angles, scale: 1, given: true };
  }
  if (scheme.background === "co-located") return { angleRad: climateRad, scale: 1, given: false };
  const intervals = scheme.ccr ? [mission.searchM, mission.fitM] : [SEARCH_M, FIT_M];
  const [searchM, fitM] = aboveNoise(intervals, climateRad, errorRad);
  // The same air bends a ray in proportion to the root of the radius.
  const forRadius = Math.sqrt(radiusM / MEAN_RADIUS_M);
  const found = bestFit(library.all(), angleRad, observedIn(angleRad, searchM), forRadius);
  let factor = forRadius;
  const nodes = observedIn(angleRad, scheme.background === "search" ? searchM : fitM);
  if (scheme.background !== "search") {
    factor = meanOver(nodes, (k) => angleRad[k] * found[k]) / meanOver(nodes, (k) => found[k] ** 2);
  }
  const scale = factor / forRadius;
  // A factor that is not positive would leave nothing to optimise against. The event is flagged for its scale.
  const applied = factor > 0 ? factor : forRadius;
  return { angleRad: found.map((angle) => angle * applied), scale, given: false, fitted: nodes };
}
