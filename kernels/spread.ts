// AssemblyScript. Interpolates four columns to the heights of a pass, and adds them to their sums.
import { addTo, all, exp2, log2Ratio, mad, ONE } from "./lanes";

/** The work area has the slots of each level, which src/io/reference/simd-plan.ts names. */
export const LEVEL_BYTES: usize = 128;
/** In bytes from the altitude. */
export const DRY_TEMPERATURE: usize = 16;
export const REFRACTIVITY: usize = 32;
export const DRY_PRESSURE: usize = 48;
export const TEMPERATURE: usize = 64;
export const HUMIDITY: usize = 80;
export const PRESSURE: usize = 96;
export const GEOPOTENTIAL_HEIGHT: usize = 112;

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
  /** So far after each height stands how far the evenly spaced ones reach from it, both in bytes. */
  reachOffset: usize;
  /** For each level, the first height in the layer above it and the one after its last, as the group before had them. */
  guessesAt: usize;
}

/** Evenly spaced heights in one layer. Equal steps are equal factors, so only the first needs an exponential. */
@unmanaged
class Span {
  bottom: v128;
  top: v128;
  /** The first height and the step, as fractions of the layer. */
  fraction: v128;
  step: v128;
  /** For each logarithmic quantity, the factors from the bottom to the first height and of a step. */
  firstStart: v128;
  firstStep: v128;
  secondStart: v128;
  secondStep: v128;
  /** The level beneath. */
  below: usize;
  from: usize;
  to: usize;
}

const SPAN_BYTES: usize = 144;
/** Spans are collected, and then taken through each stage together, so that no branch waits for arithmetic. */
const SPANS = memory.data(64 * 144, 16);
const SPANS_END = SPANS + 64 * SPAN_BYTES;

/** NaN where the level or its value is missing. */
function heightOf(level: usize, coordinate: usize, linear: usize): v128 {
  const x = v128.load(level + coordinate);
  const known = f32x4.add(v128.load(level), v128.load(level + linear));
  return v128.or(coordinate > 0 ? f32x4.neg(x) : x, f32x4.ne(known, known));
}

/** The pressures that are wanted are often the model's own. */
function logFraction(pressure: v128, bottom: v128, top: v128): v128 {
  if (!v128.any_true(f32x4.ne(pressure, bottom))) return f32x4.splat(0);
  return f32x4.div(log2Ratio(pressure, bottom), log2Ratio(top, bottom));
}

function findFactors(slot: usize, offset: usize, end: usize): void {
  for (let at = SPANS; at < end; at += SPAN_BYTES) {
    const span = changetype<Span>(at);
    const below = span.below + slot;
    v128.store(at + offset, log2Ratio(v128.load(below - LEVEL_BYTES), v128.load(below)));
  }
  for (let at = SPANS; at < end; at += SPAN_BYTES) {
    const span = changetype<Span>(at);
    const logRatio = v128.load(at + offset);
    v128.store(at + offset, exp2(f32x4.mul(logRatio, span.fraction)));
    if (span.to - span.from > 4) v128.store(at + offset, exp2(f32x4.mul(logRatio, span.step)), 16);
  }
}

