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

/** Infinite where a value is missing, or a series does not reach. */
function logarithmic(below: v128, above: v128, weight: v128): v128 {
  const s = f64x2.div(f64x2.sub(above, below), f64x2.add(above, below));
  const u = f64x2.mul(s, s);
  const v = f64x2.mul(u, u);
  const low = plus(plus(both(LOG, 0), both(LOG, 1), u), v, plus(both(LOG, 2), both(LOG, 3), u));
  const highest = plus(plus(both(LOG, 6), both(LOG, 7), u), both(LOG, 8), v);
  const high = plus(plus(both(LOG, 4), both(LOG, 5), u), v, highest);
  const x = f64x2.mul(weight, f64x2.mul(s, plus(low, f64x2.mul(v, v), high)));
  const w = f64x2.mul(x, x);
  const head = plus(f64x2.add(both(EXP, 0), x), w, plus(both(EXP, 1), x, both(EXP, 2)));
  const tail = plus(plus(both(EXP, 3), x, both(EXP, 4)), w, plus(both(EXP, 5), x, both(EXP, 6)));
  const reaches = v128.and(f64x2.le(u, both(LOG, 9)), f64x2.le(w, both(EXP, 7)));
  return v128.bitselect(f64x2.mul(below, plus(head, f64x2.mul(w, w), tail)), both(LEFT, 0), reaches);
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
  let above: usize = 0;
  let total = f64x2.splat(0);
  for (let m: usize = 0; m < 8 * levels; m += 8) {
    const levelM = load<f64>(levelsAt + m);
    while (above + 32 < end && (load<f32>(altitudeAt + above + 32) as f64) < levelM) above += 32;
    while (above < end && (load<f32>(altitudeAt + above) as f64) < levelM) above += 4;
    let temperature = Number.NaN;
    let others = f64x2.splat(Number.NaN);
    if (above < end && levelM <= ceilingM) {
      const topM = load<f32>(altitudeAt + above) as f64;
      const bottomM = above > 0 ? (load<f32>(altitudeAt + above - 4) as f64) : Number.NEGATIVE_INFINITY;
      if (topM === levelM || topM - bottomM <= MAX_GAP_M) {
        temperature = load<f32>(temperatureAt + above) as f64;
        others = pairAt(refractivityAt + above, pressureAt + above);
        if (topM === levelM) others = v128.bitselect(others, both(LEFT, 0), f64x2.eq(others, others));
        else {
          const weight = (levelM - bottomM) / (topM - bottomM);
          const below = load<f32>(temperatureAt + above - 4) as f64;
          temperature = below + weight * (temperature - below);
          others = logarithmic(pairAt(refractivityAt + above - 4, pressureAt + above - 4), others, f64x2.splat(weight));
        }
        if (Number.isNaN(temperature)) temperature = Number.POSITIVE_INFINITY;
        total = f64x2.add(total, f64x2.add(others, f64x2.splat(temperature)));
      }
    }
    store<f64>(rowAt + m, temperature);
    v128.store64_lane(rowAt + m + 8 * levels, others, 0);
    v128.store64_lane(rowAt + m + 16 * levels, others, 1);
  }
  return v128.any_true(f64x2.eq(total, both(LEFT, 0)));
}
