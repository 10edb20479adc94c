import { ChampclimError } from "../errors.js";
import type { Grid } from "../grid/grid.js";
import { gravityAt } from "../physics/gravity.js";
import { QUANTITIES } from "../physics/quantities.js";
import { isoTime } from "../physics/time.js";
import { ColumnConverter } from "./column.js";
import { FieldSums, sumsLength } from "./field-sums.js";
import type { Mesh } from "./mesh.js";
import { readTile } from "./read-tile.js";
import type { Tile } from "./tiles.js";

/** One corner of one pseudo-sample. Its step, row and column count within the tile. */
export interface Tap {
  step: number;
  row: number;
  column: number;
  weight: number;
  /** Which of the tile's pseudo-samples it adds to. */
  slot: number;
}

export interface TileJob {
  tile: Tile;
  taps: Tap[];
  slots: number;
  mesh: Mesh;
  pressuresHPa: number[];
  levelsM: number[];
  grids: Grid[];
}

export interface TileResult {
  /** For each grid, the sums of the bins that the tile reaches. */
  sums: Map<number, Float64Array>[];
  /** For each slot, the weighted sum of its corners in this tile. */
  samples: Float64Array;
  /** For each step, whether any column had values. */
  filled: boolean[];
  impossibleValues: number;
  checksum: number;
}

function addColumn(sums: Float64Array, offset: number, { values, first, end }: ColumnConverter, levels: number): void {
  for (let q = 0; q < values.length; q += levels) {
    for (let m = q + first; m < q + end; m++) sums[offset + m] += values[m];
  }
  for (let m = first; m < end; m++) sums[offset + values.length + m]++;
}

function addCorner(
  samples: Float64Array,
  { slot, weight }: Tap,
  { values, first, end }: ColumnConverter,
  levels: number,
): void {
  for (let q = 0; q < values.length; q += levels) {
    for (let m = 0; m < levels; m++) {
      samples[slot * values.length + q + m] += m >= first && m < end ? weight * values[q + m] : Number.NaN;
    }
  }
}

function disordered({ tile, mesh }: TileJob, step: number, row: number, column: number): ChampclimError {
  const [{ field, timeIndex }] = tile.sources.geopotential;
  const place = `${mesh.latitudesDeg[tile.rows[row]]}° N, ${mesh.longitudesDeg[tile.columns[column]]}° E`;
  return new ChampclimError(
    "input",
    `${field.path}: ${field.name} does not rise with height at ${place} on ${isoTime(field.times[timeIndex + step].timeMs)}, ` +
      "so the file is damaged or its levels are mislabelled. Download it again.",
    field.path,
  );
}

/** Reads one tile, and takes from it both its share of the full-field sums and its corners of the pseudo-samples. */
export async function scanTile(job: TileJob): Promise<TileResult> {
  const { tile, mesh, pressuresHPa, levelsM } = job;
  const levels = levelsM.length;
  const stored = await readTile(tile, pressuresHPa);
  const converter = new ColumnConverter(pressuresHPa, levelsM);
  const sums = job.grids.map((grid) => new FieldSums(grid, mesh, levels));
  const columnSums = new Float64Array(tile.columns.length * sumsLength(levels));
  const samples = new Float64Array(job.slots * QUANTITIES.length * levels);
  const filled: boolean[] = new Array(tile.stepCount).fill(false);
  const taps = job.taps.toSorted((a, b) => a.row - b.row || a.step - b.step || a.column - b.column);
  let next = 0;

  for (const [row, meshRow] of tile.rows.entries()) {
    const gravity = gravityAt(mesh.latitudesDeg[meshRow]);
    columnSums.fill(0);
    for (let step = 0; step < tile.stepCount; step++) {
      const isTapped = (): boolean => next < taps.length && taps[next].row === row && taps[next].step === step;
      if (tile.weight === 0 && !isTapped()) continue;
      const values = stored.row(step, row);
      for (let column = 0; column < tile.columns.length; column++) {
        if (!converter.convert(values, column, gravity)) throw disordered(job, step, row, column);
        filled[step] ||= converter.end > converter.first;
        addColumn(columnSums, column * sumsLength(levels), converter, levels);
        while (isTapped() && taps[next].column === column) addCorner(samples, taps[next++], converter, levels);
      }
    }
    if (tile.weight > 0) for (const grid of sums) grid.addRow(meshRow, tile.columns, columnSums);
  }
  return {
    sums: sums.map(({ bins }) => bins),
    samples,
    filled,
    impossibleValues: converter.impossibleValues,
    checksum: stored.checksum,
  };
}
