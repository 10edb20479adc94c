// AssemblyScript. What src/science/colocation/column.ts does for the full-field sums, for four neighbouring columns at once
// in float32. src/io/reference/simd-plan.ts plans the passes, and simd-sums.ts lays out the memory.
import { addLayers } from "./bending";
import { all, HALF, mad, ONE } from "./lanes";
// biome-ignore lint/style/useImportType: AssemblyScript has no imports of types.
import {
  DRY_PRESSURE,
  DRY_TEMPERATURE,
  GEOPOTENTIAL_HEIGHT,
  HUMIDITY,
  LEVEL_BYTES,
  Pass,
  PRESSURE,
  REFRACTIVITY,
  spread,
  TEMPERATURE,
} from "./spread";
import { addTropopauses, findTropopauses } from "./tropopause";

/** k1, k4 / k1, and the constants of vapour pressure and virtual temperature. */
const AIR = memory.data<f32>([77.6, 3.73e5 / 77.6, 0.378, 0.622, 0.608]);
/** The open ranges of temperature, geopotential height and humidity. */
const POSSIBLE = memory.data<f32>([80, 2000, -3000, 200000, -0.001, 0.1]);

let levels: i32 = 0;
let planeBytes: usize = 0;
let rowBytes: usize = 0;
let groupBytes: usize = 0;
let passesAt: usize = 0;
let passes: usize = 0;
let bends = false;
let tropopauses = false;
let tiesAreTrue = false;
let further = false;
let workAt: usize = 0;
let planesAt: usize = 0;
let placesAt: usize = 0;
let humid = false;
let checksum = i32x4.splat(0);
let reached = i32x4.splat(0);

/**
 * With bending angles, two passes follow the `passCount` others: the edges of the layers, and the angles' own heights.
 * The tropopauses take the first entries. `placesAddress` lists for each group where its sums are, which neighbours share.
 */
export function configure(
  levelCount: i32,
  stride: i32,
  hasHumidity: bool,
  passCount: usize,
  hasBending: bool,
  hasTropopauses: bool,
  keepsTemperaturesApart: bool,
  entries: usize,
  passesAddress: usize,
  workAddress: usize,
  planesAddress: usize,
  placesAddress: usize,
): void {
  levels = levelCount;
  rowBytes = 4 * stride;
  planeBytes = rowBytes * levelCount;
  groupBytes = 16 * entries;
  humid = hasHumidity;
  passes = passCount;
  bends = hasBending;
  tropopauses = hasTropopauses;
  tiesAreTrue = keepsTemperaturesApart;
  passesAt = passesAddress;
  workAt = workAddress;
  further = tropopauses || passes > 1 || passAt(0).secondLinear > 0;
  planesAt = planesAddress;
  placesAt = placesAddress;
}

function passAt(index: usize): Pass {
  return changetype<Pass>(passesAt + offsetof<Pass>() * index);
}

function sumsOf(group: i32): usize {
  return load<usize>(placesAt + 4 * group);
}

function isPossible(x: v128, index: usize): v128 {
  return v128.and(f32x4.gt(x, all(POSSIBLE, index)), f32x4.lt(x, all(POSSIBLE, index + 1)));
}

/**
 * Copies each level to the work area, with its altitude. Returns false if a column needs the plain version: it has an
 * impossible value, a hole, no humidity at all, or heights out of order.
 */
function gather(columnAt: usize, radius: f32, scaledRadius: f32): bool {
  const everyLane = i32x4.splat(-1);
  let unbroken = everyLane;
  let faulty = i32x4.splat(0);
  let humidAbove = i32x4.splat(0);
  let altitudeAbove = f32x4.splat(1e9);
  let sum = checksum;
  const plane = planeBytes;
  const row = rowBytes;
  const end = workAt + LEVEL_BYTES * levels;
  for (let at = columnAt, to = workAt; to < end; at += row, to += LEVEL_BYTES) {
    const t = v128.load(at);
    const z = v128.load(at + plane);
    const given = v128.load(at + 2 * plane);
    const p = v128.load(at + 3 * plane);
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
    v128.store(to, altitude);
    v128.store(to, t, TEMPERATURE);
    v128.store(to, q, HUMIDITY);
    v128.store(to, p, PRESSURE);
    v128.store(to, z, GEOPOTENTIAL_HEIGHT);
  }
  checksum = sum;
  return !v128.any_true(v128.or(faulty, v128.not(humidAbove)));
}

/** Fills the slots of the dry quantities. */
function deriveDry(): void {
  let pressureAbove = v128.load(workAt, PRESSURE);
  let excessAbove = f32x4.splat(0);
  let dryExcess = f32x4.splat(0);
  for (let to = workAt, end = workAt + LEVEL_BYTES * levels; to < end; to += LEVEL_BYTES) {
    const t = v128.load(to, TEMPERATURE);
    const q = v128.load(to, HUMIDITY);
    const p = v128.load(to, PRESSURE);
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
    v128.store(to, f32x4.mul(t, f32x4.div(dryPressure, weight)), DRY_TEMPERATURE);
    v128.store(to, f32x4.div(f32x4.mul(weight, all(AIR)), t), REFRACTIVITY);
    v128.store(to, dryPressure, DRY_PRESSURE);
  }
}

