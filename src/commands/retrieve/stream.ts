// Spreads the retrieval of some files over the pool, and gives the profiles in the files' order.

import { asList } from "../../base/options.js";
import { addReading, emptyReading, type Reading } from "../../io/profiles/read-files.js";
import type { Catalogue } from "../../io/reference/catalogue.js";
import type { Pool } from "../../runtime/threads/pool.js";
import { skillOf } from "../../science/climatology/quality-control.js";
import type { Profile } from "../../science/profiles/profile.js";
import type { Observation } from "../../science/retrieval/bending/observe.js";
import type { SizedFile } from "../shared/inputs.js";
import { readInBatches } from "../shared/read-profiles.js";
import type { RetrieveOptions } from "./options.js";
import { WORK } from "./threads.js";
import type { Cautioned, Paired, Plan } from "./work.js";

/** The reference is read once for this many events, which wait in memory with 20 kB each. */
const WAITING_EVENTS = 4096;
const EVENTS_A_TASK = 32;

/** Every 200 m where the air is moist, and every 500 m up to the top of any model. */
const MODEL_LEVELS_M = Array.from({ length: 801 }, (_, k) => 100 * k).filter(
  (levelM) => levelM % 500 === 0 || (levelM % 200 === 0 && levelM <= 16_000),
);

export interface Retrieval {
  options: RetrieveOptions;
  plan: Plan;
  pool: Pool;
  catalogue?: Catalogue;
}

/** What became of some files. It is plain data. */
export interface Tally extends Reading<never> {
  flags: Record<number, number>;
  /** For each caution, how many events had it, and the name of the first. */
  cautions?: Record<string, { events: number; first: string }>;
}

function addCaution(tally: Tally, caution: string, events: number, first: string): void {
  const before = tally.cautions?.[caution] ?? { events: 0, first };
  tally.cautions = { ...tally.cautions, [caution]: { ...before, events: before.events + events } };
}

export function emptyTally(): Tally {
  return { ...emptyReading<never>(), flags: {} };
}

export function addTally(total: Tally, part: Tally): void {
  addReading(total, part);
  for (const [flag, count] of Object.entries(part.flags)) total.flags[+flag] = (total.flags[+flag] ?? 0) + count;
  for (const [caution, { events, first }] of Object.entries(part.cautions ?? {}))
    addCaution(total, caution, events, first);
}

export function profilesIn({ flags }: Tally): number {
  return Object.values(flags).reduce((sum, count) => sum + count, 0);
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
    (first) =>
      workOf(pool).invertPaired({ pairs: indices.slice(first, first + EVENTS_A_TASK).map(paired), plan, skill }),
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
    yield* itemsOf(readInBatches(files, pool, reading, (batch) => work.retrieveFiles({ files: batch, plan })));
    return;
  }
  let waiting: Observation[] = [];
  for await (const items of itemsOf(
    readInBatches(files, pool, reading, (batch) => work.observeFiles({ files: batch, plan })),
  )) {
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
