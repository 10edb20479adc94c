// Spreads the tracing of some occultations over the pool, and keeps count of what became of them.

import { ChampclimError } from "../../base/errors.js";
import type { JobOptions } from "../../base/options.js";
import { counted } from "../../base/words.js";
import { writeTable } from "../../io/profiles/tables/write.js";
import type { Catalogue } from "../../io/reference/catalogue.js";
import type { Pool } from "../../runtime/threads/pool.js";
import type { Profile } from "../../science/profiles/profile.js";
import type { SimulatedEvent } from "../../science/simulation/occultations.js";
import type { Simulation } from "./options.js";
import { describeAtmosphere, overScenarios } from "./scenarios.js";
import { describeIonosphere } from "./settings.js";
import { WORK } from "./threads.js";

export interface TraceRequest extends Simulation {
  events: SimulatedEvent[];
  model?: Catalogue;
  /** Where the atmPhs files and the table of true profiles go. */
  folder: string;
  truthPath: string;
}

/** Gives the events that were written. The steps for each are in `work.ts`. */
export async function traceAndWrite(request: TraceRequest, pool: Pool, options: JobOptions): Promise<SimulatedEvent[]> {
  const { folder, mission, model, gradients, f107, receiver, seed } = request;
  const settings = {
    simulated_atmosphere: `${describeAtmosphere(model)}, ${gradients ? "with" : "without"} gradients along the ray`,
    simulated_ionosphere: describeIonosphere(f107),
    simulated_receiver: `${receiver}, seed ${seed}`,
  };
  const { writePhaseFiles } = pool.module(WORK);
  const written: SimulatedEvent[] = [];
  const lost = new Map<string, number>();
  async function* truths(): AsyncGenerator<Profile[]> {
    for await (const outcomes of overScenarios(request, pool, options, (scenarios) =>
      writePhaseFiles({ folder, mission, scenarios, f107, receiver, seed, settings }),
    )) {
      for (const outcome of outcomes) {
        if (typeof outcome === "string") lost.set(outcome, (lost.get(outcome) ?? 0) + 1);
        else written.push(outcome.event);
      }
      yield outcomes.flatMap((outcome) => (typeof outcome === "string" ? [] : outcome.truth));
    }
    const reasons = [...lost].map(([reason, count]) => `${counted(count, "occultation")}: ${reason}`).join("; ");
    if (written.length === 0) throw new ChampclimError("input", `Nothing could be simulated (${reasons}).`);
    if (reasons) options.onWarning?.(`Left out ${reasons}.`);
  }
  await writeTable(request.truthPath, truths());
  return written;
}