/**
 * For further quantities. Returns false if a column's pressures are out of order, or a single level has values or at most
 * one has humidity, which then makes no layer.
 */
function checkFurther(columnAt: usize): bool {
  const missing = f32x4.splat(Number.NaN as f32);
  let faulty = i32x4.splat(0);
  let known = i32x4.splat(0);
  let humidKnown = i32x4.splat(0);
  let pressureAbove = missing;
  for (let k = 0; k < levels; k++) {
    const at = columnAt + (k as usize) * rowBytes;
    const to = workAt + LEVEL_BYTES * k;
    // Air that is only taken to be dry has no humidity to compare with.
    const q = humid ? v128.load(at + 2 * planeBytes) : missing;
    const p = v128.load(at + 3 * planeBytes);
    const present = f32x4.eq(v128.load(to), v128.load(to));
    known = i32x4.sub(known, present);
    humidKnown = i32x4.sub(humidKnown, v128.and(present, f32x4.eq(q, q)));
    faulty = v128.or(faulty, v128.and(present, f32x4.le(p, pressureAbove)));
    pressureAbove = p;
    v128.store(to, q, HUMIDITY);
  }
  const one = i32x4.splat(1);
  const single = v128.and(i32x4.ge_s(known, one), i32x4.le_s(humid ? humidKnown : known, one));
  return !v128.any_true(v128.or(faulty, single));
}

/**
 * Adds the groups of four columns from `group` to before `end`. Returns the first that it leaves to the plain version, or
 * `end`. The radii are gravity's, the same times g/g0, and that of the ellipsoid's curvature. The search for a
 * tropopause starts at `floorM`.
 */
export function addGroups(
  group: i32,
  end: i32,
  radius: f32,
  scaledRadius: f32,
  curvatureRadius: f32,
  floorM: f32,
): i32 {
  for (; group < end; group++) {
    const columnAt = planesAt + 16 * group;
    if (!gather(columnAt, radius, scaledRadius)) return group;
    deriveDry();
    if (further && !checkFurther(columnAt)) return group;
    if (tropopauses && !findTropopauses(workAt, levels, floorM, tiesAreTrue)) return group;
    const groupAt = sumsOf(group);
    if (tropopauses) addTropopauses(groupAt);
    for (let i: usize = 0; i < passes; i++) reached = v128.or(reached, spread(passAt(i), workAt, levels, groupAt));
    if (bends)
      reached = v128.or(
        reached,
        addLayers(passAt(passes), passAt(passes + 1), workAt, levels, groupAt, curvatureRadius),
      );
  }
  return end;
}

/** Lanes 0 and 2, and lanes 1 and 3, in float64. */
function halved(sum: v128): v128 {
  return f64x2.add(f64x2.promote_low_f32x4(sum), f64x2.promote_low_f32x4(i64x2.shuffle(sum, sum, 1, 1)));
}

/** Adds the sums of four groups, each lane times its weight and all times `scale`, to float64 totals in the same order. */
export function addWeighted(
  first: i32,
  second: i32,
  third: i32,
  fourth: i32,
  weightsAt: usize,
  scale: f64,
  totalsAt: usize,
): void {
  // A group that is given again only fills the list.
  const none = f32x4.splat(0);
  const scales = f64x2.splat(scale);
  const a = sumsOf(first);
  const b = sumsOf(second);
  const c = sumsOf(third);
  const d = sumsOf(fourth);
  const wa = v128.load(weightsAt + 16 * first);
  const wb = second === first ? none : v128.load(weightsAt + 16 * second);
  const wc = third === first ? none : v128.load(weightsAt + 16 * third);
  const wd = fourth === first ? none : v128.load(weightsAt + 16 * fourth);
  for (let i: usize = 0, end = groupBytes, to = totalsAt; i < end; i += 32, to += 16) {
    let one = mad(v128.load(b + i), wb, f32x4.mul(v128.load(a + i), wa));
    let next = mad(v128.load(b + i, 16), wb, f32x4.mul(v128.load(a + i, 16), wa));
    one = halved(mad(v128.load(d + i), wd, mad(v128.load(c + i), wc, one)));
    next = halved(mad(v128.load(d + i, 16), wd, mad(v128.load(c + i, 16), wc, next)));
    const both = f64x2.add(i64x2.shuffle(one, next, 0, 2), i64x2.shuffle(one, next, 1, 3));
    v128.store(to, f64x2.add(v128.load(to), f64x2.mul(both, scales)));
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
