import { type Axis, cellOf } from "./axes.js";
import { type ColourScale, colourOf } from "./colours.js";
import { type Captions, footnote, frame, heading, type Placing, spokenTitle } from "./frame.js";
import { colourBar, forEachRun, hatching, Shading, stippling } from "./shading.js";
import { type Box, type Figure, rectanglePath } from "./svg.js";

export interface SectionOptions extends Captions {
  x: Axis;
  y: Axis;
  /** One more than there are columns, in the values of `x`. Cells are cut off at the ends of the axes. */
  xEdges: readonly number[];
  yEdges: readonly number[];
  /** NaN where it is missing. */
  value(column: number, row: number): number;
  /** The cells to stipple. Say in `note` what that means. */
  marked?(column: number, row: number): boolean;
  scale: ColourScale;
  /** Of the area inside the axes. */
  plotHeight?: number;
}

export interface Section extends Figure, Placing {
  cellAt(x: number, y: number): { column: number; row: number } | undefined;
  cellBox(column: number, row: number): Box;
}

/** A field over two axes, each cell in the colour of its own value: nothing is smoothed or filled in. */
export function drawSection(options: SectionOptions): Section {
  const { x, y, xEdges, yEdges, value, marked, scale, width = 560, plotHeight = 260 } = options;
  const head = heading(options, width);
  const axes = frame(x, y, width, head.bottom, plotHeight);
  const { plot, xOf, yOf, valuesAt } = axes.placing;
  const xs = xEdges.map((edge) => Math.min(Math.max(xOf(edge), plot.x), plot.x + plot.width));
  const ys = yEdges.map((edge) => Math.min(Math.max(yOf(edge), plot.y), plot.y + plot.height));
  const boxOf = (column: number, start: number, end: number): Box => ({
    x: Math.min(xs[column], xs[column + 1]),
    y: Math.min(ys[start], ys[end]),
    width: Math.abs(xs[column + 1] - xs[column]),
    height: Math.abs(ys[end] - ys[start]),
  });
  const cellAt: Section["cellAt"] = (atX, atY) => {
    const values = valuesAt(atX, atY);
    const [column, row] = values ? [cellOf(xEdges, values[0]), cellOf(yEdges, values[1])] : [-1, -1];
    return column < 0 || row < 0 ? undefined : { column, row };
  };
  const shading = new Shading();
  for (let column = 0; column < xEdges.length - 1; column++) {
    forEachRun(
      yEdges.length - 1,
      (row) => colourOf(scale, value(column, row)),
      (colour, start, end) => {
        const box = boxOf(column, start, end);
        if (box.width > 0 && box.height > 0) shading.add(colour, rectanglePath(box));
      },
    );
  }
  const isMarked = (atX: number, atY: number): boolean => {
    const cell = cellAt(atX, atY);
    return cell !== undefined && marked?.(cell.column, cell.row) === true;
  };
  const bar = colourBar(scale, 20, width - 32, axes.bottom);
  const foot = footnote(options, width, bar.bottom);
  const cells = hatching(plot) + shading.toString() + (marked ? stippling(plot, isMarked) : "");
  return {
    width,
    height: Math.ceil(foot.bottom),
    title: spokenTitle(options),
    body: head.body + cells + axes.body + bar.body + foot.body,
    ...axes.placing,
    cellAt,
    cellBox: (column, row) => boxOf(column, row, row + 1),
  };
}
