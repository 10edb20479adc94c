// One variable of a product, with the words, axes and indices that its figures need.
import { ContentError } from "../../base/errors.js";
import { isoDate, type TimeSpan } from "../../base/time.js";
import type { Product } from "../../science/climatology/product.js";
import { wrapDegrees } from "../../science/physics/longitude.js";
import { type Axis, altitudeAxis, edgesAround, formatNumber, pressureAxis } from "./axes.js";
import { unitLabel } from "./scales.js";

/** Indices into time, the vertical axis, `lat` and `lon`. One that is left out is 0. */
export interface Cell {
  time?: number;
  level?: number;
  row?: number;
  column?: number;
}

export interface Vertical {
  dimension: string;
  /** In metres, or in pascals for `plev`. */
  levels: number[];
  edges: number[];
  axis: Axis;
  /** As in "20 km" or "100 hPa". */
  label(level: number): string;
}

export interface Field {
  product: Product;
  name: string;
  /** Without the unit, as in "Sampling error of dry temperature". */
  label: string;
  /** The attribute, and what is printed for it. */
  units: string;
  unit: string;
  /** Empty for a trend. */
  times: TimeSpan[];
  vertical?: Vertical;
  /** None if it is zonal. */
  lons?: number[];
  values: Float32Array;
  at(cell: Cell): number;
}

function verticalOf(dimension: string, levels: number[]): Vertical {
  const [low, high] = [Math.min(...levels), Math.max(...levels)];
  if (dimension === "plev") {
    const edges = edgesAround(levels, true);
    const [top, bottom] = levels.length > 1 ? [low, high] : edges;
    const label = (level: number): string => `${formatNumber(levels[level] / 100)} hPa`;
    return { dimension, levels, edges, axis: pressureAxis(bottom, top), label };
  }
  const impact = dimension === "impact_altitude";
  const axis = altitudeAxis(0, Math.max(40_000, high), impact ? "Impact altitude (km)" : undefined);
  const label = (level: number): string =>
    `${formatNumber(levels[level] / 1000)} km${impact ? " impact altitude" : ""}`;
  return { dimension, levels, edges: edgesAround(levels), axis, label };
}

export function fieldOf(product: Product, name: string): Field {
  const stored = product.fields.get(name);
  if (!stored) throw new ContentError(`it has no variable ${name}`);
  const { dimensions, shape, attributes, values } = stored;
  const others = dimensions.filter((dimension) => !["time", "lat", "lon"].includes(dimension));
  if (others.length > 1 || others.some((dimension) => !product.axes[dimension])) {
    throw new ContentError(`${name} lies on ${dimensions.join(", ")}, which cannot be drawn. Choose another variable`);
  }
  const stride = (dimension: string): number =>
    dimensions.includes(dimension) ? shape.slice(dimensions.indexOf(dimension) + 1).reduce((a, b) => a * b, 1) : 0;
  const [byTime, byLevel, byRow, byColumn] = ["time", others[0], "lat", "lon"].map(stride);
  const units = typeof attributes.units === "string" ? attributes.units : "";
  const longName = String(attributes.long_name || name).replace(" (N-units)", "");
  const words = product.fields.has(`${name}_reference`) ? `measured ${longName}` : longName;
  return {
    product,
    name,
    label: words[0].toUpperCase() + words.slice(1),
    units,
    unit: unitLabel(name, units),
    times: dimensions.includes("time") ? product.times : [],
    vertical: others.length ? verticalOf(others[0], product.axes[others[0]]) : undefined,
    lons: dimensions.includes("lon") ? product.axes.lon : undefined,
    values,
    at: ({ time = 0, level = 0, row = 0, column = 0 }: Cell): number =>
      values[time * byTime + level * byLevel + row * byRow + column * byColumn],
  };
}

export function optionalField(product: Product, name: string): Field | undefined {
  return product.fields.has(name) ? fieldOf(product, name) : undefined;
}

/** For each band, one column of each of its bins. */
export function distinctColumns({ product: { axes, binsInBands }, lons = [0] }: Field): number[][] {
  const all = lons.map((_, column) => column);
  return axes.lat.map((_, row) => {
    if (!binsInBands) return all;
    const bins = lons.map((lon) => Math.floor(((wrapDegrees(lon) + 180) * binsInBands[row]) / 360 + 1e-9));
    return all.filter((column) => bins[column] !== bins[column - 1]);
  });
}

