// How a build, whole or a part, opens its reference and reads its profiles.
import { join } from "node:path";
import { asList } from "../../base/options.js";
import type { TimeSpan } from "../../base/time.js";
import { addReading, emptyReading, type Reading } from "../../io/profiles/read-files.js";
import type { Catalogue } from "../../io/reference/catalogue.js";
import type { Pool } from "../../runtime/threads/pool.js";
import type { Census } from "../../science/climatology/census.js";
import type { SizedFile } from "../shared/inputs.js";
import { checkCoverage, openReference } from "../shared/open-reference.js";
import { readInBatches } from "../shared/read-profiles.js";
import { tileRunner } from "../shared/sample-reference.js";
import type { SliceSource } from "./finish.js";
import type { Levelled } from "./level-batch.js";
import { LevelStore } from "./level-store.js";
import type { BuildOptions } from "./options.js";
import { type BuildSettings, needsDetails } from "./settings.js";
import { sumSlices } from "./sum-slices.js";
import { LEVEL_BATCH } from "./threads.js";

const BATCH_BYTES = 32 * 2 ** 20;

export interface BuildContext {
  options: BuildOptions;
  settings: BuildSettings;
  pool: Pool;
}

export async function openBuildReference({ options, settings, pool }: BuildContext): Promise<Catalogue | undefined> {
  if (asList(options.reference).length === 0) return undefined;
  const catalogue = await openReference(asList(options.reference), pool, options);
  if (typeof settings.period !== "string") checkCoverage(catalogue, settings.period, settings);
  for (const warning of catalogue.warnings) options.onWarning?.(warning);
  return catalogue;
}

/** Reads each file once, and keeps in `scratch` the levelled profiles of `spans`, or all of them. */
export async function levelFiles(
  files: SizedFile[],
  spans: TimeSpan[] | undefined,
  scratch: string,
  { options, settings, pool }: BuildContext,
): Promise<{ reading: Reading<Census>; store: LevelStore }> {
  const { wanted, externalQc, layout, matchResolution, out } = settings;
  const everything = needsDetails(settings);
  const worker = pool.module(LEVEL_BATCH);
  let started = 0;
  const reading = emptyReading<Levelled>();
  const batches = readInBatches(
    files,
    pool,
    options,
    (batch) =>
      worker.levelBatch({
        files: batch.map(({ path, named, isStore }) => ({ path, named, isStore, everything, fleeting: true })),
        path: join(scratch, `levels-${started++}`),
        ...{ wanted, externalQc, layout, matchResolution, spans, out },
      }),
    BATCH_BYTES,
  );
  for await (const batch of batches) addReading(reading, batch);
  const store = new LevelStore(
    reading.items.flatMap(({ runs }) => runs),
    layout.width,
  );
  return { reading: { ...reading, items: reading.items.map(({ census }) => census) }, store };
}

export function sliceSource(
  store: LevelStore,
  catalogue: Catalogue | undefined,
  { options, settings, pool }: BuildContext,
): SliceSource {
  return ({ period, work }, slices, take) => {
    const run = tileRunner(`Reading the reference for ${period.name}`, pool, options);
    return sumSlices(
      slices,
      { settings, store, reference: catalogue && work === "build" ? { catalogue, run } : undefined },
      take,
    );
  };
}
