// A climatology as a library of bending angle profiles (Gobiet 2005, section 4.2.1).
import { bendingFromRefractivity } from "../../physics/abel.js";
import { MEAN_RADIUS_M } from "../../physics/earth.js";
import { lowerBound } from "../../physics/interpolation.js";
import type { RefractivityProfile } from "../event.js";
import { emptyGrid, NODES, nodeAt, STEP_M, TOP_M } from "../impact-grid.js";
import { BUILT_IN_NAME } from "../schemes.js";
import { msisAt, msisZonalMean, type Place } from "./msis.js";

/** The background counts from this impact altitude up. */
export const OPTIMISED_ABOVE_M = 30_000;

const LATITUDE_STEP_DEG = 5;
const LATITUDES = 180 / LATITUDE_STEP_DEG + 1;
/** A climatology is smooth, so its angles are computed at every tenth node. */
const STRIDE = 10;

export type Climatology = (month: number, latitudeDeg: number) => RefractivityProfile;

export interface Library {
  /** As the output names it. */
  name: string;
  /** A zonal and monthly mean. It reaches above 120 km. */
  atmosphere: Climatology;
  /** The same as near to a time and place as the climatology resolves them. */
  colocated(place: Place): RefractivityProfile;
  /** Bending angles on the impact grid over a sphere of the mean radius, at the library's nearest latitude. */
  anglesAt(month: number, latitudeDeg: number): Float64Array;
  /** Every profile that there is to choose from. */
  all(): Float64Array[];
}

/** The levels of a profile that hold a value, continued upwards in the shape of `upper`. */
export function continued(lower: RefractivityProfile, upper: RefractivityProfile): RefractivityProfile {
  const [altitudeM, refractivity]: number[][] = [[], []];
  for (let k = 0; k < lower.altitudeM.length; k++) {
    if (!(lower.refractivity[k] > 0)) continue;
    altitudeM.push(lower.altitudeM[k]);
    refractivity.push(lower.refractivity[k]);
  }
  if (altitudeM.length === 0) return upper;
  const topM = altitudeM[altitudeM.length - 1];
  const next = Math.max(1, lowerBound(upper.altitudeM, topM + STEP_M));
  if (next < upper.altitudeM.length) {
    const share = (topM - upper.altitudeM[next - 1]) / (upper.altitudeM[next] - upper.altitudeM[next - 1]);
    const there = upper.refractivity[next - 1] ** (1 - share) * upper.refractivity[next] ** share;
    const scale = refractivity[refractivity.length - 1] / there;
    for (let k = next; k < upper.altitudeM.length; k++) {
      altitudeM.push(upper.altitudeM[k]);
      refractivity.push(scale * upper.refractivity[k]);
    }
  }
  return { altitudeM, refractivity };
}

/** An atmosphere's bending angles from 30 km up, computed at every `stride`th node and exponential between. */
export function anglesOf(atmosphere: RefractivityProfile, radiusM: number, stride = STRIDE): Float64Array {
  const first = nodeAt(OPTIMISED_ABOVE_M);
  const rays = new Float64Array((TOP_M - OPTIMISED_ABOVE_M) / STEP_M / stride + 1);
  for (let j = 0; j < rays.length; j++) rays[j] = radiusM + OPTIMISED_ABOVE_M + j * stride * STEP_M;
  const coarse = bendingFromRefractivity(atmosphere.altitudeM, atmosphere.refractivity, radiusM, rays);
  const angles = emptyGrid();
  for (let j = 0, k = first; j + 1 < coarse.length; j++) {
    const ratio = (coarse[j + 1] / coarse[j]) ** (1 / stride);
    angles[k++] = coarse[j];
    for (let i = 1; i < stride; i++, k++) angles[k] = angles[k - 1] * ratio;
  }
  angles[NODES - 1] = coarse[coarse.length - 1];
  return angles;
}

function indexed(name: string, atmosphere: Climatology, colocated: Library["colocated"]): Library {
  const profiles: Float64Array[] = [];
  const profile = (index: number): Float64Array => {
    const latitudeDeg = (index % LATITUDES) * LATITUDE_STEP_DEG - 90;
    profiles[index] ??= anglesOf(atmosphere(Math.floor(index / LATITUDES) + 1, latitudeDeg), MEAN_RADIUS_M);
    return profiles[index];
  };
  let all: Float64Array[] | undefined;
  return {
    name,
    atmosphere,
    colocated,
    anglesAt: (month, latitudeDeg) =>
      profile((month - 1) * LATITUDES + Math.round((latitudeDeg + 90) / LATITUDE_STEP_DEG)),
    all() {
      all ??= Array.from({ length: 12 * LATITUDES }, (_, index) => profile(index));
      return all;
    },
  };
}

/** Profiles must start below 30 km. One that ends below 130 km is continued in the shape of MSIS. */
export function libraryOf(name: string, climatology: Climatology): Library {
  const atmosphere: Climatology = (month, latitudeDeg) =>
    continued(climatology(month, latitudeDeg), msisZonalMean(month, latitudeDeg));
  return indexed(name, atmosphere, ({ timeMs, latitudeDeg }) =>
    atmosphere(new Date(timeMs).getUTCMonth() + 1, latitudeDeg),
  );
}

const BUILT_IN = indexed(BUILT_IN_NAME, msisZonalMean, msisAt);

export function builtInLibrary(): Library {
  return BUILT_IN;
}
