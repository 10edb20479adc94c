// The figures of one variable of a product. `plot`, the atlas and the site all draw with these.
import { errorNameOf } from "../../science/trends/names.js";
import {
  type Axis,
  altitudeAxis,
  formatLatitude,
  formatLongitude,
  latitudeAxis,
  timeAxis,
  withOpposite,
} from "./axes.js";
import { type Chart, type ChartAxis, drawChart, type Series } from "./chart.js";
import { type ColourScale, SERIES_COLOURS } from "./colours.js";
import {
  type Cell,
  type Field,
  longitudeBounds,
  mapTiling,
  meanOverLongitudes,
  optionalField,
  periodLabel,
  tilingOf,
  type Vertical,
} from "./field.js";
import type { Captions } from "./frame.js";
import { COLUMN_WIDTHS, type Pole, type Style, TROPOPAUSE } from "./look.js";
import { type Coastlines, drawMap, type WorldMap } from "./map.js";
import { isLogarithmic, kindOf, scaleFor } from "./scales.js";
import { drawSection, type Section } from "./section.js";
import { insignificant, STIPPLE_NOTE } from "./significance.js";

/** The indices that a figure holds fixed, and how it looks. */
export interface View extends Cell, Captions {
  plotHeight?: number;
  /** In place of the variable's own. A function is given the values that the scale should fit. */
  scale?: ColourScale | ((values: ArrayLike<number>) => ColourScale);
  style?: Style;
  /** Of a map. */
  pole?: Pole;
  /** Fits the scale to the values that are shown, and the height axis to the levels. */
  fit?: boolean;
  /** Says where the figure is, in place of its longitude or "zonal mean". */
  place?: string;
}

type Direction = keyof Cell;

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
    view.pole ? `${view.pole} of 50°${view.pole === "north" ? "N" : "S"}` : "",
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
  const { scale = (values: ArrayLike<number>) => scaleFor(field.name, field.units, values) } = view;
  return typeof scale === "function" ? scale(fit ? valuesAlong(field, view, ...along) : field.values) : scale;
}

/** The mean lapse-rate tropopause along a direction, if the product has it and the figure shows altitude. */
function tropopauseOf(field: Field, view: View, direction: Direction): number[] | undefined {
  const whole = field.vertical?.dimension === "altitude" ? optionalField(field.product, TROPOPAUSE) : undefined;
  if (!whole) return undefined;
  const tropopause = whole.lons && !field.lons ? meanOverLongitudes(whole) : whole;
  // A trend has no time of its own, so it is drawn with the mean of all.
  const times = field.times.length ? [view.time] : tropopause.times.map((_, time) => time);
  const lines = times.map((time) => valuesAlong(tropopause, { ...view, time }, direction));
  const altitudesM = lines[0].map((_, i) => {
    const known = lines.map((line) => line[i]).filter(Number.isFinite);
    return known.reduce((sum, one) => sum + one, 0) / known.length;
  });
  return altitudesM.some(Number.isFinite) ? altitudesM : undefined;
}

const TROPOPAUSE_NOTE = "White line: the lapse-rate tropopause.";

function heightsOf(field: Field, view: View): { y: Axis; yEdges: number[]; yCentres: number[] } {
  const { dimension, axis, edges, levels } = verticalOf(field, view);
  return { y: dimension === "impact_altitude" ? axis : withOpposite(axis), yEdges: edges, yCentres: levels };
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
  const { time, column } = view;
  const tropopause = tropopauseOf(field, view, "row");
  const weak = insignificant(field);
  return drawSection({
    ...captionsOf(field, view, ["row", "level"], weak ? STIPPLE_NOTE : "", tropopause ? TROPOPAUSE_NOTE : ""),
    ...heightsOf(field, view),
    x: latitudesOf(field),
    xEdges: field.product.latitudeEdgesDeg,
    line: tropopause?.map((altitudeM, row) => [field.product.axes.lat[row], altitudeM]),
    value: (row, level) => field.at({ time, level, row, column }),
    marked: weak && ((row, level) => weak({ time, level, row, column })),
    scale: scaleOf(field, view, ["row", "level"]),
    style: view.style,
    plotHeight: view.plotHeight,
  });
}

/** Time across, and up either height or latitude. A time that the record lacks is missing. */
export function timeSectionOf(field: Field, up: "level" | "row", view: View = {}): Section {
  const { edges, owners } = tilingOf(field.times.map(({ startMs, endMs }) => [startMs, endMs]));
  const { level, row, column } = view;
  const tropopause = up === "level" ? tropopauseOf(field, view, "time") : undefined;
  return drawSection({
    ...captionsOf(field, view, ["time", up], tropopause ? TROPOPAUSE_NOTE : ""),
    ...(up === "level" ? heightsOf(field, view) : { y: latitudesOf(field), yEdges: field.product.latitudeEdgesDeg }),
    x: timeAxis(edges[0], edges[edges.length - 1]),
    xEdges: edges,
    line: tropopause && owners.map((owner, i) => [(edges[i] + edges[i + 1]) / 2, tropopause[owner]]),
    value: (i, j) => (owners[i] < 0 ? Number.NaN : field.at({ level, row, column, time: owners[i], [up]: j })),
    scale: scaleOf(field, view, ["time", up]),
    style: view.style,
    plotHeight: view.plotHeight,
  });
}

/** In the result's `cellAt`, a column is a longitude and a row is a latitude. The scale fits the level that is shown. */
export function mapOf(field: Field, coastlines: Coastlines, view: View = {}): WorldMap {
  const { product, lons } = field;
  const { time, level } = view;
  const { edges, columnOf } = mapTiling(field);
  const widest = Math.max(...product.binWidthsDeg);
  const wider =
    lons && !product.binsInBands && longitudeBounds(product).every(([west, east]) => widest > 1.001 * (east - west));
  const overlap = wider
    ? `The bins are up to ${Math.round(widest)}° of longitude wide, so neighbours share profiles.`
    : "";
  const weak = insignificant(field);
  const map = drawMap({
    ...captionsOf(field, view, ["row", "column"], overlap, weak ? STIPPLE_NOTE : ""),
    coastlines,
    pole: view.pole,
    cells: {
      latEdges: product.latitudeEdgesDeg,
      lonEdges: edges,
      value: (i, row) => (columnOf(i, row) < 0 ? Number.NaN : field.at({ time, level, row, column: columnOf(i, row) })),
      marked: weak && ((i, row) => columnOf(i, row) >= 0 && weak({ time, level, row, column: columnOf(i, row) })),
      scale: scaleOf(field, view, ["row", "column"], true),
      style: view.style,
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
    width: view.width ?? (upright ? COLUMN_WIDTHS.single : COLUMN_WIDTHS.double),
    ...(upright ? { x: amounts, y: places, rules: { x: zero } } : { x: places, y: amounts, rules: { y: zero } }),
    series,
    plotHeight: view.plotHeight ?? (upright ? 280 : 220),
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
