// AssemblyScript. Arithmetic on four float32 lanes.

// V8 builds a vector constant anew wherever it is used, in four instructions. From memory it takes one.
export const ONE = memory.data<f32>([1]);
export const HALF = memory.data<f32>([0.5]);
/** Half of one in a float32's exponent. */
const HALF_POWER = memory.data<i32>([0x400000]);
/** The series of 2 artanh s / (s ln 2) in s². */
const LOG2 = memory.data<f32>([2.8853900818, 0.9617966939, 0.5770780164, 0.4121985831, 0.3205988979]);
/**
 * A number whose addition rounds a float32 to a whole one, which is then in its lowest bits. Then the Taylor series of
 * 2^f − 1, with its seventh term folded into the lower ones (Chebyshev economisation).
 */
const EXP2 = memory.data<f32>([
  12582912, 0.6931472066, 0.240226507, 0.0555032745, 0.0096181291, 0.0013400288, 0.0001540353,
]);

export function all(table: usize, index: usize = 0): v128 {
  return v128.load32_splat(table + 4 * index);
}

/** a·x + b */
export function mad(a: v128, x: v128, b: v128): v128 {
  return f32x4.add(f32x4.mul(a, x), b);
}

/** Of a / b, which have the same sign. */
export function log2Ratio(a: v128, b: v128): v128 {
  // Their bits tell the power of two that is nearest to a / b. What remains has the logarithm 2 artanh s, with |s| < 0.2.
  const e = i32x4.shr_s(i32x4.add(i32x4.sub(a, b), all(HALF_POWER)), 23);
  const near = i32x4.add(b, i32x4.shl(e, 23));
  const s = f32x4.div(f32x4.sub(a, near), f32x4.add(a, near));
  const u = f32x4.mul(s, s);
  const v = f32x4.mul(u, u);
  const high = mad(all(LOG2, 4), v, mad(all(LOG2, 3), u, all(LOG2, 2)));
  return mad(s, mad(high, v, mad(all(LOG2, 1), u, all(LOG2, 0))), f32x4.convert_i32x4_s(e));
}

/** 2^f − 1, for f from −½ to ½. */
export function exp2Less1(f: v128): v128 {
  const g = f32x4.mul(f, f);
  const high = mad(g, all(EXP2, 6), mad(all(EXP2, 5), f, all(EXP2, 4)));
  const middle = mad(g, high, mad(all(EXP2, 3), f, all(EXP2, 2)));
  return mad(g, middle, f32x4.mul(f, all(EXP2, 1)));
}

export function exp2(x: v128): v128 {
  const rounded = f32x4.add(x, all(EXP2));
  const change = exp2Less1(f32x4.sub(x, f32x4.sub(rounded, all(EXP2))));
  return i32x4.add(f32x4.add(change, all(ONE)), i32x4.shl(rounded, 23));
}

export function addTo(at: usize, lanes: v128, value: v128): void {
  v128.store(at, f32x4.add(v128.load(at), v128.and(lanes, value)));
}
