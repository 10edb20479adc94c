import type { ChampclimError } from "../errors.js";
import { fileError } from "../errors.js";
import type { Grid } from "../grid/grid.js";
import { gravityAt } from "../physics/gravity.js";
import { QUANTITIES } from "../physics/quantities.js";
import { isoTime } from "../physics/time.js";
import { ColumnConverter } from "./column.js";
import { FieldSums, sumsLength } from "./field-sums.js";
import { type Mesh, ringOf } from "./mesh.js";
import { readTile } from "./read-tile.js";
import { columnsOf, type Tile } from "./tiles.js";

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

/** The sums over a tile's steps, for each column of one row. */
class RowSums {
  private readonly sums: Float64Array;
  /** For each column and level, how many steps' values begin there less how many end just below. */
  private readonly starts: Int32Array;

  constructor(
    private readonly columns: number,
    private readonly levels: number,
  ) {
    this.sums = new Float64Array(columns * sumsLength(levels));
    this.starts = new Int32Array(columns * (levels + 1));
  }

  add(column: number, converter: ColumnConverter): void {
    converter.addTo(this.sums, column * sumsLength(this.levels));
    this.starts[column * (this.levels + 1) + converter.first]++;
    this.starts[column * (this.levels + 1) + converter.end]--;
  }

  /** Gives `use` the sums with their counts, then starts afresh. */
  flush(use: (sums: Float64Array) => void): void {
    const { sums, starts, levels } = this;
    for (let column = 0; column < this.columns; column++) {
      const counts = (column + 1) * sumsLength(levels) - levels;
      for (let m = 0, count = 0; m < levels; m++) {
        count += starts[column * (levels + 1) + m];
        sums[counts + m] = count;
      }
    }
    use(sums);
    sums.fill(0);
    starts.fill(0);
  }
}

function addCorner(
  samples: Float64Array,
  { slot, weight }: Tap,
  converter: ColumnConverter,
  values: Float64Array,
): void {
  converter.addTo(values.fill(0), 0);
  const { first, end } = converter;
  const levels = values.length / QUANTITIES.length;
  for (let q = 0; q < values.length; q += levels) {
    for (let m = 0; m < levels; m++) {
      samples[slot * values.length + q + m] += m >= first && m < end ? weight * values[q + m] : Number.NaN;
    }
  }
}

let kept: { key: string; converter: ColumnConverter } | undefined;

/** One converter serves tile after tile. Once the last of them is collected, V8 discards their compiled loops too. */
function converterFor({ pressuresHPa, levelsM }: TileJob): ColumnConverter {
  const key = JSON.stringify([pressuresHPa, levelsM]);
  if (kept?.key !== key) kept = { key, converter: new ColumnConverter(pressuresHPa, levelsM) };
  kept.converter.impossibleValues = 0;
  return kept.converter;
}

function disordered({ tile, mesh }: TileJob, step: number, row: number, column: number): ChampclimError {
  const [{ field, timeIndex }] = tile.sources.geopotential;
  const place = `${mesh.latitudesDeg[tile.rows[row]]}° N, ${ringOf(mesh, tile.rows[row]).longitudesDeg[columnsOf(tile, row)[column]]}° E`;
  return fileError(
    field.path,
    `${field.name} does not rise with height at ${place} on ${isoTime(field.times[timeIndex + step].timeMs)}, ` +
      "so the file is damaged or its levels are mislabelled. Download it again",
  );
}

/** Reads one tile, and takes from it both its share of the full-field sums and its corners of the pseudo-samples. */
export async function scanTile(job: TileJob): Promise<TileResult> {
  const { tile, mesh, pressuresHPa, levelsM } = job;
  const levels = levelsM.length;
  const stored = await readTile(tile, pressuresHPa);
  const converter = converterFor(job);
  const sums = job.grids.map((grid) => new FieldSums(grid, mesh, levels));
  const rowSums = new RowSums(Math.max(...tile.rows.map((_, row) => columnsOf(tile, row).length)), levels);
  const corner = new Float64Array(QUANTITIES.length * levels);
  const samples = new Float64Array(job.slots * QUANTITIES.length * levels);
  const filled: boolean[] = new Array(tile.stepCount).fill(false);
  const taps = job.taps.toSorted((a, b) => a.row - b.row || a.step - b.step || a.column - b.column);
  let next = 0;

  for (const [row, meshRow] of tile.rows.entries()) {
    const gravity = gravityAt(mesh.latitudesDeg[meshRow]);
    const columns = columnsOf(tile, row);

    for (let step = 0; step < tile.stepCount; step++) {
      const isTapped = (): boolean => next < taps.length && taps[next].row === row && taps[next].step === step;
      if (tile.weight === 0 && !isTapped()) continue;
      const values = stored.row(step, row);
      for (let column = 0; column < columns.length; column++) {
        if (!converter.load(values, column, gravity)) throw disordered(job, step, row, column);
        rowSums.add(column, converter);
        filled[step] ||= converter.end > converter.first;
        while (isTapped() && taps[next].column === column) addCorner(samples, taps[next++], converter, corner);
      }
    }
    rowSums.flush((columnSums) => {
      if (tile.weight > 0) for (const grid of sums) grid.addRow(meshRow, columns, columnSums);
    });
  }
  return {
    sums: sums.map(({ bins }) => bins),
    samples,
    filled,
    impossibleValues: converter.impossibleValues,
    checksum: stored.checksum,
  };
}
