// Neutral air as the rays meet it, and its true dry profile. Nothing here is shared with the retrieval's integrals.
import { DRY_AIR_J_PER_KG_K, K1_K_PER_HPA } from "../physics/constants.js";
import { accelerationMS2, gravityAt } from "../physics/gravity.js";

const NODE_STEP_M = 200;
const LOWEST_NODE_M = -1000;
export const SEA_LEVEL_NODE = -LOWEST_NODE_M / NODE_STEP_M;
export const AIR_TOP_M = 150_000;
/** Altitudes above sea level. Two lie above the top, as the spline needs them. */
export const NODES_M: readonly number[] = Array.from(
  { length: (AIR_TOP_M - LOWEST_NODE_M) / NODE_STEP_M + 3 },
  (_, k) => LOWEST_NODE_M + k * NODE_STEP_M,
);

/** One column. The logarithm of refractivity is the cubic B-spline with these coefficients on `NODES_M`. */
export interface Air {
  logRefractivity: Float64Array;
  /** No ray may pass below this altitude. */
  groundM: number;
}

/** Evaluates splines on `NODES_M` at one altitude. */
export class SplinePoint {
  private first = 0;
  private u = 0.5;

  moveTo(altitudeM: number): void {
    const position = Math.max(1, (altitudeM - LOWEST_NODE_M) / NODE_STEP_M);
    this.first = (position | 0) - 1;
    this.u = position - (position | 0);
  }

  value(c: Float64Array): number {
    const { first: k, u } = this;
    const cubic = c[k + 3] - c[k] + 3 * (c[k + 1] - c[k + 2]);
    const square = 3 * (c[k] + c[k + 2] - 2 * c[k + 1]);
    return (c[k] + 4 * c[k + 1] + c[k + 2] + u * (3 * (c[k + 2] - c[k]) + u * (square + u * cubic))) / 6;
  }

  /** Per metre. */
  slope(c: Float64Array): number {
    const { first: k, u } = this;
    const cubic = c[k + 3] - c[k] + 3 * (c[k + 1] - c[k + 2]);
    return (c[k + 2] - c[k] + u * (2 * (c[k] + c[k + 2] - 2 * c[k + 1]) + u * cubic)) / (2 * NODE_STEP_M);
  }
}

/** Ascending, every `NODE_STEP_M` from the ground to `AIR_TOP_M`. */
export interface TrueProfile {
  altitudeM: Float64Array;
  refractivity: Float64Array;
  dryTemperatureK: Float64Array;
  dryPressureHPa: Float64Array;
}

/** What a perfect retrieval would find: the spline's refractivity, and its weight by Simpson's rule. */
export function trueProfile({ logRefractivity, groundM }: Air, latitudeDeg: number): TrueProfile {
  const gravity = gravityAt(latitudeDeg);
  const point = new SplinePoint();
  const refractivityAt = (z: number): number => {
    point.moveTo(z);
    return Math.exp(point.value(logRefractivity));
  };
  const weightAt = (z: number): number =>
    (accelerationMS2(gravity, z) * refractivityAt(z)) / (K1_K_PER_HPA * DRY_AIR_J_PER_KG_K);
  const altitudeM = Float64Array.from(NODES_M.filter((z) => z >= groundM && z <= AIR_TOP_M));
  const refractivity = altitudeM.map(refractivityAt);
  const dryPressureHPa = new Float64Array(altitudeM.length);
  let above = weightAt(AIR_TOP_M);
  dryPressureHPa[altitudeM.length - 1] = -above / point.slope(logRefractivity);
  for (let k = altitudeM.length - 2; k >= 0; k--) {
    const [middle, below] = [weightAt(altitudeM[k] + NODE_STEP_M / 2), weightAt(altitudeM[k])];
    dryPressureHPa[k] = dryPressureHPa[k + 1] + (NODE_STEP_M * (above + 4 * middle + below)) / 6;
    above = below;
  }
  const dryTemperatureK = dryPressureHPa.map((p, k) => (K1_K_PER_HPA * p) / refractivity[k]);
  return { altitudeM, refractivity, dryTemperatureK, dryPressureHPa };
}

/** Log-pressure on the nodes from `first` up, less its value there, for virtual temperatures on the nodes. */
export function logPressureFrom(first: number, virtualK: ArrayLike<number>, latitudeDeg: number): Float64Array {
  const gravity = gravityAt(latitudeDeg);
  const logPressure = new Float64Array(NODES_M.length);
  for (let k = first + 1; k < NODES_M.length; k++) {
    const scaleHeightM =
      (DRY_AIR_J_PER_KG_K * (virtualK[k - 1] + virtualK[k])) /
      2 /
      accelerationMS2(gravity, NODES_M[k] - NODE_STEP_M / 2);
    logPressure[k] = logPressure[k - 1] - NODE_STEP_M / scaleHeightM;
  }
  return logPressure;
}
