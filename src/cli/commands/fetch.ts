import { ChampclimError } from "../../base/errors.js";
import type { FetchOptions } from "../../commands/fetch/fetch.js";
import { type Define, JOBS, list, wholeNumber } from "../arguments.js";
import { addSourceOptions, DOWNLOAD_PERIOD, DRY_RUN } from "../source-options.js";

type FetchFlags = Omit<FetchOptions, "sources"> & { list?: boolean; check?: boolean };

export const define: Define = (command, { hooks, print }) => {
  command
    .description("download profiles and model fields into the cache, and print their paths")
    .argument("[sources...]", "cdaac:<mission>, aws:<mission>, era5:, jra3q:, cds:, or an https, s3 or gs address")
    .option("--period <period>", DOWNLOAD_PERIOD)
    .option("--dry-run", DRY_RUN)
    .option("--list", "list the sources and their dates")
    .option("--check", "send each source one small request, and say which work")
    .option("--bending-angles", "keep them even in the tables of very large days")
    .option("--field-names <names>", "variables of a Zarr store, as temperature=T,geopotential=H", list)
    .option("--jobs <n>", JOBS, wholeNumber);
  addSourceOptions(command).action(async (sources: string[], { list: listing, check, ...flags }: FetchFlags) => {
    if (listing) print((await import("../../commands/fetch/overview.js")).listSources(sources));
    if (check) {
      if (flags.offline) throw new ChampclimError("usage", "--check makes requests. Leave out --offline.");
      const checks = await (await import("../../commands/fetch/overview.js")).checkSources(sources);
      print(checks.map(({ name, outcome }) => `${`${name}:`.padEnd(7)} ${outcome}`));
      if (!checks.every(({ works }) => works)) process.exitCode = 1;
    }
    if (listing || check) return;
    const { paths } = await (await import("../../commands/fetch/fetch.js")).fetch({ ...flags, ...hooks, sources });
    if (paths.length > 0) print(paths);
  });
};
