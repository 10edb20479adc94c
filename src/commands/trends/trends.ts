import { join } from "node:path";
import { blame } from "../../base/errors.js";
import { checkOptions } from "../../base/option-names.js";
import { readRegressors } from "../../io/records/regressors.js";
import { withStaging } from "../../runtime/staging/staging.js";
import { withPool } from "../../runtime/threads/pool.js";
import type { Fits } from "../../science/trends/cells.js";
import { isSignificant } from "../../science/trends/fit.js";
import { RECORD_VERSION_KEY } from "../../science/trends/names.js";
import { type Plan, planRecord, withRegressors } from "../../science/trends/plan.js";
import { averagingOf } from "../../science/trends/regions.js";
import { parseBase } from "../../science/trends/timeline.js";
import { checkDerived, checkMean, findHeaders, inFileName } from "../shared/derived.js";
import {
  checkRegionsFolder,
  type RegionsWritten,
  removeEarlierFigures,
  writeRegions,
} from "../shared/regions-output.js";
import { TRENDS_OPTIONS, type TrendsOptions } from "./options.js";
import { fitEachCell, fitRegions, joinProducts } from "./steps.js";
import { RECORD_WRITER } from "./threads.js";

export type { TrendsOptions };

export interface TrendsResult extends RegionsWritten {
  file: string;
  /** The steps are months, seasons or years. Those between `first` and `last` that have no product are gaps. */
  periods: { unit: string; first: string; last: string; products: number; gaps: number };
  regressors: string[];
  /** For each quantity: which mean was used, its cells, those with a trend, and those where that is significant. */
  quantities: { name: string; mean: "corrected" | "measured"; cells: number; fitted: number; significant: number }[];
  simulated: boolean;
}

/** Joins products into one record with a time axis, and fits the annual cycle and trend of each cell and region. */
export async function trends(options: TrendsOptions): Promise<TrendsResult> {
  checkOptions("trends", options, TRENDS_OPTIONS);
  checkMean(options.mean);
  const { out, regressors: table } = options;
  const [averaging, base] = [averagingOf(options), parseBase(options.base)];
  return withPool(options, async (pool) => {
    const headers = await findHeaders(options.products, pool, options);
    let plan = planRecord(headers, { ...options, base });
    if (table !== undefined) plan = withRegressors(plan, readRegressors(table, plan.timeline), table);

    const name = `champclim_${inFileName(plan.headers[0].gridName)}_record.nc`;
    const file = join(out, name);
    await checkDerived(file, RECORD_VERSION_KEY, "a record", pool);
    checkRegionsFolder(out);

    const result = await withStaging(out, async (staging) => {
      const job = { plan, pool, options };
      const joined = await joinProducts(job, staging.scratch);
      const fits = await fitEachCell(job, joined);
      const regions = await fitRegions(job, joined, fits, averaging);

      options.onProgress?.({ stage: "Writing the record", done: 0, total: 1 });
      const { writeRecord } = pool.module(RECORD_WRITER);
      await writeRecord({ path: staging.pathFor(name), plan, joined, fits }).catch((error: unknown) => {
        throw blame(file, error, "output");
      });
      return { file, ...summaryOf(plan, fits), ...(await writeRegions(regions, out, staging)) };
    });
    removeEarlierFigures(out, result);
    for (const warning of plan.warnings) options.onWarning?.(warning);
    return result;
  });
}

function summaryOf(
  { headers, timeline, regressors, means }: Plan,
  fits: Map<string, Fits>,
): Omit<TrendsResult, "file" | keyof RegionsWritten> {
  return {
    periods: {
      unit: timeline.unit,
      first: headers[0].periodName,
      last: headers[headers.length - 1].periodName,
      products: headers.length,
      gaps: timeline.steps.length - headers.length,
    },
    regressors: regressors.map(({ name }) => name),
    quantities: [...means].map(([name, mean]) => {
      const { coefficients, errors, count } = fits.get(name) as Fits;
      const significant = coefficients[0].filter((trend, cell) => isSignificant(trend, errors[0][cell])).length;
      return { name, mean, cells: count.length, fitted: count.filter((values) => values > 0).length, significant };
    }),
    simulated: headers.some((header) => header.simulated),
  };
}
