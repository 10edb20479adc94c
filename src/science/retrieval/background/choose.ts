// Chooses the background bending angles of one event (Gobiet 2005, sections 4.2 and 5.4).
import { MEAN_RADIUS_M } from "../../physics/earth.js";
import type { Observation } from "../bending/observe.js";
import type { RefractivityProfile } from "../event.js";
import { type Interval, meanOver, nodesIn, STEP_M } from "../impact-grid.js";
import { anglesOf, continued, type Library, OPTIMISED_ABOVE_M } from "./library.js";
import type { Mission } from "../missions.js";
import type { SchemeDefinition } from "../schemes.js";

/** The intervals of chapter 4. */
const SEARCH_M: Interval = [45_000, 65_000];
const FIT_M: Interval = [55_000, 75_000];
/** An interval moves down until this much of it is observed. */
const LEAST_OBSERVED_M = 10_000;
const GIVEN_STRIDE = 2;

export interface Background {
  /** On the impact grid, from 30 km up. */
  angleRad: Float64Array;
  /** The factor that was fitted to the observations, or 1. */
  scale: number;
  /** It comes from the given profile, not from the library alone. */
  given: boolean;
}

/** What lies above a gap is left out: alone, its noise would decide the fit. */
function observedIn(angleRad: Float64Array, [lowM, highM]: Interval): number[] {
  const nodes = nodesIn(angleRad, [OPTIMISED_ABOVE_M, highM]).filter((k, i, all) => k === all[0] + i);
  const from = Math.min(lowM, nodes[nodes.length - 1] * STEP_M - LEAST_OBSERVED_M) / STEP_M;
  return nodes.filter((k) => k >= from);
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

/** A given profile stands in for the co-located one. Where the reference has none, the library is searched instead. */
export function backgroundFor(
  observation: Observation,
  scheme: SchemeDefinition,
  mission: Mission,
  library: Library,
  given?: RefractivityProfile,
): Background {
  const { angleRad } = observation;
  const radiusM = observation.curvatureRadiusM + observation.undulationM;
  if (given && (scheme.background === "co-located" || scheme.background === "reference")) {
    const angles = givenAngles(given, library.colocated(observation), radiusM);
    if (angles) return { angleRad: angles, scale: 1, given: true };
  }
  // The same air bends a ray in proportion to the root of the radius.
  const forRadius = Math.sqrt(radiusM / MEAN_RADIUS_M);
  const found =
    scheme.background === "co-located"
      ? anglesOf(library.colocated(observation), MEAN_RADIUS_M)
      : bestFit(library.all(), angleRad, observedIn(angleRad, scheme.ccr ? mission.searchM : SEARCH_M), forRadius);
  let factor = forRadius;
  if (scheme.background === "search and scale" || scheme.background === "reference") {
    const nodes = observedIn(angleRad, scheme.ccr ? mission.fitM : FIT_M);
    factor = meanOver(nodes, (k) => angleRad[k] * found[k]) / meanOver(nodes, (k) => found[k] ** 2);
  }
  const scale = factor / forRadius;
  // A factor that is not positive would leave nothing to optimise against. The event is flagged for its scale.
  const applied = factor > 0 ? factor : forRadius;
  return { angleRad: found.map((angle) => angle * applied), scale, given: false };
}
