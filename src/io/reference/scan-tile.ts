import { fileError } from "../../base/errors.js";
import { isoTime } from "../../base/time.js";
import { DisorderedColumn } from "../../science/colocation/disordered.js";
import type { TileJob, TileResult } from "../../science/colocation/reference.js";
import { columnsOf } from "../../science/colocation/tile.js";
import { sumTile } from "../../science/colocation/tile-sums.js";
import { inWorkspace } from "../containers/workspace.js";
import { type Scratch, ScratchWriter } from "../scratch.js";
import { bytesToRead } from "./read-layers.js";
import { readTile } from "./read-tile.js";
import { SimdCorners } from "./simd-corners.js";
import { SimdSums } from "./simd-sums.js";
import { type FileTile, originOf } from "./tiles.js";

/** Shorter rows gain nothing from the SIMD kernel, and keep float64 throughout. */
const SIMD_COLUMNS = 32;

export interface FileTileJob extends TileJob<FileTile> {
  /** Where its pseudo-samples wait. Without it they are in the result. */
  scratch?: Scratch;
  /** Keeps to the version against which the kernel is tested. */
  plain?: boolean;
}

/** Reads one tile from its files and sums it. */
export async function scanTile(job: FileTileJob): Promise<TileResult> {
  const writer = job.scratch && new ScratchWriter(job.scratch);
  const { tile, pressuresHPa, layout } = job;
  const longest = Math.max(...tile.rows.map((_, row) => columnsOf(tile, row).length));
  const suits = !job.plain && longest >= SIMD_COLUMNS;
  try {
    return await inWorkspace(
      () =>
        sumTile(
          job,
          async (plain) => ({
            rowSums: suits ? SimdSums.create(pressuresHPa, layout, longest, plain) : undefined,
            corners: (lengths) => (job.plain ? undefined : SimdCorners.create(pressuresHPa, layout.levelsM, lengths)),
            values: await readTile(tile, pressuresHPa),
          }),
          writer && ((numbers) => writer.append(numbers)),
        ),
      bytesToRead(tile),
    );
  } catch (error) {
    if (!(error instanceof DisorderedColumn)) throw error;
    const { path, name, timeMs } = originOf(tile, error.step);
    const fault = `${name} does not rise with height at ${error.place} on ${isoTime(timeMs)}`;
    throw fileError(
      path,
      `${fault}, so the file is damaged or its levels are mislabelled. Download it again`,
      "input",
      error,
    );
  }
}
