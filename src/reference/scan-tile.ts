import { inWorkspace } from "../containers/workspace.js";
import { type ChampclimError, fileError } from "../errors.js";
import type { Grid } from "../grid/grid.js";
import { hasExtras, type Layout } from "../grid/layout.js";
import { isoTime } from "../physics/time.js";
import { ColumnConverter } from "./column.js";
import { addScaled, type BinSums, ShareFinder, sumsOf } from "./field-sums.js";
import { type Mesh, ringOf } from "./mesh.js";
import { readTile, type TileValues } from "./read-tile.js";
import { PlainSums, type RowSums } from "./row-sums.js";
import { SimdSums } from "./simd-sums.js";
import { columnsOf, originOf, type Tile } from "./tiles.js";

/** Shorter rows gain nothing from the SIMD kernel, and keep float64 throughout. */
const SIMD_COLUMNS = 32;

/** One corner of one pseudo-sample. Its step, row and column count within the tile. */
export interface Tap {
  step: number;
  row: number;
  column: number;
  weight: number;
  /** Which of the tile's pseudo-samples it adds to. */
  slot: number;
}

/** Steps of a tile that are summed together for the full-field mean. */
export interface StepRun {
  first: number;
  count: number;
}

export interface TileJob {
  tile: Tile;
  runs: StepRun[];
  taps: Tap[];
  slots: number;
  mesh: Mesh;
  pressuresHPa: number[];
  layout: Layout;
  grids: Grid[];
  /** Keeps to the plain version, against which the kernel is tested. */
  plain?: boolean;
}

export interface RunResult {
  /** One for each grid. */
  sums: BinSums[];
  /** For each of its steps, whether any column had values. */
  filled: boolean[];
  impossibleValues: number;
  checksum: number;
}

export interface TileResult {
  runs: RunResult[];
  /** For each slot, the weighted sum of its corners in this tile, as a model's row. */
  samples: Float64Array;
}

let kept: { key: string; converter: ColumnConverter; plain: PlainSums; finders: ShareFinder[] } | undefined;

/** These serve tile after tile. Once the last of them is collected, V8 discards their compiled loops too. */
function toolsFor({ pressuresHPa, layout, grids, mesh }: TileJob): NonNullable<typeof kept> {
  const key = JSON.stringify([pressuresHPa, layout, grids, mesh]);
  if (kept?.key !== key) {
    const converter = new ColumnConverter(pressuresHPa, layout);
    kept = {
      key,
      converter,
      plain: new PlainSums(converter),
      finders: grids.map((grid) => new ShareFinder(grid, mesh)),
    };
  }
  return kept;
}

function disordered({ tile, mesh }: TileJob, step: number, row: number, column: number): ChampclimError {
  const { path, name, timeMs } = originOf(tile, step);
  const place = `${mesh.latitudesDeg[tile.rows[row]]}° N, ${ringOf(mesh, tile.rows[row]).longitudesDeg[columnsOf(tile, row)[column]]}° E`;
  return fileError(
    path,
    `${name} does not rise with height at ${place} on ${isoTime(timeMs)}, ` +
      "so the file is damaged or its levels are mislabelled. Download it again",
  );
}

function sumRun(
  job: TileJob,
  values: TileValues,
  run: StepRun,
  rowSums: RowSums,
  finders: ShareFinder[],
  length: number,
): RunResult {
  const { tile, mesh } = job;
  const result: RunResult = {
    sums: finders.map(() => new Map()),
    filled: new Array(run.count).fill(false),
    impossibleValues: 0,
    checksum: 0,
  };
  for (const [row, meshRow] of tile.rows.entries()) {
    const columns = columnsOf(tile, row);

    rowSums.start(values, row, columns.length, mesh.latitudesDeg[meshRow]);
    for (let i = 0; i < run.count; i++) {
      const found = rowSums.add(run.first + i);
      if (found.disordered !== undefined) throw disordered(job, run.first + i, row, found.disordered);
      result.filled[i] ||= found.filled;
      result.impossibleValues += found.impossibleValues;
      result.checksum = (Math.imul(result.checksum, 31) + found.checksum) >>> 0;
    }
    for (const [g, finder] of finders.entries()) {
      for (const { height, shares } of finder.of(meshRow, columns)) {
        for (const share of shares) rowSums.addShare(sumsOf(result.sums[g], share.bin, length), share, height);
      }
    }
  }
  return result;
}

async function scan(job: TileJob): Promise<TileResult> {
  const { tile, mesh, pressuresHPa, layout } = job;
  const { converter, plain, finders } = toolsFor(job);
  const width = converter.values.length;
  const longest = Math.max(...tile.rows.map((_, row) => columnsOf(tile, row).length));
  const suits = !job.plain && !hasExtras(layout) && longest >= SIMD_COLUMNS;
  const rowSums = (suits && SimdSums.create(pressuresHPa, layout.levelsM, longest, plain)) || plain;
  const values = await readTile(tile, pressuresHPa);

  const runs = job.runs.map((run) => sumRun(job, values, run, rowSums, finders, 2 * width));
  plain.finish();

  const samples = new Float64Array(job.slots * width);
  for (const { step, row, column, weight, slot } of job.taps) {
    if (!converter.convert(values.column(step, row, column), 0, mesh.latitudesDeg[tile.rows[row]]))
      throw disordered(job, step, row, column);
    addScaled(samples, slot * width, converter.values, 0, width, weight);
  }
  return { runs, samples };
}

/** Reads one tile, and takes from it both its share of the full-field sums and its corners of the pseudo-samples. */
export function scanTile(job: TileJob): Promise<TileResult> {
  return inWorkspace(() => scan(job));
}
