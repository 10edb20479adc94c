// What one tile adds to the pseudo-samples that have a corner in it. All of it is float64.
import { hasExtras } from "../grid/layout.js";
import type { ColumnConverter, ModelRow } from "./column.js";
import { disordered } from "./disordered.js";
import { addScaled } from "./field-sums.js";
import { cornerFinder } from "./mesh.js";
import { modelLevelsWidth } from "./model-levels.js";
import type { CornerSums, Keep, TileJob } from "./reference.js";
import type { TileColumns } from "./row-sums.js";

/** Sums are handed on in pieces of at most this many numbers, however many profiles a step serves. */
const PIECE_NUMBERS = 2 ** 20;
/** Of each of two neighbouring rows, so many converted columns are remembered. */
const REMEMBERED = 256;

/** The corners that lie in a tile. Rows and columns count within it. */
export interface Taps {
  /** The targets that have any, and for each its first tap. One more ends the last. */
  targets: number[];
  firsts: number[];
  rows: number[];
  columns: number[];
  weights: number[];
}

/** Faster forms of the two steps of `CornerSummer`, which give the same bits. They work in these two arrays. */
export interface CornerKernel {
  converted: Float64Array;
  sums: Float64Array;
  /** Writes `QUANTITIES` and the spacing of the levels. It may decline, by returning false. */
  convert(column: ModelRow, latitudeDeg: number, to: number): boolean;
  addFour(a: number, b: number, c: number, d: number, weights: number[], tap: number, to: number, width: number): void;
}

/** It is given the lengths of the two arrays. */
export type CornerKernelMaker = (lengths: [converted: number, sums: number]) => CornerKernel | undefined;

/** For each of `length` indices its place among some of them, or −1. */
function placesOf(indices: readonly number[], length: number): Int32Array {
  const places = new Int32Array(length).fill(-1);
  for (let i = 0; i < indices.length; i++) places[indices[i]] = i;
  return places;
}

export function tapsOf({ tile, mesh, targets }: TileJob): Taps {
  const cornersAt = cornerFinder(mesh);
  const rows = placesOf(tile.rows, mesh.latitudesDeg.length);
  const columns = placesOf(tile.columns, mesh.longitudesDeg.length);
  const taps: Taps = { targets: [], firsts: [0], rows: [], columns: [], weights: [] };
  for (let target = 0; target < targets.length / 3; target++) {
    for (const corner of cornersAt(targets[3 * target + 1], targets[3 * target + 2])) {
      const column = tile.ringSizes ? corner.column : columns[corner.column];
      if (rows[corner.row] < 0 || column < 0) continue;
      taps.rows.push(rows[corner.row]);
      taps.columns.push(column);
      taps.weights.push(corner.weight);
    }
    if (taps.rows.length === taps.firsts[taps.targets.length]) continue;
    taps.targets.push(target);
    taps.firsts.push(taps.rows.length);
  }
  return taps;
}

/** It takes a step's targets row by row, so that a column which several share is converted once. */
export class CornerSummer {
  private readonly width: number;
  private readonly levels: Float64Array;
  private kernel?: CornerKernel;
  private converted: Float64Array = new Float64Array(0);
  /** The row and column that each part of `converted` holds, as one number. */
  private readonly held = new Float64Array(2 * REMEMBERED);
  private sums: Float64Array = new Float64Array(0);

  constructor(
    private readonly converter: ColumnConverter,
    withLevels = false,
  ) {
    this.levels = new Float64Array(modelLevelsWidth(withLevels ? converter.levelCount : 0));
    this.width = converter.values.length + this.levels.length;
  }