/** The unweighted mean over the bins of each band that have a value. */
export function meanOverLongitudes(field: Field): Field {
  const columns = distinctColumns(field);
  const at = ({ time, level, row = 0 }: Cell): number => {
    let [sum, count] = [0, 0];
    for (const column of columns[row]) {
      const value = field.at({ time, level, row, column });
      if (Number.isNaN(value)) continue;
      sum += value;
      count++;
    }
    return sum / count;
  };
  const values = Array.from({ length: field.times.length || 1 }, (_, time) =>
    (field.vertical?.levels ?? [0]).flatMap((_, level) => columns.map((_, row) => at({ time, level, row }))),
  );
  return { ...field, lons: undefined, at, values: Float32Array.from(values.flat()) };
}

const MONTHS = "January February March April May June July August September October November December".split(" ");
const SEASONS: Record<number, string> = { 11: "DJF", 2: "MAM", 5: "JJA", 8: "SON" };

/** "JJA 2003", "DJF 2003/04", "July 2003", "2003", or the first and the last day. */
export function spanLabel({ startMs, endMs }: TimeSpan): string {
  const [first, last] = [new Date(startMs), new Date(endMs - 1)];
  const [year, month] = [first.getUTCFullYear(), first.getUTCMonth()];
  if (!isoDate(startMs).endsWith("-01") || !isoDate(endMs).endsWith("-01")) {
    return [...new Set([isoDate(startMs), isoDate(endMs - 1)])].join(" to ");
  }
  const months = 12 * (last.getUTCFullYear() - year) + last.getUTCMonth() - month + 1;
  if (months === 1) return `${MONTHS[month]} ${year}`;
  if (months === 3 && SEASONS[month]) {
    return `${SEASONS[month]} ${year}${month === 11 ? `/${String(year + 1).slice(-2)}` : ""}`;
  }
  if (months % 12 === 0 && month === 0) return [...new Set([year, last.getUTCFullYear()])].join(" to ");
  return `${MONTHS[month]} ${year} to ${MONTHS[last.getUTCMonth()]} ${last.getUTCFullYear()}`;
}

/** Of one of a product's times, or else of them all. */
export function periodLabel({ times }: Product, time?: number): string {
  if (time !== undefined) return spanLabel(times[time]);
  const [starts, ends] = [times.map(({ startMs }) => startMs), times.map(({ endMs }) => endMs)];
  return spanLabel({ startMs: Math.min(...starts), endMs: Math.max(...ends) });
}

/** Cells along an axis that may have gaps. `owners` holds the index of each cell's interval, or −1 in a gap. */
export interface Tiling {
  edges: number[];
  owners: number[];
}

export function tilingOf(intervals: readonly (readonly number[])[]): Tiling {
  const order = intervals.map((_, i) => i).sort((a, b) => intervals[a][0] - intervals[b][0]);
  const tiling: Tiling = { edges: [intervals[order[0]][0]], owners: [] };
  for (const index of order) {
    const [start, end] = intervals[index];
    if (start > tiling.edges[tiling.edges.length - 1] + 1e-6) {
      tiling.edges.push(start);
      tiling.owners.push(-1);
    }
    tiling.edges.push(end);
    tiling.owners.push(index);
  }
  return tiling;
}

/** West and east of each bin as it is drawn: never past the midpoint to a neighbour, though the bin may reach further. */
export function longitudeBounds({ axes: { lon }, binWidthsDeg }: Product): number[][] {
  const half = Math.min(...binWidthsDeg) / 2;
  return lon.map((centre, i) => [
    Math.max(centre - half, (centre + (lon[i - 1] ?? lon[lon.length - 1] - 360)) / 2),
    Math.min(centre + half, (centre + (lon[i + 1] ?? lon[0] + 360)) / 2),
  ]);
}

/** The meridians that part a map's cells, and the column that each cell of a band shows, or −1 if there is none. */
export function mapTiling(field: Field): { edges: number[]; columnOf(cell: number, row: number): number } {
  const { product, lons } = field;
  const counts = lons && product.binsInBands;
  if (!counts) {
    const { edges, owners } = tilingOf(lons ? longitudeBounds(product) : [[-180, 180]]);
    return { edges, columnOf: (cell) => owners[cell] };
  }
  // The bins are drawn with their own edges, which are not those of the columns that repeat them.
  const all = counts.flatMap((count) => Array.from({ length: count + 1 }, (_, i) => -180 + (360 * i) / count));
  const edges = [...new Set(all)].sort((a, b) => a - b);
  const columns = distinctColumns(field);
  const binOf = (cell: number, row: number): number =>
    Math.floor((((edges[cell] + edges[cell + 1]) / 2 + 180) * counts[row]) / 360);
  return { edges, columnOf: (cell, row) => columns[row][binOf(cell, row)] ?? -1 };
}
