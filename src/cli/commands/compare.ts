import { counted } from "../../base/words.js";
import type { CompareOptions, Comparison } from "../../commands/compare/compare.js";
import type { RegionalValue } from "../../commands/shared/regions-output.js";
import { type Define, JOBS, wholeNumber } from "../arguments.js";
import { addReferenceOptions } from "../reference-options.js";
import { addRegionOptions, regionLines } from "../region-options.js";
import { addSourceOptions } from "../source-options.js";

function quantityLine(quantity: Comparison["quantities"][number]): string {
  const { name, mean, units, cells, meanDifference, rmsDifference, rmsUncorrected, agreeing } = quantity;
  if (cells === 0) return `  ${name}: no cell with a difference and an uncertainty`;
  const amount = (value: number): string => `${Number(value.toPrecision(2))} ${units.replace("percent", "%")}`;
  const before = rmsUncorrected === undefined ? "" : ` (${amount(rmsUncorrected)} uncorrected)`;
  return (
    `  ${name}, ${mean}: mean ${amount(meanDifference)}, rms ${amount(rmsDifference)}${before}; ` +
    `${Math.round(100 * agreeing)} % of ${counted(cells, "cell")} agree`
  );
}

function compareSummary({ a, b, file, figures, quantities, simulated }: Comparison): string[] {
  return [
    `${a} minus ${b}, from 10 to 30 km${simulated ? " (simulated)" : ""}`,
    ...quantities.map(quantityLine),
    `Wrote ${file} and ${counted(figures.length, "figure")}`,
  ];
}

/** Beyond this many, only what they have in common is printed. */
const MOST_LISTED = 6;

function periodLines(comparisons: Comparison[]): string[] {
  if (comparisons.length <= MOST_LISTED)
    return [
      ...comparisons.flatMap(compareSummary),
      "A cell agrees within 1.96 times its uncertainty, as 95 % do if only chance is at work.",
    ];
  const means = new Set(
    comparisons.flatMap(({ quantities }) => quantities.map(({ name, mean }) => `${name} (${mean})`)),
  );
  const simulated = comparisons.some((comparison) => comparison.simulated) ? " (simulated)" : "";
  return [
    `Compared the means of ${[...means].join(", ")}${simulated}`,
    `Wrote ${comparisons[0].file} and ${comparisons.length - 1} more differences, with their figures`,
  ];
}

/** Single runs are left to the tables. */
function regionTitle({ statistic, subject, isRun }: RegionalValue, minuend: string): string | undefined {
  const titles: Record<string, string> = {
    difference: `${minuend} minus ${subject}`,
    difference_trend: `trend of ${minuend} minus ${subject}`,
    difference_spread: "standard deviation of the runs",
    trend_spread: "standard deviation of the runs' trends",
    structural_uncertainty: "structural uncertainty of the trend",
  };
  return isRun ? undefined : titles[statistic];
}

export const define: Define = (command, { hooks, print }) => {
  addRegionOptions(command)
    .description("subtract other products or models from products, by cell, region and period")
    .argument("<a>", "a product, a folder of them, or a record from trends")
    .argument("<b...>", "what is subtracted: each a product or model file, a folder or a quoted glob")
    .option("--out <dir>", "folder for the differences and their figures (default: the current one)")
    .option("--grid <name>", "take only the products on this grid")
    .option(
      "--mean <kind>",
      "which means to compare: corrected or measured (default: corrected, where all products have it)",
    )
    .option("--same-profiles", "the products are made from the same occultations, so their sampling cancels")
    .option("--jobs <n>", JOBS, wholeNumber);
  addSourceOptions(addReferenceOptions(command)).action(
    async (a: string, [b, ...others]: string[], flags: Omit<CompareOptions, "a" | "b">) => {
      const { compare } = await import("../../commands/compare/compare.js");
      const comparisons = await compare({ ...flags, ...hooks, a, b, others });
      const { regions, regionFiles } = comparisons;
      print([
        ...periodLines(comparisons),
        ...regionLines(regions, (value) => regionTitle(value, a)),
        `Wrote ${regionFiles[0]} and ${regionFiles.length - 1} more files of regions`,
      ]);
    },
  );
};
