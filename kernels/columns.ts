// AssemblyScript. What src/reference/column.ts does for the dry quantities, for four neighbouring columns at once in
// float32. src/reference/simd-sums.ts lays out the memory, and says what each address holds.

const K1: f32 = 77.6;
const K4_OVER_K1: f32 = 3.73e5 / 77.6;
/** Adding this rounds a float32 to a whole number, which is then found in its lowest bits. */
const ROUNDER: f32 = 12582912;

let levels: i32 = 0;
let heights: i32 = 0;
let planeBytes: usize = 0;
let rowBytes: usize = 0;
let heightsAt: usize = 0;
let workAt: usize = 0;
let planesAt: usize = 0;
let sumsAt: usize = 0;
let humid = false;
let checksum = i32x4.splat(0);
let reached = i32x4.splat(0);

export function configure(
  levelCount: i32,
  heightCount: i32,
  stride: i32,
  hasHumidity: bool,
  heightsAddress: usize,
  workAddress: usize,
  planesAddress: usize,
  sumsAddress: usize,
): void {
  levels = levelCount;
  heights = heightCount;
  rowBytes = 4 * stride;
  planeBytes = rowBytes * levelCount;
  humid = hasHumidity;
  heightsAt = heightsAddress;
  workAt = workAddress;
  planesAt = planesAddress;
  sumsAt = sumsAddress;
}

function all(x: f32): v128 {
  return f32x4.splat(x);
}

/** a·x + b */
function mad(a: v128, x: v128, b: f32): v128 {
  return f32x4.add(f32x4.mul(a, x), f32x4.splat(b));
}

function between(x: v128, low: f32, high: f32): v128 {
  return v128.and(f32x4.gt(x, all(low)), f32x4.lt(x, all(high)));
}

function log2(x: v128): v128 {
  // x = m·2^e with m from √½ to √2, and ln m = 2 artanh s.
  const e = i32x4.shr_s(i32x4.sub(x, i32x4.splat(0x3f3504f3)), 23);
  const m = i32x4.sub(x, i32x4.shl(e, 23));
  const s = f32x4.div(f32x4.sub(m, all(1)), f32x4.add(m, all(1)));
  const u = f32x4.mul(s, s);
  const series = mad(
    mad(mad(mad(all(0.3205988979), u, 0.4121985831), u, 0.5770780164), u, 0.9617966939),
    u,
    2.8853900818,
  );
  return f32x4.add(f32x4.convert_i32x4_s(e), f32x4.mul(s, series));
}

function exp2(x: v128): v128 {
  const rounded = f32x4.add(x, all(ROUNDER));
  const f = f32x4.sub(x, f32x4.sub(rounded, all(ROUNDER)));
  const g = f32x4.mul(f, f);
  // The Taylor series of 2^f, with its seventh term folded into the lower ones (Chebyshev economisation).
  const high = f32x4.add(mad(all(0.0013400288), f, 0.0096181291), f32x4.mul(g, all(0.0001540353)));
  const middle = f32x4.add(mad(all(0.0555032745), f, 0.240226507), f32x4.mul(g, high));
  const change = f32x4.add(f32x4.mul(f, all(0.6931472066)), f32x4.mul(g, middle));
  return i32x4.add(f32x4.add(change, all(1)), i32x4.shl(rounded, 23));
}

/**
 * Writes altitude, dry temperature, refractivity and dry pressure of each level to the work area. Returns false if a
 * column needs the plain version: it has an impossible value, a hole, no humidity at all, or heights out of order.
 */
function derive(columnAt: usize, radius: f32, scaledRadius: f32): bool {
  const everyLane = i32x4.splat(-1);
  let unbroken = everyLane;
  let faulty = i32x4.splat(0);
  let humidAbove = humid ? i32x4.splat(0) : everyLane;
  let altitudeAbove = all(1e9);
  let pressureAbove = v128.load(columnAt + 3 * planeBytes);
  let excessAbove = all(0);
  let dryExcess = all(0);
  let sum = checksum;
  for (let k = 0; k < levels; k++) {
    const at = columnAt + (k as usize) * rowBytes;
    const t = v128.load(at);
    const z = v128.load(at + planeBytes);
    const given = humid ? v128.load(at + 2 * planeBytes) : all(0);
    const p = v128.load(at + 3 * planeBytes);
    humidAbove = v128.or(humidAbove, f32x4.eq(given, given));
    const q = v128.and(given, humidAbove);
    const total = f32x4.add(f32x4.add(t, z), f32x4.add(q, p));
    const present = f32x4.eq(total, total);
    const possible = v128.and(
      v128.and(between(t, 80, 2000), between(z, -3000, 200000)),
      v128.and(between(q, -0.001, 0.1), f32x4.gt(p, all(0))),
    );
    sum = i32x4.add(v128.xor(i32x4.shl(sum, 5), i32x4.shr_u(sum, 27)), v128.and(present, i32x4.add(v128.xor(t, z), q)));
    unbroken = v128.and(unbroken, possible);
    const altitude = v128.or(f32x4.div(f32x4.mul(z, all(radius)), f32x4.sub(all(scaledRadius), z)), v128.not(possible));
    faulty = v128.or(faulty, v128.or(v128.andnot(present, unbroken), f32x4.ge(altitude, altitudeAbove)));
    altitudeAbove = altitude;

    // Dry pressure is summed as its excess over the pressure, which is small and so loses little to rounding.
    const wet = f32x4.div(f32x4.mul(q, all(K4_OVER_K1)), f32x4.mul(mad(all(0.378), q, 0.622), t));
    const wetness = f32x4.add(wet, all(1));
    const excess = f32x4.add(wet, f32x4.mul(f32x4.mul(q, all(0.608)), wetness));
    dryExcess = f32x4.add(
      dryExcess,
      f32x4.mul(f32x4.mul(f32x4.add(excess, excessAbove), all(0.5)), f32x4.sub(p, pressureAbove)),
    );
    excessAbove = excess;
    pressureAbove = p;
    const dryPressure = f32x4.add(p, dryExcess);
    const weight = f32x4.mul(p, wetness);
    const to = workAt + 64 * k;
    v128.store(to, altitude);
    v128.store(to, f32x4.mul(t, f32x4.div(dryPressure, weight)), 16);
    v128.store(to, f32x4.div(f32x4.mul(weight, all(K1)), t), 32);
    v128.store(to, dryPressure, 48);
  }
  checksum = sum;
  return !v128.any_true(v128.or(faulty, v128.not(humidAbove)));
}

