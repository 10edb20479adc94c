// AssemblyScript. What valueAtLevel does for a profile's dry quantities, to the last bit: the same float64 operations in
// the same order, with refractivity and pressure side by side.
import { both, exponential, logRatio } from "./series";

const MAX_GAP_M: f64 = 2000;
const LEFT = memory.data<f64>([Number.POSITIVE_INFINITY]);

function pairAt(first: usize, second: usize): v128 {
  return f64x2.promote_low_f32x4(v128.load32_lane(second, v128.load32_zero(first), 1));
}

/** A level between two samples: their refractivity and pressure, its weight, and the place of its temperature in the row. */
@unmanaged
class Between {
  below: v128;
  /** At first the upper values, and then the logarithm of the factor from the lower ones. */
  change: v128;
  weight: f64;
  to: usize;
}

const BETWEEN_BYTES: usize = 48;
/** Levels are collected, and then taken through each stage together. One long chain would leave the processor waiting. */
const WAITING = memory.data(64 * 48, 16);
const WAITING_END = WAITING + 64 * BETWEEN_BYTES;

/** Returns whether it leaves any to the plain version, for a value that is missing. */
function writeLogarithmic(end: usize, planeBytes: usize): bool {
  for (let at = WAITING; at < end; at += BETWEEN_BYTES) {
    const level = changetype<Between>(at);
    const above = level.change;
    const below = level.below;
    level.change = f64x2.mul(both(at + offsetof<Between>("weight")), inline.always(logRatio(above, below)));
  }
  let leavesSome = false;
  for (let at = WAITING; at < end; at += BETWEEN_BYTES) {
    const level = changetype<Between>(at);
    const power = level.change;
    let values = f64x2.mul(inline.always(exponential(power)), level.below);
    const missing = f64x2.ne(values, values);
    if (v128.any_true(missing)) {
      values = v128.bitselect(both(LEFT), values, missing);
      leavesSome = true;
    }
    v128.store64_lane(level.to + planeBytes, values, 0);
    v128.store64_lane(level.to + 2 * planeBytes, values, 1);
  }
  return leavesSome;
}

/** In bytes, the first altitude from `from` on that is not below a level, or `end` if there is none. */
function reaching(altitudeAt: usize, from: usize, end: usize, levelM: f64): usize {
  let at = from;
  while (at + 32 < end && (load<f32>(altitudeAt + at + 32) as f64) < levelM) at += 32;
  while (at < end && (load<f32>(altitudeAt + at) as f64) < levelM) at += 4;
  return at;
}

/**
 * Writes temperature, refractivity and pressure, each on all `levels`, and NaN above the ceiling. Returns whether it
 * leaves any value to the plain version, and writes infinity for each such.
 */
export function levelDry(
  altitudeAt: usize,
  temperatureAt: usize,
  refractivityAt: usize,
  pressureAt: usize,
  count: usize,
  levelsAt: usize,
  levels: usize,
  ceilingM: f64,
  rowAt: usize,
): bool {
  const end: usize = 4 * count;
  const planeBytes: usize = 8 * levels;
  let above: usize = 0;
  let next = WAITING;
  let leavesSome = false;
  for (let m: usize = 0; m < planeBytes; m += 8) {
    const levelM = load<f64>(levelsAt + m);
    above = reaching(altitudeAt, above, end, levelM);
    const topM = load<f32>(altitudeAt + above) as f64;
    const below = topM === levelM || above === 0 ? above : above - 4;
    const bottomM = load<f32>(altitudeAt + below) as f64;
    if (above === end || levelM > ceilingM || levelM < bottomM || topM - bottomM > MAX_GAP_M) {
      for (let q: usize = 0; q < 3; q++) store<f64>(rowAt + m + q * planeBytes, Number.NaN);
      continue;
    }
    const weight = below === above ? 0 : (levelM - bottomM) / (topM - bottomM);
    const belowK = load<f32>(temperatureAt + below) as f64;
    let temperature = belowK + weight * ((load<f32>(temperatureAt + above) as f64) - belowK);
    if (Number.isNaN(temperature)) {
      temperature = Number.POSITIVE_INFINITY;
      leavesSome = true;
    }
    store<f64>(rowAt + m, temperature);
    const level = changetype<Between>(next);
    level.below = pairAt(refractivityAt + below, pressureAt + below);
    level.change = pairAt(refractivityAt + above, pressureAt + above);
    level.weight = weight;
    level.to = rowAt + m;
    next += BETWEEN_BYTES;
    if (next < WAITING_END) continue;
    if (writeLogarithmic(next, planeBytes)) leavesSome = true;
    next = WAITING;
  }
  return writeLogarithmic(next, planeBytes) || leavesSome;
}
