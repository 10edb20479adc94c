import { withStaging } from "../../runtime/staging/staging.js";
import { withPool } from "../../runtime/threads/pool.js";
import type { BuildOptions } from "./options.js";
import type { BuildResult } from "./result.js";
import { settle } from "./settings.js";

export type { BuildResult };

/** Builds gridded climatologies, with their errors if there is a reference. A build that fails writes no product. */
export async function build(options: BuildOptions): Promise<BuildResult> {
  const settings = settle(options);
  if (options.part !== undefined || options.parts !== undefined || options.engine === "slurm") {
    return (await import("./parts/build-parts.js")).buildInParts(options, settings);
  }
  return withStaging(settings.out, (staging) =>
    withPool(options.jobs, async (pool) => {
      // The threads start first, and load their modules while this one loads the rest of its own.
      pool.warm("commands/build/level-batch.js");
      return (await import("./whole.js")).buildWhole({ options, settings, pool }, staging);
    }),
  );
}
