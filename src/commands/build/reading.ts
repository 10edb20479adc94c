// How a build, whole or a part, opens its reference and reads its profiles.

import { join } from "node:path";
import { asList } from "../../base/options.js";
import type { TimeSpan } from "../../base/time.js";
import { addReading, emptyReading, type Reading } from "../../io/profiles/read-files.js";
import type { Catalogue } from "../../io/reference/catalogue.js";
import type { Staging } from "../../runtime/staging/staging.js";
import type { Pool } from "../../runtime/threads/pool.js";
import type { Census } from "../../science/climatology/census.js";
import { rowWidth } from "../../science/climatology/stated-variances.js";
import { checkCoverage } from "../../science/colocation/coverage.js";
import type { Reference } from "../../science/colocation/reference.js";
import { findFiles, type SizedFile } from "../shared/inputs.js";
import type { Stored } from "../shared/level-store.js";
import type { LevelledBatch } from "../shared/level-writer.js";
import { openReference } from "../shared/open-reference.js";
import { noProfiles, readInBatches } from "../shared/read-profiles.js";
import { inStretches } from "../shared/read-stretches.js";
import { SampleFiles } from "../shared/sample-files.js";
import { pooledReference } from "../shared/sample-reference.js";
import { type BuildInputs, inputsOf, type PlannedPeriod } from "./inputs.js";
import type { BuildOptions } from "./options.js";
import { type BuildSettings, needsDetails } from "./settings.js";
import type { BuildFiles } from "./sources.js";
import { LEVEL_BATCH } from "./threads.js";

const BATCH_BYTES = 32 * 2 ** 20;

export interface BuildContext {
  options: BuildOptions;
  settings: BuildSettings;
  local: BuildFiles;
  pool: Pool;
}

/** What waits in the scratch folder until it is binned. */
export interface Waiting {
  levelled: Stored;
  samples: SampleFiles;
}

export async function openBuildReference({
  options,
  settings,
  local,
  pool,
}: BuildContext): Promise<Catalogue | undefined> {
  if (asList(options.reference).length === 0) return undefined;
  const catalogue = await openReference(local.paths.reference, pool, options);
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
): Promise<{ reading: Reading<Census>; waiting: Waiting }> {
  const { wanted, externalQc, layout, matchResolution, statedVariances, out } = settings;
  const everything = needsDetails(settings);
  const worker = pool.module(LEVEL_BATCH);
  let started = 0;
  const reading = emptyReading<LevelledBatch>();
  const batches = readInBatches(
    files,
    pool,
    options,
    inStretches((batch) =>
      worker.levelBatch({
        files: batch.map(({ path, named, isStore, stretch }) => ({
          path,
          named,
          isStore,
          stretch,
          everything,
          fleeting: true,
        })),
        scratch: { path: join(scratch, `levels-${started++}`), out },
        method: { wanted, externalQc, layout, matchResolution, statedVariances },
        spans,
      }),
    ),
    BATCH_BYTES,
  );
  for await (const batch of batches) addReading(reading, batch);
  const levelled = { runs: reading.items.flatMap(({ runs }) => runs), width: rowWidth(settings) };
  return {
    reading: { ...reading, items: reading.items.map(({ census }) => census) },
    waiting: { levelled, samples: new SampleFiles({ path: scratch, out }) },
  };
}

/** Of a build in one process, which reads each input once. The reference is opened first, so that its faults show early. */
export async function readAndLevel(
  context: BuildContext & { staging: Staging },
): Promise<{ waiting: Waiting; inputs: BuildInputs; catalogue?: Catalogue }> {
  const { options, settings, local, staging } = context;
  const files = await findFiles(local.paths.profiles);
  const catalogue = await openBuildReference(context);
  const spans = typeof settings.period === "string" ? undefined : [settings.period];
  const { reading, waiting } = await levelFiles(files, spans, staging.scratch, context);
  const inputs = inputsOf(asList(options.profiles), reading, catalogue, local.sources);
  if (inputs.census.profiles === 0) throw noProfiles(reading, options);
  return { waiting, inputs, catalogue };
}

/** There is none for a period whose profiles are only counted. */
export function referenceFor(
  { period, work }: PlannedPeriod,
  catalogue: Catalogue | undefined,
  { samples }: Waiting,
  { options, pool }: BuildContext,
): Reference | undefined {
  if (!catalogue || work !== "build") return undefined;
  return pooledReference(catalogue, `Reading the reference for ${period.name}`, pool, options, samples);
}