function heightAt(m: i32): v128 {
  return v128.load32_splat(heightsAt + 4 * m);
}

/** Adds the work area, layer by layer from the ground up, to the sums of the heights that each layer holds. */
function spread(groupAt: usize): void {
  let first = 0;
  let any = i32x4.splat(0);
  for (let k = levels - 1; k > 0; k--) {
    const below = workAt + 64 * k;
    const above = below - 64;
    const bottom = v128.load(below);
    const top = v128.load(above);
    if (!v128.any_true(f32x4.lt(bottom, top))) continue;
    while (first > 0 && v128.any_true(f32x4.ge(heightAt(first - 1), bottom))) first--;
    while (first < heights && !v128.any_true(f32x4.ge(heightAt(first), bottom))) first++;
    // A height beyond the last is infinite, and ends the loops.
    if (!v128.any_true(f32x4.le(heightAt(first), top))) continue;
    // Only the topmost layer holds its upper edge.
    const limit = k === 1 ? f32x4.add(top, f32x4.mul(f32x4.abs(top), all(1.2e-7))) : top;
    const perMetre = f32x4.div(all(1), f32x4.sub(top, bottom));
    const t = v128.load(below, 16);
    const n = v128.load(below, 32);
    const p = v128.load(below, 48);
    const tSlope = f32x4.mul(f32x4.sub(v128.load(above, 16), t), perMetre);
    const nSlope = f32x4.mul(log2(f32x4.div(v128.load(above, 32), n)), perMetre);
    const pSlope = f32x4.mul(log2(f32x4.div(v128.load(above, 48), p)), perMetre);
    for (let m = first; ; m++) {
      const height = heightAt(m);
      const under = f32x4.lt(height, limit);
      if (!v128.any_true(under)) break;
      const inside = v128.and(under, f32x4.ge(height, bottom));
      const rise = v128.and(f32x4.sub(height, bottom), inside);
      const to = groupAt + 64 * m;
      any = v128.or(any, inside);
      v128.store(to, f32x4.add(v128.load(to), v128.and(inside, f32x4.add(t, f32x4.mul(tSlope, rise)))));
      v128.store(to, f32x4.add(v128.load(to, 16), v128.and(inside, f32x4.mul(n, exp2(f32x4.mul(nSlope, rise))))), 16);
      v128.store(to, f32x4.add(v128.load(to, 32), v128.and(inside, f32x4.mul(p, exp2(f32x4.mul(pSlope, rise))))), 32);
      v128.store(to, f32x4.add(v128.load(to, 48), v128.and(inside, all(1))), 48);
    }
  }
  reached = v128.or(reached, any);
}

/** Adds the groups of four columns from `group` to before `end`. Returns the first that it leaves to the plain version, or `end`. */
export function addGroups(group: i32, end: i32, radius: f32, scaledRadius: f32): i32 {
  for (; group < end; group++) {
    if (!derive(planesAt + 16 * group, radius, scaledRadius)) return group;
    spread(sumsAt + 64 * heights * group);
  }
  return end;
}

/** Adds the sums of a few groups, each column times its weight, to float64 totals in the same order. */
export function addWeighted(group: i32, count: i32, weightsAt: usize, totalsAt: usize): void {
  const groupBytes = 64 * heights;
  for (let entry = 0; entry < 4 * heights; entry++) {
    let at = sumsAt + group * groupBytes + 16 * entry;
    let sum = all(0);
    for (let i = 0; i < count; i++, at += groupBytes)
      sum = f32x4.add(sum, f32x4.mul(v128.load(at), v128.load(weightsAt + 16 * i)));
    const pair = f64x2.add(f64x2.promote_low_f32x4(sum), f64x2.promote_low_f32x4(i64x2.shuffle(sum, sum, 1, 1)));
    const to = totalsAt + 8 * entry;
    store<f64>(to, load<f64>(to) + f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1));
  }
}

/** Whether any column has reached a height since the last call. */
export function takeReached(): bool {
  const any = v128.any_true(reached);
  reached = i32x4.splat(0);
  return any;
}

/** A checksum of the values met since the last call. */
export function takeChecksum(): i32 {
  const sum = checksum;
  checksum = i32x4.splat(0);
  return (
    i32x4.extract_lane(sum, 0) +
    3 * i32x4.extract_lane(sum, 1) +
    5 * i32x4.extract_lane(sum, 2) +
    7 * i32x4.extract_lane(sum, 3)
  );
}
