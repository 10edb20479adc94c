// The steps of `trends`, spread over the threads.
import { join } from "node:path";
import { fileError } from "../../base/errors.js";
import { collect, reported } from "../../base/options.js";
import { type Joined, joinedMean, joinStored, wholeOf } from "../../io/records/series.js";
import type { Pool } from "../../runtime/threads/pool.js";
import { emptyFits, type Fits, listsOf, partialTrendsWarning } from "../../science/trends/cells.js";
import { completenessWarnings } from "../../science/trends/completeness.js";
import type { Plan } from "../../science/trends/plan.js";
import type { Averaging, RegionalTable } from "../../science/trends/regions.js";
import type { TrendsOptions } from "./options.js";
import { FITTING, SERIES } from "./threads.js";

/** The cells that a thread fits at once. With 240 steps their values take 2 MB. */
const BLOCK = 2048;

export interface Job {
  plan: Plan;
  pool: Pool;
  options: TrendsOptions;
}

export async function joinProducts({ plan, pool, options }: Job, scratch: string): Promise<Map<string, Joined>> {
  const { headers, timeline } = plan;
  const reading = pool.inOrder(headers.entries(), ([i, { path }]) =>
    pool.module(SERIES).storeProduct(path, plan.joined, join(scratch, String(i))),
  );
  return joinStored(
    await collect(reported("Reading the products", headers.length, reading, options)),
    headers,
    timeline,
  );
}

/** By quantity. What was left out goes into the plan's warnings. */
export async function fitEachCell(
  { plan, pool, options }: Job,
  joined: Map<string, Joined>,
): Promise<Map<string, Fits>> {
  const { headers, timeline, model, warnings } = plan;
  const fits = new Map<string, Fits>();
  const blocks = [...plan.means].flatMap(([quantity, kind]) => {
    const mean = joinedMean(joined, quantity, kind);
    const total = wholeOf(mean).cells;
    const whole = emptyFits(model, total);
    fits.set(quantity, whole);
    return Array.from({ length: Math.ceil(total / BLOCK) }, (_, i) => ({
      whole,
      mean,
      block: { first: i * BLOCK, cells: Math.min(BLOCK, total - i * BLOCK) },
    }));
  });
  const fitting = pool.inOrder(blocks, async ({ whole, mean, block }) => {
    const { fits: part, completeness } = await pool.module(FITTING).fitBlock(mean, block, model, timeline);
    for (const [i, list] of listsOf(part).entries()) listsOf(whole)[i].set(list, block.first);
    return completeness;
  });
  const completeness = await collect(reported("Fitting trends", blocks.length, fitting, options));
  if (![...fits.values()].some(({ count }) => count.some((values) => values > 0))) {
    const cause = `no cell has values in enough ${timeline.unit}s, from the start of the record to its end, for a trend`;
    throw fileError(options.products, `${cause}. Build a coarser grid or longer periods, or give fewer years`);
  }
  warnings.push(...completenessWarnings(completeness, headers, timeline));
  for (const [quantity, fitted] of fits) warnings.push(...partialTrendsWarning(quantity, fitted));
  return fits;
}

export function fitRegions(
  { plan, pool, options }: Job,
  joined: Map<string, Joined>,
  fits: Map<string, Fits>,
  averaging: Averaging,
): Promise<RegionalTable[]> {
  const tables = pool.inOrder(plan.means, ([quantity, kind]) =>
    pool
      .module(FITTING)
      .regionsOf(quantity, joinedMean(joined, quantity, kind), fits.get(quantity) as Fits, plan, averaging),
  );
  return collect(reported("Averaging over regions", plan.means.size, tables, options));
}
