import { Option } from "commander";
import { counted, grouped } from "../../base/words.js";
import type { RetrieveOptions, RetrieveResult } from "../../commands/retrieve/options.js";
import { INERTIAL_FRAMES, OPTICS, TRANSMITTER_FRAMES } from "../../science/retrieval/event.js";
import { FLAG_MEANINGS } from "../../science/retrieval/flags.js";
import {
  IONOSPHERIC_CORRECTIONS,
  MOIST_METHODS,
  SCHEME_DEFINITIONS,
  SCHEMES,
} from "../../science/retrieval/schemes.js";
import { type Define, JOBS, wholeNumber } from "../arguments.js";
import { addEngineOptions } from "../engine-options.js";
import { addReferenceOptions, REFERENCE } from "../reference-options.js";
import { addSourceOptions, DOWNLOAD_PERIOD } from "../source-options.js";
import { filesLine, lossLines } from "../summary.js";

function flagLines(flags: RetrieveResult["flags"]): string[] {
  return Object.entries(flags).flatMap(([flag, count]) => {
    const meanings = [+flag % 10, +flag - (+flag % 10)]
      .filter(Boolean)
      .map((part) => FLAG_MEANINGS[part] ?? "flagged in the input");
    return meanings.length > 0 ? `  ${grouped(count).padStart(7)} with flag ${flag}: ${meanings.join("; ")}` : [];
  });
}

function retrieveSummary(result: RetrieveResult, { out, part }: Omit<RetrieveOptions, "files">): string[] {
  const { profiles, flags, parts, slurm, scheme } = result;
  if (slurm && !result.written) {
    const jobs = [slurm.arrayJob, slurm.mergeJob].filter(Boolean).join(" and ");
    return [`Submitted to Slurm as ${jobs}. The logs are in ${slurm.logs}, and the table will be ${out}`];
  }
  const { label, background } = SCHEME_DEFINITIONS[scheme];
  const counts = `${counted(profiles, "profile")} (${grouped(profiles - (flags[0] ?? 0))} flagged)`;
  return [
    filesLine(result.filesRead, result.unreadable.length, result.passedOver.length),
    ...(parts?.filesReused ? [`Kept from an earlier run: ${counted(parts.filesReused, "file")}`] : []),
    `Scheme: ${scheme}, ${label}`,
    ...(scheme === "exponential"
      ? []
      : [`Background: ${background === "reference" ? "the reference, and above it " : ""}${result.background}`]),
    result.written ? `Wrote ${counts} to ${out}` : `Part ${part} holds ${counts}, in ${parts?.folder}`,
    ...flagLines(flags),
    ...lossLines(result.filesRead, result.unreadable.length, result.unreadable),
  ];
}

export const define: Define = (command, { hooks, print }) => {
  const choice = (flag: string, help: string, choices: readonly string[]): Option =>
    new Option(flag, help).choices(choices);
  command
    .description("retrieve profiles from excess phase or bending angles")
    .argument(
      "<files...>",
      "excess phase from CDAAC, AWS or ROPP, or bending angles, also as folders, globs or archives",
    )
    .requiredOption("--out <file>", "the table, ending in .arrow, .nc or .csv")
    .addOption(
      choice(
        "--scheme <scheme>",
        "the method, of which modern is the best (default: igam-ecmwf with a reference, else igam-msis)",
        SCHEMES,
      ),
    )
    .option("--reference <fields...>", REFERENCE)
    .option("--background <file>", "a climatology of your own, such as CIRA-86 (default: NRLMSISE-00)")
    .option(
      "--settings <settings>",
      "thresholds for all events: champ, cosmic, metop, generic or a JSON file (default: by receiver)",
    )
    .option("--mission <settings>", "the older name of --settings; it leaves no event out")
    .addOption(
      choice(
        "--ionosphere <form>",
        "the ionospheric correction (default: kappa for modern, else smoothed)",
        IONOSPHERIC_CORRECTIONS,
      ),
    )
    .addOption(
      choice(
        "--optics <method>",
        "how bending angles below 20 km are found (default: wave for modern, else geometric)",
        OPTICS,
      ),
    )
    .option(
      "--uncertainty",
      "give each profile its uncertainties, as modern does. They leave out the air's change along the ray",
    )
    .option("--no-uncertainty", "leave the uncertainties out, even with modern")
    .addOption(
      choice(
        "--transmitter-frame <instant>",
        "the instant of the transmitter's Earth-fixed frame (default: by the file's origin)",
        TRANSMITTER_FRAMES,
      ),
    )
    .addOption(
      choice(
        "--inertial-frame <frame>",
        "the frame of inertial orbits (default: as the file says, else date)",
        INERTIAL_FRAMES,
      ),
    )
    .addOption(
      choice(
        "--moist <method>",
        "how a reference gives physical temperature and humidity (default: 1dvar)",
        MOIST_METHODS,
      ),
    )
    .option("--strict-qc", "give flag 2 for a negative bending angle below 65 km, not only below 55 km")
    .option("--period <period>", DOWNLOAD_PERIOD)
    .option("--jobs <n>", JOBS, wholeNumber)
    .option("--strict", "stop at an unreadable file instead of skipping it")
    .option("--part <K/N>", "do one of N parts, for a later run with --parts N to merge");
  addSourceOptions(addReferenceOptions(addEngineOptions(command))).action(
    async (files: string[], { settings, ...flags }: Omit<RetrieveOptions, "files"> & { settings?: string }) => {
      const { retrieve } = await import("../../commands/retrieve/retrieve.js");
      print(retrieveSummary(await retrieve({ ...flags, ...hooks, mission: settings ?? flags.mission, files }), flags));
    },
  );
};
