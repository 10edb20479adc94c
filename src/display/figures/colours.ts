// Stepped colour scales. The palettes are ColorBrewer's: ordered in lightness, and safe for colour-blind readers.
import { interpolateRdBu, interpolateRdYlBu, interpolateYlGnBu, interpolateYlOrBr } from "d3-scale-chromatic";
import { multiples } from "./axes.js";
import { INK } from "./svg.js";

const PALETTES = {
  diverging: (t: number): string => interpolateRdBu(0.97 - 0.94 * t),
  temperature: (t: number): string => interpolateRdYlBu(1 - t),
  sequential: (t: number): string => interpolateYlGnBu(0.02 + 0.88 * t),
  spread: (t: number): string => interpolateYlOrBr(0.04 + 0.92 * t),
  count: (t: number): string => interpolateYlGnBu(0.06 + 0.94 * t),
};

/** `diverging` is for what has a sign, `spread` for the size of an error, and `sequential` for other means. */
export type Palette = keyof typeof PALETTES;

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
  palette: Palette;
  /** Contours are interpolated in the logarithm. */
  log?: boolean;
}

/** A missing cell is this grey, and hatched. No palette has a grey. */
export const MISSING_COLOUR = "#d6d6d6";

/** For lines: of the set of Okabe and Ito, which colour-blind readers can tell apart. */
export const SERIES_COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];

function hex(colour: string): string {
  return `#${(colour.match(/\d+/g) ?? []).map((part) => Number(part).toString(16).padStart(2, "0")).join("")}`;
}

/** A scale over any edges. Its ends are set apart from the steps next to them. A diverging one is palest at zero. */
export function scaleOver(edges: number[], palette: Palette, label: string): ColourScale {
  const at = (t: number): string => hex(PALETTES[palette](t));
  const middles = edges.slice(1).map((edge, i) => (edges[i] + edge) / 2);
  if (palette === "diverging") {
    const [below, above] = [middles.filter((one) => one < 0).length, middles.filter((one) => one > 0).length];
    const [zero, side] = [(below + middles.length - above) / 2, Math.max(below, above) + 1];
    const step = (i: number): string => at(0.5 + (i + 0.5 - zero) / side / 2);
    return {
      edges,
      colours: middles.map((_, i) => step(i)),
      under: step(-1.5),
      over: step(middles.length + 0.5),
      label,
      palette,
    };
  }
  const floored = palette === "spread" && edges[0] === 0;
  const [first, last] = [floored ? 0 : 0.07, 0.93];
  const colours = middles.map((_, i) => at(first + ((last - first) * (i + 0.5)) / middles.length));
  const under = palette === "count" ? "#ffffff" : at(0);
  return { edges, colours, ...(!floored && { under }), over: at(1), label, palette };
}

export function steppedScale(from: number, to: number, step: number, palette: Palette, label: string): ColourScale {
  return scaleOver(multiples(from, to, step), palette, label);
}

/** Nothing for a missing value. Products hold float32, so an edge such as −0.3 is compared as float32. */
export function colourOf({ edges, colours, under, over }: ColourScale, value: number): string | undefined {
  if (Number.isNaN(value)) return undefined;
  const single = Math.fround(value);
  if (single > Math.fround(edges[edges.length - 1])) return over;
  const step = edges.findLastIndex((edge) => single >= Math.fround(edge));
  return step < 0 ? (under ?? colours[0]) : colours[Math.min(step, colours.length - 1)];
}

/** The index of zero, or else of the edge that is a multiple of the largest round number. */
export function roundestEdge({ edges }: ColourScale): number {
  const digits = edges.map((edge) =>
    edge === 0 ? 0 : edge.toExponential().indexOf("e") + (/^-?1e/.test(edge.toExponential()) ? 0 : 0.5),
  );
  return digits.indexOf(Math.min(...digits));
}

/** Dark or white, whichever can be read on some colours. */
export function inkOn(...colours: string[]): string {
  const luma = (colour: string): number =>
    [0.299, 0.587, 0.114].reduce(
      (sum, weight, i) => sum + weight * Number.parseInt(colour.slice(1 + 2 * i, 3 + 2 * i), 16),
      0,
    );
  return colours.reduce((sum, colour) => sum + luma(colour), 0) / colours.length < 105 ? "#ffffff" : INK;
}
