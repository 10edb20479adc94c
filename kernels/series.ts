// AssemblyScript. What src/science/physics/series.ts does, to the last bit, for two float64 numbers side by side.

/** The coefficients, each list followed by the limit of its series. */
const LOG = memory.data<f64>([2, 2.0 / 3, 2.0 / 5, 2.0 / 7, 2.0 / 9, 2.0 / 11, 2.0 / 13, 2.0 / 15, 2.0 / 17, 0.12]);
const EXP = memory.data<f64>([1, 1.0 / 2, 1.0 / 6, 1.0 / 24, 1.0 / 120, 1.0 / 720, 1.0 / 5040, 0.02]);

/** JavaScript's own, which AssemblyScript's differ from in the last bit. */
declare function log(x: f64): f64;
declare function exp(x: f64): f64;

export function both(table: usize, index: usize = 0): v128 {
  return v128.load64_splat(table + 8 * index);
}

/** a + b·x */
export function plus(a: v128, b: v128, x: v128): v128 {
  return f64x2.add(a, f64x2.mul(b, x));
}

function logRatioBeyond(a: v128, b: v128): v128 {
  const ratio = f64x2.div(a, b);
  return f64x2(log(f64x2.extract_lane(ratio, 0)), log(f64x2.extract_lane(ratio, 1)));
}

function exponentialBeyond(x: v128): v128 {
  return f64x2(exp(f64x2.extract_lane(x, 0)), exp(f64x2.extract_lane(x, 1)));
}

export function logRatio(a: v128, b: v128): v128 {
  const s = f64x2.div(f64x2.sub(a, b), f64x2.add(a, b));
  const u = f64x2.mul(s, s);
  const v = f64x2.mul(u, u);
  const low = plus(plus(both(LOG, 0), both(LOG, 1), u), v, plus(both(LOG, 2), both(LOG, 3), u));
  const highest = plus(plus(both(LOG, 6), both(LOG, 7), u), both(LOG, 8), v);
  const high = plus(plus(both(LOG, 4), both(LOG, 5), u), v, highest);
  const series = f64x2.mul(s, plus(low, f64x2.mul(v, v), high));
  const beyond = f64x2.gt(u, both(LOG, 9));
  if (!v128.any_true(beyond)) return series;
  return v128.bitselect(logRatioBeyond(a, b), series, beyond);
}

export function exponential(x: v128): v128 {
  const u = f64x2.mul(x, x);
  const head = plus(f64x2.add(both(EXP, 0), x), u, plus(both(EXP, 1), x, both(EXP, 2)));
  const tail = plus(plus(both(EXP, 3), x, both(EXP, 4)), u, plus(both(EXP, 5), x, both(EXP, 6)));
  const series = plus(head, f64x2.mul(u, u), tail);
  const beyond = f64x2.gt(u, both(EXP, 7));
  if (!v128.any_true(beyond)) return series;
  return v128.bitselect(exponentialBeyond(x), series, beyond);
}
