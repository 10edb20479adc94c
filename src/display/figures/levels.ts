// The edges of a colour scale: round numbers that fit some values, or those that the user asks for.
import { decades, multiples, roundStep, tidy } from "./axes.js";
import type { Palette } from "./colours.js";
import type { ScaleChoice } from "./look.js";

/** Round edges, evenly spread in the logarithm, that enclose two positive values. */
function logEdges(low: number, high: number, most: number, whole = false): number[] {
  const choices = [whole ? [1, 2, 3, 5] : [1, 1.5, 2, 3, 5, 7], [1, 2, 5], [1, 3], [1]].map((factors) => {
    const all = decades(low / 10, high * 10, factors);
    return all.slice(
      all.findLastIndex((edge) => edge <= low),
      all.findIndex((edge) => edge >= high && edge > low) + 1,
    );
  });
  return choices.find((edges) => edges.length <= most + 1) ?? choices[3];
}

function linearEdges(low: number, high: number, most: number, leastStep = 0): number[] {
  const step = roundStep(Math.max((high - low) / most, Math.abs(high) * 1e-4, leastStep) || 1);
  const from = Math.floor(low / step + 1e-6) * step;
  return multiples(from, Math.max(from + step, Math.ceil(high / step - 1e-6) * step), step);
}

/** The values at some fractions of the sorted finite values, or nothing if there are none. */
function quantiles(values: Float64Array, fractions: number[]): number[] | undefined {
  const sorted = values.filter(Number.isFinite).sort();
  return sorted.length ? fractions.map((fraction) => sorted[Math.round(fraction * (sorted.length - 1))]) : undefined;
}

/**
 * A few outliers fall into the marked ends: 5 % of errors and differences, and 1 % of means.
 * With `log`, the steps are logarithmic if the values span more than a decade.
 */
function fittedEdges(values: Float64Array, palette: Palette, log: boolean, steps?: number): number[] {
  const sizes = values.map(Math.abs).filter((size) => size > 0);
  if (palette === "diverging") {
    const [low, typical, large] = quantiles(sizes, [0.1, 0.5, 0.95]) ?? [1, 1, 1];
    // A bias that is the same everywhere would otherwise be drawn in the darkest colours.
    const high = Math.max(large, 1.6 * typical);
    const most = Math.ceil((steps ?? 20) / 2);
    const side =
      log && high > 10 * low
        ? logEdges(Math.max(low, high / 1e5), high, most - 1)
        : linearEdges(0, high, most).slice(1);
    return [...side.map((edge) => -edge).reverse(), 0, ...side];
  }
  if (palette === "count") {
    const [low, high] = quantiles(sizes, [0.05, 1]) ?? [1, 2];
    if (high > 5 * low && high > 20) return logEdges(1, Math.min(high, 1e12), steps ?? 16, true);
    return [...new Set([1, ...linearEdges(low, Math.max(2, high), steps ?? 16, 1).filter((edge) => edge > 1)])];
  }
  if (palette === "spread") {
    const [low, high] = quantiles(sizes, [0.02, 0.97]) ?? [1, 1];
    if (log && high > 10 * low) return [0, ...logEdges(Math.max(low, high / 1e5), high, steps ?? 16)];
    // Finer steps, or a narrower range, would draw the noise of the estimate.
    const margin = Math.max(0, (0.3 * high - (high - low)) / 2);
    return linearEdges(
      low < high / 3 || low === high ? 0 : low - margin,
      high + margin,
      steps ?? 12,
      steps ? 0 : high / 24,
    );
  }
  const [low, high] = quantiles(values, [0.005, 0.995]) ?? [0, 1];
  if (!(log && high > 0 && high > 10 * low)) return linearEdges(low, high, steps ?? 24);
  const least =
    quantiles(
      values.filter((value) => value > 0),
      [0.005],
    )?.[0] ?? 0;
  return logEdges(Math.max(least, high / 1e8), high, steps ?? 18);
}

/** From one end to the other exactly, in round steps where some fit. */
function edgesBetween([from, to]: readonly [number, number], log: boolean, steps?: number): number[] {
  if (log && from > 0 && to > 10 * from) {
    return [from, ...logEdges(from, to, steps ?? 18).filter((edge) => edge > from && edge < to), to];
  }
  const isRound = (count: number): boolean =>
    /^(1|2|2\.5|3|4|5)e/.test(tidy((to - from) / count).toExponential()) &&
    Number.isInteger(tidy((from * count) / (to - from)));
  const count = steps ?? [20, 18, 16, 14, 12, 10, 15, 22, 24, 13, 11, 17, 19, 21, 9, 8, 7, 6].find(isRound) ?? 10;
  return Array.from({ length: count + 1 }, (_, i) => tidy((from * (count - i) + to * i) / count) + 0);
}

export function edgesFor(
  values: ArrayLike<number>,
  palette: Palette,
  log: boolean,
  { range, levels }: ScaleChoice,
): number[] {
  if (typeof levels === "object") return [...levels];
  return range ? edgesBetween(range, log, levels) : fittedEdges(Float64Array.from(values), palette, log, levels);
}
