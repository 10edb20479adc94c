import { counted, grouped } from "../../base/words.js";
import type { TrendsOptions, TrendsResult } from "../../commands/trends/trends.js";
import { type Define, JOBS, wholeNumber } from "../arguments.js";
import { addRegionOptions, regionLines } from "../region-options.js";

function trendsSummary({
  file,
  periods,
  regressors,
  quantities,
  simulated,
  regions,
  regionFiles,
}: TrendsResult): string[] {
  const { unit, first, last, products, gaps } = periods;
  return [
    `Joined ${counted(products, unit)} from ${first} to ${last}, with ${gaps || "none"} missing${simulated ? " (simulated)" : ""}`,
    ...(regressors.length > 0 ? [`Regressors: ${regressors.join(", ")}`] : []),
    ...quantities.map(
      ({ name, mean, cells, fitted, significant }) =>
        `  ${name}, ${mean === "corrected" ? "sampling-corrected" : "measured"} mean: a trend in ${grouped(fitted)} of ` +
        `${counted(cells, "cell")}, significant in ${grouped(significant)}`,
    ),
    ...regionLines(regions, ({ statistic }) => (statistic === "trend" ? "trend" : undefined)),
    `Wrote ${file}, ${regionFiles[0]} and ${regionFiles.length - 1} more files of regions`,
  ];
}

export const define: Define = (command, { hooks, print }) => {
  addRegionOptions(command)
    .description("join monthly or seasonal products into a record, with anomalies and trends")
    .argument("<products...>", "products of one grid, as files, folders or globs")
    .requiredOption("--out <dir>", "folder for the record, and for the tables and figures of regions")
    .option("--grid <name>", "take only the products on this grid")
    .option("--mean <kind>", "which means to join: corrected or measured (default: corrected, where there is one)")
    .option("--regressors <csv>", "indices such as ENSO or the QBO, to fit beside the trend")
    .option("--no-autocorrelation", "give the errors of ordinary least squares")
    .option("--jobs <n>", JOBS, wholeNumber)
    .action(async (products: string[], flags: Omit<TrendsOptions, "products">) => {
      const { trends } = await import("../../commands/trends/trends.js");
      print(trendsSummary(await trends({ ...flags, ...hooks, products })));
    });
};
