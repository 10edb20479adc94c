import type { EvaluateOptions } from "../../commands/evaluate/evaluate.js";
import { type Define, JOBS, wholeNumber } from "../arguments.js";
import { aligned } from "../columns.js";

export const define: Define = (command, { hooks, print }) => {
  command
    .description("judge a model by the climatology, season by season")
    .argument("<products...>", "zonal products built with the model as --reference, as files, folders or globs")
    .requiredOption("--out <dir>", "folder for the tables, figures and report")
    .option("--features <n>", "how many of the largest features to list for each period (default: 5)", wholeNumber)
    .option("--jobs <n>", JOBS, wholeNumber)
    .action(async (products: string[], flags: Omit<EvaluateOptions, "products">) => {
      const { evaluate } = await import("../../commands/evaluate/evaluate.js");
      const { FEATURE_COLUMNS, featureRow, SHARE_COLUMNS, shareRow } = await import(
        "../../science/validation/evaluation-summary.js"
      );
      const { sections, features, notes, files } = await evaluate({ ...flags, ...hooks, products });
      const largest = sections.flatMap(
        ({ period, grid }) => features.find((one) => one.period === period && one.grid === grid) ?? [],
      );
      print([
        "Dry temperature, model minus occultation, 10 to 30 km. Marked: the bias exceeds twice its standard error.",
        ...aligned([SHARE_COLUMNS, ...sections.map(shareRow)]),
        ...notes,
        ...(largest.length > 0
          ? ["The largest feature of each period", ...aligned([FEATURE_COLUMNS, ...largest.map(featureRow)])]
          : []),
        "Wrote",
        ...files.map((file) => `  ${file}`),
      ]);
    });
};
