import { linearRegression } from "simple-statistics";
import { DRY_AIR_J_PER_KG_K, K1_K_PER_HPA } from "./constants.js";
import { accelerationMS2, type Gravity, gravityAt } from "./gravity.js";
import { MAX_GAP_M } from "./interpolation.js";

/** The error of a guessed top pressure has fallen to about a tenth this far down. */
const GUESS_REACH_M = 15_000;
const SCALE_HEIGHT_FIT_M = 10_000;

/**
 * Dry pressure from refractivity alone (Gobiet 2005, eq. 3.30), for ascending altitudes. It is NaN within 15 km of the
 * top. The integral does not cross a gap: the stretch below one has a top of its own.
 */
export function hydrostaticDryPressureHPa(
  altitudeM: ArrayLike<number>,
  refractivity: ArrayLike<number>,
  latitudeDeg: number,
): Float64Array {
  const pressure = new Float64Array(altitudeM.length).fill(Number.NaN);
  const gravity = gravityAt(latitudeDeg);
  const stretches: number[][] = [];
  let previousM = Number.POSITIVE_INFINITY;
  for (let k = altitudeM.length - 1; k >= 0; k--) {
    if (!(refractivity[k] > 0)) continue;
    if (previousM - altitudeM[k] > MAX_GAP_M) stretches.push([]);
    stretches[stretches.length - 1].push(k);
    previousM = altitudeM[k];
  }
  for (const stretch of stretches) {
    const heights = stretch.map((k) => altitudeM[k]);
    const values = stretch.map((k) => refractivity[k]);
    integrateDown(heights, values, gravity).forEach((value, i) => {
      if (heights[0] - heights[i] > GUESS_REACH_M) pressure[stretch[i]] = value;
    });
  }
  return pressure;
}

function integrateDown(altitudeM: number[], refractivity: number[], gravity: Gravity): number[] {
  // The weight of the air in hPa per metre, which is close to exponential in altitude.
  const weight = refractivity.map(
    (n, k) => (n * accelerationMS2(gravity, altitudeM[k])) / (K1_K_PER_HPA * DRY_AIR_J_PER_KG_K),
  );
  const top = altitudeM.flatMap((z, k) =>
    altitudeM[0] - z <= SCALE_HEIGHT_FIT_M ? [[z - altitudeM[0], Math.log(weight[k])]] : [],
  );
  const fit = linearRegression(top);
  let pressure = fit.m < 0 ? Math.exp(fit.b) / -fit.m : Number.NaN;
  return weight.map((w, k) => {
    if (k > 0) pressure += logarithmicMean(w, weight[k - 1]) * (altitudeM[k - 1] - altitudeM[k]);
    return pressure;
  });
}

/** The mean of an exponential between two values. */
function logarithmicMean(a: number, b: number): number {
  return Math.abs(a / b - 1) < 1e-6 ? (a + b) / 2 : (a - b) / Math.log(a / b);
}