  sum(job: TileJob, values: TileColumns, taps: Taps, keep: Keep, faster?: CornerKernelMaker): CornerSums[] {
    const { targets } = taps;
    if (targets.length === 0) return [];
    const most = Math.ceil(PIECE_NUMBERS / this.width);
    const [converted, sums] = [2 * REMEMBERED * this.width, Math.min(most, targets.length) * this.width];
    this.kernel = faster?.([converted, sums]);
    this.converted = this.kernel?.converted ?? new Float64Array(converted);
    this.sums = this.kernel?.sums ?? new Float64Array(sums);
    const pieces: CornerSums[] = [];
    for (let first = 0, end = 0; first < targets.length; first = end) {
      const step = job.targets[3 * targets[first]];
      while (end < Math.min(targets.length, first + most) && job.targets[3 * targets[end]] === step) end++;
      const ticket = keep(this.sumPiece(job, values, taps, step, first, end - first));
      pieces.push({ targets: new Int32Array(targets.slice(first, end)), ticket });
    }
    return pieces;
  }

  private sumPiece(
    job: TileJob,
    values: TileColumns,
    taps: Taps,
    step: number,
    first: number,
    count: number,
  ): Float64Array {
    const { width, converted } = this;
    const { firsts, rows, columns, weights } = taps;
    const sums = this.sums.subarray(0, count * width);
    const order = new Float64Array(count);
    for (let i = 0; i < count; i++) {
      const tap = firsts[first + i];
      order[i] = (rows[tap] * job.tile.columns.length + columns[tap]) * count + i;
    }
    this.held.fill(-1);
    for (const key of order.sort()) {
      const i = (key % count) | 0;
      const tap = firsts[first + i];
      const end = firsts[first + i + 1];
      if (end - tap === 4 && this.addFour(job, values, taps, step, tap, i * width)) continue;
      sums.fill(0, i * width, (i + 1) * width);
      for (let own = tap; own < end; own++)
        addScaled(
          sums,
          i * width,
          converted,
          this.convert(job, values, step, rows[own], columns[own]),
          width,
          weights[own],
        );
    }
    return sums;
  }

  /** In one pass, with the same roundings. Returns false if the four cannot be remembered at once. */
  private addFour(
    job: TileJob,
    values: TileColumns,
    { rows, columns, weights }: Taps,
    step: number,
    tap: number,
    to: number,
  ): boolean {
    const { sums, converted, width } = this;
    const a = this.convert(job, values, step, rows[tap], columns[tap]);
    const b = this.convert(job, values, step, rows[tap + 1], columns[tap + 1]);
    const c = this.convert(job, values, step, rows[tap + 2], columns[tap + 2]);
    const d = this.convert(job, values, step, rows[tap + 3], columns[tap + 3]);
    if (a === b || a === c || a === d || b === c || b === d || c === d) return false;
    if (this.kernel) {
      this.kernel.addFour(a, b, c, d, weights, tap, to, width);
      return true;
    }
    const [wa, wb, wc, wd] = [weights[tap], weights[tap + 1], weights[tap + 2], weights[tap + 3]];
    for (let i = 0; i < width; i++)
      sums[to + i] = 0 + wa * converted[a + i] + wb * converted[b + i] + wc * converted[c + i] + wd * converted[d + i];
    return true;
  }

  /** Returns where in `converted` the column is. */
  private convert(job: TileJob, values: TileColumns, step: number, row: number, column: number): number {
    const { converter, converted, held, levels, width } = this;
    const slot = (row % 2) * REMEMBERED + (column % REMEMBERED);
    const key = row * job.tile.columns.length + column;
    if (held[slot] === key) return slot * width;
    const latitudeDeg = job.mesh.latitudesDeg[job.tile.rows[row]];
    const model = values.column(step, row, column);
    const isDryOnly = !job.withLevels && !hasExtras(job.layout);
    if (!(isDryOnly && this.kernel?.convert(model, latitudeDeg, slot * width))) {
      if (!converter.convert(model, 0, latitudeDeg, levels)) throw disordered(job, step, row, column);
      converted.set(converter.values, slot * width);
      converted.set(levels, (slot + 1) * width - levels.length);
    }
    held[slot] = key;
    return slot * width;
  }
}
