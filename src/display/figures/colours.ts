// Stepped colour scales. Every palette is ordered in lightness, from one end or from the middle, and has no red-green pair.
import { interpolateRdBu, interpolateViridis, interpolateYlGnBu, interpolateYlOrBr } from "d3-scale-chromatic";
import { decades, multiples, roundStep, tidy } from "./axes.js";

export interface ColourScale {
  /** Ascending. A step holds its lower edge, and the last step both. */
  edges: number[];
  /** One a step, as `#rrggbb`. */
  colours: string[];
  /** For what is below the first edge. There is none where nothing can be. */
  under?: string;
  over: string;
  /** Written beside the colour bar, with the unit. */
  label: string;
}

const PALETTES = {
  diverging: (t: number): string => interpolateRdBu(1 - t),
  sequential: interpolateViridis,
  spread: (t: number): string => interpolateYlOrBr(0.04 + 0.96 * t),
  count: (t: number): string => interpolateYlGnBu(0.06 + 0.94 * t),
};

/** `diverging` is for signed errors, `sequential` for means, and `spread` for what starts at zero. */
export type Palette = keyof typeof PALETTES;

/** A missing cell is this grey, and hatched. No palette has a grey. */
export const MISSING_COLOUR = "#c4c4c4";

/** For lines: of the set of Okabe and Ito, which colour-blind readers can tell apart. */
export const SERIES_COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];

function hex(colour: string): string {
  if (colour.startsWith("#")) return colour;
  return `#${(colour.match(/\d+/g) ?? []).map((part) => Number(part).toString(16).padStart(2, "0")).join("")}`;
}

/** A scale over any edges. The ends get the palette's extremes, set apart from the steps next to them. */
export function scaleOver(edges: number[], palette: Palette, label: string): ColourScale {
  const at = (t: number): string => hex(PALETTES[palette](t));
  const steps = edges.length - 1;
  const floored = palette === "spread" && edges[0] === 0;
  const [first, last] = [floored ? 0 : 0.07, 0.93];
  const colours = edges.slice(1).map((_, i) => at(first + ((last - first) * (i + 0.5)) / steps));
  return { edges, colours, ...(!floored && { under: at(0) }), over: at(1), label };
}

export function steppedScale(from: number, to: number, step: number, palette: Palette, label: string): ColourScale {
  return scaleOver(multiples(from, to, step), palette, label);
}

/** Round edges, evenly spread in the logarithm, that enclose two positive values. */
export function logEdges(low: number, high: number, most = 18): number[] {
  const choices = [[1, 1.5, 2, 3, 5, 7], [1, 2, 5], [1, 3], [1]].map((factors) => {
    const all = decades(low / 10, high * 10, factors);
    return all.slice(
      all.findLastIndex((edge) => edge <= low),
      all.findIndex((edge) => edge >= high && edge > low) + 1,
    );
  });
  return choices.find((edges) => edges.length <= most + 1) ?? choices[3];
}

/** The values at some fractions of the sorted finite values, or nothing if there are none. */
function quantiles(values: ArrayLike<number>, fractions: number[]): number[] | undefined {
  const sorted = Float64Array.from(values).filter(Number.isFinite).sort();
  return sorted.length ? fractions.map((fraction) => sorted[Math.round(fraction * (sorted.length - 1))]) : undefined;
}

/**
 * A scale that suits some values. Errors are scaled to 98 % of them, so that a few outliers fall into the marked ends.
 * With `log`, the steps are logarithmic if the values span more than a decade.
 */
export function fittedScale(values: ArrayLike<number>, palette: Palette, label: string, log = false): ColourScale {
  const signed = palette === "diverging";
  if (signed || palette === "spread") {
    const sizes = Float64Array.from(values, Math.abs).filter((size) => size > 0);
    const [low, high] = quantiles(sizes, [0.1, 0.98]) ?? [1, 1];
    if (log && high > 10 * low) {
      const edges = logEdges(Math.max(low, high / 1e5), high, signed ? 8 : 16);
      return scaleOver([...(signed ? edges.map((edge) => -edge).reverse() : []), 0, ...edges], palette, label);
    }
    const step = roundStep(high / (signed ? 10 : 16));
    const limit = tidy(Math.ceil(high / step) * step);
    return steppedScale(signed ? -limit : 0, limit, step, palette, label);
  }
  const [low, high] = quantiles(values, [0, 1]) ?? [0, 1];
  if (log && high > 0 && high > 10 * low) {
    const positive = Float64Array.from(values).filter((value) => value > 0);
    const least = Math.max(quantiles(positive, [0.01])?.[0] ?? 0, high / 1e8);
    return scaleOver(logEdges(least, high), palette, label);
  }
  const step = roundStep(Math.max((high - low) / 20, Math.abs(high) * 1e-4) || 1);
  const from = Math.floor(low / step) * step;
  return steppedScale(from, Math.max(from + step, Math.ceil(high / step) * step), step, palette, label);
}

/** Nothing for a missing value. Products hold float32, so an edge such as −0.3 is compared as float32. */
export function colourOf({ edges, colours, under, over }: ColourScale, value: number): string | undefined {
  if (Number.isNaN(value)) return undefined;
  const single = Math.fround(value);
  if (single > Math.fround(edges[edges.length - 1])) return over;
  const step = edges.findLastIndex((edge) => single >= Math.fround(edge));
  return step < 0 ? (under ?? colours[0]) : colours[Math.min(step, colours.length - 1)];
}
