// AssemblyScript. What fillLayers in src/science/colocation/model-bending.ts does, for four columns at once in float32.
import { addTo, all, exp2, exp2Less1, HALF, log2Ratio, mad, ONE } from "./lanes";
// biome-ignore lint/style/useImportType: AssemblyScript has no imports of types.
import { LEVEL_BYTES, Pass, REFRACTIVITY } from "./spread";

/** N to n − 1, ln 2, the least divisor of the Newton step, the limits of `exp2`, BELOW_TOP_M and infinity. */
const NUMBERS = memory.data<f32>([1e-6, Math.LN2 as f32, 0.1, -100, 100, 5000, Number.POSITIVE_INFINITY as f32]);
const LANES = memory.data(16, 16);

function impactOf(level: usize, radius: v128): v128 {
  const altitude = v128.load(level);
  return mad(f32x4.mul(all(NUMBERS), v128.load(level, REFRACTIVITY)), f32x4.add(radius, altitude), altitude);
}

/** ln n after one Newton step from a guess of n − 1. */
function logIndexOf(guess: v128, room: v128, lift: v128): v128 {
  const divisor = f32x4.pmax(f32x4.add(lift, all(ONE)), all(NUMBERS, 2));
  const n = mad(guess, f32x4.div(f32x4.sub(room, lift), divisor), guess);
  return f32x4.sub(n, f32x4.mul(f32x4.mul(n, n), all(HALF)));
}

function leastOf(lanes: v128): i32 {
  const halves = i32x4.min_s(lanes, i32x4.shuffle(lanes, lanes, 2, 3, 0, 1));
  return min(i32x4.extract_lane(halves, 0), i32x4.extract_lane(halves, 1));
}

const LAST_EDGE: usize = 470;
/** The spacing of the edges changes only at a multiple of so many bytes. */
const EVEN_BYTES: usize = 160;
const FAR_M: f32 = 400;
/** There is an entry for each edge. Then as many follow, which count the columns that end at each. */
const ENDS: usize = 16 * (LAST_EDGE + 1);

/** Counts each column at the lowest edge that it reaches, which is not below `from`. Returns those edges. */
function countEnds(edges: Pass, from: usize, groupAt: usize, lowestImpact: v128): v128 {
  v128.store(LANES, lowestImpact);
  for (let lane: usize = 0; lane < 16; lane += 4) {
    let at = max(from, edges.heightsAt);
    while (load<f32>(at) < load<f32>(LANES + lane)) at += 4;
    store<f32>(LANES + lane, load<f32>(at));
    const to = groupAt + edges.sumsOffset + ENDS + 4 * (at - edges.heightsAt) + lane;
    if (at <= edges.heightsAt + 4 * LAST_EDGE) store<f32>(to, load<f32>(to) + 1);
  }
  return v128.load(LANES);
}

