import { type Axis, cellOf } from "./axes.js";
import { type Cells, drawCells } from "./cells.js";
import type { Ruler } from "./contours.js";
import { type Captions, frame, type Placing } from "./frame.js";
import { COLUMN_WIDTHS } from "./look.js";
import { captioned, type Panel, topOf } from "./panels.js";
import { type Box, clipped, INK, linePath, rectanglePath, stretches, stroke } from "./svg.js";

export interface SectionOptions extends Captions, Cells {
  x: Axis;
  y: Axis;
  /** One more than there are columns, in the values of `x`. Cells are cut off at the ends of the axes. */
  xEdges: readonly number[];
  yEdges: readonly number[];
  /** The levels of the rows, where those are not midway between the edges. */
  yCentres?: readonly number[];
  /** A white line with a dark rim, such as the tropopause, as pairs of values of the axes. A NaN breaks it. */
  line?: readonly (readonly number[])[];
  /** Of the area inside the axes. */
  plotHeight?: number;
}

export interface Section extends Panel, Placing {
  cellAt(x: number, y: number): { column: number; row: number } | undefined;
}

function heavyLine(points: number[][], plot: Box): string {
  const d = stretches(points)
    .map((stretch) => linePath(stretch) + (stretch.length === 1 ? "m-3 0h6" : ""))
    .join("");
  const look = { "stroke-linejoin": "round", "stroke-linecap": "round" };
  return d && clipped(rectanglePath(plot), stroke(d, INK, 3.2, look) + stroke(d, "#ffffff", 1.8, look));
}

/** A field over two axes. */
export function drawSection(options: SectionOptions): Section {
  const { x, y, xEdges, yEdges, yCentres, line = [], scale, width = COLUMN_WIDTHS.double } = options;
  const axes = frame(
    x,
    y,
    width,
    topOf(options, width),
    options.plotHeight ?? Math.round(Math.min(0.56 * width, 100 + 0.33 * width)),
  );
  const { plot, xOf, yOf, valuesAt } = axes.placing;
  const across: Ruler = { edges: xEdges.map(xOf), limits: [plot.x, plot.x + plot.width] };
  const up: Ruler = { edges: yEdges.map(yOf), centres: yCentres?.map(yOf), limits: [plot.y, plot.y + plot.height] };
  const cellAt: Section["cellAt"] = (atX, atY) => {
    const values = valuesAt(atX, atY);
    const [column, row] = values ? [cellOf(xEdges, values[0]), cellOf(yEdges, values[1])] : [-1, -1];
    return column < 0 || row < 0 ? undefined : { column, row };
  };
  const outlineOf = (row: number, start: number, end: number): string => {
    const [left, top] = [across.edges[start], up.edges[row]];
    return rectanglePath({ x: left, y: top, width: across.edges[end] - left, height: up.edges[row + 1] - top });
  };
  const surface = { x: across, y: up, box: plot, outline: rectanglePath(plot), outlineOf, cellAt };
  const field = drawCells(options, { ...surface, project: (points) => points });
  const over = heavyLine(
    line.map(([atX, atY]) => [xOf(atX), yOf(atY)]),
    plot,
  );
  const drawing = { body: field + over + axes.body, bottom: axes.bottom };
  return { ...captioned(drawing, options, width, scale), ...axes.placing, cellAt };
}
