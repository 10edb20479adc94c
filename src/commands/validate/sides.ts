// Finds out what the occultations are to be compared with, reads both sides, and pairs them.
import { fileError, isMachineFault } from "../../base/errors.js";
import { DAY_MS } from "../../base/time.js";
import { choiceOf } from "../../io/reference/choice.js";
import { findFiles, type SizedFile } from "../shared/inputs.js";
import { openReference } from "../shared/open-reference.js";
import { noProfiles } from "../shared/read-profiles.js";
import { type Comparison, checkModelSettings, compareWithModel } from "./model.js";
import { compareWithProfiles, readOthers } from "./profiles.js";
import { type Context, readSide, type Side, whyLeftOut } from "./select.js";
import { GIVE_OTHERS } from "./settings.js";
import { PROBE } from "./threads.js";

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
  if (ours.tally.usable > 0) return ours;
  const cause = `no profile is usable (${whyLeftOut(ours.tally)}); they ${ours.dates}`;
  throw fileError(options.profiles, `${cause}. Check --period and the inputs with champclim inspect`);
}

/** Model fields and other profiles are told apart by their content. */
export async function readAndPair(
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
