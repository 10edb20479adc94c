import { withStaging } from "../../../runtime/staging/staging.js";
import { PeriodTotal } from "../../../science/climatology/totals.js";
import { finalize } from "../finalize.js";
import { type BuildInputs, planPeriods } from "../inputs.js";
import type { BuildResult } from "../result.js";
import { ProductFolder, type Writing } from "../write-products.js";
import { type Part, readDekad } from "./part-file.js";

/** The part that saw the inputs last. */
export function newestOf(parts: Part[]): Part {
  return parts.reduce((newest, part) => (part.header.writtenMs > newest.header.writtenMs ? part : newest));
}

/** The last steps of a build, with each dekad's sums taken from the part that has them: merge, finalize, write. */
export function mergeParts(
  parts: Part[],
  inputs: BuildInputs,
  context: Omit<Writing, "staging">,
): Promise<BuildResult> {
  const { settings } = context;
  const holders = new Map(parts.flatMap((part) => part.header.dekadsMs.map((startMs) => [startMs, part])));
  return withStaging(settings.out, async (staging) => {
    const periods = planPeriods(settings, inputs);
    const folder = await ProductFolder.open(periods, inputs, { ...context, staging });
    for (const planned of periods) {
      const total = new PeriodTotal(planned.period, settings, inputs.reference !== undefined);
      for (const { startMs } of planned.dekads)
        total.merge(readDekad(holders.get(startMs) ?? parts[0], startMs, settings));
      await folder.write(await finalize(planned, total, settings, inputs));
    }
    return folder.close();
  });
}
