import { type JobOptions, reported } from "../../base/options.js";
import type { TimeSpan } from "../../base/time.js";
import type { Catalogue } from "../../io/reference/catalogue.js";
import { fileReference } from "../../io/reference/tiles.js";
import type { Pool } from "../../runtime/threads/pool.js";
import { type Places, scanReference } from "../../science/colocation/colocate.js";
import type { Reference } from "../../science/colocation/reference.js";
import type { Grid } from "../../science/grid/grid.js";
import { type Channel, layoutOf } from "../../science/grid/layout.js";
import { QUANTITIES, type QuantityName } from "../../science/physics/quantities.js";
import type { SampleFiles } from "./sample-files.js";
import { SCAN_TILE } from "./threads.js";

const PHYSICAL = ["temperature", "specific_humidity", "pressure"] as const;

export interface SampleOptions extends JobOptions {
  /** Also takes physical temperature, specific humidity (missing where the model has none) and pressure. */
  physical?: boolean;
  /** Also takes the full-field means of a period. */
  fullField?: { period: TimeSpan; grids: Grid[] };
}

export interface ReferenceSamples {
  /** One value for each level, with NaN for what is missing. Pressures are in hPa. */
  at(place: number, name: QuantityName | (typeof PHYSICAL)[number]): Float64Array;
  /** Each of `QUANTITIES` in turn, on every level. */
  dry(place: number): Float64Array;
  /** For each grid and bin, the quantities that were taken, each in turn on every level. */
  means: Float64Array[];
  coverage: number;
}

/**
 * Model files as a reference whose tiles are scanned in threads, and reported as the progress of `stage`. Its
 * pseudo-samples wait in memory, or in `sampleFiles`.
 */
export function pooledReference(
  catalogue: Catalogue,
  stage: string,
  pool: Pool,
  options: JobOptions,
  sampleFiles?: SampleFiles,
): Reference {
  const { scanTile } = pool.module(SCAN_TILE);
  return fileReference(catalogue, (jobs) =>
    reported(
      stage,
      jobs.length,
      pool.inOrder(jobs, async (job) => {
        const result = await scanTile({ ...job, scratch: sampleFiles?.next() });
        sampleFiles?.add(result.corners);
        return result;
      }),
      options,
    ),
  );
}

/** The model at some times and places, on ascending altitudes, as `build` co-locates it. All of it is held in memory. */
export async function sampleReference(
  catalogue: Catalogue,
  places: Places,
  levelsM: readonly number[],
  pool: Pool,
  options: SampleOptions = {},
): Promise<ReferenceSamples> {
  const physical = PHYSICAL.map((quantity): Channel => ({ quantity, axis: "altitude", levels: [...levelsM] }));
  const layout = layoutOf(levelsM, options.physical ? physical : []);
  const { period, grids = [] } = options.fullField ?? {};
  const { samples, means, coverage } = await scanReference(
    pooledReference(catalogue, "Reading the reference", pool, options),
    period,
    places,
    grids,
    layout,
  );
  const part = (place: number, offset: number, length: number): Float64Array =>
    samples.subarray(place * layout.width + offset, place * layout.width + offset + length);
  return {
    at(place, name) {
      const channel = layout.channels.find(({ quantity }) => quantity === name);
      if (!channel) throw new Error(`${name} was not sampled`);
      return part(place, channel.offset, levelsM.length);
    },
    dry: (place) => part(place, 0, QUANTITIES.length * levelsM.length),
    means,
    coverage,
  };
}
