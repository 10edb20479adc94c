// A build in parts: one of them, all of them here, or all of them on Slurm. A part that is up to date is kept.

import { existsSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { blame, ChampclimError, fileError, isMachineFault } from "../../../base/errors.js";
import { VERSION } from "../../../base/version.js";
import type { Catalogue } from "../../../io/reference/catalogue.js";
import { withStaging } from "../../../runtime/staging/staging.js";
import { withPool } from "../../../runtime/threads/pool.js";
import { colocate } from "../../../science/climatology/accumulate.js";
import type { Dekad } from "../../../science/climatology/dekads.js";
import { checkProfiles } from "../../shared/check-profiles.js";
import { findFiles } from "../../shared/inputs.js";
import { MAX_PARTS, parsePart } from "../../shared/part-identity.js";
import { warnOfUnreadable } from "../../shared/read-profiles.js";
import { accumulateAll } from "../binning.js";
import type { BuildOptions } from "../options.js";
import { type BuildContext, levelFiles, openBuildReference, referenceFor } from "../reading.js";
import type { BuildResult } from "../result.js";
import { type BuildSettings, storedSettings } from "../settings.js";
import type { BuildFiles } from "../sources.js";
import { submitParts, usualPartCount } from "./build-slurm.js";
import { FileDates } from "./file-dates.js";
import {
  appendDekad,
  copyDekads,
  isSound,
  NotAPart,
  openPart,
  type Part,
  type PartHeader,
  startPart,
} from "./part-file.js";
import { mergeParts } from "./part-merge.js";
import { type PartPlan, type PlannedPart, planParts } from "./part-plan.js";

/** The parts of one build, in their folder. */
class Parts {
  constructor(
    private readonly folder: string,
    private readonly plan: PartPlan,
    private readonly catalogue: Catalogue | undefined,
    private readonly context: BuildContext,
  ) {}

  private nameOf(number: number): string {
    return partName(this.context.settings, number, this.plan.parts.length);
  }

  pathOf(number: number): string {
    return join(this.folder, this.nameOf(number));
  }

  /** The part as an earlier run left it, if that is sound and was made from the same inputs and settings. */
  current(number: number): Part | undefined {
    const path = this.pathOf(number);
    try {
      const part = existsSync(path) ? openPart(path) : undefined;
      const isCurrent =
        part?.header.number === number &&
        part.header.fingerprints[number - 1] === this.plan.parts[number - 1].fingerprint;
      return isCurrent && isSound(part) ? part : undefined;
    } catch (error) {
      if (error instanceof NotAPart)
        throw fileError(path, "it exists, and is not a part of a build. Move it, or choose another --out", "output");
      if (isMachineFault(error)) throw blame(path, error);
      return undefined;
    }
  }

  private headerOf(number: number): PartHeader {
    const { inputs, parts } = this.plan;
    return {
      number,
      fingerprints: parts.map(({ fingerprint }) => fingerprint),
      dekadsMs: parts[number - 1].dekads.map(({ dekad }) => dekad.startMs),
      settings: storedSettings(this.context.settings),
      inputs,
      version: VERSION,
      writtenMs: Date.now(),
    };
  }

  private write(number: number, fill: (path: string, scratch: string) => Promise<void> | void): Promise<void> {
    return withStaging(this.folder, async (staging) => {
      const path = staging.pathFor(this.nameOf(number));
      startPart(path, this.headerOf(number));
      await fill(path, staging.scratch);
    });
  }

  /** A merge goes by the newest header, so a part that is kept still takes note of what changed in the others. */
  async renew(part: Part): Promise<void> {
    const text = (header: PartHeader): string => JSON.stringify({ ...header, writtenMs: 0 });
    if (text(part.header) !== text(this.headerOf(part.header.number)))
      await this.write(part.header.number, (path) => copyDekads(part, path));
  }

  make(number: number): Promise<void> {
    const part = this.plan.parts[number - 1];
    // The unreadable files were named when the dates were found.
    const context = { ...this.context, options: { ...this.context.options, onWarning: undefined } };
    return this.write(number, async (path, scratch) => {
      const { reading, waiting } = await levelFiles(
        part.files,
        part.dekads.map(({ dekad }) => dekad),
        scratch,
        context,
      );
      if (reading.items.reduce((sum, { profiles }) => sum + profiles, 0) !== part.profiles) {
        const [first] = reading.unreadable;
        if (first) throw fileError(first.file, `it could be read before, but now ${first.cause}`);
        throw fileError(context.options.profiles, "the files changed while they were read. Run the command again");
      }
      const { settings, pool } = context;
      for (const { planned, dekads } of unbrokenRuns(part)) {
        const checked = await checkProfiles(dekads, waiting.levelled, settings.wanted, pool);
        const colocated = colocate(checked, referenceFor(planned, this.catalogue, waiting, context), settings);
        for await (const sums of accumulateAll(colocated, waiting, context)) appendDekad(path, sums);
      }
    });
  }
}

function unbrokenRuns(part: PlannedPart): { planned: PlannedPart["dekads"][number]["planned"]; dekads: Dekad[] }[] {
  const runs: ReturnType<typeof unbrokenRuns> = [];
  for (const { dekad, planned } of part.dekads) {
    const last = runs.at(-1);
    if (last?.planned === planned && last.dekads.at(-1)?.endMs === dekad.startMs) last.dekads.push(dekad);
    else runs.push({ planned, dekads: [dekad] });
  }
  return runs;
}

function stemOf({ period }: BuildSettings): string {
  return `champclim_${typeof period === "string" ? period : period.name}`;
}

function partName(settings: BuildSettings, number: number, count: number): string {
  return `${stemOf(settings)}_${String(number).padStart(String(count).length, "0")}-of-${count}.part`;
}

export async function buildInParts(
  options: BuildOptions,
  settings: BuildSettings,
  local: BuildFiles,
): Promise<BuildResult> {
  const only = options.part === undefined ? undefined : parsePart(options.part);
  if (only && (options.parts !== undefined || options.engine === "slurm")) {
    throw new ChampclimError("usage", "--part builds one part, here. Leave out either it or --parts and --engine.");
  }
  const count = only?.count ?? options.parts ?? usualPartCount(settings);
  if (count > MAX_PARTS) throw new ChampclimError("usage", `--parts is ${count}. Give at most ${MAX_PARTS}.`);
  const folder = only ? settings.out : join(settings.out, `${stemOf(settings)}_${count}-parts`);
  const numbers = only ? [only.number] : Array.from({ length: count }, (_, i) => i + 1);

  return withPool(options, async (pool) => {
    const context = { options, settings, local, pool };
    const files = await findFiles(local.paths.profiles);
    const catalogue = await openBuildReference(context);
    try {
      mkdirSync(folder, { recursive: true });
    } catch (error) {
      throw blame(folder, error, "output");
    }
    const dates = new FileDates(files, folder, context);
    const paths = numbers.map((number) => join(folder, partName(settings, number, count)));
    if (options.engine === "slurm" && !dates.isNearlyDone()) return submitParts(numbers, paths, folder, context);

    const censuses = await withStaging(folder, ({ scratch }) => dates.complete(numbers[0], scratch));
    const plan = planParts(count, files, censuses, catalogue, context);
    warnOfUnreadable(plan.inputs.unreadable, options);
    const parts = new Parts(folder, plan, catalogue, context);
    const kept = numbers.flatMap((number) => parts.current(number) ?? []);
    const made = numbers.filter((number) => !kept.some(({ header }) => header.number === number));
    if (options.engine === "slurm" && made.length > 0) return submitParts(made, paths, folder, context);

    for (const number of made) {
      if (!only) options.onProgress?.({ stage: `Part ${number} of ${count}`, done: 0, total: 1 });
      await parts.make(number);
    }
    const outcome = { parts: { count, made, kept: kept.map(({ header }) => header.number) } };
    if (!only) return { ...(await mergeParts(paths.map(openPart), plan.inputs, context)), ...outcome };
    for (const part of kept) await parts.renew(part);
    return { reports: [], files: paths, ...outcome };
  });
}
