import { type Command, Option } from "commander";

export const DOWNLOAD_PERIOD = "the dates to download from sources, such as JJA2003, 2003-07 or 2003-06-01/2003-06-11";
export const DRY_RUN = "say how much would be downloaded, and stop";

/** Adds the flags of `SourceOptions`. Their values arrive under its keys. */
export function addSourceOptions(command: Command): Command {
  const options = [
    new Option("--cache <dir>", "folder for downloads (default: CHAMPCLIM_CACHE, else the platform's cache)"),
    new Option("--offline", "use the cache alone"),
    new Option("--keep-archives", "keep each day's files beside the table that is made from them"),
    new Option("--span <period>", "the dates to download, where they are not those of --period"),
  ];
  for (const option of options) command.addOption(option.helpGroup("For sources, such as cdaac:champ and era5:"));
  return command;
}
