// What a simulated occultation measures in the simulated atmosphere.
import { DRY_AIR_J_PER_KG_K, K1_K_PER_HPA, K4_K2_PER_HPA, STANDARD_GRAVITY_M_S2 } from "../physics/constants.js";
import { altitudeFromGeopotentialHeight, gravityAt } from "../physics/gravity.js";
import { virtualFactor } from "../physics/moist-air.js";
import { airAlong, NODES_HPA } from "./atmosphere.js";
import type { SimulatedEvent } from "./occultations.js";
import { PLANTED } from "./planted.js";
import type { Random } from "./random.js";

/** Levels from the top down. */
export interface Sounding {
  altitudeM: Float64Array;
  refractivity: Float64Array;
  dryPressureHPa: Float64Array;
  dryTemperatureK: Float64Array;
}

const NODE_DEPTHS = NODES_HPA.map((pressure) => Math.log(NODES_HPA[0] / pressure));

/** Dry pressure comes from the weight of the refractivity, as in a retrieval, and not by the route that `build` takes. */
function truth(event: SimulatedEvent, levels: number): Sounding & { humidity: Float64Array } {
  const air = airAlong(event.latitudeDeg, event.timeMs)(event.longitudeDeg);
  const gravity = gravityAt(event.latitudeDeg);
  const [altitudeM, refractivity, dryPressureHPa, dryTemperatureK, humidity] = [0, 1, 2, 3, 4].map(
    () => new Float64Array(levels),
  );
  let node = NODES_HPA.length - 2;
  let geopotentialAbove = 0;
  for (let k = 0; k < levels; k++) {
    const depth = NODE_DEPTHS[NODES_HPA.length - 1] * (1 - k / (levels - 1));
    while (depth < NODE_DEPTHS[node]) node--;
    const weight = (depth - NODE_DEPTHS[node]) / (NODE_DEPTHS[node + 1] - NODE_DEPTHS[node]);
    const t = air.temperatureK[node] + weight * (air.temperatureK[node + 1] - air.temperatureK[node]);
    const q = air.humidity[node] + weight * (air.humidity[node + 1] - air.humidity[node]);
    const p = NODES_HPA[0] * Math.exp(-depth);
    const virtualK = (t * virtualFactor(q) + air.temperatureK[node] * virtualFactor(air.humidity[node])) / 2;
    const geopotential = air.geopotentialM2S2[node] + DRY_AIR_J_PER_KG_K * virtualK * (depth - NODE_DEPTHS[node]);
    const n = (K1_K_PER_HPA * p) / t + (K4_K2_PER_HPA * q * p) / ((0.622 + 0.378 * q) * t * t);
    const layerRefractivity = (n - refractivity[k - 1]) / Math.log(n / refractivity[k - 1]);
    const layerHPa = (layerRefractivity * (geopotentialAbove - geopotential)) / (K1_K_PER_HPA * DRY_AIR_J_PER_KG_K);
    geopotentialAbove = geopotential;
    altitudeM[k] = altitudeFromGeopotentialHeight(gravity, geopotential / STANDARD_GRAVITY_M_S2);
    humidity[k] = q;
    refractivity[k] = n;
    dryPressureHPa[k] = k === 0 ? p : dryPressureHPa[k - 1] + layerHPa;
    dryTemperatureK[k] = (K1_K_PER_HPA * dryPressureHPa[k]) / n;
  }
  return { altitudeM, refractivity, dryPressureHPa, dryTemperatureK, humidity };
}

/** Gaussian noise of unit variance that is smooth over a kilometre, as a function of altitude. */
function smoothNoise(random: Random): (altitudeM: number) => number {
  const waves = [5000, 9000, 23_000].map((lengthM) => ({
    perMetre: (2 * Math.PI) / lengthM,
    amplitude: Math.sqrt((-2 * Math.log(random.uniform())) / 3),
    phase: 2 * Math.PI * random.uniform(),
  }));
  return (altitudeM) =>
    waves.reduce((sum, wave) => sum + wave.amplitude * Math.cos(wave.perMetre * altitudeM + wave.phase), 0);
}

/**
 * A profile with the planted errors, and `outlierK` more around 20 km. It ends where the air first gets moister than
 * the receiver can track, so that only the drier tropical profiles reach low down.
 */
export function measure(event: SimulatedEvent, levels: number, outlierK: number, random: Random): Sounding {
  const { humidity, ...sounding } = truth(event, levels);
  const { altitudeM, refractivity, dryPressureHPa, dryTemperatureK } = sounding;
  const [temperatureNoise, pressureNoise] = [smoothNoise(random), smoothNoise(random)];
  const trackableHumidity = 0.004 * Math.exp(0.7 * random.normal());
  const groundM = 1500 * random.uniform() ** 2;
  let end = 0;
  for (; end < levels && humidity[end] < trackableHumidity && altitudeM[end] > groundM; end++) {
    const z = altitudeM[end];
    const outlier = outlierK && outlierK * Math.exp(-(((z - 20_000) / 2000) ** 2));
    dryTemperatureK[end] += PLANTED.biasK + PLANTED.noiseK * temperatureNoise(z) + outlier;
    dryPressureHPa[end] *= 1 + (PLANTED.pressureNoisePercent / 100) * pressureNoise(z);
    refractivity[end] = (K1_K_PER_HPA * dryPressureHPa[end]) / dryTemperatureK[end];
  }
  for (const key of Object.keys(sounding) as (keyof Sounding)[]) sounding[key] = sounding[key].subarray(0, end);
  return sounding;
}