/** Adds the fall of ln n across the layer above each edge, from the top down. Returns the lowest edge that was reached. */
function addFalls(edges: Pass, workAt: usize, levels: usize, groupAt: usize, radius: v128): v128 {
  const lowestAt = edges.heightsAt;
  const origin = groupAt + edges.sumsOffset - 4 * lowestAt;
  let impactAbove = impactOf(workAt, radius);
  // The topmost layer goes on to the last edge.
  let top = f32x4.splat(Number.POSITIVE_INFINITY as f32);
  let rising = i32x4.splat(-1);
  let logAbove = f32x4.splat(0);
  // Numbers that are not negative are in the order of their bits, and those are compared at less cost.
  let lowestTop = load<i32>(NUMBERS, 24);
  let at = lowestAt + 4 * LAST_EDGE;
  let least = at;
  for (let level = workAt + LEVEL_BYTES; level < workAt + LEVEL_BYTES * levels; level += LEVEL_BYTES) {
    const impact = impactOf(level, radius);
    rising = v128.and(rising, f32x4.lt(impact, impactAbove));
    if (!v128.any_true(rising)) break;
    const altitude = v128.load(level);
    const depth = f32x4.sub(v128.load(level - LEVEL_BYTES), altitude);
    const logRatio = log2Ratio(v128.load(level - LEVEL_BYTES, REFRACTIVITY), v128.load(level, REFRACTIVITY));
    const perImpact = f32x4.div(logRatio, f32x4.sub(impactAbove, impact));
    const slope = f32x4.div(f32x4.mul(logRatio, all(NUMBERS, 1)), depth);
    const shrink = f32x4.div(depth, f32x4.sub(impactAbove, impact));
    const bottom = v128.or(impact, v128.not(rising));
    const bottomRadius = f32x4.add(radius, altitude);
    const bottomBits = i32x4.max_s(v128.bitselect(impact, all(NUMBERS, 6), rising), i32x4.splat(0));
    const lowestBottom = leastOf(bottomBits);
    const highestBottom = -leastOf(i32x4.neg(bottomBits));
    while (v128.any_true(v128.and(rising, f32x4.lt(all(at + 4), top)))) at += 4;
    while (load<i32>(at) >= lowestBottom) {
      const within = f32x4.sub(all(at), bottom);
      const fraction = exp2(f32x4.pmin(f32x4.pmax(f32x4.mul(perImpact, within), all(NUMBERS, 3)), all(NUMBERS, 4)));
      const rise = f32x4.mul(within, shrink);
      let guess = f32x4.mul(f32x4.mul(all(NUMBERS), v128.load(level, REFRACTIVITY)), fraction);
      // The two terms of the Newton step, each times the slope: n·r, and what the edge leaves for it.
      let lift = f32x4.mul(f32x4.mul(guess, slope), f32x4.add(bottomRadius, rise));
      let room = f32x4.mul(slope, f32x4.sub(f32x4.sub(all(at), altitude), rise));
      // Equal steps are equal factors, so this seldom starts afresh.
      const stepM = f32x4.sub(all(at - 4), all(at));
      const step = f32x4.mul(perImpact, stepM);
      const growth = exp2Less1(step);
      const factor = f32x4.mul(f32x4.add(growth, all(ONE)), mad(stepM, f32x4.div(shrink, bottomRadius), all(ONE)));
      const roomStep = f32x4.mul(f32x4.mul(slope, stepM), f32x4.sub(all(ONE), shrink));
      const isSteep = v128.any_true(v128.andnot(rising, f32x4.le(f32x4.abs(step), all(HALF))));
      // A column whose layer lies far below the edge would carry the error of that long way into it.
      const isFar = load<f32>(at) > reinterpret<f32>(lowestTop) + FAR_M;
      const evenBytes: usize = isSteep || at === lowestAt ? 4 : isFar ? EVEN_BYTES / 8 : EVEN_BYTES;
      const end = at - 4 - ((at - 4 - lowestAt) % evenBytes);
      const lastInAll = max(highestBottom, load<i32>(end + 4));
      while (at > end && load<i32>(at) >= lowestBottom) {
        // Most edges lie in the layer of every column.
        if (load<i32>(at) < lowestTop) {
          for (; load<i32>(at) >= lastInAll; at -= 4) {
            const logIndex = inline.always(logIndexOf(guess, room, lift));
            v128.store(origin + 4 * at, f32x4.add(v128.load(origin + 4 * at), f32x4.sub(logIndex, logAbove)));
            logAbove = logIndex;
            guess = mad(guess, growth, guess);
            lift = f32x4.mul(lift, factor);
            room = f32x4.add(room, roomStep);
          }
          if (at <= end || load<i32>(at) < lowestBottom) break;
        }
        const logIndex = inline.always(logIndexOf(guess, room, lift));
        const inside = v128.and(f32x4.ge(all(at), bottom), f32x4.lt(all(at), top));
        addTo(origin + 4 * at, inside, f32x4.sub(logIndex, logAbove));
        logAbove = v128.bitselect(logIndex, logAbove, inside);
        guess = mad(guess, growth, guess);
        lift = f32x4.mul(lift, factor);
        room = f32x4.add(room, roomStep);
        at -= 4;
      }
    }
    lowestTop = lowestBottom;
    top = v128.bitselect(impact, top, rising);
    impactAbove = impact;
    least = min(least, at);
  }
  return countEnds(edges, least, groupAt, top);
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
