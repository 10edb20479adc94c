import type { BuildOptions } from "../../commands/build/options.js";
import type { Format } from "../../io/products/report.js";
import { type Define, JOBS, list, PROFILES, STRICT, wholeNumber } from "../arguments.js";
import { addEngineOptions } from "../engine-options.js";
import { addProfileOptions, type ProfileFlags, withProfileChoice } from "../profile-options.js";
import { addReferenceOptions, REFERENCE } from "../reference-options.js";
import { addSourceOptions, DRY_RUN } from "../source-options.js";
import { buildSummary } from "../summary.js";

type BuildFlags = Omit<BuildOptions, "profiles" | "grids" | "formats"> &
  ProfileFlags & {
    grid?: string[];
    format?: Format[];
  };

export const define: Define = (command, { hooks, print }) => {
  command
    .description("bin profiles onto grids, and estimate their errors against a model")
    .argument("<profiles...>", PROFILES)
    .option("--reference <fields...>", `${REFERENCE}; without them there are no error fields`)
    .option(
      "--period <period>",
      "JJA2003, 2003, 2003-07, 2003-07-02, 2003-06/2003-08, 2003-06-01/2003-06-11 (end day excluded), months, seasons or years",
    )
    .option("--out <dir>", "folder for the products (default: the current one)")
    .option("--grid <grids>", "grid names or JSON files (default: zonal-18,equal-area-18x24)", list)
    .option("--format <formats>", "netcdf, zarr or both (default: netcdf,zarr)", list)
    .option("--product <recipe>", "default, core, general-user, monthly-record, obs4mips or a JSON file")
    .option("--min-count <n>", "fewest values that make a statistic (default: 3)", wholeNumber)
    .option("--jobs <n>", JOBS, wholeNumber)
    .option("--allow-partial-reference", "accept a reference that covers less than 90 % of the period")
    .option("--no-external-qc", "keep profiles that are far from the reference (flags 10, 20, 30 and 50)")
    .option("--strict", STRICT)
    .option(
      "--quantities <names>",
      "what to grid, such as temperature,bending_angle,tropopause (default: the dry quantities)",
      list,
    )
    .option("--latitude-weights <kind>", "weights within a band: none, cosine or sub-bands (default: none)")
    .option("--equal-months", "give each month of a longer period the same weight")
    .option("--no-equal-months", "turn that off where a recipe turns it on")
    .option("--uncertainty", "add the uncertainty of the corrected mean, and its parts")
    .option("--no-uncertainty", "turn that off where a recipe turns it on")
    .option("--match-resolution", "split each bias into what the reference's levels cannot resolve, and the rest")
    .option("--no-match-resolution", "turn that off where the source era5: turns it on")
    .option("--dry-run", DRY_RUN)
    .option("--part <K/N>", "write part K of N into --out, for champclim merge");
  addSourceOptions(addReferenceOptions(addProfileOptions(command)));
  addEngineOptions(command).action(async (profiles: string[], { grid, format, ...flags }: BuildFlags) => {
    const { build } = await import("../../commands/build/build.js");
    const lists = { grids: grid, formats: format };
    const result = await build({ ...withProfileChoice(flags), ...hooks, ...lists, profiles });
    if (!flags.dryRun) print(buildSummary(result));
  });
};
