// From bending angles to refractivity and the dry quantities (Gobiet 2005, section 3.2).
import { refractivityFromBending } from "../physics/abel.js";
import { DRY_AIR_J_PER_KG_K, K1_K_PER_HPA, STANDARD_GRAVITY_M_S2 } from "../physics/constants.js";
import { accelerationMS2, gravityAt } from "../physics/gravity.js";
import { exponential, logRatio } from "../physics/series.js";
import { withDetail } from "./bending/wave/detail.js";
import { NODES, STEP_M } from "./impact-grid.js";

/** Above 120 km the angles fall off with the scale height of the 5 km below, within bounds, for this many nodes. */
const TAIL = { nodes: 250, fitNodes: 50, leastScaleM: 4000, mostScaleM: 10_000 };
/** The output's levels are the multiples of this above sea level. */
export const LEVEL_STEP_M = 100;

/** Dry density in kg/m³ for one N-unit (eq. 3.29). */
const DENSITY_PER_N = 100 / (K1_K_PER_HPA * DRY_AIR_J_PER_KG_K);

export interface DryAir {
  altitudeM: Float32Array;
  refractivity: Float32Array;
  pressureHPa: Float32Array;
  temperatureK: Float32Array;
  densityKgM3: Float32Array;
  geopotentialHeightM: Float32Array;
}

/** Interpolates what falls off exponentially, and where noise has made it negative, linearly. */
function between(below: number, above: number, share: number): number {
  return below > 0 && above > 0 ? below * exponential(share * logRatio(above, below)) : below + share * (above - below);
}

/** `angleRad` is on the impact grid, and unbroken from its lowest value to the top. Wave optics adds `detailRad`. */
export function dryAirOf(
  angleRad: Float64Array,
  seaLevelRadiusM: number,
  latitudeDeg: number,
  topM: number,
  detailRad?: Float64Array,
): DryAir {
  const first = angleRad.findIndex((angle) => !Number.isNaN(angle));
  const nodes = NODES - first;
  const fittedM = (TAIL.fitNodes * STEP_M) / Math.log(angleRad[NODES - 1 - TAIL.fitNodes] / angleRad[NODES - 1]);
  const scaleM = Math.min(Math.max(fittedM || 0, TAIL.leastScaleM), TAIL.mostScaleM);
  const angles = new Float64Array(nodes + TAIL.nodes);
  angles.set(angleRad.subarray(first));
  for (let k = nodes, ratio = Math.exp(-STEP_M / scaleM); k < angles.length; k++) angles[k] = angles[k - 1] * ratio;
  const lowestM = seaLevelRadiusM + first * STEP_M;
  const coarse = {
    impactM: new Float64Array(nodes).map((_, k) => lowestM + k * STEP_M),
    refractivity: refractivityFromBending(lowestM, STEP_M, angles),
  };
  const { impactM, refractivity } = detailRad ? withDetail(coarse, angleRad, first, detailRad) : coarse;
  const count = impactM.length;

  const gravity = gravityAt(latitudeDeg);
  const [heightM, pressure] = [new Float64Array(count), new Float64Array(count)];
  let bottom = count;
  for (let k = count - 1, weightAbove = 0; k >= 0; k--) {
    heightM[k] = impactM[k] / (1 + 1e-6 * refractivity[k]) - seaLevelRadiusM;
    // In hPa per metre.
    const weight = 0.01 * DENSITY_PER_N * refractivity[k] * accelerationMS2(gravity, heightM[k]);
    if (k === count - 1) pressure[k] = weight * scaleM;
    else if (heightM[k] < heightM[k + 1]) {
      pressure[k] = pressure[k + 1] + 0.5 * (weight + weightAbove) * (heightM[k + 1] - heightM[k]);
    } else break;
    weightAbove = weight;
    bottom = k;
  }

  const lowest = Math.max(0, Math.ceil(heightM[bottom] / LEVEL_STEP_M));
  const levels = Math.max(0, Math.floor(Math.min(topM, heightM[count - 1]) / LEVEL_STEP_M) - lowest + 1) || 0;
  const column = (): Float32Array => new Float32Array(levels);
  const air: DryAir = {
    ...{ altitudeM: column(), refractivity: column(), pressureHPa: column() },
    ...{ temperatureK: column(), densityKgM3: column(), geopotentialHeightM: column() },
  };
  for (let level = 0, k = bottom; level < levels; level++) {
    const z = (lowest + level) * LEVEL_STEP_M;
    while (heightM[k + 1] < z) k++;
    const share = (z - heightM[k]) / (heightM[k + 1] - heightM[k]);
    const n = between(refractivity[k], refractivity[k + 1], share);
    const p = between(pressure[k], pressure[k + 1], share);
    air.altitudeM[level] = z;
    air.refractivity[level] = n;
    air.pressureHPa[level] = p;
    air.temperatureK[level] = (K1_K_PER_HPA * p) / n;
    air.densityKgM3[level] = n > 0 ? DENSITY_PER_N * n : Number.NaN;
    air.geopotentialHeightM[level] =
      (gravity.surfaceMS2 * gravity.radiusM * z) / (STANDARD_GRAVITY_M_S2 * (gravity.radiusM + z));
  }
  return air;
}
