// AssemblyScript. What src/science/colocation/column.ts does for the dry quantities, for four neighbouring columns at once in
// float32. src/io/reference/simd-sums.ts lays out the memory, and says what each address holds.

// V8 builds a vector constant anew wherever it is used, in four instructions. From memory it takes one.
const ONE = memory.data<f32>([1]);
const HALF = memory.data<f32>([0.5]);
/** k1, k4 / k1, and the constants of vapour pressure and virtual temperature. */
const AIR = memory.data<f32>([77.6, 3.73e5 / 77.6, 0.378, 0.622, 0.608]);
/** The open ranges of temperature, geopotential height and humidity. */
const POSSIBLE = memory.data<f32>([80, 2000, -3000, 200000, -0.001, 0.1]);
/** √½, then the series of 2 artanh s / (s ln 2) in s². */
const LOG2 = memory.data<f32>([
  Math.SQRT1_2 as f32,
  2.8853900818,
  0.9617966939,
  0.5770780164,
  0.4121985831,
  0.3205988979,
]);
/**
 * A number whose addition rounds a float32 to a whole one, which is then in its lowest bits. Then the Taylor series of
 * 2^f − 1, with its seventh term folded into the lower ones (Chebyshev economisation).
 */
const EXP2 = memory.data<f32>([
  12582912, 0.6931472066, 0.240226507, 0.0555032745, 0.0096181291, 0.0013400288, 0.0001540353,
]);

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

function all(table: usize, index: usize = 0): v128 {
  return v128.load32_splat(table + 4 * index);
}

/** a·x + b */
function mad(a: v128, x: v128, b: v128): v128 {
  return f32x4.add(f32x4.mul(a, x), b);
}

function isPossible(x: v128, index: usize): v128 {
  return v128.and(f32x4.gt(x, all(POSSIBLE, index)), f32x4.lt(x, all(POSSIBLE, index + 1)));
}

function log2(x: v128): v128 {
  // x = m·2^e with m from √½ to √2, and ln m = 2 artanh s.
  const e = i32x4.shr_s(i32x4.sub(x, all(LOG2)), 23);
  const m = i32x4.sub(x, i32x4.shl(e, 23));
  const s = f32x4.div(f32x4.sub(m, all(ONE)), f32x4.add(m, all(ONE)));
  const u = f32x4.mul(s, s);
  const series = mad(mad(mad(mad(all(LOG2, 5), u, all(LOG2, 4)), u, all(LOG2, 3)), u, all(LOG2, 2)), u, all(LOG2, 1));
  return mad(s, series, f32x4.convert_i32x4_s(e));
}

function exp2(x: v128): v128 {
  const rounded = f32x4.add(x, all(EXP2));
  const f = f32x4.sub(x, f32x4.sub(rounded, all(EXP2)));
  const g = f32x4.mul(f, f);
  const high = mad(g, all(EXP2, 6), mad(all(EXP2, 5), f, all(EXP2, 4)));
  const middle = mad(g, high, mad(all(EXP2, 3), f, all(EXP2, 2)));
  const change = mad(g, middle, f32x4.mul(f, all(EXP2, 1)));
  return i32x4.add(f32x4.add(change, all(ONE)), i32x4.shl(rounded, 23));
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
  let altitudeAbove = f32x4.splat(1e9);
  let pressureAbove = v128.load(columnAt + 3 * planeBytes);
  let excessAbove = f32x4.splat(0);
  let dryExcess = f32x4.splat(0);
  let sum = checksum;
  for (let k = 0; k < levels; k++) {
    const at = columnAt + (k as usize) * rowBytes;
    const t = v128.load(at);
    const z = v128.load(at + planeBytes);
    const given = humid ? v128.load(at + 2 * planeBytes) : f32x4.splat(0);
    const p = v128.load(at + 3 * planeBytes);
    humidAbove = v128.or(humidAbove, f32x4.eq(given, given));
    const q = v128.and(given, humidAbove);
    const total = f32x4.add(f32x4.add(t, z), f32x4.add(q, p));
    const present = f32x4.eq(total, total);
    const possible = v128.and(
      v128.and(isPossible(t, 0), isPossible(z, 2)),
      v128.and(isPossible(q, 4), f32x4.gt(p, f32x4.splat(0))),
    );
    sum = i32x4.add(v128.xor(i32x4.shl(sum, 5), i32x4.shr_u(sum, 27)), v128.and(present, i32x4.add(v128.xor(t, z), q)));
    unbroken = v128.and(unbroken, possible);
    const altitude = v128.or(
      f32x4.div(f32x4.mul(z, f32x4.splat(radius)), f32x4.sub(f32x4.splat(scaledRadius), z)),
      v128.not(possible),
    );
    faulty = v128.or(faulty, v128.or(v128.andnot(present, unbroken), f32x4.ge(altitude, altitudeAbove)));
    altitudeAbove = altitude;

    // Dry pressure is summed as its excess over the pressure, which is small and so loses little to rounding.
    const wet = f32x4.div(f32x4.mul(q, all(AIR, 1)), f32x4.mul(mad(all(AIR, 2), q, all(AIR, 3)), t));
    const wetness = f32x4.add(wet, all(ONE));
    const excess = f32x4.add(wet, f32x4.mul(f32x4.mul(q, all(AIR, 4)), wetness));
    dryExcess = f32x4.add(
      dryExcess,
      f32x4.mul(f32x4.mul(f32x4.add(excess, excessAbove), all(HALF)), f32x4.sub(p, pressureAbove)),
    );
    excessAbove = excess;
    pressureAbove = p;
    const dryPressure = f32x4.add(p, dryExcess);
    const weight = f32x4.mul(p, wetness);
    const to = workAt + 64 * k;
    v128.store(to, altitude);
    v128.store(to, f32x4.mul(t, f32x4.div(dryPressure, weight)), 16);
    v128.store(to, f32x4.div(f32x4.mul(weight, all(AIR)), t), 32);
    v128.store(to, dryPressure, 48);
  }
  checksum = sum;
  return !v128.any_true(v128.or(faulty, v128.not(humidAbove)));
}

