// Lines, points and bars over two axes: profiles, time series and histograms.
import { type Axis, fittedAxis } from "./axes.js";
import { SERIES_COLOURS } from "./colours.js";
import { type Captions, frame, MARGIN, type Part, type Placing } from "./frame.js";
import { captioned, type Panel, topOf } from "./panels.js";
import {
  clipped,
  dots,
  element,
  FAINT_INK,
  INK,
  linePath,
  rectanglePath,
  shortened,
  stretches,
  stroke,
  text,
  textWidth,
} from "./svg.js";

export interface Series {
  /** A series without one is left out of the legend. */
  label?: string;
  /** A NaN in either breaks the line. */
  x: ArrayLike<number>;
  y: ArrayLike<number>;
  /** A line by default. Bars stand on y = 0. */
  style?: "line" | "dashed" | "dotted" | "points" | "bars";
  colour?: string;
  /** Of a line, or the diameter of a point, in pixels. */
  thickness?: number;
  /** A range around each value of one axis: shaded along a line, and whiskers on points and bars. */
  band?: { axis: "x" | "y"; low: ArrayLike<number>; high: ArrayLike<number> };
}

/** An end that is not given is fitted to the series. */
export type ChartAxis = Partial<Axis> & { label: string };

export interface ChartOptions extends Captions {
  x: ChartAxis;
  y: ChartAxis;
  series: readonly Series[];
  /** Lines across the chart, as at zero or at a limit. */
  rules?: { x?: readonly number[]; y?: readonly number[] };
  /** Of the area inside the axes. */
  plotHeight?: number;
}

export interface Chart extends Panel, Placing {}

const DASHES: Record<string, string | undefined> = { dashed: "6 3", dotted: "1.5 2.5" };

function valuesOn(axis: "x" | "y", all: readonly Series[], rules: readonly number[] = []): number[] {
  const ofSeries = ({ x, y, band, style }: Series): number[] => {
    const drawn = (_: number, i: number): boolean => Number.isFinite(x[i] + y[i]);
    const lists = [axis === "x" ? x : y, ...(band?.axis === axis ? [band.low, band.high] : [])];
    const values = lists.flatMap((list) => Array.from(list).filter(drawn));
    if (style !== "bars") return values;
    return axis === "y" ? [0, ...values] : values.flatMap((at) => [at - spacing(x) / 2, at + spacing(x) / 2]);
  };
  return [...all.flatMap(ofSeries), ...rules];
}

/** The least distance between neighbours. */
function spacing(values: ArrayLike<number>): number {
  const gaps = Array.from(values, (value, i) => Math.abs(value - values[i - 1])).filter((gap) => gap > 0);
  return gaps.length ? gaps.reduce((a, b) => Math.min(a, b)) : 1;
}

