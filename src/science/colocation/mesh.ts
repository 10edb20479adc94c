// A model's horizontal grid in one order, whatever the order in its files: rows northward, columns eastward.
import { ContentError } from "../../base/errors.js";
import type { Box } from "../grid/shared-area.js";
import { lowerBound } from "../physics/interpolation.js";
import { wrapDegrees } from "../physics/longitude.js";

/** Coordinates stored as float32 differ by this much between files on one grid. */
const SAME_DEG = 1e-4;
/** And by this much where one file is GRIB 1, which has three decimals. */
const SAME_GRID_DEG = 1.1e-3;

export interface Mesh {
  latitudesDeg: number[];
  /** Ascending, so they go past 180° where a region crosses the date line. */
  longitudesDeg: number[];
  /** The edges of the cells, one more than the rows or columns. */
  rowEdgesDeg: number[];
  columnEdgesDeg: number[];
  /** The last column is next to the first. */
  cyclic: boolean;
  /** Only on a reduced grid: the columns of each row, from Greenwich on. The longitudes above are the longest row's. */
  ringSizes?: number[];
}

/** For each row and column of the mesh, its index in a file. */
export interface MeshOrder {
  rows: number[];
  columns: number[];
}

type Ring = Pick<Mesh, "longitudesDeg" | "columnEdgesDeg">;

const rings = new Map<number, Ring>();

function evenRing(size: number): Ring {
  const ring = rings.get(size) ?? {
    longitudesDeg: Array.from({ length: size }, (_, i) => (360 * i) / size),
    columnEdgesDeg: Array.from({ length: size + 1 }, (_, i) => (360 * (i - 0.5)) / size),
  };
  rings.set(size, ring);
  return ring;
}

/** The longitudes of one row's columns, and the edges of their cells. */
export function ringOf(mesh: Mesh, row: number): Ring {
  return mesh.ringSizes ? evenRing(mesh.ringSizes[row]) : mesh;
}

function gaps(values: number[]): number[] {
  return values.slice(1).map((value, i) => value - values[i]);
}

function midpoints(values: number[], before: number, after: number): number[] {
  const inner = values.slice(1).map((value, i) => (value + values[i]) / 2);
  return [values[0] - before / 2, ...inner, values[values.length - 1] + after / 2];
}

function orderColumns(stored: number[]): { columns: number[]; longitudesDeg: number[]; cyclic: boolean } {
  const wrapped = stored.map(wrapDegrees);
  // Some files repeat their first column at the end.
  const sorted = [...wrapped.keys()]
    .sort((a, b) => wrapped[a] - wrapped[b])
    .filter((index, i, all) => i === 0 || wrapped[index] - wrapped[all[i - 1]] > SAME_DEG);
  if (sorted.length < 2) throw new ContentError("it has a single longitude. Download an area of several grid points");
  const around = gaps([...sorted.map((index) => wrapped[index]), wrapped[sorted[0]] + 360]);
  const [widest, second] = around.toSorted((a, b) => b - a);
  const cyclic = widest < 1.5 * second;
  const first = cyclic ? 0 : (around.indexOf(widest) + 1) % sorted.length;
  const columns = [...sorted.slice(first), ...sorted.slice(0, first)];
  const longitudesDeg = columns.map((index) => wrapped[index] + (wrapped[index] < wrapped[columns[0]] ? 360 : 0));
  return { columns, longitudesDeg, cyclic };
}

export function meshOf(
  storedLatitudes: number[],
  storedLongitudes: number[],
  storedRingSizes?: number[],
): { mesh: Mesh; order: MeshOrder } {
  const rows = [...storedLatitudes.keys()].sort((a, b) => storedLatitudes[a] - storedLatitudes[b]);
  const latitudesDeg = rows.map((index) => storedLatitudes[index]);
  const rowGaps = gaps(latitudesDeg);
  if (rows.length < 2) throw new ContentError("it has a single latitude. Download an area of several grid points");
  if (rowGaps.includes(0)) throw new ContentError("its latitude axis repeats a value");
  const { columns, longitudesDeg, cyclic } = storedRingSizes
    ? { columns: [...storedLongitudes.keys()], longitudesDeg: storedLongitudes, cyclic: true }
    : orderColumns(storedLongitudes);
  const ringSizes = storedRingSizes && rows.map((index) => storedRingSizes[index]);

  const [southGap, northGap] = [rowGaps[0], rowGaps[rowGaps.length - 1]];
  const rowEdgesDeg = midpoints(latitudesDeg, southGap, northGap).map((edge) => Math.max(-90, Math.min(90, edge)));
  // A ring of cells reaches its pole if there is hardly room for another.
  if (cyclic && latitudesDeg[0] + 90 <= 1.5 * southGap) rowEdgesDeg[0] = -90;
  if (cyclic && 90 - latitudesDeg[rows.length - 1] <= 1.5 * northGap) rowEdgesDeg[rows.length] = 90;

  const columnGaps = gaps(longitudesDeg);
  const seam = longitudesDeg[0] + 360 - longitudesDeg[columns.length - 1];
  const columnEdgesDeg = cyclic
    ? midpoints(longitudesDeg, seam, seam)
    : midpoints(longitudesDeg, columnGaps[0], columnGaps[columnGaps.length - 1]);
  return {
    mesh: { latitudesDeg, longitudesDeg, rowEdgesDeg, columnEdgesDeg, cyclic, ringSizes },
    order: { rows, columns },
  };
}

