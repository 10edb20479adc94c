import { join } from "node:path";
import { blame, fileError } from "../../base/errors.js";
import { checkOptions, JOB_OPTIONS, type OptionNames } from "../../base/option-names.js";
import { collect, type Inputs, type JobOptions, reported } from "../../base/options.js";
import { elementCount } from "../../io/containers/dataset.js";
import { emptyFits, type Fits, listsOf, type Stored } from "../../io/records/series.js";
import type { Joined } from "../../io/records/write.js";
import { withStaging } from "../../runtime/staging/staging.js";
import { type Pool, withPool } from "../../runtime/threads/pool.js";
import { SIGNIFICANT } from "../../science/trends/fit.js";
import { RECORD_VERSION_KEY } from "../../science/trends/names.js";
import { type Plan, planRecord, sourceOf } from "../../science/trends/plan.js";
import { checkDerived, checkMean, findHeaders, inFileName } from "../shared/derived.js";
import { RECORD_WRITER, SERIES } from "./threads.js";

export interface TrendsOptions extends JobOptions {
  /** Products of months, of seasons or of years. */
  products: Inputs;
  out: string;
  /** The name of the one grid to take, where the products are on several. */
  grid?: string;
  /** By default the corrected mean of each quantity that has one. */
  mean?: "corrected" | "measured";
  /** A CSV table of indices to fit beside the trend. */
  regressors?: string;
  /** `false` gives the errors of ordinary least squares. The trends stay the same. */
  autocorrelation?: boolean;
}

const TRENDS_OPTIONS: OptionNames<TrendsOptions> = {
  ...JOB_OPTIONS,
  products: true,
  out: true,
  grid: true,
  mean: true,
  regressors: true,
  autocorrelation: true,
};

export interface TrendsResult {
  file: string;
  /** The steps are months, seasons or years. Those between `first` and `last` that have no product are gaps. */
  periods: { unit: string; first: string; last: string; products: number; gaps: number };
  regressors: string[];
  /** For each quantity: which mean was used, its cells, those with a trend, and those where that is significant. */
  quantities: { name: string; mean: "corrected" | "measured"; cells: number; fitted: number; significant: number }[];
  simulated: boolean;
}

/** The cells that a thread fits at once. With 240 steps their values take 2 MB. */
const BLOCK = 2048;

function joinStored({ joined, timeline, headers }: Plan, stored: Map<string, Stored>[]): Map<string, Joined> {
  const entries = joined.map((name): [string, Joined] => {
    const first = stored.findIndex((variables) => variables.has(name));
    const { dimensions, shape, attributes } = stored[first].get(name) as Stored;
    const places = timeline.members.map((member) => {
      const each = stored[member]?.get(name);
      if (!each) return undefined;
      const same = `${each.dimensions} ${each.attributes.units}` === `${dimensions} ${attributes.units}`;
      if (same && dimensions[0] === "time") return { file: each.file, offset: each.offset };
      const paths = [headers[first].path, headers[member].path];
      throw fileError(paths, `${name} differs in its axes or its unit. Give the products as build wrote them`);
    });
    return [name, { dimensions, shape, attributes, places }];
  });
  return new Map(entries);
}

async function fitAll(
  plan: Plan,
  joined: Map<string, Joined>,
  pool: Pool,
  options: JobOptions,
): Promise<Map<string, Fits>> {
  const fits = new Map<string, Fits>();
  const blocks = [...plan.means].flatMap(([quantity, mean]) => {
    const { places, shape } = joined.get(sourceOf(quantity, mean)) as Joined;
    const total = elementCount(shape);
    const whole = emptyFits(plan.model, total);
    fits.set(quantity, whole);
    return Array.from({ length: Math.ceil(total / BLOCK) }, (_, i) => ({
      whole,
      task: { places, first: i * BLOCK, cells: Math.min(BLOCK, total - i * BLOCK), model: plan.model },
    }));
  });
  const done = pool.inOrder(blocks, async ({ whole, task }) => {
    const parts = listsOf(await pool.module(SERIES).fitCells(task));
    for (const [i, list] of listsOf(whole).entries()) list.set(parts[i], task.first);
  });
  await collect(reported("Fitting trends", blocks.length, done, options));
  return fits;
}

/** Joins products into one record with a time axis, and fits each cell's annual cycle and trend. */
export async function trends(options: TrendsOptions): Promise<TrendsResult> {
  checkOptions("trends", options, TRENDS_OPTIONS);
  checkMean(options.mean);
  return withPool(options, async (pool) => {
    const { store } = pool.module(SERIES);
    const plan = planRecord(await findHeaders(options.products, pool, options), options);
    const { headers, timeline } = plan;
    const name = `champclim_${inFileName(headers[0].gridName)}_record.nc`;
    const file = join(options.out, name);
    await checkDerived(file, RECORD_VERSION_KEY, "a record", pool);

    const fits = await withStaging(options.out, async (staging) => {
      const reading = pool.inOrder(headers.entries(), ([i, { path }]) =>
        store({ path, names: plan.joined, file: join(staging.scratch, String(i)) }),
      );
      const joined = joinStored(
        plan,
        await collect(reported("Reading the products", headers.length, reading, options)),
      );
      const fits = await fitAll(plan, joined, pool, options);
      if (![...fits.values()].some(({ count }) => count.some((values) => values > 0))) {
        throw fileError(
          options.products,
          `no cell has values in enough ${timeline.unit}s for a trend. Build a coarser grid or longer periods`,
        );
      }
      options.onProgress?.({ stage: "Writing the record", done: 0, total: 1 });
      const { writeRecord } = pool.module(RECORD_WRITER);
      await writeRecord({ path: staging.pathFor(name), plan, joined, fits }).catch((error: unknown) => {
        throw blame(file, error, "output");
      });
      return fits;
    });
    for (const warning of plan.warnings) options.onWarning?.(warning);
    return {
      file,
      periods: {
        unit: timeline.unit,
        first: headers[0].periodName,
        last: headers[headers.length - 1].periodName,
        products: headers.length,
        gaps: timeline.steps.length - headers.length,
      },
      regressors: plan.regressors.map((regressor) => regressor.name),
      quantities: [...plan.means].map(([name, mean]) => {
        const { coefficients, errors, count } = fits.get(name) as Fits;
        const significant = coefficients[0].filter(
          (trend, cell) => Math.abs(trend) > SIGNIFICANT * errors[0][cell],
        ).length;
        return { name, mean, cells: count.length, fitted: count.filter((values) => values > 0).length, significant };
      }),
      simulated: headers.some((header) => header.simulated),
    };
  });
}
