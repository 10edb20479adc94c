import { fileError } from "../../base/errors.js";
import { collect, type Inputs, type JobOptions, reported } from "../../base/options.js";
import { compareText } from "../../base/words.js";
import type { Pool } from "../../runtime/threads/pool.js";
import { builtOn } from "../../science/trends/header.js";
import { byGridAndPeriod } from "../../science/trends/pairing.js";
import type { Section } from "../../science/validation/evaluation.js";
import { findHeaders } from "../shared/derived.js";
import { READ } from "./threads.js";

/** One for each zonal product on altitudes, by grid and then in time order. */
export async function readSections(products: Inputs, pool: Pool, options: JobOptions): Promise<Section[]> {
  const headers = builtOn(await findHeaders(products, pool, options), undefined);
  const zonal = headers
    .filter(({ axes, times }) => !axes.lon && !axes.plev && times.length === 1)
    .sort((a, b) => compareText(a.gridName, b.gridName) || a.times[0].startMs - b.times[0].startMs);
  if (zonal.length === 0) {
    const cause =
      "none is a zonal product of one period on altitudes, and overlapping bins cannot be pooled into bands";
    throw fileError(
      headers.map(({ path }) => path),
      `${cause}. Build with --grid zonal-18`,
    );
  }
  const paths = [...byGridAndPeriod(zonal, "Evaluate one model at a time").values()].map(({ path }) => path);
  const reading = pool.inOrder(paths, pool.module(READ).readSection);
  const sections = await collect(reported("Reading products", paths.length, reading, options));
  if (sections.some(({ tested }) => tested > 0)) return sections;
  throw fileError(paths[0], "no cell from 10 to 30 km has enough pairs for a standard error. Build a longer period");
}