/** What lies beneath all lines, and what lies on top. `slot` is the place of a set of bars among `slots` of them. */
function marks(series: Series, colour: string, placing: Placing, slot: number, slots: number): [string, string] {
  const { x, y, style = "line", band, thickness } = series;
  const { plot, xOf, yOf } = placing;
  const barWidth = style === "bars" ? (0.8 * spacing(Array.from(x, xOf))) / slots : 0;
  const shift = barWidth * (slot - (slots - 1) / 2);
  const points = Array.from(x, (value, i) => [xOf(value) + shift, yOf(y[i])]);
  // On a logarithmic axis, what reaches zero runs off the chart.
  const reach = (toPixel: (value: number) => number, value: number): number =>
    value <= 0 && !Number.isFinite(toPixel(value)) ? toPixel(1e-30) : toPixel(value);
  const ranges = points.map(([atX, atY], i) => {
    if (!band || !Number.isFinite(atX + atY)) return [Number.NaN];
    return [band.low[i], band.high[i]].flatMap((end) =>
      band.axis === "x" ? [reach(xOf, end), atY] : [atX, reach(yOf, end)],
    );
  });
  const ends = (range: number[]): number[][] => [range.slice(0, 2), range.slice(2)];
  const whiskers = (ink: string): string =>
    stroke(
      stretches(ranges)
        .flat()
        .map((range) => linePath(ends(range)))
        .join(""),
      ink,
      1.1,
    );
  const lines = stretches(points);
  if (style === "points") return ["", whiskers(colour) + dots(lines.flat(), colour, thickness ?? 4.5)];
  if (style === "bars") {
    const floor = Math.min(reach(yOf, 0), plot.y + plot.height);
    const bars = lines
      .flat()
      .map(([at, top]) => ({ x: at - barWidth / 2, y: top, width: barWidth, height: floor - top }));
    return [element("path", { d: bars.map(rectanglePath).join(""), fill: colour }), whiskers(INK)];
  }
  const areas = stretches(ranges).map(
    (stretch) => `${linePath([...stretch.map((r) => ends(r)[0]), ...stretch.map((r) => ends(r)[1]).reverse()])}Z`,
  );
  const look = { "stroke-dasharray": DASHES[style], "stroke-linejoin": "round" };
  const alone = lines.filter((line) => line.length === 1).flat();
  return [
    areas.length ? element("path", { d: areas.join(""), fill: colour, "fill-opacity": 0.2 }) : "",
    stroke(lines.map(linePath).join(""), colour, thickness ?? 1.6, look) + dots(alone, colour, 3.5),
  ];
}

function legend(all: readonly Series[], colours: string[], left: number, width: number, top: number): Part {
  let [x, y, body] = [left, top, ""];
  all.forEach(({ label, style = "line", band }, i) => {
    if (!label) return;
    const words = shortened(label, width - left - 30 - MARGIN);
    const length = 28 + textWidth(words);
    if (!body || x + length > width - MARGIN) [x, y] = [left, y + 16];
    const patch = { x, y: y - 9, width: 22, height: 10, fill: colours[i] };
    if (style === "bars") body += element("rect", patch);
    else if (style === "points") body += dots([[x + 11, y - 4]], colours[i], 5);
    else {
      if (band) body += element("rect", { ...patch, "fill-opacity": 0.2 });
      body += stroke(`M${Math.round(x)} ${y - 4}h22`, colours[i], 1.8, { "stroke-dasharray": DASHES[style] });
    }
    body += text(x + 28, y, words);
    x += length + 14;
  });
  return { body, bottom: body ? y + 4 : top };
}

export function drawChart(options: ChartOptions): Chart {
  const { series, rules = {}, width = 420, plotHeight = 280 } = options;
  const x = fittedAxis(options.x, valuesOn("x", series, rules.x));
  const y = fittedAxis(options.y, valuesOn("y", series, rules.y));
  const axes = frame(x, y, width, topOf(options, width), plotHeight);
  const { plot, xOf, yOf } = axes.placing;
  const colours = series.map(({ colour }, i) => colour ?? SERIES_COLOURS[i % SERIES_COLOURS.length]);
  const bars = series.filter(({ style }) => style === "bars");
  const drawn = series.map((one, i) => marks(one, colours[i], axes.placing, bars.indexOf(one), bars.length));
  const ruled = stretches([
    ...(rules.x ?? []).map((value) => [xOf(value), plot.y, xOf(value), plot.y + plot.height]),
    ...(rules.y ?? []).map((value) => [plot.x, yOf(value), plot.x + plot.width, yOf(value)]),
  ])
    .flat()
    .map((ends) => linePath([ends.slice(0, 2), ends.slice(2)]));
  const content = [
    stroke(axes.gridLines, "#e2e2e2", 0.6),
    ...drawn.map(([beneath]) => beneath),
    stroke(ruled.join(""), FAINT_INK),
    ...drawn.map(([, above]) => above),
  ];
  const key = legend(series, colours, width < 400 ? 2 * MARGIN : plot.x, width, axes.bottom);
  const body = clipped(rectanglePath(plot), content.join("")) + axes.body + key.body;
  return { ...captioned({ body, bottom: key.bottom }, options, width), ...axes.placing };
}
