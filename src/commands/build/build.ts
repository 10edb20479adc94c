import { colocate } from "../../science/climatology/accumulate.js";
import { PeriodTotal } from "../../science/climatology/totals.js";
import { checkProfiles } from "../shared/check-profiles.js";
import { accumulateAll } from "./binning.js";
import { finalize } from "./finalize.js";
import { planPeriods } from "./inputs.js";
import type { BuildOptions } from "./options.js";
import { readAndLevel, referenceFor } from "./reading.js";
import type { BuildResult } from "./result.js";
import { schedule } from "./schedule.js";
import { SpentFiles } from "./spent-files.js";
import { ProductFolder } from "./write-products.js";

export type { BuildResult };

/** Builds gridded climatologies, with their errors if there is a reference. A build that fails writes no product. */
export function build(options: BuildOptions): Promise<BuildResult> {
  return schedule(options, async (context) => {
    const { settings, pool } = context;

    // Read each profile, and level it: interpolate it to the levels of the grids.
    const { waiting, inputs, catalogue } = await readAndLevel(context);

    const periods = planPeriods(settings, inputs);
    const folder = await ProductFolder.open(periods, inputs, context);
    const spent = new SpentFiles(waiting.levelled);
    for (const planned of periods) {
      // Check: leave out what is flagged, not wanted, or a second copy. Each dekad is checked and summed by itself.
      const checked = await checkProfiles(planned.dekads, waiting.levelled, settings.wanted, pool);

      // Co-locate: one pass over the reference gives its values at each profile, and its means over each bin.
      const colocated = colocate(checked, referenceFor(planned, catalogue, waiting, context), settings);

      // Accumulate: test each profile against the reference, add it to its bins, and merge the dekads in order.
      const total = new PeriodTotal(planned.period, settings, catalogue !== undefined);
      for await (const sums of accumulateAll(colocated, waiting, context)) {
        total.merge(sums);
        spent.upTo(sums.endMs);
      }

      // Finalize: the means, and their errors as science/climatology/error-budget.ts defines them.
      const outcome = await finalize(planned, total, settings, inputs);

      // Write the products, the events and the report.
      await folder.write(outcome);
    }
    await spent.gone;
    return folder.close();
  });
}
