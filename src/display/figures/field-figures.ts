// The figures of one variable of a product. `plot`, the atlas and the site all draw with these.
import { SIGNIFICANT } from "../../science/trends/fit.js";
import { errorNameOf } from "../../science/trends/names.js";
import { type Axis, altitudeAxis, formatLatitude, formatLongitude, latitudeAxis, timeAxis } from "./axes.js";
import { type Chart, type ChartAxis, drawChart, type Series } from "./chart.js";
import { type ColourScale, SERIES_COLOURS } from "./colours.js";
import {
  type Cell,
  type Field,
  longitudeBounds,
  mapTiling,
  optionalField,
  periodLabel,
  tilingOf,
  type Vertical,
} from "./field.js";
import type { Captions } from "./frame.js";
import { type Coastlines, drawMap, type WorldMap } from "./map.js";
import { isLogarithmic, kindOf, scaleFor } from "./scales.js";
import { drawSection, type Section } from "./section.js";

/** The indices that a figure holds fixed, and how it looks. */
export interface View extends Cell, Captions {
  plotHeight?: number;
  /** In place of the variable's own. */
  scale?: ColourScale;
  /** Fits the scale to the values that are shown, and the height axis to the levels. */
  fit?: boolean;
  /** Says where the figure is, in place of its longitude or "zonal mean". */
  place?: string;
}

type Direction = keyof Cell;

const STIPPLE_NOTE = `Dots: not significant at 5 % (within ${SIGNIFICANT} standard errors of zero).`;

function titleOf({ label, unit, name }: Field): string {
  return unit && unit !== "1" && kindOf(name) !== "count" ? `${label} (${unit})` : label;
}

/** `along` are the directions that the figure shows. The subtitle names where it lies in the others. */
function captionsOf(field: Field, view: View, along: Direction[], ...notes: string[]): Captions {
  const { product, vertical, lons, times } = field;
  const { time = 0, level = 0, row = 0, column = 0 } = view;
  const band = product.latitudeEdgesDeg.slice(row, row + 2).map(formatLatitude);
  const meridian = lons ? (along.includes("column") ? "" : `longitude ${formatLongitude(lons[column])}`) : "zonal mean";
  const parts = [
    periodLabel(product, along.includes("time") || times.length === 0 ? undefined : time),
    vertical && !along.includes("level") ? vertical.label(level) : "",
    along.includes("row") ? "" : band.join(" to "),
    view.place ?? meridian,
    product.simulated ? "simulated" : "",
  ];
  return {
    title: view.title ?? titleOf(field),
    subtitle: view.subtitle ?? parts.filter(Boolean).join(", "),
    note: [view.note, ...notes].filter(Boolean).join(" "),
    width: view.width,
  };
}

function sizeOf({ product, vertical, lons, times }: Field, direction: Direction): number {
  const lists = { time: times, level: vertical?.levels, row: product.axes.lat, column: lons };
  return lists[direction]?.length || 1;
}

function valuesAlong(field: Field, cell: Cell, direction: Direction, other?: Direction): number[] {
  const line = Array.from({ length: sizeOf(field, direction) }, (_, i) => ({ ...cell, [direction]: i }));
  return other ? line.flatMap((start) => valuesAlong(field, start, other)) : line.map(field.at);
}

/** Unless it is fitted to the figure, a scale follows from the whole variable, so that all its sections share it. */
function scaleOf(field: Field, view: View, along: [Direction, Direction], fit = view.fit): ColourScale {
  const { name, units, values } = field;
  return view.scale ?? scaleFor(name, units, fit ? valuesAlong(field, view, ...along) : values, fit);
}

/** The cells to stipple, if a variable is a trend, a response or a difference. */
function insignificant(field: Field): ((cell: Cell) => boolean) | undefined {
  const error = optionalField(field.product, errorNameOf(field.name) ?? "");
  if (!error || error.lons !== field.lons) return undefined;
  // A value without a standard error is not known to be significant.
  return (cell) => !Number.isNaN(field.at(cell)) && !(Math.abs(field.at(cell)) > SIGNIFICANT * error.at(cell));
}

function latitudesOf({ product: { latitudeEdgesDeg: edges } }: Field): Axis {
  return latitudeAxis(edges[0], edges[edges.length - 1]);
}

function verticalOf({ name, vertical }: Field, { fit }: View): Vertical {
  if (!vertical) throw new RangeError(`${name} has no vertical axis`);
  const { dimension, levels, axis } = vertical;
  if (!fit || dimension === "plev" || levels.length < 2) return vertical;
  return { ...vertical, axis: altitudeAxis(Math.min(...levels), Math.max(...levels), axis.label) };
}

/** Latitude across and height up. In the result's `cellAt`, a column is a latitude and a row is a level. */
export function sectionOf(field: Field, view: View = {}): Section {
  const { axis, edges } = verticalOf(field, view);
  const { time, column } = view;
  const weak = insignificant(field);
  return drawSection({
    ...captionsOf(field, view, ["row", "level"], weak ? STIPPLE_NOTE : ""),
    x: latitudesOf(field),
    y: axis,
    xEdges: field.product.latitudeEdgesDeg,
    yEdges: edges,
    value: (row, level) => field.at({ time, level, row, column }),
    marked: weak && ((row, level) => weak({ level, row, column })),
    scale: scaleOf(field, view, ["row", "level"]),
    plotHeight: view.plotHeight,
  });
}

