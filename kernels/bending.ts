// AssemblyScript. What fillLayers in src/science/colocation/model-bending.ts does, for four columns at once in float32.
import { addTo, all, exp2, HALF, log2, mad, ONE } from "./lanes";
// biome-ignore lint/style/useImportType: AssemblyScript has no imports of types.
import { LEVEL_BYTES, Pass } from "./spread";

/** N to n − 1, ln 2, the least divisor of the Newton step, the limits of `exp2`, and BELOW_TOP_M. */
const NUMBERS = memory.data<f32>([1e-6, Math.LN2 as f32, 0.1, -100, 100, 5000]);
const REFRACTIVITY: usize = 32;

function impactOf(level: usize, radius: v128): v128 {
  const altitude = v128.load(level);
  return mad(f32x4.mul(all(NUMBERS), v128.load(level, REFRACTIVITY)), f32x4.add(radius, altitude), altitude);
}

/** Adds the fall of ln n across each layer above an edge, from the top down. Returns the lowest edge that was reached. */
function addFalls(edges: Pass, workAt: usize, levels: usize, groupAt: usize, radius: v128): v128 {
  const lowestAt = edges.heightsAt;
  const sumsAt = groupAt + edges.sumsOffset;
  let impactAbove = impactOf(workAt, radius);
  // The topmost layer goes on to the last edge.
  let top = f32x4.splat(Number.POSITIVE_INFINITY as f32);
  let lowest = top;
  let rising = i32x4.splat(-1);
  let logAbove = f32x4.splat(0);
  let at = lowestAt;
  for (let level = workAt + LEVEL_BYTES; level < workAt + LEVEL_BYTES * levels; level += LEVEL_BYTES) {
    const impact = impactOf(level, radius);
    rising = v128.and(rising, f32x4.lt(impact, impactAbove));
    if (!v128.any_true(rising)) break;
    const altitude = v128.load(level);
    const excess = f32x4.mul(all(NUMBERS), v128.load(level, REFRACTIVITY));
    const depth = f32x4.sub(v128.load(level - LEVEL_BYTES), altitude);
    const ratio = f32x4.div(v128.load(level - LEVEL_BYTES, REFRACTIVITY), v128.load(level, REFRACTIVITY));
    const binarySlope = f32x4.div(log2(ratio), depth);
    const slope = f32x4.mul(binarySlope, all(NUMBERS, 1));
    const shrink = f32x4.div(depth, f32x4.sub(impactAbove, impact));
    const bottom = v128.or(impact, v128.not(rising));
    while (v128.any_true(v128.and(rising, f32x4.lt(all(at + 4), top)))) at += 4;
    for (; v128.any_true(f32x4.ge(all(at), bottom)); at -= 4) {
      const edge = all(at);
      const inside = v128.and(f32x4.ge(edge, bottom), f32x4.lt(edge, top));
      const rise = v128.and(f32x4.mul(f32x4.sub(edge, bottom), shrink), inside);
      const power = f32x4.pmin(f32x4.pmax(f32x4.mul(binarySlope, rise), all(NUMBERS, 3)), all(NUMBERS, 4));
      const guess = f32x4.mul(excess, exp2(power));
      const lift = f32x4.mul(guess, f32x4.add(f32x4.add(radius, altitude), rise));
      const miss = f32x4.mul(slope, f32x4.sub(f32x4.sub(f32x4.sub(edge, altitude), rise), lift));
      const n = mad(guess, f32x4.div(miss, f32x4.pmax(mad(lift, slope, all(ONE)), all(NUMBERS, 2))), guess);
      const logIndex = f32x4.sub(n, f32x4.mul(f32x4.mul(n, n), all(HALF)));
      const to = sumsAt + 8 * (at - lowestAt);
      addTo(to, inside, f32x4.sub(logIndex, logAbove));
      addTo(to + 16, inside, all(ONE));
      logAbove = v128.bitselect(logIndex, logAbove, inside);
      lowest = v128.bitselect(edge, lowest, inside);
    }
    top = impactAbove = impact;
  }
  return lowest;
}

/** Also counts the heights of `angles` at which one can be given. Returns the lanes that reached any edge. */
export function addLayers(edges: Pass, angles: Pass, workAt: usize, levels: usize, groupAt: usize, radius: f32): v128 {
  const lowest = addFalls(edges, workAt, levels, groupAt, f32x4.splat(radius));
  const highest = f32x4.sub(v128.load(workAt), all(NUMBERS, 5));
  let to = groupAt + angles.sumsOffset + 16;
  for (let at = angles.heightsAt; v128.any_true(f32x4.le(all(at), highest)); at += 4, to += 32)
    addTo(to, v128.and(f32x4.ge(all(at), lowest), f32x4.le(all(at), highest)), all(ONE));
  return f32x4.lt(lowest, f32x4.splat(Number.POSITIVE_INFINITY as f32));
}
