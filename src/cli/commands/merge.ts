import { type Define, JOBS, wholeNumber } from "../arguments.js";
import { buildSummary } from "../summary.js";

export const define: Define = (command, { hooks, print }) => {
  command
    .description("join the parts of a split build into products")
    .argument("<parts...>", "what build --part wrote, as files, folders or globs")
    .option("--out <dir>", "folder for the products (default: the current one)")
    .option("--jobs <n>", JOBS, wholeNumber)
    .action(async (parts: string[], flags: { out?: string; jobs?: number }) => {
      const { merge } = await import("../../commands/merge/merge.js");
      print(buildSummary(await merge({ ...flags, ...hooks, parts })));
    });
};
