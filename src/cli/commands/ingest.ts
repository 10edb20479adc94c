import { counted, grouped } from "../../base/words.js";
import type { IngestResult } from "../../commands/ingest/ingest.js";
import { type Define, JOBS, PROFILES, STRICT, wholeNumber } from "../arguments.js";
import { filesLine, lossLines } from "../summary.js";

function ingestSummary({ profiles, flagged, filesRead, unreadable, passedOver }: IngestResult, out: string): string[] {
  return [
    filesLine(filesRead, unreadable.length, passedOver.length),
    `Wrote ${counted(profiles, "profile")} (${grouped(flagged)} flagged) to ${out}`,
    ...lossLines(filesRead, unreadable.length, unreadable),
  ];
}

export const define: Define = (command, { hooks, print }) => {
  command
    .description("gather profiles into one table")
    .argument("<profiles...>", PROFILES)
    .requiredOption("--out <file>", "the table, ending in .arrow, .nc or .csv")
    .option("--jobs <n>", JOBS, wholeNumber)
    .option("--strict", STRICT)
    .action(async (profiles: string[], flags: { out: string; jobs?: number; strict?: boolean }) => {
      const { ingest } = await import("../../commands/ingest/ingest.js");
      print(ingestSummary(await ingest({ ...flags, ...hooks, profiles }), flags.out));
    });
};
