import { blame, fileError } from "../../base/errors.js";
import { checkOptions, JOB_OPTIONS, type OptionNames } from "../../base/option-names.js";
import { asList, type Inputs, type JobOptions } from "../../base/options.js";
import { counted, hyphenated, someOf } from "../../base/words.js";
import { withPool } from "../../runtime/threads/pool.js";
import { NotAPart, openPart, type Part, type PartHeader } from "../build/parts/part-file.js";
import { mergeParts, newestOf } from "../build/parts/part-merge.js";
import type { BuildResult } from "../build/result.js";
import { restoreSettings } from "../build/settings.js";
import { findFiles } from "../shared/inputs.js";
import { warnOfUnreadable } from "../shared/read-profiles.js";

export interface MergeOptions extends JobOptions {
  /** What `build` wrote for each `part`, as files, folders or globs. */
  parts: Inputs;
  /** The folder for the products. The default is the current one. */
  out?: string;
}

const MERGE_OPTIONS: OptionNames<MergeOptions> = { ...JOB_OPTIONS, parts: true, out: true };

async function openParts(inputs: Inputs): Promise<Part[]> {
  const given = asList(inputs);
  const repeated = given.find((path, i) => given.indexOf(path) < i);
  if (repeated) throw fileError(repeated, "it is given twice. Give each part once");
  const parts = (await findFiles(inputs)).flatMap(({ path, named, isStore }) => {
    try {
      return isStore && !named ? [] : [openPart(path)];
    } catch (error) {
      if (error instanceof NotAPart && !named && !path.endsWith(".part")) return [];
      throw blame(path, error);
    }
  });
  if (parts.length === 0) throw fileError(inputs, "there are no parts here. Give what champclim build --part wrote");
  return parts.sort((a, b) => a.header.number - b.header.number);
}

function differenceOf(a: PartHeader, b: PartHeader): string | undefined {
  if (a.fingerprints.length !== b.fingerprints.length)
    return `is one of ${a.fingerprints.length} parts, and not of ${b.fingerprints.length} like`;
  if (a.fingerprints[a.number - 1] === b.fingerprints[a.number - 1]) return undefined;
  if (a.version !== b.version) return `was made by champclim ${a.version}, and not by ${b.version} like`;
  const keys = Object.keys({ ...a.settings, ...b.settings }) as (keyof PartHeader["settings"])[];
  const setting = keys.find((key) => JSON.stringify(a.settings[key]) !== JSON.stringify(b.settings[key]));
  return setting
    ? `was made with other settings (${hyphenated(setting)}) than`
    : "was made from other input files than";
}

/** Refuses parts that are mismatched, repeated or missing. */
function checkComplete(parts: Part[], newest: Part): void {
  const count = newest.header.fingerprints.length;
  for (const { path, header } of parts) {
    const difference = differenceOf(header, newest.header);
    if (difference) throw fileError(path, `it ${difference} ${newest.path}. Build all parts with the same command`);
  }
  const byNumber = new Map<number, string>();
  for (const { path, header } of parts) {
    const other = byNumber.get(header.number);
    if (other) throw fileError([other, path], `both are part ${header.number}/${count}. Give each part once`);
    byNumber.set(header.number, path);
  }
  const missing = newest.header.fingerprints.flatMap((_, i) => (byNumber.has(i + 1) ? [] : [`${i + 1}/${count}`]));
  if (missing.length > 0) {
    throw fileError(
      newest.path,
      `its build lacks ${counted(missing.length, "part")}: ${someOf(missing, 12)}. Build each with --part, and merge again`,
    );
  }
}

/** Joins the parts of a split build into the products that a single run gives. It needs nothing but the parts. */
export async function merge(options: MergeOptions): Promise<BuildResult> {
  checkOptions("merge", options, MERGE_OPTIONS);
  const parts = await openParts(options.parts);
  const newest = newestOf(parts);
  checkComplete(parts, newest);
  const { inputs } = newest.header;
  const settings = restoreSettings(newest.header.settings, options.out ?? ".");
  for (const warning of inputs.reference?.warnings ?? []) options.onWarning?.(warning);
  warnOfUnreadable(inputs.unreadable, options);
  return withPool(options, (pool) => mergeParts(parts, inputs, { settings, options, pool }));
}
