import { Binning, colocate } from "../../science/climatology/accumulate.js";
import { CheckedProfiles } from "../../science/climatology/checked-profiles.js";
import { PeriodTotal } from "../../science/climatology/totals.js";
import { finalize } from "./finalize.js";
import { planPeriods } from "./inputs.js";
import type { BuildOptions } from "./options.js";
import { readAndLevel, referenceFor } from "./reading.js";
import type { BuildResult } from "./result.js";
import { schedule } from "./schedule.js";
import { ProductFolder } from "./write-products.js";

export type { BuildResult };

/** Builds gridded climatologies, with their errors if there is a reference. A build that fails writes no product. */
export function build(options: BuildOptions): Promise<BuildResult> {
  return schedule(options, async (context) => {
    const { settings } = context;

    // Read each profile, and level it: interpolate it to the levels of the grids.
    const { levelled, inputs, catalogue } = await readAndLevel(context);

    // Check: leave out what is flagged, not wanted, or a second copy.
    const profiles = new CheckedProfiles(levelled, settings);

    const periods = planPeriods(settings, inputs);
    const folder = await ProductFolder.open(periods, inputs, context);
    for (const planned of periods) {
      // Co-locate: one pass over the reference gives its values at each profile, and its means over each bin.
      const reference = referenceFor(planned, catalogue, context);
      const colocation = reference && colocate(profiles, planned.dekads, reference, settings);

      // Accumulate: test each profile against the reference, and add it to its bins, a dekad at a time.
      const binning = new Binning(profiles, colocation, settings);
      const total = new PeriodTotal(planned.period, settings, catalogue !== undefined);
      for (const dekad of planned.dekads) total.merge(await binning.accumulate(dekad));

      // Finalize: the means, and their errors as science/climatology/error-budget.ts defines them.
      const outcome = await finalize(planned, total, settings, inputs);

      // Write the products, the events and the report.
      await folder.write(outcome);
    }
    return folder.close();
  });
}
