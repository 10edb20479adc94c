// Physical temperature, humidity and pressure, from a dry profile and a model's column (Gobiet 2005, section 3.2.3).
import { DRY_AIR_J_PER_KG_K, K1_K_PER_HPA, K4_K2_PER_HPA } from "../physics/constants.js";
import { accelerationMS2, gravityAt } from "../physics/gravity.js";
import { valueAtLevel } from "../physics/interpolation.js";
import { virtualFactor } from "../physics/moist-air.js";
import { specificHumidity } from "../profiles/moist-state.js";
import type { Profile } from "../profiles/profile.js";
import type { MoistMethod } from "./schemes.js";
import { analyse } from "./variational.js";

/** Above this, refractivity says nothing about humidity. */
const MOIST_TOP_M = 16_000;
/** The 1D-Var's state has every second level. */
const STRIDE = 2;
const FEWEST_LEVELS = 10;
/** A model's humidity can be zero or slightly negative, and its logarithm is needed. */
const LEAST_HUMIDITY = 1e-7;

/** The co-located model on ascending altitudes, with NaN for what is missing. */
export interface ModelColumn {
  altitudeM: Float32Array;
  refractivity: Float32Array;
  dryPressureHPa: Float32Array;
  temperatureK: Float32Array;
  humidity: Float32Array;
  pressureHPa: Float32Array;
}

type Air = Pick<ModelColumn, "temperatureK" | "humidity" | "pressureHPa">;

/** A profile's levels from `low` to `top` are moist, and have both an observation and a model value. */
interface Layer {
  low: number;
  top: number;
}

function vapourShare(humidity: number): number {
  return humidity / (0.622 + 0.378 * humidity);
}

/** The temperature at which air of this pressure and humidity has this refractivity. */
function temperatureFor(refractivity: number, pressureHPa: number, humidity: number): number {
  const dry = K1_K_PER_HPA * pressureHPa;
  const wet = K4_K2_PER_HPA * pressureHPa * vapourShare(humidity);
  return (dry + Math.sqrt(dry * dry + 4 * refractivity * wet)) / (2 * refractivity);
}

/** Humidity from the model's temperature and pressure (eq. 3.32), and temperature from the model's humidity. */
function direct(profile: Profile, model: Air, { low, top }: Layer, air: Air): void {
  const { altitudeM: z, values } = profile;
  const refractivity = values[1];
  const gravity = gravityAt(profile.latitudeDeg);
  const virtualK = (k: number): number => air.temperatureK[k] * virtualFactor(model.humidity[k]);
  for (let k = top; k >= low; k--) {
    const [t, p] = [model.temperatureK[k], model.pressureHPa[k]];
    air.humidity[k] = specificHumidity((t * t * refractivity[k] - K1_K_PER_HPA * p * t) / K4_K2_PER_HPA, p);
    if (k === top) continue;
    const workK = (accelerationMS2(gravity, z[k]) * (z[k + 1] - z[k])) / DRY_AIR_J_PER_KG_K;
    air.temperatureK[k] = air.temperatureK[k + 1];
    for (let pass = 0; pass < 2; pass++) {
      air.pressureHPa[k] = air.pressureHPa[k + 1] * Math.exp((2 * workK) / (virtualK(k) + virtualK(k + 1)));
      air.temperatureK[k] = temperatureFor(refractivity[k], air.pressureHPa[k], model.humidity[k]);
    }
  }
}

function variational(profile: Profile, model: Air, { low, top }: Layer, air: Air): Record<string, number> {
  const levels: number[] = [];
  for (let k = top; k > low; k -= STRIDE) levels.unshift(k);
  levels.unshift(low);
  const logHumidity = levels.map((k) => Math.log(Math.max(model.humidity[k], LEAST_HUMIDITY)));
  const { state, pressureHPa, cost, iterations, converged } = analyse({
    altitudeM: Float64Array.from(levels, (k) => profile.altitudeM[k]),
    refractivity: Float64Array.from(levels, (k) => profile.values[1][k]),
    background: Float64Array.from([...levels.map((k) => model.temperatureK[k]), ...logHumidity]),
    topPressureHPa: air.pressureHPa[top],
    latitudeDeg: profile.latitudeDeg,
  });
  for (let k = low, i = 0; k <= top && converged; k++) {
    if (k > levels[i + 1]) i++;
    const share = (k - levels[i]) / (levels[i + 1] - levels[i]);
    const between = (offset: number): number => state[offset + i] + share * (state[offset + i + 1] - state[offset + i]);
    air.temperatureK[k] = between(0);
    air.humidity[k] = Math.exp(between(levels.length));
    air.pressureHPa[k] = pressureHPa[i] * (pressureHPa[i + 1] / pressureHPa[i]) ** share;
  }
  return { variational_cost: cost, variational_iterations: iterations, variational_converged: Number(converged) };
}

/**
 * Adds the physical quantities. Above 16 km they are the dry ones, corrected for the model's trace of vapour, and
 * there is no humidity. A model without humidity adds nothing, and nor does a 1D-Var that fails below 16 km.
 */
export function withMoistAir(profile: Profile, column: ModelColumn, method: MoistMethod): Profile {
  const { altitudeM } = profile;
  const [, refractivity, dryPressureHPa] = profile.values;
  const onLevels = (values: Float32Array, logarithmic = false): Float32Array =>
    altitudeM.map((z) => valueAtLevel(column.altitudeM, values, z, logarithmic));
  if (method === "none" || column.humidity.every(Number.isNaN)) return profile;
  const highest = column.humidity.findLastIndex((humidity) => !Number.isNaN(humidity));
  const model: Air = {
    temperatureK: onLevels(column.temperatureK),
    humidity: onLevels(column.humidity.slice().fill(0, highest + 1)),
    pressureHPa: onLevels(column.pressureHPa, true),
  };
  const known = (k: number): boolean =>
    !Number.isNaN(refractivity[k] + model.temperatureK[k] + model.humidity[k] + model.pressureHPa[k]);
  const top = altitudeM.findLastIndex((z, k) => z <= MOIST_TOP_M && known(k));
  if (top < 0) return profile;
  let low = top;
  while (low > 0 && known(low - 1)) low--;

  const missing = (): Float32Array => new Float32Array(altitudeM.length).fill(Number.NaN);
  const air: Air = { temperatureK: missing(), humidity: missing(), pressureHPa: missing() };
  const shares = onLevels(column.pressureHPa.map((p, k) => p / column.dryPressureHPa[k]));
  for (let k = top; k < altitudeM.length; k++) {
    air.pressureHPa[k] = dryPressureHPa[k] * (shares[k] || 1);
    air.temperatureK[k] = temperatureFor(refractivity[k], air.pressureHPa[k], model.humidity[k] || 0);
  }
  let diagnostics = {};
  if (method === "direct") direct(profile, model, { low, top }, air);
  else if (top - low >= FEWEST_LEVELS) diagnostics = variational(profile, model, { low, top }, air);
  return {
    ...profile,
    extras: {
      ...profile.extras,
      temperature_K: air.temperatureK,
      specific_humidity: air.humidity,
      pressure_hPa: air.pressureHPa,
    },
    diagnostics: { ...profile.diagnostics, ...diagnostics },
  };
}
