import type { BuildOptions } from "../../jobs/build-settings.js";
import type { Format } from "../../product/report.js";
import { type Define, JOBS, list, PROFILES, STRICT, wholeNumber } from "../arguments.js";
import { buildSummary } from "../summary.js";

type BuildFlags = Omit<BuildOptions, "profiles" | "grids" | "formats"> & { grid?: string[]; format?: Format[] };

export const define: Define = (command, { hooks, print }) => {
  command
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
      const { build } = await import("../../jobs/build.js");
      print(buildSummary(await build({ ...flags, ...hooks, profiles, grids: grid, formats: format })));
    });
};
