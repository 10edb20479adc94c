import { counted, grouped } from "../../base/words.js";
import type { IngestResult } from "../../commands/ingest/ingest.js";
import { type Define, JOBS, PROFILES, STRICT, wholeNumber } from "../arguments.js";
import { addProfileOptions, type ProfileFlags, withProfileChoice } from "../profile-options.js";
import { addSourceOptions, DOWNLOAD_PERIOD } from "../source-options.js";
import { centreLines, filesLine, lossLines } from "../summary.js";

function ingestSummary(
  { profiles, flagged, centres, notSelected, filesRead, unreadable, passedOver }: IngestResult,
  out: string,
): string[] {
  return [
    filesLine(filesRead, unreadable.length, passedOver.length),
    ...(notSelected > 0 ? [`Left out: ${counted(notSelected, "profile")} not chosen`] : []),
    ...centreLines(centres),
    `Wrote ${counted(profiles, "profile")} (${grouped(flagged)} flagged) to ${out}`,
    ...lossLines(filesRead, unreadable.length, unreadable),
  ];
}

export const define: Define = (command, { hooks, print }) => {
  command
    .description("gather profiles into one table")
    .argument("<profiles...>", PROFILES)
    .requiredOption("--out <file>", "the table, ending in .arrow, .nc or .csv")
    .option("--period <period>", DOWNLOAD_PERIOD)
    .option("--jobs <n>", JOBS, wholeNumber)
    .option("--strict", STRICT);
  addSourceOptions(addProfileOptions(command)).action(
    async (profiles: string[], flags: ProfileFlags & { out: string; jobs?: number; strict?: boolean }) => {
      const { ingest } = await import("../../commands/ingest/ingest.js");
      print(ingestSummary(await ingest({ ...withProfileChoice(flags), ...hooks, profiles }), flags.out));
    },
  );
};
