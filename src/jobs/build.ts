import { inputsOf } from "./build-inputs.js";
import { levelFiles, openBuildReference, sliceSource } from "./build-reading.js";
import { type BuildOptions, settle } from "./build-settings.js";
import { type BuildResult, finishBuild } from "./finish-build.js";
import { findFiles } from "./inputs.js";
import { asList } from "./options.js";
import { withPool } from "./pool.js";
import { noProfiles } from "./read-profiles.js";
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
      const context = { options, settings, pool };
      pool.warm();
      const files = await findFiles(options.profiles);
      const catalogue = await openBuildReference(context);
      const spans = typeof settings.period === "string" ? undefined : [settings.period];
      const { reading, store } = await levelFiles(files, spans, staging.scratch, context);
      const inputs = inputsOf(asList(options.profiles), reading, catalogue);
      if (inputs.census.profiles === 0) throw noProfiles(reading, options);
      return finishBuild(inputs, sliceSource(store, catalogue, context), { ...context, staging });
    }),
  );
}
