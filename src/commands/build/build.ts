import { checkOptions } from "../../base/option-names.js";
import { asList } from "../../base/options.js";
import { withStaging } from "../../runtime/staging/staging.js";
import { withPool } from "../../runtime/threads/pool.js";
import { BUILD_OPTIONS, type BuildOptions } from "./options.js";
import type { BuildResult } from "./result.js";
import { settle, uncorrectedWarning } from "./settings.js";
import { LEVEL_BATCH } from "./threads.js";

export type { BuildResult };

/** Builds gridded climatologies, with their errors if there is a reference. A build that fails writes no product. */
export async function build(options: BuildOptions): Promise<BuildResult> {
  checkOptions("build", options, BUILD_OPTIONS);
  const settings = settle(options);
  for (const warning of uncorrectedWarning(settings, asList(options.reference).length > 0))
    options.onWarning?.(warning);
  if (options.part !== undefined || options.parts !== undefined || options.engine === "slurm") {
    return (await import("./parts/build-parts.js")).buildInParts(options, settings);
  }
  return withStaging(settings.out, (staging) =>
    withPool(options, async (pool) => {
      // The threads start first, and load their modules while this one loads the rest of its own.
      pool.warm(LEVEL_BATCH);
      return (await import("./whole.js")).buildWhole({ options, settings, pool }, staging);
    }),
  );
}