export function isSameMesh(a: Mesh, b: Mesh): boolean {
  const same = (x: number[] = [], y: number[] = []): boolean =>
    x.length === y.length && x.every((value, i) => Math.abs(value - y[i]) <= SAME_GRID_DEG);
  return (
    same(a.latitudesDeg, b.latitudesDeg) && same(a.longitudesDeg, b.longitudesDeg) && same(a.ringSizes, b.ringSizes)
  );
}

/** The part of the sphere that the cells cover. */
export function extentOf({ rowEdgesDeg: rows, columnEdgesDeg: columns }: Mesh): Box {
  return {
    southDeg: rows[0],
    northDeg: rows[rows.length - 1],
    westDeg: columns[0],
    eastDeg: columns[columns.length - 1],
  };
}

export function describeMesh(mesh: Mesh): string {
  const { latitudesDeg: rows, longitudesDeg: columns } = mesh;
  const { southDeg, northDeg } = extentOf(mesh);
  const span = (values: number[]): string => [0, -1].map((i) => `${Number(values.at(i)?.toFixed(3))}°`).join(" to ");
  const global = mesh.cyclic && southDeg === -90 && northDeg === 90;
  const area = global ? "global" : `latitudes ${span(rows)}, longitudes ${span(columns)}`;
  const points = mesh.ringSizes?.reduce((sum, size) => sum + size);
  if (points) return `${points} points in ${rows.length} reduced rows, ${area}`;
  return `${rows.length} × ${columns.length} points, ${area}`;
}

interface Node {
  index: number;
  weight: number;
}

/** Linear weights. A point on a node needs that node alone. */
function between(nodes: number[], value: number): Node[] {
  const next = lowerBound(nodes, value);
  if (nodes[next] === value) return [{ index: next, weight: 1 }];
  if (next === 0 || next === nodes.length) return [];
  const weight = (value - nodes[next - 1]) / (nodes[next] - nodes[next - 1]);
  return [
    { index: next - 1, weight: 1 - weight },
    { index: next, weight },
  ];
}

export interface Corner {
  row: number;
  column: number;
  weight: number;
}

/** Makes the function that gives the columns around a place, with their bilinear weights: none outside a region. */
export function cornerFinder(mesh: Mesh): (latitudeDeg: number, longitudeDeg: number) => Corner[] {
  const { latitudesDeg, longitudesDeg, cyclic } = mesh;
  const { southDeg, northDeg } = extentOf(mesh);
  const lowest = cyclic && southDeg === -90 ? latitudesDeg[0] : -90;
  const highest = cyclic && northDeg === 90 ? latitudesDeg[latitudesDeg.length - 1] : 90;
  const west = longitudesDeg[0];
  const nodes = cyclic ? [...longitudesDeg, west + 360] : longitudesDeg;
  const columnsAround = (row: number, eastDeg: number): Node[] => {
    if (!mesh.ringSizes) return between(nodes, eastDeg);
    const position = (eastDeg * mesh.ringSizes[row]) / 360;
    return between([0, 1], position % 1).map(({ index, weight }) => ({ index: Math.floor(position) + index, weight }));
  };
  return (latitudeDeg, longitudeDeg) => {
    const eastDeg = longitudeDeg - 360 * Math.floor((longitudeDeg - west) / 360);
    const corners: Corner[] = [];
    for (const north of between(latitudesDeg, Math.max(lowest, Math.min(highest, latitudeDeg)))) {
      const size = mesh.ringSizes?.[north.index] ?? longitudesDeg.length;
      for (const east of columnsAround(north.index, eastDeg))
        corners.push({
          row: north.index,
          column: east.index < size ? east.index : east.index - size,
          weight: north.weight * east.weight,
        });
    }
    return corners;
  };
}