/** Returns the lanes that reached any height. */
function addSpans(pass: Pass, end: usize, groupAt: usize): v128 {
  const logs = pass.logs;
  if (logs > 0) findFactors(pass.firstLog, offsetof<Span>("firstStart"), end);
  if (logs > 1) findFactors(pass.secondLog, offsetof<Span>("secondStart"), end);
  const secondLinear = pass.secondLinear;
  const scale: usize = 4 * (logs + (secondLinear > 0 ? 3 : 2));
  const origin = groupAt + pass.sumsOffset - scale * pass.heightsAt;
  let any = i32x4.splat(0);
  for (let spanAt = SPANS; spanAt < end; spanAt += SPAN_BYTES) {
    const span = changetype<Span>(spanAt);
    const below = span.below;
    const base = v128.load(below + pass.linear);
    const change = f32x4.sub(v128.load(below + pass.linear - LEVEL_BYTES), base);
    let first = f32x4.mul(v128.load(below + pass.firstLog), span.firstStart);
    let second = f32x4.mul(v128.load(below + pass.secondLog), span.secondStart);
    let fraction = span.fraction;
    let at = span.from;
    let to = origin + scale * at;
    const last = span.to;
    do {
      const height = all(at);
      const inside = v128.and(f32x4.lt(height, span.top), f32x4.ge(height, span.bottom));
      any = v128.or(any, inside);
      addTo(to, inside, mad(change, fraction, base));
      addTo(to + 16, inside, all(ONE));
      if (logs > 0) {
        addTo(to + 32, inside, first);
        first = f32x4.mul(first, span.firstStep);
        if (logs > 1) {
          addTo(to + 48, inside, second);
          second = f32x4.mul(second, span.secondStep);
        }
      }
      to += 4 * scale;
      if (secondLinear > 0) {
        const own = v128.load(below + secondLinear);
        addTo(to - 16, inside, mad(f32x4.sub(v128.load(below + secondLinear - LEVEL_BYTES), own), fraction, own));
      }
      fraction = f32x4.add(fraction, span.step);
      at += 4;
    } while (at < last);
  }
  return any;
}

/** Goes layer by layer from the top down, and returns the lanes that reached any height. */
export function spread(pass: Pass, workAt: usize, levels: usize, groupAt: usize): v128 {
  const coordinate = pass.coordinate;
  const linear = pass.linear;
  let any = i32x4.splat(0);
  let spanAt = SPANS;
  let guess = pass.guessesAt;
  let bottom = heightOf(workAt, coordinate, linear);
  let top = f32x4.splat(Number.NaN as f32);
  for (let below = workAt + LEVEL_BYTES; below < workAt + LEVEL_BYTES * levels; below += LEVEL_BYTES, guess += 8) {
    // Only the topmost layer holds its upper edge.
    const lid = f32x4.add(bottom, v128.and(f32x4.ne(top, top), f32x4.mul(f32x4.abs(bottom), all(LAST_PLACE))));
    top = bottom;
    bottom = heightOf(below, coordinate, linear);
    if (!v128.any_true(f32x4.lt(bottom, top))) continue;
    let from = load<usize>(guess);
    let end = load<usize>(guess, 4);
    while (v128.any_true(f32x4.ge(all(from - 4), bottom))) from -= 4;
    while (!v128.any_true(f32x4.ge(all(from), bottom))) from += 4;
    while (v128.any_true(f32x4.lt(all(end), lid))) end += 4;
    while (!v128.any_true(f32x4.lt(all(end - 4), lid))) end -= 4;
    store<usize>(guess, from);
    store<usize>(guess, end, 4);
    while (from < end) {
      const span = changetype<Span>(spanAt);
      const height = all(from);
      const depth = f32x4.sub(top, bottom);
      span.bottom = bottom;
      span.top = lid;
      span.below = below;
      span.from = from;
      span.fraction = coordinate > 0 ? logFraction(height, bottom, top) : f32x4.div(f32x4.sub(height, bottom), depth);
      span.step = f32x4.div(f32x4.sub(all(from + 4), height), depth);
      // A column whose layer lies far above the height would carry the error of that long way into it.
      const isFar = v128.any_true(f32x4.gt(f32x4.sub(bottom, height), depth));
      from = isFar ? from + 4 : min(end, from + load<usize>(from + pass.reachOffset));
      span.to = from;
      spanAt += SPAN_BYTES;
      if (spanAt < SPANS_END) continue;
      any = v128.or(any, addSpans(pass, spanAt, groupAt));
      spanAt = SPANS;
    }
  }
  return v128.or(any, addSpans(pass, spanAt, groupAt));
}
