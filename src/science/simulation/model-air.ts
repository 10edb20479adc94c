// A model's column as air that rays can be traced through.
import { K1_K_PER_HPA } from "../physics/constants.js";
import { type Air, logPressureFrom, NODES_M, SEA_LEVEL_NODE } from "./air.js";
import type { Place } from "./earth.js";
import { smoothTemperatureK } from "./smooth-air.js";

/** Above the model's top, its departure from the analytic temperature falls by a factor e over this distance. */
const FADE_M = 10_000;

/** The levels at which a model is sampled. */
export const MODEL_LEVELS_M: readonly number[] = NODES_M.filter((z) => z >= 0 && z <= 80_000);

/** On `MODEL_LEVELS_M`, with NaN where the model has no value. */
export interface ModelColumn {
  refractivity: Float64Array;
  dryTemperatureK: Float64Array;
}

/** The highest level with a value, as an index of `MODEL_LEVELS_M`. −1 if there is none. */
export function topLevelOf({ refractivity, dryTemperatureK }: ModelColumn): number {
  return refractivity.findLastIndex((n, k) => n > 0 && dryTemperatureK[k] > 0);
}

/** The model from its top down to its first gap, with the analytic atmosphere joined on above, in hydrostatic balance. */
export function modelAir(column: ModelColumn, place: Place, timeMs: number): Air | undefined {
  const top = topLevelOf(column);
  let bottom = top;
  while (bottom > 0 && column.refractivity[bottom - 1] > 0) bottom--;
  if (top - bottom < 5) return undefined;
  const joint = SEA_LEVEL_NODE + top;
  const analyticK = smoothTemperatureK(place, timeMs);
  const jointK = column.dryTemperatureK[top];
  const temperatureK = analyticK.map(
    (t, k) => t + (jointK - analyticK[joint]) * Math.exp(Math.min(0, NODES_M[joint] - NODES_M[k]) / FADE_M),
  );
  const logPressure = logPressureFrom(joint, temperatureK, place.latitudeDeg);
  const jointHPa = (column.refractivity[top] * jointK) / K1_K_PER_HPA;
  const logRefractivity = temperatureK.map((t, k) => {
    if (k > joint) return logPressure[k] + Math.log((K1_K_PER_HPA * jointHPa) / t);
    const level = Math.max(bottom, k - SEA_LEVEL_NODE);
    // Under the ground it runs on with a plain scale height, for the spline's sake and for rays that pass it sideways.
    return Math.log(column.refractivity[level]) + (MODEL_LEVELS_M[level] - NODES_M[k]) / 8000;
  });
  return { logRefractivity, groundM: MODEL_LEVELS_M[bottom] };
}
