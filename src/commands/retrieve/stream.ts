// Spreads the retrieval of some files over the pool, and gives the profiles in the files' order.

import { asList } from "../../base/options.js";
import { addReading, type Reading } from "../../io/profiles/read-files.js";
import type { Catalogue } from "../../io/reference/catalogue.js";
import type { Pool } from "../../runtime/threads/pool.js";
import { skillOf } from "../../science/climatology/quality-control.js";
import type { Profile } from "../../science/profiles/profile.js";
import { MODEL_LEVELS_M, type Paired } from "../../science/retrieval/against-reference.js";
import type { Observation } from "../../science/retrieval/bending/observe.js";
import type { SizedFile } from "../shared/inputs.js";
import { readInBatches } from "../shared/read-profiles.js";
import type { RetrieveOptions } from "./options.js";
import { addCaution, type Tally } from "./tally.js";
import { WORK } from "./threads.js";
import type { Cautioned, Plan } from "./work.js";

/** The reference is read once for this many events, which wait in memory with 40 to 70 kB each. */
const WAITING_EVENTS = 2048;
const EVENTS_A_TASK = 32;

export interface Retrieval {
  options: RetrieveOptions;
  plan: Plan;
  pool: Pool;
  catalogue?: Catalogue;
}

export function workOf(pool: Pool) {
  return pool.module(WORK);
}

async function* againstReference(
  observations: Observation[],
  catalogue: Catalogue,
  { plan, pool }: Retrieval,
): AsyncGenerator<Profile[]> {
  const { sampleReference } = await import("../shared/sample-reference.js");
  // An event without a place gives no profile, so where it is sampled does not matter.
  const [timeMs, latitudeDeg, longitudeDeg] = (["timeMs", "latitudeDeg", "longitudeDeg"] as const).map((key) =>
    Float64Array.from(observations, (observation) => observation[key] || 0),
  );
  const places = { timeMs, latitudeDeg, longitudeDeg };
  const samples = await sampleReference(catalogue, places, MODEL_LEVELS_M, pool, { physical: true });
  const altitudeM = Float32Array.from(MODEL_LEVELS_M);
  const paired = (place: number): Paired => ({
    observation: observations[place],
    column: {
      altitudeM,
      dryTemperatureK: new Float32Array(samples.at(place, "dry_temperature")),
      refractivity: new Float32Array(samples.at(place, "refractivity")),
      dryPressureHPa: new Float32Array(samples.at(place, "dry_pressure")),
      temperatureK: new Float32Array(samples.at(place, "temperature")),
      humidity: new Float32Array(samples.at(place, "specific_humidity")),
      pressureHPa: new Float32Array(samples.at(place, "pressure")),
    },
  });
  const skill = skillOf(catalogue);
  const indices = [...observations.keys()];
  yield* pool.inOrder(
    indices.filter((place) => place % EVENTS_A_TASK === 0),
    (first) => workOf(pool).invertPaired(indices.slice(first, first + EVENTS_A_TASK).map(paired), plan, skill),
  );
}

async function* profilesOf(files: SizedFile[], retrieval: Retrieval, tally: Tally): AsyncGenerator<Profile[]> {
  const { options, plan, pool, catalogue } = retrieval;
  const reading = {
    ...options,
    profiles: asList(options.files),
    onProgress: (progress: { done: number; total: number }) =>
      options.onProgress?.({ ...progress, stage: "Retrieving" }),
  };
  async function* itemsOf<T>(readings: AsyncIterable<Reading<Cautioned<T>>>): AsyncGenerator<T[]> {
    for await (const { items, ...rest } of readings) {
      addReading(tally, { ...rest, items: [] });
      for (const { id, cautions = [] } of items) for (const caution of cautions) addCaution(tally, caution, 1, id);
      yield items.map(({ made }) => made);
    }
  }
  const work = workOf(pool);
  if (!catalogue) {
    yield* itemsOf(readInBatches(files, pool, reading, (batch) => work.retrieveFiles(batch, plan)));
    return;
  }
  let waiting: Observation[] = [];
  for await (const items of itemsOf(readInBatches(files, pool, reading, (batch) => work.observeFiles(batch, plan)))) {
    waiting = waiting.concat(items);
    while (waiting.length >= WAITING_EVENTS)
      yield* againstReference(waiting.splice(0, WAITING_EVENTS), catalogue, retrieval);
  }
  if (waiting.length > 0) yield* againstReference(waiting, catalogue, retrieval);
}

/** Counts into `tally` as it goes. */
export async function* retrieved(files: SizedFile[], retrieval: Retrieval, tally: Tally): AsyncGenerator<Profile[]> {
  for await (const profiles of profilesOf(files, retrieval, tally)) {
    for (const { qualityFlag } of profiles) tally.flags[qualityFlag] = (tally.flags[qualityFlag] ?? 0) + 1;
    yield profiles;
  }
}
