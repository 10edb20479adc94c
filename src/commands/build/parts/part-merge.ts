import { withStaging } from "../../../runtime/staging/staging.js";
import { finishBuild, type SliceSource } from "../finish.js";
import type { BuildInputs } from "../inputs.js";
import type { BuildResult } from "../result.js";
import type { Writing } from "../write-products.js";
import { type Part, readSlice } from "./part-file.js";

/** The part that saw the inputs last. */
export function newestOf(parts: Part[]): Part {
  return parts.reduce((newest, part) => (part.header.writtenMs > newest.header.writtenMs ? part : newest));
}

export function finishFromParts(
  parts: Part[],
  inputs: BuildInputs,
  context: Omit<Writing, "staging">,
): Promise<BuildResult> {
  const holders = new Map(parts.flatMap((part) => part.header.slicesMs.map((startMs) => [startMs, part])));
  const source: SliceSource = async (_, slices, take) => {
    for (const { startMs } of slices) take(readSlice(holders.get(startMs) ?? parts[0], startMs, context.settings));
  };
  return withStaging(context.settings.out, (staging) => finishBuild(inputs, source, { ...context, staging }));
}
