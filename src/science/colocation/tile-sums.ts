// What one tile of the reference adds to the full-field sums, and to the pseudo-samples that have a corner in it.
import { ColumnConverter } from "./column.js";
import { type CornerKernelMaker, CornerSummer, tapsOf } from "./corner-sums.js";
import { disordered } from "./disordered.js";
import { type BinSums, type Share, ShareFinder } from "./field-sums.js";
import { type Keep, keepInMemory, type RunResult, type StepRun, type TileJob, type TileResult } from "./reference.js";
import { PlainSums, type RowSums, type TileColumns } from "./row-sums.js";
import { columnsOf } from "./tile.js";

let kept: { key: string; width: number; summer: CornerSummer; plain: PlainSums; finders: ShareFinder[] } | undefined;

/** These serve tile after tile. Once the last of them is collected, V8 discards their compiled loops too. */
function toolsFor({ pressuresHPa, layout, grids, mesh, withLevels }: TileJob): NonNullable<typeof kept> {
  const key = JSON.stringify([pressuresHPa, layout, grids, mesh, withLevels]);
  if (kept?.key !== key) {
    const converter = new ColumnConverter(pressuresHPa, layout);
    kept = {
      key,
      width: converter.values.length,
      summer: new CornerSummer(converter, withLevels),
      plain: new PlainSums(converter),
      finders: grids.map((grid) => new ShareFinder(grid, mesh)),
    };
  }
  return kept;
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
    const bands = finders.map((finder) => finder.of(meshRow, columns));
    const shares: Share[] = [];
    for (const ofGrid of bands) for (const band of ofGrid) shares.push(...band.shares);
    const latitudeDeg = mesh.latitudesDeg[meshRow];
    rowSums.start(values, { row, columns: columns.length, latitudeDeg, steps: run.count, shares });
    for (let i = 0; i < run.count; i++) {
      const found = rowSums.add(run.first + i);
      if (found.disordered !== undefined) throw disordered(job, run.first + i, row, found.disordered);
      result.filled[i] ||= found.filled;
      result.impossibleValues += found.impossibleValues;
      result.checksum = (Math.imul(result.checksum, 31) + found.checksum) >>> 0;
    }
    for (const [g, ofGrid] of bands.entries()) {
      for (const { height, shares } of ofGrid) {
        for (const share of shares) rowSums.addShare(sums[g].get(share.bin) as Float64Array, share, height);
      }
    }
  }
  rowSums.settle?.();
  return result;
}

/** `open` gives the tile's values, and may offer faster ways to the sums. It is not called if none is needed. */
export async function sumTile<Values extends TileColumns>(
  job: TileJob,
  open: (plain: PlainSums) => Promise<{ values: Values; rowSums?: RowSums<Values>; corners?: CornerKernelMaker }>,
  keep: Keep = keepInMemory,
): Promise<TileResult> {
  const { width, summer, plain, finders } = toolsFor(job);
  const taps = tapsOf(job);
  if (job.runs.length + taps.targets.length === 0) return { runs: [], corners: [] };

  const { values, rowSums = plain, corners } = await open(plain);
  const runs = job.runs.map((run) => {
    const sums = finders.map((finder) => finder.emptySums(job.tile, 2 * width));
    return sumRun(job, values, run, rowSums, finders, sums);
  });
  plain.finish();
  return { runs, corners: summer.sum(job, values, taps, keep, corners) };
}
