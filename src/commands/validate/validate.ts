import { fileError, isMachineFault } from "../../base/errors.js";
import { checkOptions } from "../../base/option-names.js";
import { DAY_MS, isoTime } from "../../base/time.js";
import { choiceOf } from "../../io/reference/choice.js";
import { sourceReport } from "../../io/sources/provenance.js";
import { withPool } from "../../runtime/threads/pool.js";
import { REPORTED_LEVELS_M, workingLevelsM } from "../../science/validation/compared.js";
import type { Validation } from "../../science/validation/validation.js";
import { localInputs } from "../fetch/local-inputs.js";
import { findFiles, type SizedFile } from "../shared/inputs.js";
import { openReference } from "../shared/open-reference.js";
import { noProfiles } from "../shared/read-profiles.js";
import { type Text, writeReport } from "../shared/write-texts.js";
import { type Comparison, checkModelSettings, compareWithModel } from "./model.js";
import { compareWithProfiles, readOthers } from "./profiles.js";
import { type Context, readSide, type Side, whyLeftOut } from "./select.js";
import { GIVE_OTHERS, settleValidation, VALIDATE_OPTIONS, type ValidateOptions } from "./settings.js";
import { MemberStore } from "./store.js";
import { pairsCsv, validationCsv } from "./tables.js";
import { PROBE } from "./threads.js";

export interface ValidateResult extends Validation {
  /** The paths of everything written. */
  files: string[];
}

/** Tries the largest files, because a folder's strays are small. Those that it fails on may yet be either kind. */
async function probeForModel(
  files: SizedFile[],
  { options, pool }: Context,
): Promise<{ found: boolean; doubtful: SizedFile[] }> {
  const { holdsFields } = pool.module(PROBE);
  const choice = choiceOf(options);
  const size = ({ isStore, bytes }: SizedFile): number => (isStore ? Number.MAX_SAFE_INTEGER : bytes);
  const doubtful: SizedFile[] = [];
  for (const file of files.toSorted((a, b) => size(b) - size(a)).slice(0, 4)) {
    try {
      if (await holdsFields({ ...file, choice })) return { found: true, doubtful };
    } catch (error) {
      if (isMachineFault(error)) throw error;
      doubtful.push(file);
    }
  }
  return { found: false, doubtful };
}

async function readOurs(profiles: string[], everything: boolean, context: Context): Promise<Side> {
  const { options, settings } = context;
  const files = (await findFiles(profiles)).map((file) => ({ ...file, everything }));
  // One just outside the period may be the better copy of one inside.
  const { startMs = Number.NEGATIVE_INFINITY, endMs = Number.POSITIVE_INFINITY } = settings.period ?? {};
  const ours = await readSide(
    { files, span: { startMs: startMs - DAY_MS, endMs: endMs + DAY_MS }, others: false },
    context,
  );
  if (ours.tally.read === 0) throw noProfiles(ours.reading, options);
  if (ours.members.length > 0) return ours;
  const cause = `no profile is usable (${whyLeftOut(ours.tally)}); they ${ours.dates}`;
  throw fileError(options.profiles, `${cause}. Check --period and the inputs with champclim inspect`);
}

async function compare(
  { profiles, against }: Record<"profiles" | "against", string[]>,
  context: Context,
): Promise<[Side, Comparison]> {
  const { options, settings, pool } = context;
  const files = await findFiles(against);
  const { found, doubtful } = await probeForModel(files, context);
  let ours: Side | undefined;
  if (!found) {
    ours = await readOurs(profiles, true, context);
    // If a doubtful file holds no profiles, what is wrong with it as a model is the better message.
    const quiet = files.map((file) => (doubtful.includes(file) ? { ...file, named: false } : file));
    const theirs = await readOthers(quiet, ours, context);
    const { unreadable, passedOver } = theirs.reading;
    const suspects = doubtful.filter(({ path }) => passedOver.includes(path));
    if (theirs.tally.read > 0) {
      for (const { path } of suspects.filter(({ named }) => named)) {
        if (options.strict) throw fileError(path, `it holds no profiles. ${GIVE_OTHERS}`);
        options.onWarning?.(`Skipped ${path}: it holds no profiles.`);
      }
      return [ours, compareWithProfiles(ours, theirs, context)];
    }
    if (unreadable.length > 0) throw fileError(unreadable[0].file, unreadable[0].cause);
    if (suspects.length === 0)
      throw fileError(options.against, `there is nothing to compare with here. ${GIVE_OTHERS}`);
  }
  const catalogue = await openReference(against, pool, options);
  checkModelSettings(settings);
  for (const warning of catalogue.warnings) options.onWarning?.(warning);
  ours ??= await readOurs(profiles, false, context);
  return [ours, await compareWithModel(ours, catalogue, context)];
}

/** Bias and spread of occultations against a model or other profiles (Gobiet 2005, chapter 6). */
export async function validate(options: ValidateOptions): Promise<ValidateResult> {
  checkOptions("validate", options, VALIDATE_OPTIONS);
  const settings = settleValidation(options);
  const { paths, sources } = await localInputs(options, {
    roles: { profiles: "profiles", against: undefined },
    centres: { profiles: options.centres, against: options.againstCentres },
    dates: options.period,
    fieldNames: options.fieldNames,
  });
  return writeReport(options.out, "validate", async (scratch) => {
    const store = new MemberStore(scratch, workingLevelsM(settings.smoothing).length);
    const [ours, { differences, pairs, ...comparison }] = await withPool(options, (pool) =>
      compare(paths, { options, settings, pool, store }),
    ).finally(() => store.close());
    const validation: Validation = {
      ...comparison,
      simulated: comparison.simulated || ours.members.some(({ simulated }) => simulated),
      profiles: ours.tally,
      pairs: differences.pairs,
      start: isoTime(pairs[0].ours.timeMs),
      end: isoTime(pairs[pairs.length - 1].ours.timeMs),
      altitudesM: [...REPORTED_LEVELS_M],
      differences: differences.profiles(settings.minCount),
    };
    const { validationPages } = await import("./report.js");
    const texts: Text[] = [
      ["validation.csv", validationCsv(validation)],
      ["pairs.csv", pairsCsv(pairs, validation.simulated)],
      ...validationPages(validation, pairs),
    ];
    const reports = sources.map((use) => sourceReport(use));
    if (reports.length > 0) texts.push(["sources.json", `${JSON.stringify(reports, null, 2)}\n`]);
    return { result: validation, texts };
  });
}
