// What one tile of the reference adds to the full-field sums, and to the pseudo-samples that have a corner in it.
import { ContentError } from "../../base/errors.js";
import { ColumnConverter } from "./column.js";
import { addScaled, type BinSums, ShareFinder } from "./field-sums.js";
import { type Corner, cornerFinder, ringOf } from "./mesh.js";
import { modelLevelsWidth } from "./model-levels.js";
import type { RunResult, StepRun, TileJob, TileResult } from "./reference.js";
import { PlainSums, type RowSums, type TileColumns } from "./row-sums.js";
import { columnsOf } from "./tile.js";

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

/** A column whose heights do not rise as its pressure falls. Its step counts within the tile. */
export class DisorderedColumn extends ContentError {
  constructor(
    readonly step: number,
    readonly place: string,
  ) {
    super(`the geopotential does not rise with height at ${place}`);
  }
}

function disordered({ tile, mesh }: TileJob, step: number, row: number, column: number): DisorderedColumn {
  const longitudeDeg = ringOf(mesh, tile.rows[row]).longitudesDeg[columnsOf(tile, row)[column]];
  return new DisorderedColumn(step, `${mesh.latitudesDeg[tile.rows[row]]}° N, ${longitudeDeg}° E`);
}

function sumRun<Values>(
  job: TileJob,
  values: Values,
  run: StepRun,
  rowSums: RowSums<Values>,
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
  values: TileColumns,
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

/** `open` gives the tile's values, and may offer a faster way to a row's sums. It is not called if none is needed. */
export async function sumTile<Values extends TileColumns>(
  job: TileJob,
  open: (plain: PlainSums) => Promise<{ values: Values; rowSums?: RowSums<Values> }>,
): Promise<TileResult> {
  const { converter, plain, finders } = toolsFor(job);
  const width = converter.values.length;
  const { taps, reached } = tapsOf(job);
  const samples = new Float64Array(reached.length * width);
  const modelLevels = new Float64Array(reached.length * modelLevelsWidth(job.withLevels ? job.pressuresHPa.length : 0));
  const result: TileResult = { runs: [], targets: reached, samples, modelLevels };
  if (job.runs.length + taps.length === 0) return result;

  const { values, rowSums = plain } = await open(plain);
  for (const run of job.runs) {
    const sums = finders.map((finder) => finder.emptySums(job.tile, 2 * width));
    result.runs.push(sumRun(job, values, run, rowSums, finders, sums));
  }
  plain.finish();
  sample(job, values, taps, converter, result);
  return result;
}
