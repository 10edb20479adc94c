import { type ChampclimError, fileError } from "../../base/errors.js";
import { isoTime } from "../../base/time.js";
import { ColumnConverter } from "../../science/colocation/column.js";
import { addScaled, type BinSums, ShareFinder } from "../../science/colocation/field-sums.js";
import { type Corner, cornerFinder, type Mesh, ringOf } from "../../science/colocation/mesh.js";
import { modelLevelsWidth } from "../../science/colocation/model-levels.js";
import { PlainSums, type RowSums } from "../../science/colocation/row-sums.js";
import { columnsOf, originOf, type Tile } from "../../science/colocation/tiles.js";
import type { Grid } from "../../science/grid/grid.js";
import { hasExtras, type Layout } from "../../science/grid/layout.js";
import { inWorkspace } from "../containers/workspace.js";
import { readTile, type TileValues } from "./read-tile.js";
import { SimdSums } from "./simd-sums.js";

/** Shorter rows gain nothing from the SIMD kernel, and keep float64 throughout. */
const SIMD_COLUMNS = 32;

/** Steps of a tile that are summed together for the full-field mean. */
export interface StepRun {
  first: number;
  count: number;
}

export interface TileJob {
  tile: Tile;
  runs: StepRun[];
  /** Of each pseudo-sample that is wanted: its step within the tile, its latitude and its longitude. */
  targets: Float64Array;
  mesh: Mesh;
  pressuresHPa: number[];
  layout: Layout;
  grids: Grid[];
  /** Each pseudo-sample tells the altitudes of the model's levels, and not only their spacing. */
  withLevels?: boolean;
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
  /** The targets that have a corner in this tile, and for each the weighted sum of those, as a model's row. */
  targets: number[];
  samples: Float64Array;
  /** The same sums of the numbers of `modelLevelsOf`. */
  modelLevels: Float64Array;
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
  sums: BinSums[],
): RunResult {
  const { tile, mesh } = job;
  const result: RunResult = {
    sums,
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
        for (const share of shares) rowSums.addShare(sums[g].get(share.bin) as Float64Array, share, height);
      }
    }
  }
  return result;
}

/** One corner of one pseudo-sample. Its step, row and column count within the tile. */
interface Tap extends Corner {
  step: number;
  /** Which of the tile's pseudo-samples it adds to. */
  slot: number;
}

function tapsOf({ tile, mesh, targets }: TileJob): { taps: Tap[]; reached: number[] } {
  const cornersAt = cornerFinder(mesh);
  const rows = new Map(tile.rows.map((index, i) => [index, i]));
  const taps: Tap[] = [];
  const reached: number[] = [];
  for (let target = 0; target < targets.length / 3; target++) {
    for (const corner of cornersAt(targets[3 * target + 1], targets[3 * target + 2])) {
      const row = rows.get(corner.row);
      const column = row === undefined ? -1 : columnsOf(tile, row).indexOf(corner.column);
      if (row === undefined || column < 0) continue;
      if (reached.at(-1) !== target) reached.push(target);
      taps.push({ step: targets[3 * target], row, column, weight: corner.weight, slot: reached.length - 1 });
    }
  }
  return { taps, reached };
}

function sample(
  job: TileJob,
  values: TileValues,
  taps: Tap[],
  converter: ColumnConverter,
  { targets, samples, modelLevels }: TileResult,
): void {
  const width = converter.values.length;
  const levels = new Float64Array(modelLevels.length / targets.length || 0);
  for (const { step, row, column, weight, slot } of taps) {
    const latitudeDeg = job.mesh.latitudesDeg[job.tile.rows[row]];
    if (!converter.convert(values.column(step, row, column), 0, latitudeDeg, levels))
      throw disordered(job, step, row, column);
    addScaled(samples, slot * width, converter.values, 0, width, weight);
    addScaled(modelLevels, slot * levels.length, levels, 0, levels.length, weight);
  }
}

async function scan(job: TileJob): Promise<TileResult> {
  const { tile, pressuresHPa, layout } = job;
  const { converter, plain, finders } = toolsFor(job);
  const width = converter.values.length;
  const { taps, reached } = tapsOf(job);
  const samples = new Float64Array(reached.length * width);
  const modelLevels = new Float64Array(reached.length * modelLevelsWidth(job.withLevels ? pressuresHPa.length : 0));
  const result: TileResult = { runs: [], targets: reached, samples, modelLevels };
  if (job.runs.length + taps.length === 0) return result;

  const longest = Math.max(...tile.rows.map((_, row) => columnsOf(tile, row).length));
  const suits = !job.plain && !hasExtras(layout) && longest >= SIMD_COLUMNS;
  const rowSums = (suits && SimdSums.create(pressuresHPa, layout.levelsM, longest, plain)) || plain;
  const values = await readTile(tile, pressuresHPa);
  for (const run of job.runs) {
    const sums = finders.map((finder) => finder.emptySums(tile, 2 * width));

    result.runs.push(sumRun(job, values, run, rowSums, finders, sums));
  }
  plain.finish();
  sample(job, values, taps, converter, result);
  return result;
}

/** Reads one tile, and takes from it both its share of the full-field sums and its corners of the pseudo-samples. */
export function scanTile(job: TileJob): Promise<TileResult> {
  return inWorkspace(() => scan(job));
}