/** Writes the slopes of each layer after the work area's levels. Done apart from `spread`, no branch waits for them. */
function findSlopes(): void {
  const slopes = 64 * levels;
  for (let below = workAt + 64; below < workAt + slopes; below += 64) {
    const above = below - 64;
    const perMetre = f32x4.div(all(ONE), f32x4.sub(v128.load(above), v128.load(below)));
    v128.store(below + slopes, f32x4.mul(f32x4.sub(v128.load(above, 16), v128.load(below, 16)), perMetre), 16);
    v128.store(below + slopes, f32x4.mul(log2(f32x4.div(v128.load(above, 32), v128.load(below, 32))), perMetre), 32);
    v128.store(below + slopes, f32x4.mul(log2(f32x4.div(v128.load(above, 48), v128.load(below, 48))), perMetre), 48);
  }
}

function addTo(at: usize, lanes: v128, value: v128): void {
  v128.store(at, f32x4.add(v128.load(at), v128.and(lanes, value)));
}

/** Adds the work area, layer by layer from the ground up, to the sums of the heights that each layer holds. */
function spread(groupAt: usize): void {
  const lowest = heightsAt;
  const work = workAt;
  const slopes: usize = 64 * levels;
  let first = lowest;
  let any = i32x4.splat(0);
  for (let below = work + slopes - 64; below > work; below -= 64) {
    const bottom = v128.load(below);
    let top = v128.load(below - 64);
    if (!v128.any_true(f32x4.lt(bottom, top))) continue;
    // Only the topmost layer holds its upper edge.
    if (below === work + 64) top = f32x4.add(top, f32x4.mul(f32x4.abs(top), f32x4.splat(1.2e-7)));
    // The heights before the first and beyond the last are infinite, and end the loops.
    while (v128.any_true(f32x4.ge(all(first - 4), bottom))) first -= 4;
    let at = first;
    for (; v128.any_true(f32x4.lt(all(at), top)); at += 4) {
      const height = all(at);
      const inside = v128.and(f32x4.lt(height, top), f32x4.ge(height, bottom));
      const rise = v128.and(f32x4.sub(height, bottom), inside);
      const to = groupAt + 16 * (at - lowest);
      any = v128.or(any, inside);
      addTo(to, inside, mad(v128.load(below + slopes, 16), rise, v128.load(below, 16)));
      addTo(to + 16, inside, f32x4.mul(v128.load(below, 32), exp2(f32x4.mul(v128.load(below + slopes, 32), rise))));
      addTo(to + 32, inside, f32x4.mul(v128.load(below, 48), exp2(f32x4.mul(v128.load(below + slopes, 48), rise))));
      addTo(to + 48, inside, all(ONE));
    }
    first = at;
  }
  reached = v128.or(reached, any);
}

/** Adds the groups of four columns from `group` to before `end`. Returns the first that it leaves to the plain version, or `end`. */
export function addGroups(group: i32, end: i32, radius: f32, scaledRadius: f32): i32 {
  for (; group < end; group++) {
    if (!derive(planesAt + 16 * group, radius, scaledRadius)) return group;
    findSlopes();
    spread(sumsAt + 64 * heights * group);
  }
  return end;
}

/** Adds the sums of a few groups, each column times its weight, to float64 totals in the same order. */
export function addWeighted(group: i32, count: i32, weightsAt: usize, totalsAt: usize): void {
  const groupBytes = 64 * heights;
  for (let entry = 0; entry < 4 * heights; entry++) {
    let at = sumsAt + group * groupBytes + 16 * entry;
    let sum = f32x4.splat(0);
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
