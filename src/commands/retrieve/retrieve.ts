// `retrieve`, step by step. What happens to one event is in science/retrieval/retrieve.ts.
import { checkOptions } from "../../base/option-names.js";
import type { Catalogue } from "../../io/reference/catalogue.js";
import { type Pool, withPool } from "../../runtime/threads/pool.js";
import type { Profile } from "../../science/profiles/profile.js";
import { BUILT_IN_NAME, partsOf, SCHEME_DEFINITIONS, type Scheme } from "../../science/retrieval/schemes.js";
import { writeProfileTable } from "../shared/write-table.js";
import { findInputs } from "./inputs.js";
import {
  checkRetrieveOptions,
  isInParts,
  RETRIEVE_OPTIONS,
  type RetrieveOptions,
  type RetrieveResult,
} from "./options.js";
import { type Retrieval, retrieved, workOf } from "./stream.js";
import { checkOutcome, emptyTally, profilesIn, type Tally } from "./tally.js";
import type { Plan } from "./work.js";

export type { RetrieveOptions, RetrieveResult };

/** Retrieves a profile from each event of the inputs, and writes them to one table. Flagged profiles are kept. */
export async function retrieve(options: RetrieveOptions): Promise<RetrieveResult> {
  // 1. Settle the method.
  checkOptions("retrieve", options, RETRIEVE_OPTIONS);
  const scheme = checkRetrieveOptions(options);
  const method = await methodOf(scheme, options);
  if (["extrapolation", "variance", "heuristic"].includes(SCHEME_DEFINITIONS[scheme].weighting)) {
    options.onWarning?.(
      `The scheme ${scheme} is kept for comparison. Even quiet profiles can be over 3 K off at 25 km with flag 0. Use --scheme modern.`,
    );
  }

  // 2. Find the events.
  const inputs = await findInputs(options);

  return withPool(options, async (pool) => {
    // 3. Open the climatology and the model, if any are given.
    const table =
      options.background === undefined ? undefined : await workOf(pool).readBackgroundFile(options.background);
    const catalogue = await openModel(inputs.local.paths.reference, pool, options);

    // 4. Retrieve each event, and write the profiles as they come. In parts, they come by way of checkpoints.
    const retrieval = { options, pool, catalogue, plan: { ...method, table } };
    const tally = emptyTally();
    const write = (batches: AsyncIterable<Profile[]>): Promise<void> => writeTable(batches, tally, retrieval);
    const outcome = isInParts(options)
      ? await (await import("./parts.js")).retrieveInParts(inputs, retrieval, tally, write)
      : await write(retrieved(inputs.files, retrieval, tally)).then(() => ({ written: true }));

    // 5. Report.
    const { flags, filesRead, unreadable, passedOver } = tally;
    const background = table?.name ?? BUILT_IN_NAME;
    return { ...outcome, scheme, background, profiles: profilesIn(tally), flags, filesRead, unreadable, passedOver };
  });
}

async function methodOf(scheme: Scheme, options: RetrieveOptions): Promise<Plan> {
  const { transmitterFrame, inertialFrame, moist = "1dvar", strictQc = false } = options;
  const mission =
    options.mission === undefined
      ? undefined
      : (await import("../../io/definitions/mission-file.js")).loadMissionSettings(options.mission);
  return { scheme, ...partsOf(scheme, options), mission, transmitterFrame, inertialFrame, moist, strictQc };
}

async function openModel(paths: string[], pool: Pool, options: RetrieveOptions): Promise<Catalogue | undefined> {
  if (paths.length === 0) return undefined;
  const catalogue = await (await import("../shared/open-reference.js")).openReference(paths, pool, options);
  // On Slurm the merge gives these warnings, and they are passed on.
  if (options.engine !== "slurm") for (const warning of catalogue.warnings) options.onWarning?.(warning);
  return catalogue;
}

/** The outcome is checked after the last profile, and before the table replaces an earlier one. */
function writeTable(batches: AsyncIterable<Profile[]>, tally: Tally, { options, catalogue }: Retrieval): Promise<void> {
  async function* checked(): AsyncGenerator<Profile[]> {
    yield* batches;
    checkOutcome(tally, options, catalogue);
  }
  return writeProfileTable(options.out, checked(), tally, options);
}
