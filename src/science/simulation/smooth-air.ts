// The analytic atmosphere that rays are traced through: smooth, for every season, and from the ground to 150 km.
// It has the gross features of the real one, and owes nothing to the retrieval's library of backgrounds.

import { DAY_MS } from "../../base/time.js";
import { K1_K_PER_HPA, K4_K2_PER_HPA, RADIANS_PER_DEGREE } from "../physics/constants.js";
import { virtualFactor } from "../physics/moist-air.js";
import { type Air, logPressureFrom, NODES_M, SEA_LEVEL_NODE } from "./air.js";
import { type Place, seasonRad } from "./earth.js";

const NODES_KM = NODES_M.map((z) => z / 1000);
const SEA_LEVEL_HPA = 1013;

const bell = (x: number, centre: number, width: number): number => Math.exp(-(((x - centre) / width) ** 2));

/** A corner of the temperature profile, and the width over which it is rounded. */
type Corner = [km: number, kelvin: number, widthKm: number];

/** From the ground through tropopause, stratopause and mesopause to the thermosphere. */
function corners(latitudeDeg: number, season: number): Corner[] {
  const sine = Math.sin(latitudeDeg * RADIANS_PER_DEGREE);
  const polar = sine * sine;
  /** 1 at the summer pole, and −1 at the winter pole. */
  const summer = sine * polar * season;
  const antarcticWinter = ((1 + season) / 2) ** 2 / (1 + Math.exp((latitudeDeg + 60) / 6));
  const tropics = bell(latitudeDeg, 0, 36);
  return [
    [0, 301 - 42 * polar + 13 * summer, 0],
    [9 + 7.5 * tropics, 219 - 32 * tropics + 7 * summer - 10 * antarcticWinter, 1],
    [24, 217 + 14 * summer - 24 * antarcticWinter, 2],
    [48 + 3 * polar - 2 * summer + antarcticWinter, 274 + 3 * polar + 16 * summer + 20 * antarcticWinter, 2.5],
    [75, 203 + 8 * polar - 18 * summer, 3],
    [96 - 7 * summer, 182 - 17 * polar - 33 * summer, 3],
    [110, 240, 3],
    [150, 660, 0],
  ];
}

/** Wavenumber, eastward period, amplitude, centre and width in latitude and in height, tilt, and whether only in winter. */
const WAVES = [
  ...[-1, 1].flatMap((side) => [
    { k: 5, days: 6.3, kelvin: 4, latitude: [50 * side, 14], km: [6, 7], radiansPerKm: 0.2, winter: false },
    { k: 1, days: 37, kelvin: 10, latitude: [62 * side, 14], km: [45, 24], radiansPerKm: 0.1, winter: true },
    { k: 2, days: 11, kelvin: 5, latitude: [58 * side, 14], km: [40, 22], radiansPerKm: 0.12, winter: true },
  ]),
  // A Kelvin wave, and the migrating diurnal tide.
  { k: 1, days: 13, kelvin: 2, latitude: [0, 14], km: [24, 10], radiansPerKm: 0.6, winter: false },
  { k: 1, days: -1, kelvin: 10, latitude: [0, 30], km: [95, 35], radiansPerKm: 0.23, winter: false },
].map((wave) => {
  const shape = (f: (x: number) => number): number[] =>
    NODES_KM.map((z) => wave.kelvin * bell(z, wave.km[0], wave.km[1]) * f(wave.radiansPerKm * z));
  return { ...wave, cosine: shape(Math.cos), sine: shape(Math.sin) };
});

/** On `NODES_M`. */
export function smoothTemperatureK({ latitudeDeg, longitudeDeg }: Place, timeMs: number): Float64Array {
  const season = Math.sin(seasonRad(timeMs) - 0.2);
  const line = corners(latitudeDeg, season);
  const slopes = line.slice(1).map(([km, kelvin], i) => (kelvin - line[i][1]) / (km - line[i][0]));
  const temperatureK = Float64Array.from(NODES_KM, (z) => line[0][1] + slopes[0] * z);
  for (let i = 1; i < slopes.length; i++) {
    const [km, , widthKm] = line[i];
    for (let k = 0; k < NODES_KM.length; k++) {
      const x = (NODES_KM[k] - km) / widthKm;
      if (x > -16) temperatureK[k] += (slopes[i] - slopes[i - 1]) * widthKm * (x > 16 ? x : Math.log1p(Math.exp(x)));
    }
  }
  for (const { k, days, latitude, winter, cosine, sine } of WAVES) {
    const strength =
      bell(latitudeDeg, latitude[0], latitude[1]) * (winter ? (1 - Math.sign(latitude[0]) * season) / 2 : 1);
    const phase = k * longitudeDeg * RADIANS_PER_DEGREE - (2 * Math.PI * timeMs) / DAY_MS / days;
    // Waves have no phase at a pole, so they must vanish there.
    const size = strength * Math.min(1, (90 - Math.abs(latitudeDeg)) / 5);
    const [c, s] = [size * Math.cos(phase), size * Math.sin(phase)];
    for (let i = 0; i < NODES_KM.length; i++) temperatureK[i] += c * cosine[i] - s * sine[i];
  }
  return temperatureK;
}

const MOISTURE_SHAPE = NODES_KM.map((z) => Math.exp(-z / 2.5 - (z / 9) ** 2));

export function smoothAir(place: Place, timeMs: number): Air {
  const temperatureK = smoothTemperatureK(place, timeMs);
  // 16 g/kg at 301 K, and 6.5 % less for each kelvin colder.
  const groundHumidity = 0.016 * Math.exp(0.065 * (temperatureK[SEA_LEVEL_NODE] - 301));
  const humidity = MOISTURE_SHAPE.map((shape) => groundHumidity * shape);
  const virtualK = temperatureK.map((t, k) => t * virtualFactor(humidity[k]));
  const logPressure = logPressureFrom(0, virtualK, place.latitudeDeg);
  const logRefractivity = temperatureK.map((t, k) => {
    const perHPa = K1_K_PER_HPA / t + (K4_K2_PER_HPA * humidity[k]) / ((0.622 + 0.378 * humidity[k]) * t * t);
    return Math.log(SEA_LEVEL_HPA * perHPa) + logPressure[k] - logPressure[SEA_LEVEL_NODE];
  });
  return { logRefractivity, groundM: 0 };
}
