// AssemblyScript. What ColumnConverter does for the dry quantities of one column, to the last bit: the same float64
// operations in the same order, with refractivity and pressure side by side.
import { both, exponential, logRatio, plus } from "./series";

const K1: f64 = 77.6;
const K4: f64 = 3.73e5;
const PER_STANDARD_GRAVITY: f64 = 1 / 9.80665;

/** A level that has every variable, and the layer above it. */
@unmanaged
class Level {
  /** Refractivity and dry pressure, and the slopes of their logarithms. */
  values: v128;
  slopes: v128;
  altitudeM: f64;
  dryTemperatureK: f64;
  kelvinPerMetre: f64;
}

const LEVEL_BYTES: usize = 64;

let modelBytes: usize = 0;
let heightsAt: usize = 0;
let heightBytes: usize = 0;
let workAt: usize = 0;

export function configureCorners(levels: usize, heightsAddress: usize, heights: usize, workAddress: usize): void {
  modelBytes = 8 * levels;
  heightsAt = heightsAddress;
  heightBytes = 8 * heights;
  workAt = workAddress;
}

/** Returns where the levels end in the work area, or 0 if they are out of order. `humidityAt` is 0 for dry air. */
function derive(kelvinAt: usize, gpmAt: usize, humidityAt: usize, hPaAt: usize, radiusM: f64, surfaceMS2: f64): usize {
  let dryBytes: usize = humidityAt > 0 ? 0 : modelBytes;
  while (dryBytes < modelBytes && Number.isNaN(load<f64>(humidityAt + dryBytes))) dryBytes += 8;
  if (humidityAt > 0 && dryBytes === modelBytes) return workAt;
  const scaledRadiusM = radiusM * surfaceMS2 * PER_STANDARD_GRAVITY;
  let at = workAt;
  let dryPressure: f64 = 0;
  let pressureAbove: f64 = 0;
  let factorAbove: f64 = 0;
  let altitudeAbove = Number.POSITIVE_INFINITY;
  for (let k: usize = 0; k < modelBytes; k += 8) {
    const t = load<f64>(kelvinAt + k);
    const z = load<f64>(gpmAt + k);
    const q = k >= dryBytes ? load<f64>(humidityAt + k) : 0;
    const p = load<f64>(hPaAt + k);
    if (!(t > 80 && t < 2000 && q > -0.001 && q < 0.1 && z > -3000 && z < 200000 && p > 0)) continue;
    const altitudeM = (radiusM * z) / (scaledRadiusM - z);
    if (altitudeM >= altitudeAbove) return 0;
    const wetness = 1 + ((K4 / K1) * q) / ((0.622 + 0.378 * q) * t);
    const factor = (1 + 0.608 * q) * wetness;
    dryPressure = at === workAt ? p : dryPressure + 0.5 * (factor + factorAbove) * (p - pressureAbove);
    const refractivity = (K1 * p * wetness) / t;
    const level = changetype<Level>(at);
    level.values = f64x2(refractivity, dryPressure);
    level.altitudeM = altitudeM;
    level.dryTemperatureK = (K1 * dryPressure) / refractivity;
    pressureAbove = p;
    factorAbove = factor;
    altitudeAbove = altitudeM;
    at += LEVEL_BYTES;
  }
  return at;
}

/** Returns the widest spacing in TROPOPAUSE_LAYER_M. */
function findSlopes(end: usize): f64 {
  const highestM = load<f64>(heightsAt + heightBytes - 8);
  let spacingM: f64 = 0;
  for (let at = workAt + LEVEL_BYTES; at < end; at += LEVEL_BYTES) {
    const level = changetype<Level>(at);
    const above = changetype<Level>(at - LEVEL_BYTES);
    const depthM = above.altitudeM - level.altitudeM;
    if (above.altitudeM > 15000 && level.altitudeM < 20000 && depthM > spacingM) spacingM = depthM;
    if (level.altitudeM > highestM) continue;
    const perMetre = 1 / depthM;
    level.kelvinPerMetre = (above.dryTemperatureK - level.dryTemperatureK) * perMetre;
    const upper = above.values;
    const lower = level.values;
    level.slopes = f64x2.mul(inline.always(logRatio(upper, lower)), f64x2.splat(perMetre));
  }
  return spacingM;
}

function put(to: usize, kelvin: f64, values: v128): void {
  store<f64>(to, kelvin);
  v128.store64_lane(to + heightBytes, values, 0);
  v128.store64_lane(to + 2 * heightBytes, values, 1);
}

function interpolate(end: usize, rowAt: usize): void {
  const missing = f64x2.splat(Number.NaN);
  const lowestM = end > workAt ? changetype<Level>(end - LEVEL_BYTES).altitudeM : Number.POSITIVE_INFINITY;
  let m: usize = 0;
  for (; m < heightBytes && load<f64>(heightsAt + m) < lowestM; m += 8) put(rowAt + m, Number.NaN, missing);
  for (let at = end - LEVEL_BYTES; at > workAt; at -= LEVEL_BYTES) {
    const level = changetype<Level>(at);
    const topM = changetype<Level>(at - LEVEL_BYTES).altitudeM;
    let reachedM = level.altitudeM;
    let values = level.values;
    let stepM: f64 = 0;
    let factors = f64x2.splat(1);
    for (; m < heightBytes && load<f64>(heightsAt + m) <= topM; m += 8) {
      const heightM = load<f64>(heightsAt + m);
      if (heightM - reachedM !== stepM) {
        stepM = heightM - reachedM;
        const power = f64x2.mul(level.slopes, f64x2.splat(stepM));
        factors = inline.always(exponential(power));
      }
      reachedM = heightM;
      values = f64x2.mul(values, factors);
      put(rowAt + m, level.dryTemperatureK + level.kelvinPerMetre * (heightM - level.altitudeM), values);
    }
  }
  for (; m < heightBytes; m += 8) put(rowAt + m, Number.NaN, missing);
}

/** Writes the three quantities and then the spacing of the levels. Returns false if the heights are out of order. */
export function convertCorner(
  kelvinAt: usize,
  gpmAt: usize,
  humidityAt: usize,
  hPaAt: usize,
  radiusM: f64,
  surfaceMS2: f64,
  rowAt: usize,
): bool {
  const end = derive(kelvinAt, gpmAt, humidityAt, hPaAt, radiusM, surfaceMS2);
  if (end === 0) return false;
  store<f64>(rowAt + 3 * heightBytes, findSlopes(end));
  interpolate(end, rowAt);
  return true;
}

/** The weighted sum of four rows. */
export function addCorners(a: usize, b: usize, c: usize, d: usize, weightsAt: usize, to: usize, length: usize): void {
  const wa = both(weightsAt, 0);
  const wb = both(weightsAt, 1);
  const wc = both(weightsAt, 2);
  const wd = both(weightsAt, 3);
  for (let i: usize = 0; i < 8 * length; i += 16) {
    const two = plus(plus(f64x2.splat(0), wa, v128.load(a + i)), wb, v128.load(b + i));
    const sum = plus(plus(two, wc, v128.load(c + i)), wd, v128.load(d + i));
    if (i + 8 < 8 * length) v128.store(to + i, sum);
    else v128.store64_lane(to + i, sum, 0);
  }
}
