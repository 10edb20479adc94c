import { resolve, sep } from "node:path";
import { ChampclimError, fileError } from "../../base/errors.js";
import { checkOptions } from "../../base/option-names.js";
import { counted } from "../../base/words.js";
import { withPool } from "../../runtime/threads/pool.js";
import type { Profile } from "../../science/profiles/profile.js";
import { GIVE_RETRIEVABLE } from "../../science/retrieval/event.js";
import { BUILT_IN_NAME } from "../../science/retrieval/schemes.js";
import { localInputs } from "../fetch/local-inputs.js";
import { findFiles } from "../shared/inputs.js";
import { checkReplaceable } from "../shared/replaceable.js";
import { checkTableTarget, writeProfileTable } from "../shared/write-table.js";
import { checkRetrieveOptions, RETRIEVE_OPTIONS, type RetrieveOptions, type RetrieveResult } from "./options.js";
import { emptyTally, profilesIn, type Retrieval, retrieved, type Tally, workOf } from "./stream.js";

export type { RetrieveOptions, RetrieveResult };

const FLAG_NO_REFERENCE = 40;

/** Refuses a result in which nothing could be of use, so that it does not replace an earlier table. */
function checkOutcome(tally: Tally, { options, catalogue }: Retrieval): void {
  const [first] = tally.unreadable;
  if (profilesIn(tally) === 0) {
    if (first) throw new ChampclimError("input", `No event could be read. ${first.file}: ${first.cause}.`, first.file);
    const found = tally.passedOver.length > 0 ? `, only ${counted(tally.passedOver.length, "other file")}` : "";
    throw fileError(options.files, `there are no occultations here${found}. ${GIVE_RETRIEVABLE}`);
  }
  for (const [caution, { events, first }] of Object.entries(tally.cautions ?? {})) {
    options.onWarning?.(`In ${counted(events, "event")} (${events > 1 ? "the first is " : ""}${first}), ${caution}.`);
  }
  const uncovered = Object.entries(tally.flags).filter(([flag]) => +flag - (+flag % 10) === FLAG_NO_REFERENCE);
  const count = uncovered.reduce((sum, [, profiles]) => sum + profiles, 0);
  if (!catalogue || count === 0) return;
  options.onWarning?.(
    `The reference misses ${counted(count, "profile")} (flag 40), which build will leave out. ` +
      `Its dates are ${catalogue.timeline.describe()}.`,
  );
}

/** Retrieves a profile from each event of the inputs, and writes them to one table. Flagged profiles are kept. */
export async function retrieve(options: RetrieveOptions): Promise<RetrieveResult> {
  checkOptions("retrieve", options, RETRIEVE_OPTIONS);
  const scheme = checkRetrieveOptions(options);
  const {
    out,
    optics,
    transmitterFrame,
    ionosphere = "smoothed",
    moist = "1dvar",
    strictQc = false,
    onWarning,
  } = options;
  const mission =
    options.mission === undefined
      ? undefined
      : (await import("../../io/definitions/mission-file.js")).loadMissionSettings(options.mission);
  const folder = `${out}.parts`;
  const inParts = options.part !== undefined || options.parts !== undefined || options.engine === "slurm";
  checkTableTarget(out);
  const local = await localInputs(
    { ...options, settled: options.part !== undefined },
    {
      roles: { files: "profiles", reference: "fields" },
      dates: options.period,
      periodIsForSources: true,
      contents: ["phase", "dry"],
      bending: true,
      fieldNames: options.fieldNames,
    },
  );
  const { files: inputs, reference } = local.paths;
  // Our own tables hold bending angles, so those of an earlier run would be taken for input.
  const files = (await findFiles(inputs)).filter(({ path }) => !resolve(path).startsWith(resolve(folder) + sep));
  const others = [options.background ?? [], reference].flat();
  checkTableTarget(out, [...files, ...others.map((path) => ({ path }))]);
  // Parts are made long before their table is written.
  if (inParts) await checkReplaceable(out, "table");

  return withPool(options, async (pool) => {
    const table =
      options.background === undefined ? undefined : await workOf(pool).readBackgroundFile(options.background);
    const catalogue =
      reference.length > 0
        ? await (await import("../shared/open-reference.js")).openReference(reference, pool, options)
        : undefined;
    // On Slurm the merge gives these warnings, and they are passed on.
    if (options.engine !== "slurm") for (const warning of catalogue?.warnings ?? []) onWarning?.(warning);
    const retrieval = {
      options,
      pool,
      catalogue,
      plan: { scheme, mission, ionosphere, optics, transmitterFrame, moist, strictQc, table },
    };
    const tally = emptyTally();
    const write = (batches: AsyncIterable<Profile[]>): Promise<void> => {
      async function* checked(): AsyncGenerator<Profile[]> {
        yield* batches;
        checkOutcome(tally, retrieval);
      }
      return writeProfileTable(out, checked(), tally.unreadable, options);
    };
    const outcome = inParts
      ? await (await import("./parts.js")).retrieveInParts(files, folder, retrieval, tally, write, local)
      : await write(retrieved(files, retrieval, tally)).then(() => ({ written: true }));
    const { flags, filesRead, unreadable, passedOver } = tally;
    const background = table?.name ?? BUILT_IN_NAME;
    return { ...outcome, scheme, background, profiles: profilesIn(tally), flags, filesRead, unreadable, passedOver };
  });
}
