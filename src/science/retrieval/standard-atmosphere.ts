// The built-in background: the US Standard Atmosphere 1976, with smooth departures by latitude and season. It is not
// MSIS. The departures are round figures for well-known features, and were fitted to no data set.
import { DRY_AIR_J_PER_KG_K, K1_K_PER_HPA, RADIANS_PER_DEGREE } from "../physics/constants.js";
import { accelerationMS2, gravityAt } from "../physics/gravity.js";

const STEP_KM = 0.5;
const TOP_KM = 130;
const SURFACE = { temperatureK: 288.15, pressureHPa: 1013.25, lapseKPerKm: -6.5 };

/** The geometric altitude at which each layer starts, and its gradient in K/km. Those above 86 km are chords. */
const LAYERS = [
  [11, 0],
  [20.1, 1],
  [32.2, 2.76],
  [47.4, 0],
  [51.4, -2.75],
  [71.8, -1.95],
  [86, 0],
  [95, 1.7],
  [102, 5.2],
  [110, 12],
];
/** A monthly mean has no sharp corners. */
const CORNER_KM = 1;

/** Each is a bell: its centre and width in km, and its height in K. */
const FEATURES = {
  /** A warm troposphere, a high cold tropopause, and a warmer upper stratosphere. */
  tropics: [
    [3, 8, 14],
    [17, 4, -22],
    [38, 9, 5],
  ],
  /** A cold troposphere under a low tropopause. */
  poles: [[0, 7, -28]],
  /** At the summer pole. The winter pole has the opposite: a cold stratosphere and a warm mesopause. */
  summer: [
    [0, 8, 12],
    [27, 15, 18],
    [50, 12, 14],
    [86, 14, -40],
  ],
};

const ALTITUDES_KM = Float64Array.from({ length: TOP_KM / STEP_KM + 1 }, (_, k) => k * STEP_KM);
const ALTITUDES_M = ALTITUDES_KM.map((km) => 1000 * km);

function standardK(km: number): number {
  let temperature = SURFACE.temperatureK + SURFACE.lapseKPerKm * km;
  let gradient = SURFACE.lapseKPerKm;
  for (const [baseKm, next] of LAYERS) {
    temperature += (next - gradient) * CORNER_KM * Math.log1p(Math.exp((km - baseKm) / CORNER_KM));
    gradient = next;
  }
  return temperature;
}

function shapeOf(bells: number[][]): Float64Array {
  return ALTITUDES_KM.map((km) =>
    bells.reduce((sum, [centre, width, kelvin]) => sum + kelvin * Math.exp(-(((km - centre) / width) ** 2)), 0),
  );
}

let shapes: Float64Array[] | undefined;

export interface Atmosphere {
  altitudeM: Float64Array;
  temperatureK: Float64Array;
  refractivity: Float64Array;
}

/** Dry air in hydrostatic balance, from its temperature on ascending altitudes and the pressure at the first. */
function balancedAtmosphere(
  altitudeM: Float64Array,
  temperatureK: Float64Array,
  lowestPressureHPa: number,
  latitudeDeg: number,
): Atmosphere {
  const gravity = gravityAt(latitudeDeg);
  const refractivity = new Float64Array(altitudeM.length);
  let pressure = lowestPressureHPa;
  for (let k = 0; k < altitudeM.length; k++) {
    if (k > 0) {
      const work =
        accelerationMS2(gravity, 0.5 * (altitudeM[k] + altitudeM[k - 1])) * (altitudeM[k] - altitudeM[k - 1]);
      pressure *= Math.exp((-2 * work) / (DRY_AIR_J_PER_KG_K * (temperatureK[k] + temperatureK[k - 1])));
    }
    refractivity[k] = (K1_K_PER_HPA * pressure) / temperatureK[k];
  }
  return { altitudeM, temperatureK, refractivity };
}

/** The zonal mean of a month, counted from 1, every 500 m from sea level to 130 km. */
export function builtInAtmosphere(month: number, latitudeDeg: number): Atmosphere {
  shapes ??= [ALTITUDES_KM.map(standardK), ...[FEATURES.tropics, FEATURES.poles, FEATURES.summer].map(shapeOf)];
  const [standard, tropics, poles, summer] = shapes;
  const sine = Math.sin(latitudeDeg * RADIANS_PER_DEGREE);
  const tropical = Math.exp(-((latitudeDeg / 33) ** 4));
  const polar = sine ** 8;
  // 6 stands for the middle of June, so 6.2 is the solstice.
  const season = sine ** 3 * Math.cos((2 * Math.PI * (month - 6.2)) / 12);
  const temperatureK = standard.map((t, k) => t + tropical * tropics[k] + polar * poles[k] + season * summer[k]);
  return balancedAtmosphere(ALTITUDES_M, temperatureK, SURFACE.pressureHPa, latitudeDeg);
}
