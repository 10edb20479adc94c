// AssemblyScript. From stored int16 or float32 numbers to float32 values. Each function gives exactly what its plain
// twin in src/ gives. The markers of missing values must be float32 numbers.

const NAN = memory.data<u32>([0x7fc00000]);
/** The processor itself fetches ahead in longer rows. */
const TOUCHED_BYTES: usize = 640;

function loadFour(at: usize, elementBytes: usize): v128 {
  return elementBytes === 2 ? f32x4.convert_i32x4_s(v128.load16x4_s(at)) : v128.load(at);
}

/** Scales two values in float64, as JavaScript does, and rounds them to float32. */
function scaleTwo(values: v128, scale: v128, offset: v128): v128 {
  return f32x4.demote_f64x2_zero(f64x2.add(f64x2.mul(values, scale), offset));
}

/** The markers become NaN. */
function unpackFour(values: v128, scale: v128, offset: v128, fill: v128, missing: v128): v128 {
  const low = scaleTwo(f64x2.promote_low_f32x4(values), scale, offset);
  const high = scaleTwo(f64x2.promote_low_f32x4(i32x4.shuffle(values, values, 2, 3, 2, 3)), scale, offset);
  const isMarker = v128.or(f32x4.eq(values, fill), f32x4.eq(values, missing));
  return v128.bitselect(v128.load32_splat(NAN), i64x2.shuffle(low, high, 0, 2), isMarker);
}

export function unpack(
  from: usize,
  elementBytes: usize,
  to: usize,
  count: usize,
  scale: f64,
  offset: f64,
  fill: f32,
  missing: f32,
): void {
  const scales = f64x2.splat(scale);
  const offsets = f64x2.splat(offset);
  const fills = f32x4.splat(fill);
  const missings = f32x4.splat(missing);
  const end = to + 4 * count;
  if (elementBytes === 2) {
    for (; to + 16 <= end; from += 8, to += 16)
      v128.store(to, unpackFour(loadFour(from, 2), scales, offsets, fills, missings));
  } else if (scale === 1 && offset === 0) {
    // Up to the first marker the numbers are the values, but that adding gives a zero the sign it gets in float64.
    const zeros = f32x4.splat(offset as f32);
    for (; to + 16 <= end; from += 16, to += 16) {
      const four = v128.load(from);
      if (v128.any_true(v128.or(f32x4.eq(four, fills), f32x4.eq(four, missings)))) break;
      v128.store(to, f32x4.add(four, zeros));
    }
  }
  for (; to + 16 <= end; from += 16, to += 16)
    v128.store(to, unpackFour(v128.load(from), scales, offsets, fills, missings));
  for (; to < end; from += elementBytes, to += 4)
    v128.store32_lane(to, unpackFour(loadFour(from, elementBytes), scales, offsets, fills, missings), 0);
}

/**
 * As `unpack`, for each level whose int32 offset from `from`, in elements, is not negative. The levels lie far apart,
 * so they are first touched: with nothing else to do, the processor waits for many at once. The result only keeps
 * those loads from being dropped.
 */
export function unpackLevels(
  from: usize,
  elementBytes: usize,
  offsetsAt: usize,
  levels: usize,
  to: usize,
  stride: usize,
  count: usize,
  scale: f64,
  offset: f64,
  fill: f32,
  missing: f32,
): i32 {
  let sum = 0;
  for (let line: usize = 0; line < min(TOUCHED_BYTES, elementBytes * count); line += 64) {
    for (let k: usize = 0; k < levels; k++)
      sum += load<u8>(from + elementBytes * max(0, load<i32>(offsetsAt + 4 * k)) + line);
  }
  for (let k: usize = 0; k < levels; k++) {
    const at = load<i32>(offsetsAt + 4 * k);
    if (at >= 0)
      unpack(from + elementBytes * at, elementBytes, to + 4 * k * stride, count, scale, offset, fill, missing);
  }
  return sum;
}

/** One column in float64, with NaN for a level whose offset is negative. */
export function unpackColumn(
  from: usize,
  elementBytes: usize,
  offsetsAt: usize,
  levels: usize,
  to: usize,
  scale: f64,
  offset: f64,
  fill: f64,
  missing: f64,
): void {
  for (let k: usize = 0; k < levels; k++) {
    const at = load<i32>(offsetsAt + 4 * k);
    let value = Number.NaN;
    if (at >= 0) value = elementBytes === 2 ? (load<i16>(from + 2 * at) as f64) : (load<f32>(from + 4 * at) as f64);
    store<f64>(to + 8 * k, value === fill || value === missing ? Number.NaN : value * scale + offset);
  }
}

/** How many int16 or float32 values at the start are surely within a range, NaN or a marker: a multiple of four. */
export function skipValid(
  at: usize,
  elementBytes: usize,
  count: usize,
  low: f32,
  high: f32,
  fill: f32,
  missing: f32,
): usize {
  const lows = f32x4.splat(low);
  const highs = f32x4.splat(high);
  const fills = f32x4.splat(fill);
  const missings = f32x4.splat(missing);
  let i: usize = 0;
  for (; i + 4 <= count; i += 4) {
    const four = loadFour(at + elementBytes * i, elementBytes);
    const outside = v128.or(f32x4.lt(four, lows), f32x4.gt(four, highs));
    if (v128.any_true(v128.andnot(outside, v128.or(f32x4.eq(four, fills), f32x4.eq(four, missings))))) break;
  }
  return i;
}

function decodeTwo(codes: v128, binary: v128, reference: v128, decimal: v128): v128 {
  return f32x4.demote_f64x2_zero(
    f64x2.mul(f64x2.add(f64x2.mul(f64x2.convert_low_i32x4_s(codes), binary), reference), decimal),
  );
}

/** GRIB's simple packing in 16 bits, as ERA5 has it: (code × binary + reference) × decimal, for `groups` of four. */
export function unpackGrib16(from: usize, to: usize, groups: usize, binary: f64, reference: f64, decimal: f64): void {
  const binaries = f64x2.splat(binary);
  const references = f64x2.splat(reference);
  const decimals = f64x2.splat(decimal);
  for (const end = to + 16 * groups; to < end; from += 8, to += 16) {
    const stored = v128.load16x4_u(from);
    const codes = v128.or(i16x8.shl(stored, 8), i16x8.shr_u(stored, 8));
    v128.store64_lane(to, decodeTwo(codes, binaries, references, decimals), 0);
    v128.store64_lane(to + 8, decodeTwo(i64x2.shuffle(codes, codes, 1, 1), binaries, references, decimals), 0);
  }
}
