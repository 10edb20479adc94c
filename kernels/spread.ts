// AssemblyScript. Interpolates four columns to the heights of a pass, and adds them to their sums.
import { addTo, all, exp2, log2, mad, ONE } from "./lanes";

/** The work area has the slots of each level, which src/io/reference/simd-plan.ts names, and then ten for each layer. */
export const LEVEL_BYTES: usize = 160;

const LAST_PLACE = memory.data<f32>([1.2e-7]);

/** Some quantities on one list of heights: one or two that are interpolated linearly, and up to two in their logarithms. */
@unmanaged
export class Pass {
  /** Slots, as bytes from the start of a level. Any coordinate but the altitude is a pressure. */
  coordinate: usize;
  linear: usize;
  /** These three are 0 if there is none. */
  secondLinear: usize;
  firstLog: usize;
  secondLog: usize;
  logs: i32;
  /** They ascend, so pressures are negated. The one before the first and the one after the last are infinite. */
  heightsAt: usize;
  /** Within a group's sums. For each height: a linear quantity, the count, the logarithmic ones, the other linear one. */
  sumsOffset: usize;
}

/** NaN where the level or its value is missing. */
function heightOf(level: usize, coordinate: usize, linear: usize): v128 {
  const x = v128.load(level + coordinate);
  const known = f32x4.add(v128.load(level), v128.load(level + linear));
  return v128.or(coordinate > 0 ? f32x4.neg(x) : x, f32x4.ne(known, known));
}

function storeLinear(to: usize, below: usize, perUnit: v128): void {
  v128.store(to, v128.load(below));
  v128.store(to, f32x4.mul(f32x4.sub(v128.load(below - LEVEL_BYTES), v128.load(below)), perUnit), 16);
}

function storeLogarithmic(to: usize, below: usize, perUnit: v128): void {
  v128.store(to, v128.load(below));
  v128.store(to, f32x4.mul(log2(f32x4.div(v128.load(below - LEVEL_BYTES), v128.load(below))), perUnit), 16);
}

/** Writes each layer's bottom and top, and each quantity's lowest value and slope. Done apart, no branch waits for them. */
function findSlopes(pass: Pass, workAt: usize, layersAt: usize): void {
  const coordinate = pass.coordinate;
  const linear = pass.linear;
  const secondLinear = pass.secondLinear;
  const firstLog = pass.firstLog;
  const secondLog = pass.secondLog;
  let top = heightOf(workAt, coordinate, linear);
  let isTopmost = i32x4.splat(-1);
  for (let below = workAt + LEVEL_BYTES; below < layersAt; below += LEVEL_BYTES) {
    const to = below - workAt + layersAt;
    const bottom = heightOf(below, coordinate, linear);
    const perUnit = f32x4.div(all(ONE), coordinate > 0 ? log2(f32x4.div(top, bottom)) : f32x4.sub(top, bottom));
    v128.store(to, bottom);
    // Only the topmost layer holds its upper edge.
    v128.store(to, f32x4.add(top, v128.and(isTopmost, f32x4.mul(f32x4.abs(top), all(LAST_PLACE)))), 16);
    storeLinear(to + 32, below + linear, perUnit);
    if (firstLog > 0) storeLogarithmic(to + 64, below + firstLog, perUnit);
    if (secondLog > 0) storeLogarithmic(to + 96, below + secondLog, perUnit);
    if (secondLinear > 0) storeLinear(to + 128, below + secondLinear, perUnit);
    isTopmost = f32x4.ne(top, top);
    top = bottom;
  }
}

/** Goes layer by layer from the ground up, and returns the lanes that reached any height. The work area has twice `levels`. */
export function spread(pass: Pass, workAt: usize, levels: usize, groupAt: usize): v128 {
  const layersAt = workAt + LEVEL_BYTES * levels;
  findSlopes(pass, workAt, layersAt);
  const lowest = pass.heightsAt;
  const logs = pass.logs;
  const isPressure = pass.coordinate > 0;
  const sumsAt = groupAt + pass.sumsOffset;
  const hasSecond = pass.secondLinear > 0;
  const scale: usize = 4 * (logs + (hasSecond ? 3 : 2));
  let first = lowest;
  let any = i32x4.splat(0);
  for (let layer = layersAt + LEVEL_BYTES * (levels - 1); layer > layersAt; layer -= LEVEL_BYTES) {
    const bottom = v128.load(layer);
    const top = v128.load(layer, 16);
    if (!v128.any_true(f32x4.lt(bottom, top))) continue;
    while (v128.any_true(f32x4.ge(all(first - 4), bottom))) first -= 4;
    let at = first;
    for (; v128.any_true(f32x4.lt(all(at), top)); at += 4) {
      const height = all(at);
      const inside = v128.and(f32x4.lt(height, top), f32x4.ge(height, bottom));
      const rise = v128.and(isPressure ? log2(f32x4.div(height, bottom)) : f32x4.sub(height, bottom), inside);
      const to = sumsAt + scale * (at - lowest);
      any = v128.or(any, inside);
      addTo(to, inside, mad(v128.load(layer, 48), rise, v128.load(layer, 32)));
      addTo(to + 16, inside, all(ONE));
      if (logs > 0)
        addTo(to + 32, inside, f32x4.mul(v128.load(layer, 64), exp2(f32x4.mul(v128.load(layer, 80), rise))));
      if (logs > 1)
        addTo(to + 48, inside, f32x4.mul(v128.load(layer, 96), exp2(f32x4.mul(v128.load(layer, 112), rise))));
      if (hasSecond) addTo(to + 4 * scale - 16, inside, mad(v128.load(layer, 144), rise, v128.load(layer, 128)));
    }
    first = at;
  }
  return any;
}
