import { asList } from "../../base/options.js";
import type { Staging } from "../../runtime/staging/staging.js";
import { findFiles } from "../shared/inputs.js";
import { noProfiles } from "../shared/read-profiles.js";
import { finishBuild } from "./finish.js";
import { inputsOf } from "./inputs.js";
import { type BuildContext, levelFiles, openBuildReference, sliceSource } from "./reading.js";
import type { BuildResult } from "./result.js";

/** A build in one process, which reads each input once. */
export async function buildWhole(context: BuildContext, staging: Staging): Promise<BuildResult> {
  const { options, settings } = context;
  const files = await findFiles(options.profiles);
  const catalogue = await openBuildReference(context);
  const spans = typeof settings.period === "string" ? undefined : [settings.period];
  // The list of a million files is not kept while the reference is read.
  const { reading, store } = await levelFiles(files.splice(0), spans, staging.scratch, context);
  const inputs = inputsOf(asList(options.profiles), reading, catalogue);
  if (inputs.census.profiles === 0) throw noProfiles(reading, options);
  return finishBuild(inputs, sliceSource(store, catalogue, context), { ...context, staging });
}