/** Time across, and up either height or latitude. A time that the record lacks is missing. */
export function timeSectionOf(field: Field, up: "level" | "row", view: View = {}): Section {
  const { edges, owners } = tilingOf(field.times.map(({ startMs, endMs }) => [startMs, endMs]));
  const { level, row, column } = view;
  return drawSection({
    ...captionsOf(field, view, ["time", up]),
    width: view.width ?? 720,
    x: timeAxis(edges[0], edges[edges.length - 1]),
    y: up === "level" ? verticalOf(field, view).axis : latitudesOf(field),
    xEdges: edges,
    yEdges: up === "level" ? verticalOf(field, view).edges : field.product.latitudeEdgesDeg,
    value: (i, j) => (owners[i] < 0 ? Number.NaN : field.at({ level, row, column, time: owners[i], [up]: j })),
    scale: scaleOf(field, view, ["time", up]),
    plotHeight: view.plotHeight,
  });
}

/**
 * In the result's `cellAt`, a column is a longitude and a row is a latitude. What changes with height far more than
 * over a map gets a scale of its own at each level. Errors keep theirs.
 */
export function mapOf(field: Field, coastlines: Coastlines, view: View = {}): WorldMap {
  const { product, name, units, lons } = field;
  const { time, level } = view;
  const { edges, columnOf } = mapTiling(field);
  const widest = Math.max(...product.binWidthsDeg);
  const wider =
    lons && !product.binsInBands && longitudeBounds(product).every(([west, east]) => widest > 1.001 * (east - west));
  const overlap = wider
    ? `The bins are up to ${Math.round(widest)}° of longitude wide, so neighbours share profiles.`
    : "";
  const weak = insignificant(field);
  const fit = view.fit || kindOf(name) === "mean" || isLogarithmic(name, units);
  const map = drawMap({
    ...captionsOf(field, view, ["row", "column"], overlap, weak ? STIPPLE_NOTE : ""),
    coastlines,
    cells: {
      latEdges: product.latitudeEdgesDeg,
      lonEdges: edges,
      value: (i, row) => (columnOf(i, row) < 0 ? Number.NaN : field.at({ time, level, row, column: columnOf(i, row) })),
      marked: weak && ((i, row) => columnOf(i, row) >= 0 && weak({ level, row, column: columnOf(i, row) })),
      scale: scaleOf(field, view, ["row", "column"], fit),
    },
  });
  const cellAt: WorldMap["cellAt"] = (x, y) => {
    const cell = map.cellAt(x, y);
    const column = cell ? columnOf(cell.column, cell.row) : -1;
    return cell && column >= 0 ? { column, row: cell.row } : undefined;
  };
  return { ...map, cellAt };
}

/** The variable that gives the range around another, and what that range is. */
const RANGES: [RegExp, string, string][] = [
  [/_bias(_relative)?$/, "_standard_error$1", "one standard error"],
  [/_corrected$/, "_uncertainty", "its uncertainty"],
  [/$/, "_stddev", "one standard deviation"],
];

/** A variable along one direction, with its range and its reference where the product has them. */
function lineOf(field: Field, view: View, direction: Direction, places: ChartAxis, at: number[]): Chart {
  const { product, name, units, unit } = field;
  const upright = direction === "level";
  const owners =
    direction === "time" ? tilingOf(field.times.map(({ startMs, endMs }) => [startMs, endMs])).owners : undefined;
  const ordered = (values: number[]): number[] => owners?.map((owner) => values[owner] ?? Number.NaN) ?? values;
  const read = (other: string): number[] | undefined => {
    const found = optionalField(product, other);
    return found && found.lons === field.lons ? ordered(valuesAlong(found, view, direction)) : undefined;
  };
  const pair = (values: number[]): Pick<Series, "x" | "y"> =>
    upright ? { x: values, y: ordered(at) } : { x: ordered(at), y: values };
  const values = ordered(valuesAlong(field, view, direction));
  const [ending, replacement, meaning] = RANGES.find(([pattern]) => pattern.test(name)) ?? RANGES[2];
  const error = errorNameOf(name);
  const range = read(error ?? name.replace(ending, replacement));
  const reference = read(`${name.replace(/_corrected$/, "")}_reference`);
  const series: Series[] = [{ ...pair(values), label: reference && "measured" }];
  if (range) {
    const [low, high] = [-1, 1].map((sign) => values.map((value, i) => value + sign * range[i]));
    const label = error ? "estimate ± one standard error" : `mean ± ${meaning}`;
    series[0] = { ...series[0], label, band: { axis: upright ? "x" : "y", low, high } };
  }
  if (reference) series.push({ ...pair(reference), label: "reference", style: "dashed", colour: SERIES_COLOURS[1] });
  const mean = kindOf(name) === "mean";
  const amounts = { label: unit, log: upright && mean && isLogarithmic(name, units) };
  const zero = mean ? [] : [0];
  return drawChart({
    ...captionsOf(field, view, [direction], values.every(Number.isNaN) ? "There are no data here." : ""),
    width: view.width ?? { level: 420, row: 560, column: 560, time: 720 }[direction],
    ...(upright ? { x: amounts, y: places, rules: { x: zero } } : { x: places, y: amounts, rules: { y: zero } }),
    series,
    plotHeight: view.plotHeight ?? (upright ? 320 : 240),
  });
}

export function profileOf(field: Field, view: View = {}): Chart {
  const { axis, levels } = verticalOf(field, view);
  return lineOf(field, view, "level", axis, levels);
}

/** Against latitude, as for a zonal tropopause. */
export function meridianOf(field: Field, view: View = {}): Chart {
  return lineOf(field, view, "row", latitudesOf(field), field.product.axes.lat);
}

export function seriesOf(field: Field, view: View = {}): Chart {
  const { edges } = tilingOf(field.times.map(({ startMs, endMs }) => [startMs, endMs]));
  const middles = field.times.map(({ startMs, endMs }) => (startMs + endMs) / 2);
  return lineOf(field, view, "time", timeAxis(edges[0], edges[edges.length - 1]), middles);
}
