// From a mission and a period to batches of scenarios, with a model's columns where there is a model.

import { basename } from "node:path";
import { ChampclimError, fileError } from "../../base/errors.js";
import type { Inputs, JobOptions } from "../../base/options.js";
import type { Period } from "../../base/period.js";
import { counted, grouped, someOf } from "../../base/words.js";
import type { Catalogue } from "../../io/reference/catalogue.js";
import type { ReferenceChoice } from "../../io/reference/choice.js";
import type { Pool } from "../../runtime/threads/pool.js";
import type { Places } from "../../science/colocation/colocate.js";
import type { Place } from "../../science/simulation/earth.js";
import type { Mission } from "../../science/simulation/missions.js";
import { MODEL_LEVELS_M, topLevelOf } from "../../science/simulation/model-air.js";
import { findOccultations, findProfiles, type SimulatedEvent, thinned } from "../../science/simulation/occultations.js";
import { type Scenario, scenarioOf } from "../../science/simulation/scenario.js";
import { openReference } from "../shared/open-reference.js";
import { sampleReference } from "../shared/sample-reference.js";

/** So many events' columns are held at once. */
const CHUNK = 2000;
const BATCH = 10;
const LOW_TOP_M = 30_000;

/** The mission's yield of its occultations, or `count` of them. */
export function chooseEvents(mission: Mission, period: Period, seed: number, count?: number): SimulatedEvent[] {
  const found = count === undefined ? findProfiles(mission, period, seed) : findOccultations(mission, period);
  if (found.length >= (count ?? 1)) return count === undefined ? found : thinned(found, count, seed);
  throw new ChampclimError(
    "usage",
    `${mission.name} has ${counted(found.length, "occultation")} in ${period.name}. Choose a longer --period` +
      (count === undefined ? "." : `, or fewer than the ${grouped(count)} of --events.`),
  );
}

export async function openModel(inputs: Inputs, pool: Pool, options: JobOptions & ReferenceChoice): Promise<Catalogue> {
  const catalogue = await openReference(inputs, pool, options);
  for (const warning of catalogue.warnings) options.onWarning?.(warning);
  return catalogue;
}

export function describeAtmosphere(model: Catalogue | undefined): string {
  return model ? `model files ${someOf(model.files.map((path) => basename(path)))}` : "analytic";
}

export function placesOf(all: readonly (Place & { timeMs: number })[]): Places {
  return {
    timeMs: Float64Array.from(all, ({ timeMs }) => timeMs),
    latitudeDeg: Float64Array.from(all, ({ latitudeDeg }) => latitudeDeg),
    longitudeDeg: Float64Array.from(all, ({ longitudeDeg }) => longitudeDeg),
  };
}

export interface ScenarioRequest {
  mission: Mission;
  events: readonly SimulatedEvent[];
  gradients: boolean;
  model?: Catalogue;
}

/** Runs `work` on a few scenarios at a time, and gives its results in the order of the events. */
export async function* overScenarios<Result>(
  { mission, events, gradients, model }: ScenarioRequest,
  pool: Pool,
  options: JobOptions,
  work: (batch: Scenario[]) => Promise<Result>,
): AsyncGenerator<Result> {
  let [done, topM] = [0, -1];
  const report = (): void => options.onProgress?.({ stage: "Tracing rays", done, total: events.length });
  report();
  for (let first = 0; first < events.length; first += CHUNK) {
    const scenarios = events.slice(first, first + CHUNK).map((event) => scenarioOf(mission, event, gradients));
    if (model) {
      const wanted = scenarios.flatMap(({ event, places }) => places.map((at) => ({ ...at, timeMs: event.timeMs })));
      const samples = await sampleReference(model, placesOf(wanted), MODEL_LEVELS_M, pool);
      for (const [i, scenario] of scenarios.entries()) {
        scenario.columns = scenario.places.map((_, k, { length }) => ({
          refractivity: samples.at(i * length + k, "refractivity").slice(),
          dryTemperatureK: samples.at(i * length + k, "dry_temperature").slice(),
        }));
        topM = Math.max(topM, MODEL_LEVELS_M[topLevelOf(scenario.columns[0])] ?? -1);
      }
    }
    const batches = Array.from({ length: Math.ceil(scenarios.length / BATCH) }, (_, i) =>
      scenarios.slice(i * BATCH, (i + 1) * BATCH),
    );
    for await (const result of pool.inOrder(batches, work)) {
      done = Math.min(done + BATCH, events.length);
      report();
      yield result;
    }
  }
  if (model && topM < 0) {
    const cause = `the model holds none of the occultations; its dates are ${model.timeline.describe()}`;
    throw fileError(model.files, `${cause}. Choose a --period within them, or a model that covers more of the globe`);
  }
  if (model && topM < LOW_TOP_M) {
    options.onWarning?.(`The model ends at ${topM / 1000} km. Above that, the air is the analytic atmosphere.`);
  }
}
