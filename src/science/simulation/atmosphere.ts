// A simulated northern-summer atmosphere: a tropopause, an Antarctic vortex, travelling waves and patchy moisture.
// It is defined on ERA5's pressure levels and is linear in log-pressure between them. A reference on those levels
// therefore misses very little in the vertical, which is not true of the real atmosphere.

import { DAY_MS, utcMs } from "../../base/time.js";
import { DRY_AIR_J_PER_KG_K, RADIANS_PER_DEGREE, STANDARD_GRAVITY_M_S2, ZERO_CELSIUS_K } from "../physics/constants.js";
import { virtualFactor } from "../physics/moist-air.js";

export const ERA5_LEVELS_HPA: readonly number[] = [
  1000, 975, 950, 925, 900, 875, 850, 825, 800, 775, 750, 700, 650, 600, 550, 500, 450, 400, 350, 300, 250, 225, 200,
  175, 150, 125, 100, 70, 50, 30, 20, 10, 7, 5, 3, 2, 1,
];
/** From the ground up. The last two take the profiles to about 60 km. */
export const NODES_HPA: readonly number[] = [...ERA5_LEVELS_HPA, 0.5, 0.2];
/** Log-pressure heights, in which the shapes below are written. */
const NODES_KM = NODES_HPA.map((pressure) => 7 * Math.log(1000 / pressure));
const EPOCH_MS = utcMs(2003, 6, 1);

const bell = (x: number, centre: number, width: number): number => Math.exp(-(((x - centre) / width) ** 2));

/** Wavenumber, eastward period, amplitude, centre and width in latitude and in height, and tilt. */
const WAVES = [
  { k: 5, days: 6.3, kelvin: 5, latitude: [-48, 14], km: [6, 7], radiansPerKm: 0.2 },
  { k: 6, days: 7.7, kelvin: 3, latitude: [52, 14], km: [6, 7], radiansPerKm: 0.2 },
  { k: 1, days: 37, kelvin: 6, latitude: [-62, 12], km: [28, 12], radiansPerKm: 0.08 },
  { k: 2, days: 11, kelvin: 4, latitude: [-60, 12], km: [28, 12], radiansPerKm: 0.1 },
  { k: 1, days: 13, kelvin: 2, latitude: [0, 14], km: [21, 7], radiansPerKm: 0.6 },
].map((wave) => {
  const shape = (f: (x: number) => number): number[] =>
    NODES_KM.map((z) => wave.kelvin * bell(z, wave.km[0], wave.km[1]) * f(wave.radiansPerKm * z));
  return { ...wave, cosine: shape(Math.cos), sine: shape(Math.sin) };
});

function tropopauseKm(latitudeDeg: number): number {
  return 9.5 + 6.6 * bell(latitudeDeg, 3, 42);
}

function zonalTemperatureK(latitudeDeg: number, z: number, day: number): number {
  const sine = Math.sin(latitudeDeg * RADIANS_PER_DEGREE);
  const ground = 301 - 40 * sine ** 2 + 12 * sine ** 3;
  const tropopause = 222 + 5 * sine - 30 * bell(latitudeDeg, 3, 34);
  const stratopause = 268 + 12 * sine;
  const top = tropopauseKm(latitudeDeg);
  const layered =
    z <= top
      ? ground + (tropopause - ground) * (z / top) ** 1.15
      : tropopause +
        (stratopause - tropopause) * ((Math.min(z, 48) - top) / (48 - top)) ** (1 + sine ** 2) -
        2.2 * Math.max(0, z - 48);
  const deepening = 0.8 + 0.2 * Math.sin((Math.PI * day) / 120);
  return layered - (40 * deepening * bell(z, 23, 12)) / (1 + Math.exp((latitudeDeg + 58) / 7));
}

/** From the Magnus formula for the saturation vapour pressure over water. */
function saturationHumidity(temperatureK: number, pressureHPa: number): number {
  const celsius = temperatureK - ZERO_CELSIUS_K;
  return (0.622 * 6.112 * Math.exp((17.62 * celsius) / (243.12 + celsius))) / pressureHPa;
}

/** The air on `NODES_HPA`. */
export interface AirColumn {
  temperatureK: Float64Array;
  humidity: Float64Array;
  geopotentialM2S2: Float64Array;
}

const LOG_THICKNESS = NODES_HPA.map((pressure, k) => Math.log(NODES_HPA[k - 1] / pressure));

/** The atmosphere along one parallel at one time, as a function of longitude. Each call overwrites the last result. */
export function airAlong(latitudeDeg: number, timeMs: number): (longitudeDeg: number) => AirColumn {
  const day = (timeMs - EPOCH_MS) / DAY_MS;
  const zonal = NODES_KM.map((z) => zonalTemperatureK(latitudeDeg, z, day));
  const moist = NODES_KM.map((z, k) =>
    z < tropopauseKm(latitudeDeg) ? 0.7 * Math.exp(-z / 10) * saturationHumidity(zonal[k], NODES_HPA[k]) : 0,
  );
  const strengths = WAVES.map(({ latitude }) => bell(latitudeDeg, latitude[0], latitude[1]));
  const cosLatitude = Math.cos(latitudeDeg * RADIANS_PER_DEGREE);
  const [temperatureK, humidity, geopotentialM2S2] = [0, 1, 2].map(() => new Float64Array(NODES_HPA.length));

  return (longitudeDeg) => {
    const phase = (k: number, days: number): number =>
      k * longitudeDeg * RADIANS_PER_DEGREE - (2 * Math.PI * day) / days;
    temperatureK.set(zonal);
    for (const [w, { k, days, cosine, sine }] of WAVES.entries()) {
      const c = strengths[w] * Math.cos(phase(k, days));
      const s = strengths[w] * Math.sin(phase(k, days));
      for (let i = 0; i < zonal.length; i++) temperatureK[i] += c * cosine[i] - s * sine[i];
    }
    const wetness = cosLatitude * (0.6 * Math.cos(phase(2, 17) + latitudeDeg / 15) + 0.4 * Math.cos(phase(4, -7)));
    geopotentialM2S2[0] = STANDARD_GRAVITY_M_S2 * (60 + 40 * strengths[0] * Math.sin(phase(WAVES[0].k, WAVES[0].days)));
    for (let i = 0; i < zonal.length; i++) {
      humidity[i] = 3e-6 + moist[i] * (1 + wetness * Math.min(0.8, 0.25 + NODES_KM[i] / 7));
      if (i === 0) continue;
      const virtualK =
        (temperatureK[i] * virtualFactor(humidity[i]) + temperatureK[i - 1] * virtualFactor(humidity[i - 1])) / 2;
      geopotentialM2S2[i] = geopotentialM2S2[i - 1] + DRY_AIR_J_PER_KG_K * virtualK * LOG_THICKNESS[i];
    }
    return { temperatureK, humidity, geopotentialM2S2 };
  };
}
