// Coloured cells, the hatching of missing ones, and the colour bar that explains both.
import { formatNumber, ticksOf } from "./axes.js";
import { type ColourScale, MISSING_COLOUR, roundestEdge } from "./colours.js";
import type { Part } from "./frame.js";
import {
  type Box,
  dots,
  element,
  FONT_SIZE,
  INK,
  linePath,
  px,
  rectanglePath,
  SMALL_FONT_SIZE,
  shortened,
  stroke,
  text,
} from "./svg.js";

const HATCH_SPACING = 7;

/** Lies beneath the cells, and shows wherever none is drawn. */
export function hatching(box: Box): string {
  const { x, y, width, height } = box;
  let d = "";
  for (let sum = HATCH_SPACING; sum < width + height; sum += HATCH_SPACING) {
    const [down, across] = [Math.min(sum, height), Math.min(sum, width)];
    d += `M${px(x + sum - down)} ${px(y + down)}L${px(x + across)} ${px(y + sum - across)}`;
  }
  return element("path", { d: rectanglePath(box), fill: MISSING_COLOUR }) + stroke(d, "#a8a8a8", 0.5);
}

/** Gathers outlines into one path a colour. */
export class Shading {
  private readonly outlines = new Map<string, string>();

  add(colour: string, outline: string): void {
    this.outlines.set(colour, (this.outlines.get(colour) ?? "") + outline);
  }

  /** Of all the colours together. */
  get outline(): string {
    return [...this.outlines.values()].join("");
  }

  /** A hairline in the same colour closes the seams that viewers leave between neighbours. */
  toString(): string {
    const paths = [...this.outlines].map(([colour, d]) => element("path", { d, fill: colour, stroke: colour }));
    return element("g", { "stroke-width": 0.6, "stroke-linejoin": "round" }, paths.join(""));
  }
}

/** Calls `use` for each run of one colour among `count` cells, with its first index and the one after its last. */
export function forEachRun(
  count: number,
  colourAt: (index: number) => string | undefined,
  use: (colour: string, start: number, end: number) => void,
): void {
  let start = 0;
  let colour: string | undefined;
  for (let i = 0; i <= count; i++) {
    const next = i < count ? colourAt(i) : undefined;
    if (next === colour) continue;
    if (colour) use(colour, start, i);
    [start, colour] = [i, next];
  }
}

/** Dots on an even lattice over a box, wherever `marked` holds. Each has a light rim, to show on dark colours. */
export function stippling({ x, y, width, height }: Box, marked: (x: number, y: number) => boolean): string {
  const points: number[][] = [];
  for (let row = 0; 3 * row + 2 < height; row++) {
    for (let across = row % 2 ? 6 : 2; across < width - 1; across += 8) {
      if (marked(x + across, y + 3 * row + 2)) points.push([x + across, y + 3 * row + 2]);
    }
  }
  return dots(points, "#ffffff", 1.7) + dots(points, INK, 1.1);
}

/** A horizontal bar of equal steps, with a pointed end for each side that can be exceeded, and the key to missing cells. */
export function colourBar(scale: ColourScale, left: number, width: number, top: number): Part {
  const { edges, colours, under, over, label } = scale;
  const [height, tip, key] = [10, 12, 58];
  const bar = { x: left + tip, y: top + 6, width: width - 2 * tip - key, height };
  const step = bar.width / colours.length;
  const [end, base] = [bar.x + bar.width, bar.y + height];
  const point = (from: number, to: number, fill: string): string => {
    const corners = [
      [from, bar.y],
      [to, bar.y + height / 2],
      [from, base],
    ];
    return element("path", { d: `${linePath(corners)}Z`, fill, stroke: INK, "stroke-width": 0.6 });
  };
  // The ticks count steps from the roundest edge, so that it keeps its label when others are thinned out.
  const zero = roundestEdge(scale);
  const all = edges.map((edge, i) => ({ value: i - zero, label: formatNumber(edge) }));
  const ticks = ticksOf(
    { label, from: -zero, to: colours.length - zero, ticks: all },
    (bar.width * FONT_SIZE) / SMALL_FONT_SIZE,
    true,
  );
  const swatch = { x: left + width - 32, y: bar.y, width: 24, height };
  const small = { size: SMALL_FONT_SIZE, anchor: "middle" } as const;
  const body = [
    ...colours.map((fill, i) => element("rect", { x: bar.x + i * step, y: bar.y, width: step + 0.3, height, fill })),
    under ? point(bar.x, left, under) : "",
    point(end, end + tip, over),
    stroke(rectanglePath(bar) + ticks.map((_, i) => `M${px(bar.x + i * step)} ${px(base)}v3`).join(""), INK, 0.6),
    ...ticks.map((tick, i) => text(bar.x + i * step, base + 14, tick.label, small)),
    hatching(swatch),
    stroke(rectanglePath(swatch), INK, 0.6),
    text(swatch.x + 12, base + 14, "no data", small),
    text(bar.x + bar.width / 2, base + 28, shortened(label, width), { anchor: "middle" }),
  ];
  return { body: body.join(""), bottom: base + (label ? 31 : 17) };
}
