import { fileError } from "../errors.js";
import { DAY_MS, isoTime } from "../physics/time.js";
import { REPORTED_LEVELS_M } from "../validation/compared.js";
import { pairsCsv, validationCsv } from "../validation/tables.js";
import type { Validation } from "../validation/validation.js";
import { findFiles, type SizedFile } from "./inputs.js";
import { openReference } from "./open-reference.js";
import { type Pool, withPool } from "./pool.js";
import { noProfiles } from "./read-profiles.js";
import { type Comparison, checkModelSettings, compareWithModel } from "./validate-model.js";
import { compareWithProfiles, nothingToCompare, readOthers } from "./validate-profiles.js";
import { type Context, readSide, type Side, whyLeftOut } from "./validate-select.js";
import { settleValidation, type ValidateOptions } from "./validate-settings.js";
import { writeTexts } from "./write-texts.js";

export interface ValidateResult extends Validation {
  /** The paths of everything written. */
  files: string[];
}

/** The largest files are tried, because a folder's strays are small. A fault counts only if they are no profiles either. */
async function probeForModel(files: SizedFile[], pool: Pool): Promise<{ found: boolean; fault?: unknown }> {
  const size = ({ isStore, bytes }: SizedFile): number => (isStore ? Number.MAX_SAFE_INTEGER : bytes);
  let fault: unknown;
  for (const file of files.toSorted((a, b) => size(b) - size(a)).slice(0, 4)) {
    try {
      if ((await pool.run("findFields", { ...file, named: false })).length > 0) return { found: true };
    } catch (error) {
      fault ??= error;
    }
  }
  return { found: false, fault };
}

async function readOurs(everything: boolean, context: Context): Promise<Side> {
  const { options, settings } = context;
  const files = (await findFiles(options.profiles)).map((file) => ({ ...file, everything }));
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

async function compare(context: Context): Promise<[Side, Comparison]> {
  const { options, settings, pool } = context;
  const files = await findFiles(options.against);
  const probe = await probeForModel(files, pool);
  if (probe.found) {
    checkModelSettings(settings);
    const catalogue = await openReference(options.against, pool, options);
    for (const warning of catalogue.warnings) options.onWarning?.(warning);
    const ours = await readOurs(false, context);
    return [ours, await compareWithModel(ours, catalogue, context)];
  }
  const ours = await readOurs(true, context);
  const theirs = await readOthers(files, ours, context);
  if (theirs.tally.read === 0) {
    const { GIVE_OTHERS } = await import("./validate-read.js");
    throw nothingToCompare(theirs, probe.fault, GIVE_OTHERS, options.against);
  }
  return [ours, compareWithProfiles(ours, theirs, context)];
}

/** Bias and spread of occultations against a model or other profiles (Gobiet 2005, chapter 6). */
export async function validate(options: ValidateOptions): Promise<ValidateResult> {
  const settings = settleValidation(options);
  const [ours, { differences, pairs, ...comparison }] = await withPool(options.jobs, (pool) =>
    compare({ options, settings, pool }),
  );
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
  const { validationPages } = await import("./validate-report.js");
  const texts = new Map<string, Iterable<string>>([
    ["validation.csv", validationCsv(validation)],
    ["pairs.csv", pairsCsv(pairs, validation.simulated)],
    ...validationPages(validation, pairs),
  ]);
  return { ...validation, files: await writeTexts(options.out, "validate", texts) };
}
