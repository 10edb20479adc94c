import { counted } from "../../base/words.js";
import type { CompareOptions, Comparison } from "../../commands/compare/compare.js";
import { type Define, JOBS, wholeNumber } from "../arguments.js";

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

export const define: Define = (command, { hooks, print }) => {
  command
    .description("difference two products with their uncertainties, and draw it")
    .argument("<a>", "a product, or a folder of them")
    .argument("<b>", "what is subtracted from it")
    .option("--out <dir>", "folder for the differences and their figures (default: the current one)")
    .option("--grid <name>", "take only the products on this grid")
    .option("--mean <kind>", "corrected or measured (default: corrected, where both have it)")
    .option("--same-profiles", "both are made from the same occultations, so their sampling cancels")
    .option("--jobs <n>", JOBS, wholeNumber)
    .action(async (a: string, b: string, flags: Omit<CompareOptions, "a" | "b">) => {
      const { compare } = await import("../../commands/compare/compare.js");
      const comparisons = await compare({ ...flags, ...hooks, a, b });
      print([
        ...comparisons.flatMap(compareSummary),
        "A cell agrees within 1.96 times its uncertainty, as 95 % do if only chance is at work.",
      ]);
    });
};
