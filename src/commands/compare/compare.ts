import { checkOptions } from "../../base/option-names.js";
import { withStaging } from "../../runtime/staging/staging.js";
import { withPool } from "../../runtime/threads/pool.js";
import { sequencesOf } from "../../science/trends/pairing.js";
import { averagingOf, type RegionalTable } from "../../science/trends/regions.js";
import { parseBase } from "../../science/trends/timeline.js";
import { checkMean } from "../shared/derived.js";
import {
  checkRegionsFolder,
  type RegionsWritten,
  removeEarlierFigures,
  writeRegions,
} from "../shared/regions-output.js";
import { limitToModel } from "./model-means.js";
import { COMPARE_OPTIONS, type CompareOptions } from "./options.js";
import { type Comparison, differencesOf, regionsOf } from "./sequence.js";
import { sidesOf } from "./sides.js";

export type { CompareOptions, Comparison };

/**
 * Subtracts other products, or models, from products: cell by cell in each period, and then by region over all periods.
 * The result has a comparison for each grid, period and subtrahend.
 */
export async function compare(options: CompareOptions): Promise<Comparison[] & RegionsWritten> {
  checkOptions("compare", options, COMPARE_OPTIONS);
  checkMean(options.mean);
  const { out = "." } = options;
  const [averaging, base] = [averagingOf(options), parseBase(options.base)];
  const warnings = new Set<string>();
  const warn = (warning: string): void => void warnings.add(warning);

  return withPool(options, async (pool) => {
    const sides = await sidesOf(options, pool, warn);
    const paired = sequencesOf(sides.records, options.mean, warn);
    const sequences = sides.model ? limitToModel(paired, sides.model, warn) : paired;
    // Where there is a zonal grid, its means are the better ones for belts of latitude.
    const zonal = sequences.filter(({ pairings: [[first]] }) => !first.axes.lon);
    const forRegions = zonal.length > 0 ? zonal : sequences;
    checkRegionsFolder(out);

    const result = await withStaging(out, async (staging) => {
      const job = { ...sides, options, out, pool, staging, averaging, base, warn };
      const comparisons: Comparison[] = [];
      const tables: RegionalTable[] = [];
      for (const sequence of sequences) {
        const periods = await differencesOf(sequence, forRegions.includes(sequence), job);
        comparisons.push(...periods.flatMap((period) => period.comparisons));
        if (forRegions.includes(sequence)) tables.push(...(await regionsOf(sequence, periods, job)));
      }
      return Object.assign(comparisons, await writeRegions(tables, out, staging));
    });
    removeEarlierFigures(out, result);
    for (const warning of warnings) options.onWarning?.(warning);
    return result;
  });
}
