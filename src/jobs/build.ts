import type { BuildOptions } from "./build-options.js";
import type { BuildResult } from "./build-result.js";
import { settle } from "./build-settings.js";
import { withPool } from "./pool.js";
import { withStaging } from "./staging.js";

export type { BuildResult };

/** Builds gridded climatologies, with their errors if there is a reference. A build that fails writes no product. */
export async function build(options: BuildOptions): Promise<BuildResult> {
  const settings = settle(options);
  if (options.part !== undefined || options.parts !== undefined || options.engine === "slurm") {
    return (await import("./build-parts.js")).buildInParts(options, settings);
  }
  return withStaging(settings.out, (staging) =>
    withPool(options.jobs, async (pool) => {
      // The threads start first, and load their modules while this one loads the rest of its own.
      pool.warm("./level-batch.js");
      return (await import("./build-whole.js")).buildWhole({ options, settings, pool }, staging);
    }),
  );
}
