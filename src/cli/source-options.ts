import { type Command, Option } from "commander";
import { addGroup } from "./arguments.js";

export const DOWNLOAD_PERIOD = "the dates to download from sources, such as JJA2003 or 2003-07";
export const DRY_RUN = "say how much would be downloaded, and stop";

/** Adds the flags of `SourceOptions`. Their values arrive under its keys. */
export function addSourceOptions(command: Command): Command {
  const options = [
    new Option("--cache <dir>", "folder for downloads (default: CHAMPCLIM_CACHE, else the platform's cache)"),
    new Option("--offline", "use the cache alone, and make no request"),
    new Option("--keep-archives", "keep each day's files beside the table that is made from them"),
    new Option("--span <period>", "the dates to download, where --period names none, as 2002-01/2007-12"),
  ];
  return addGroup(command, "For downloads", options);
}
