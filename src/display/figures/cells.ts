// A field of cells on any surface, flat or the globe: as filled contours with isolines, or each cell in its own colour.
import { decades, formatNumber } from "./axes.js";
import { type ColourScale, colourOf, inkOn, roundestEdge } from "./colours.js";
import { contoursOf, type Ruler } from "./contours.js";
import { type Isoline, labelIsolines } from "./isoline-labels.js";
import type { Style } from "./look.js";
import { forEachRun, hatching, Shading, stippling } from "./shading.js";
import { type Box, clipped, element, leanPath, rectanglePath, stroke } from "./svg.js";

export interface Cells {
  /** NaN where it is missing. */
  value(column: number, row: number): number;
  /** The cells to stipple. Say in the figure's note what that means. */
  marked?(column: number, row: number): boolean;
  scale: ColourScale;
  /** Contours by default. Counts are always cells. */
  style?: Style;
}

export interface Surface {
  x: Ruler;
  y: Ruler;
  box: Box;
  /** As path data: the whole surface, and a row's cells from the column `start` to the one before `end`. */
  outline: string;
  outlineOf(row: number, start: number, end: number): string;
  /** From points along the rulers to pixels. */
  project(line: number[][]): number[][];
  cellAt(x: number, y: number): { column: number; row: number } | undefined;
}

/** About this many levels get a line. The others are only a change of colour. */
const MOST_ISOLINES = 12;
/** The least mean distance between isolines. A noisy field gets fewer. */
const LEAST_SPACING_PX = 11;

function shadingOf(surface: Surface, colourAt: (column: number, row: number) => string | undefined): Shading {
  const shading = new Shading();
  for (let row = 0; row < surface.y.edges.length - 1; row++) {
    forEachRun(
      surface.x.edges.length - 1,
      (column) => colourAt(column, row),
      (colour, start, end) => shading.add(colour, surface.outlineOf(row, start, end)),
    );
  }
  return shading;
}

/** Every level, or every second or third one and so on, counted from the roundest. */
function sparseEnough<T extends { edge: number; lines: number[][][] }>(all: T[], roundest: number, box: Box): T[] {
  const lengthOf = (line: number[][]): number =>
    line.reduce((sum, [x, y], i) => (i ? sum + Math.hypot(x - line[i - 1][0], y - line[i - 1][1]) : 0), 0);
  const lengths = all.map(({ lines }) => lines.reduce((sum, line) => sum + lengthOf(line), 0));
  for (let every = Math.ceil((all.length - 1) / MOST_ISOLINES); ; every++) {
    const kept = all.filter(({ edge }) => (edge - roundest) % every === 0);
    const length = kept.reduce((sum, { edge }) => sum + lengths[edge], 0);
    if (kept.length === 1 || length * LEAST_SPACING_PX <= box.width * box.height) return kept;
  }
}

/** A few round levels beyond the ends of an error's scale, so that a patch in the last colour still shows its size. */
function beyondScale({ value, scale }: Cells, surface: Surface): (Isoline & { level: number })[] {
  const { edges, palette, under = "", over } = scale;
  if (palette !== "diverging" && palette !== "spread") return [];
  const values = surface.y.edges
    .slice(1)
    .flatMap((_, row) => surface.x.edges.slice(1).map((_, column) => value(column, row)));
  const outwards = (end: number, sign: number): number[] => {
    const most = values.reduce((high, one) => Math.max(high, sign * one || 0), 0);
    if (!(sign * end > 0 && most > 1.4 * sign * end)) return [];
    return decades(1.4 * sign * end, Math.min(most, 30 * sign * end), [1, 2, 3, 5]).map((level) => sign * level);
  };
  const levels = [...outwards(edges[0], -1).reverse(), ...outwards(edges[edges.length - 1], 1)];
  if (levels.length === 0) return [];
  return contoursOf(surface.x, surface.y, value, { ...scale, edges: levels }).map(({ edge, lines }) => ({
    level: levels[edge],
    words: formatNumber(levels[edge]),
    ink: inkOn(levels[edge] < 0 ? under : over),
    lines: lines.map(surface.project),
  }));
}

function drawContours(cells: Cells, surface: Surface, dots: string): string {
  const { value, scale } = cells;
  const { edges, colours, under = colours[0], over, palette } = scale;
  const fills = [under, ...colours, over];
  const contours = contoursOf(surface.x, surface.y, value, scale);
  const areas = contours.map(({ edge, rings }) => {
    const d = rings.map((ring) => `${leanPath(surface.project(ring))}Z`).join("");
    return d ? element("path", { d, fill: fills[edge + 1] }) : "";
  });
  const traced = contours.map(({ edge, lines }) => ({ edge, lines: lines.map(surface.project) }));
  const isolines = sparseEnough(traced, roundestEdge(scale), surface.box).map(
    ({ edge, lines }): Isoline & { level: number } => ({
      level: edges[edge],
      words: formatNumber(edges[edge]),
      ink: inkOn(fills[edge], fills[edge + 1]),
      lines,
    }),
  );
  isolines.push(...beyondScale(cells, surface));
  const labels = labelIsolines(isolines, (x, y) => {
    const cell = surface.cellAt(x, y);
    return cell !== undefined && !Number.isNaN(value(cell.column, cell.row));
  });
  const strokes = isolines.map(({ level, ink, lines }) => {
    const signed = palette === "diverging";
    const look = { "stroke-linejoin": "round", "stroke-dasharray": signed && level < 0 ? "3 1.5" : undefined };
    return stroke(
      lines.map(leanPath).join(""),
      ink,
      signed && level === 0 ? (surface.box.width < 400 ? 0.75 : 1.1) : 0.4,
      look,
    );
  });
  const whole = rectanglePath(surface.box);
  const withData = shadingOf(surface, (column, row) => (Number.isNaN(value(column, row)) ? undefined : under)).outline;
  const lines = clipped(whole + labels.gaps, strokes.join("") + dots, "evenodd");
  return withData
    ? clipped(withData, element("path", { d: whole, fill: under }) + areas.join("") + lines) + labels.body
    : "";
}

export function drawCells(cells: Cells, surface: Surface): string {
  const { value, marked, scale, style } = cells;
  const isMarked = (x: number, y: number): boolean => {
    const cell = surface.cellAt(x, y);
    return cell !== undefined && marked?.(cell.column, cell.row) === true;
  };
  const dots = marked ? stippling(surface.box, isMarked) : "";
  const drawn =
    style === "cells" || scale.palette === "count"
      ? shadingOf(surface, (column, row) => colourOf(scale, value(column, row))) + dots
      : drawContours(cells, surface, dots);
  return clipped(surface.outline, hatching(surface.box) + drawn);
}
