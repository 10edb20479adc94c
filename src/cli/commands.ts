import { Command, InvalidArgumentError } from "commander";
import { ChampclimError } from "../errors.js";
import type { BuildOptions } from "../jobs/build-settings.js";
import type { JobOptions } from "../jobs/options.js";
import { VERSION } from "../package.js";
import type { Format } from "../product/report.js";
import { counted } from "../words.js";
import { type Messages, printable } from "./messages.js";
import { buildSummary, demoSummary, ingestSummary, inspectionLines } from "./summary.js";

const PROFILES = "atmPrf files, WEGC daily files or champclim tables, as files, folders, globs or tar archives";
const STRICT = "stop at an unreadable profile file instead of skipping it";
const JOBS = "worker threads (default: one for each core)";

function wholeNumber(text: string): number {
  if (!/^0*[1-9]\d*$/.test(text)) throw new InvalidArgumentError("Give a whole number of 1 or more.");
  return Number(text);
}

/** Takes a comma-separated list, and the option given more than once. */
function list(text: string, earlier: string[] = []): string[] {
  return [
    ...earlier,
    ...text
      .split(",")
      .map((item) => item.trim())
      .filter(Boolean),
  ];
}

type BuildFlags = Omit<BuildOptions, "profiles" | "grids" | "formats"> & { grid?: string[]; format?: Format[] };

/** Each command loads its job only when it runs. */
export function createProgram(messages: Messages): Command {
  const hooks: JobOptions = { onProgress: messages.onProgress, onWarning: messages.onWarning };
  const print = (lines: string[]): void => {
    messages.clear();
    process.stdout.write(`${printable(lines.join("\n"))}\n`);
  };
  const program = new Command("champclim")
    .description("Gridded climatologies and their errors from GNSS radio-occultation profiles")
    .version(VERSION)
    .showHelpAfterError("Add --help to see the options.")
    .exitOverride();

  program
    .command("build")
    .description("bin profiles onto grids, and estimate their errors against a model")
    .argument("<profiles...>", PROFILES)
    .option("--reference <fields...>", "ERA5 NetCDF files with t, z and q on pressure levels")
    .requiredOption(
      "--period <period>",
      "JJA2003, 2003-07, 2003, 2003-06-01/2003-06-11 (end excluded), seasons or months",
    )
    .option("--out <dir>", "folder for the products (default: the current one)")
    .option("--grid <grids>", "names or JSON files (default: zonal-18,equal-area-18x24)", list)
    .option("--format <formats>", "netcdf, zarr or both (default: netcdf,zarr)", list)
    .option("--product <recipe>", "default, core, general-user or a JSON file")
    .option("--min-count <n>", "fewest values that make a statistic (default: 3)", wholeNumber)
    .option("--jobs <n>", JOBS, wholeNumber)
    .option("--allow-partial-reference", "accept a reference that covers less than 90 % of the period")
    .option("--no-external-qc", "keep profiles that are far from the reference")
    .option("--strict", STRICT)
    .action(async (profiles: string[], { grid, format, ...flags }: BuildFlags) => {
      const { build } = await import("../jobs/build.js");
      print(buildSummary(await build({ ...flags, ...hooks, profiles, grids: grid, formats: format })));
    });

  program
    .command("demo")
    .description("simulate a CHAMP-like season, then build it")
    .option("--out <dir>", "folder for the simulated input and the products (default: champclim-demo)")
    .option("--jobs <n>", JOBS, wholeNumber)
    .action(async (flags: { out?: string; jobs?: number }) => {
      const { demo } = await import("../jobs/demo.js");
      print(demoSummary(await demo({ ...flags, ...hooks })));
    });

  program
    .command("ingest")
    .description("gather profiles into one table")
    .argument("<profiles...>", PROFILES)
    .requiredOption("--out <file>", "the table, ending in .arrow, .nc or .csv")
    .option("--jobs <n>", JOBS, wholeNumber)
    .option("--strict", STRICT)
    .action(async (profiles: string[], flags: { out: string; jobs?: number; strict?: boolean }) => {
      const { ingest } = await import("../jobs/ingest.js");
      print(ingestSummary(await ingest({ ...flags, ...hooks, profiles }), flags.out));
    });

  program
    .command("inspect")
    .description("show what files hold, as the program understands them")
    .argument("<files...>", "profiles, model fields or products")
    .option("--json", "print a JSON array, with one object for each file")
    .action(async (files: string[], { json }: { json?: boolean }) => {
      const found = await (await import("../jobs/inspect.js")).inspect(files);
      print(json ? [JSON.stringify(found, null, 2)] : found.flatMap(inspectionLines));
      const [first, ...others] = found.filter(({ kind }) => kind === "unreadable");
      if (!first) return;
      const more = others.length > 0 ? ` (${counted(others.length, "other file")} could not be read either.)` : "";
      throw new ChampclimError("input", `${first.file}: ${first.problems[0]}${more}`, first.file);
    });

  return program;
}
