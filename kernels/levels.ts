// AssemblyScript. What valueAtLevel does for a profile's dry quantities, to the last bit: the same float64 operations in
// the same order, with refractivity and pressure side by side.

const MAX_GAP_M: f64 = 2000;
/** The coefficients of src/science/physics/series.ts, each list followed by the limit of its series. */
const LOG = memory.data<f64>([2, 2.0 / 3, 2.0 / 5, 2.0 / 7, 2.0 / 9, 2.0 / 11, 2.0 / 13, 2.0 / 15, 2.0 / 17, 0.12]);
const EXP = memory.data<f64>([1, 1.0 / 2, 1.0 / 6, 1.0 / 24, 1.0 / 120, 1.0 / 720, 1.0 / 5040, 0.02]);
const LEFT = memory.data<f64>([Number.POSITIVE_INFINITY]);

function both(table: usize, index: usize): v128 {
  return v128.load64_splat(table + 8 * index);
}

/** a + b·x */
function plus(a: v128, b: v128, x: v128): v128 {
  return f64x2.add(a, f64x2.mul(b, x));
}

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

/** NaN where a value is missing, or the series does not reach. */
function findLogarithms(end: usize): void {
  for (let at = WAITING; at < end; at += BETWEEN_BYTES) {
    const level = changetype<Between>(at);
    const s = f64x2.div(f64x2.sub(level.change, level.below), f64x2.add(level.change, level.below));
    const u = f64x2.mul(s, s);
    const v = f64x2.mul(u, u);
    const low = plus(plus(both(LOG, 0), both(LOG, 1), u), v, plus(both(LOG, 2), both(LOG, 3), u));
    const highest = plus(plus(both(LOG, 6), both(LOG, 7), u), both(LOG, 8), v);
    const high = plus(plus(both(LOG, 4), both(LOG, 5), u), v, highest);
    const x = f64x2.mul(both(at + offsetof<Between>("weight"), 0), f64x2.mul(s, plus(low, f64x2.mul(v, v), high)));
    level.change = v128.or(x, f64x2.gt(u, both(LOG, 9)));
  }
}

/** Returns whether it leaves any to the plain version. */
function writeLogarithmic(end: usize, planeBytes: usize): bool {
  findLogarithms(end);
  let leavesSome = false;
  for (let at = WAITING; at < end; at += BETWEEN_BYTES) {
    const level = changetype<Between>(at);
    const x = level.change;
    const w = f64x2.mul(x, x);
    const head = plus(f64x2.add(both(EXP, 0), x), w, plus(both(EXP, 1), x, both(EXP, 2)));
    const tail = plus(plus(both(EXP, 3), x, both(EXP, 4)), w, plus(both(EXP, 5), x, both(EXP, 6)));
    const reaches = f64x2.le(w, both(EXP, 7));
    let values = f64x2.mul(level.below, plus(head, f64x2.mul(w, w), tail));
    if (!i64x2.all_true(reaches)) {
      values = v128.bitselect(values, both(LEFT, 0), reaches);
      leavesSome = true;
    }
    v128.store64_lane(level.to + planeBytes, values, 0);
    v128.store64_lane(level.to + 2 * planeBytes, values, 1);
  }
  return leavesSome;
}

/** In bytes, the first altitude from `from` on that is not below a level, or `end` if there is none. */
function reaching(altitudeAt: usize, from: usize, end: usize, levelM: f64): usize {
  // A float32 is below the level just if it is below the nearest one to the level, or is that one and that is below.
  const nearest = levelM as f32;
  const isRoundedDown = (nearest as f64) < levelM;
  const limit = f32x4.splat(nearest);
  for (let at = from; at < end; at += 16) {
    const four = v128.load(altitudeAt + at);
    const lower = i32x4.bitmask(isRoundedDown ? f32x4.le(four, limit) : f32x4.lt(four, limit));
    if (lower !== 15) return min(end, at + 4 * ctz(~lower));
  }
  return end;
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
