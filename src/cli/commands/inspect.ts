import { ChampclimError } from "../../base/errors.js";
import { counted, grouped, someOf } from "../../base/words.js";
import type { CountedInspection } from "../../commands/inspect/inspection.js";
import { centresInWords, namesCentre } from "../../science/profiles/centres.js";
import type { Define } from "../arguments.js";
import { addSourceOptions, DOWNLOAD_PERIOD } from "../source-options.js";

function inspectionLines(found: CountedInspection): string[] {
  const span = (range: [number, number] | undefined, unit: string): string | undefined =>
    range && `${[...new Set(range.map((value) => Number(value.toPrecision(5))))].join(" to ")}${unit}`;
  const { kind, format, start, end, calendar, profiles, flagged, levels } = found;
  const named = (counts: Record<string, number> = {}): string | false => namesCentre(counts) && centresInWords(counts);
  const rows: [string, string | number | false | undefined][] = [
    ["holds", `${kind === "other" ? "nothing that is read" : kind}${found.simulated ? " (simulated)" : ""}`],
    ["format", format],
    ["dates", start && `${[...new Set([start, end])].join(" to ")}${calendar ? ` (${calendar} calendar)` : ""}`],
    ["steps", found.steps],
    [
      kind === "excess phase" ? "events" : "profiles",
      profiles !== undefined && `${grouped(profiles)}${flagged ? `, ${grouped(flagged)} of them flagged` : ""}`,
    ],
    ["missions", named(found.counts?.missions)],
    ["receivers", found.receivers && someOf(found.receivers, 12)],
    ["centres", named(found.counts?.centres)],
    ["latitude", span(found.latitudeRange, "°")],
    ["longitude", span(found.longitudeRange, "°")],
    ["grid", found.grid],
    [
      "levels",
      levels &&
        [
          `${kind === "profiles" && profiles !== 1 ? "up to " : ""}${levels}`,
          span(found.levelRange, kind === "reference" || found.levelUnit ? " hPa" : " m"),
        ]
          .filter(Boolean)
          .join(", "),
    ],
    ["gives", found.quantities?.join(", ")],
    ["variables", found.variables && someOf(found.variables, 16)],
    ...found.problems.map((problem): [string, string] => ["problem", problem]),
  ];
  return [found.file, ...rows.filter(([, value]) => value).map(([label, value]) => `  ${label.padEnd(10)} ${value}`)];
}

export const define: Define = (command, { hooks, print }) => {
  addSourceOptions(command)
    .description("show what files hold, as the program understands them")
    .argument("<files...>", "profiles, excess phase, soundings, model fields or products")
    .option("--each", "show every file, where many of a kind would be summed up")
    .option("--json", "print a JSON array, with one object for each file")
    .option("--period <period>", DOWNLOAD_PERIOD)
    .action(async (files: string[], { json, each, ...flags }: { json?: boolean; each?: boolean }) => {
      const { inspectAndCount, withoutCounts } = await import("../../commands/inspect/inspect.js");
      const { summarise } = await import("../../commands/inspect/summary.js");
      const found = await inspectAndCount(files, { ...flags, ...hooks });
      if (json) print([JSON.stringify(found.map(withoutCounts), null, 2)]);
      else print((each ? found : summarise(found)).flatMap(inspectionLines));
      const [first, ...others] = found.filter(({ kind }) => kind === "unreadable");
      if (!first) return;
      const more = others.length > 0 ? ` (${counted(others.length, "other file")} could not be read either.)` : "";
      throw new ChampclimError("input", `${first.file}: ${first.problems[0]}${more}`, first.file);
    });
};
