// Where a build runs: here in threads, in parts, or on Slurm. None of it changes a number.

import { ChampclimError } from "../../base/errors.js";
import { checkOptions } from "../../base/option-names.js";
import { asList } from "../../base/options.js";
import { loadGrid } from "../../io/definitions/grid-file.js";
import { loadRecipe } from "../../io/products/recipe-file.js";
import { checkEngine } from "../../runtime/slurm/options.js";
import { type Staging, withStaging } from "../../runtime/staging/staging.js";
import { withPool } from "../../runtime/threads/pool.js";
import { BUILD_OPTIONS, type BuildOptions } from "./options.js";
import type { BuildContext } from "./reading.js";
import type { BuildResult } from "./result.js";
import { resolveSettings, uncorrectedWarning } from "./settings.js";
import { fetchForBuild } from "./sources.js";
import { LEVEL_BATCH } from "./threads.js";

/** Checks the options, fetches any sources, and gives `whole` its threads and a place to write, unless the build is to be split. */
export async function schedule(
  options: BuildOptions,
  whole: (context: BuildContext & { staging: Staging }) => Promise<BuildResult>,
): Promise<BuildResult> {
  checkOptions("build", options, BUILD_OPTIONS);
  if (asList(options.profiles).length === 0)
    throw new ChampclimError("usage", "No profiles were given. Name a file, a folder or a glob.");
  checkEngine(options);
  const hasReference = asList(options.reference).length > 0;
  const definitions = { recipe: loadRecipe(options.product ?? "default"), gridNamed: loadGrid, hasReference };
  const asked = resolveSettings(options, definitions);
  for (const warning of uncorrectedWarning(asked, hasReference)) options.onWarning?.(warning);
  const local = await fetchForBuild(options, asked);
  if (options.dryRun) return { reports: [], files: [] };
  const isMatched = local.matchResolution && options.matchResolution === undefined;
  const settings = isMatched ? resolveSettings({ ...options, matchResolution: true }, definitions) : asked;
  if (options.part !== undefined || options.parts !== undefined || options.engine === "slurm")
    return (await import("./parts/build-parts.js")).buildInParts(options, settings, local);
  return withStaging(settings.out, (staging) =>
    withPool(options, (pool) => {
      // The threads load their modules while this one finds the files.
      pool.warm(LEVEL_BATCH);
      return whole({ options, settings, local, pool, staging });
    }),
  );
}
