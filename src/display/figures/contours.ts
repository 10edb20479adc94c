// Contours of a field of cells. Values are linear between the centres of cells that have data, and level beyond them.
import { contours } from "d3-contour";
import type { ColourScale } from "./colours.js";

/** One direction of a field of cells. */
export interface Ruler {
  /** One more than there are cells, ascending or descending. */
  edges: readonly number[];
  /** Where each value stands. By default in the middle of its cell. */
  centres?: readonly number[];
  /** The part that is drawn. */
  limits: readonly [number, number];
  /** 360 for longitudes. */
  period?: number;
}

export interface Contour {
  /** The edge of the colour scale that it follows, as an index. */
  edge: number;
  /** The outline of all that lies above that edge, as closed rings of points along the two rulers. */
  rings: number[][][];
  /** The same without the stretches that follow the border of the drawing. */
  lines: number[][][];
}

/** A line of the mesh that is contoured, and the cells that give its values, each with its weight. */
interface Node {
  at: number;
  shares: [cell: number, weight: number][];
}

/** The mesh has a line through every centre and every edge, so that no value is taken across a cell without data. */
function nodesOf({ edges, centres, limits, period }: Ruler): Node[] {
  const [low, high] = [Math.min(...limits), Math.max(...limits)];
  const turns = period ? [-2 * period, -period, 0, period] : [0];
  const middles = centres ?? edges.slice(1).map((edge, i) => (edges[i] + edge) / 2);
  const stations = turns
    .flatMap((turn) => middles.map((at, cell) => ({ at: at + turn, cell })))
    .sort((a, b) => a.at - b.at);
  const closed = period !== undefined && Math.abs(edges[edges.length - 1] - edges[0]) > period - 1e-6;
  const all = [low, high, ...stations.map(({ at }) => at), ...turns.flatMap((turn) => edges.map((at) => at + turn))];
  let next = 0;
  return all
    .filter((at) => at >= low && at <= high)
    .sort((a, b) => a - b)
    .filter((at, i, sorted) => i === 0 || at - sorted[i - 1] > 1e-6)
    .map((at) => {
      while (next < stations.length - 1 && stations[next].at < at) next++;
      const [before, after] = [stations[Math.max(0, next - 1)], stations[next]];
      const along = Math.min(1, Math.max(0, (at - before.at) / (after.at - before.at) || 0));
      const neighbours =
        closed || (Math.abs(after.cell - before.cell) === 1 && after.at - before.at < (period ?? Infinity) / 2);
      const weight = neighbours ? along : Math.round(along);
      return {
        at,
        shares: [
          [before.cell, 1 - weight],
          [after.cell, weight],
        ],
      };
    });
}

function meshValues(xs: Node[], ys: Node[], cells: number[][]): number[] {
  return ys.flatMap((y) =>
    xs.map((x) => {
      let [sum, weights] = [0, 0];
      for (const [row, up] of y.shares) {
        for (const [column, across] of x.shares) {
          const one = cells[row][column];
          // The small term gives the centre of an empty cell, which is not shown, a value that makes few lines.
          const weight = up * across + 1e-15;
          if (Number.isNaN(one)) continue;
          sum += weight * one;
          weights += weight;
        }
      }
      return weights > 0 ? sum / weights : Number.NEGATIVE_INFINITY;
    }),
  );
}

/** Each row of the mesh that lies at a pole is one point, and so gets one value. */
function closePoles(mesh: number[], xs: Node[], ys: Node[]): void {
  for (const [row, { at }] of ys.entries()) {
    const values = mesh.slice(row * xs.length, (row + 1) * xs.length);
    if (Math.abs(at) < 90 || !values.every(Number.isFinite)) continue;
    const sum = values
      .slice(1)
      .reduce((total, one, i) => total + ((one + values[i]) / 2) * (xs[i + 1].at - xs[i].at), 0);
    mesh.fill(sum / (xs[xs.length - 1].at - xs[0].at), row * xs.length, (row + 1) * xs.length);
  }
}

function splitAtBorder(ring: number[][], xs: Node[], ys: Node[]): number[][][] {
  const borders = [xs, ys].map((nodes) => [nodes[0].at, nodes[nodes.length - 1].at]);
  const lines: number[][][] = [[ring[0]]];
  for (const [i, point] of ring.slice(1).entries()) {
    const follows = borders.some((ends, axis) => point[axis] === ring[i][axis] && ends.includes(point[axis]));
    if (follows) lines.push([point]);
    else lines[lines.length - 1].push(point);
  }
  return lines.filter((line) => line.length > 1);
}

/** One contour for each edge of a scale. Whoever draws them must clip them to the cells that have data. */
export function contoursOf(
  x: Ruler,
  y: Ruler,
  value: (column: number, row: number) => number,
  { edges, log }: ColourScale,
): Contour[] {
  const [xs, ys] = [nodesOf(x), nodesOf(y)];
  const measure = (one: number): number =>
    log ? Math.log(Math.min(Math.max(one, edges[0] / 10), 1e39)) : Math.min(Math.max(one, -1e39), 1e39);
  const cells = y.edges.slice(1).map((_, row) => x.edges.slice(1).map((_, column) => measure(value(column, row))));
  const mesh = meshValues(xs, ys, cells);
  if (x.period) closePoles(mesh, xs, ys);
  const finite = mesh.map((one) => Math.max(one, -1e40));
  // d3 puts value i at i + 0.5, and closes its rings half a step outside the mesh.
  const place = (nodes: Node[], index: number): number => {
    const inside = Math.min(Math.max(index - 0.5, 0), nodes.length - 1);
    const [whole, part] = [Math.floor(inside), inside % 1];
    return part ? nodes[whole].at + part * (nodes[whole + 1].at - nodes[whole].at) : nodes[whole].at;
  };
  const highest = finite.reduce((a, b) => Math.max(a, b));
  const tracer = contours().size([xs.length, ys.length]);
  return edges.map((level, edge) => {
    // As in `colourOf`, a step holds its lower edge, as float32, and the last step both.
    const threshold = measure(Math.fround(level));
    const margin = 1e-9 * Math.abs(threshold || measure(edges[edges.length - 1]) - measure(edges[0]));
    if (threshold - margin > highest) return { edge, rings: [], lines: [] };
    const rings = tracer
      .contour(finite, threshold + (edge === edges.length - 1 ? margin : -margin))
      .coordinates.flat()
      .map((ring) => ring.map(([i, j]) => [place(xs, i), place(ys, j)]));
    return { edge, rings, lines: rings.flatMap((ring) => splitAtBorder(ring, xs, ys)) };
  });
}
