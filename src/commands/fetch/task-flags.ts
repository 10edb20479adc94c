import { cacheFolder } from "../../io/sources/cache.js";
import type { LocalInputs } from "./local-inputs.js";
import type { SourceOptions } from "./options.js";

/** The flags with which a task on a cluster finds in the cache what this run has fetched. None if nothing was. */
export function taskFlags({ sources }: Pick<LocalInputs<never>, "sources">, { cache, span }: SourceOptions): string[] {
  if (sources.length === 0) return [];
  return ["--offline", `--cache=${cacheFolder(cache)}`, ...(span === undefined ? [] : [`--span=${span}`])];
}
