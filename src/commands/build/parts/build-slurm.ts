import { existsSync, readFileSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { blame } from "../../../base/errors.js";
import { asList } from "../../../base/options.js";
import { hyphenated } from "../../../base/words.js";
import { type Report, reportName } from "../../../io/products/report.js";
import { choiceOf } from "../../../io/reference/choice.js";
import { runOnSlurm } from "../../../runtime/slurm/slurm.js";
import { dekadsOf } from "../../../science/climatology/dekads.js";
import { taskFlags } from "../../fetch/task-flags.js";
import { planPeriods } from "../inputs.js";
import type { BuildOptions } from "../options.js";
import type { BuildContext } from "../reading.js";
import type { BuildResult } from "../result.js";
import type { BuildSettings } from "../settings.js";
import { resultOf } from "../write-products.js";
import { openPart } from "./part-file.js";
import { newestOf } from "./part-merge.js";

/** A year has 36 dekads. The number must not follow the inputs, or a day more would deal them all out anew. */
const USUAL_PARTS = 36;

export function usualPartCount({ period }: BuildSettings): number {
  return typeof period === "string" ? USUAL_PARTS : Math.min(USUAL_PARTS, dekadsOf(period).length);
}

/** The command line that stands for the options. No value can be taken for a flag. */
function argumentsOf(options: BuildOptions): string[] {
  const valued: Record<string, string | number | readonly string[] | undefined> = {
    reference: options.reference,
    period: options.period,
    grid: options.grids,
    format: options.formats,
    product: options.product,
    "min-count": options.minCount,
    jobs: options.jobs,
    quantities: options.quantities,
    "latitude-weights": options.latitudeWeights,
    mission: options.missions,
    receiver: options.receivers,
    centre: options.centres,
    direction: options.direction,
    ...Object.fromEntries(Object.entries(choiceOf(options)).map(([key, value]) => [hyphenated(key), value])),
  };
  const switches = {
    "allow-partial-reference": options.allowPartialReference,
    "no-external-qc": options.externalQc === false,
    strict: options.strict,
    "equal-months": options.equalMonths,
    "no-equal-months": options.equalMonths === false,
    "match-resolution": options.matchResolution,
    "no-match-resolution": options.matchResolution === false,
    uncertainty: options.uncertainty,
    "no-uncertainty": options.uncertainty === false,
  };
  return [
    ...Object.entries(valued).flatMap(([flag, value]) => [value ?? []].flat().map((item) => `--${flag}=${item}`)),
    ...Object.entries(switches).flatMap(([flag, on]) => (on ? [`--${flag}`] : [])),

    "--",
    ...asList(options.profiles),
  ];
}

/** Submits the parts `made` and the merge of all, whose paths are `paths`. */
export async function submitParts(
  made: number[],
  paths: string[],
  folder: string,
  { options, settings, local }: BuildContext,
): Promise<BuildResult> {
  const count = paths.length;
  const tasks = made.map((part) => ({
    part,
    args: [
      "build",
      `--part=${part}/${count}`,
      `--out=${resolve(folder)}`,
      ...taskFlags(local, options),
      ...argumentsOf(options),
    ],
  }));
  const merge = [
    "merge",
    `--out=${settings.out}`,
    ...(options.jobs ? [`--jobs=${options.jobs}`] : []),
    "--",
    resolve(folder),
  ];
  const { arrayJob, mergeJob, finished, logs } = await runOnSlurm({ ...options, name: "build", folder, tasks, merge });
  const parts = { count, made, kept: paths.map((_, i) => i + 1).filter((number) => !made.includes(number)) };
  if (!finished)
    return { reports: [], files: [], parts, submitted: { jobs: [arrayJob ?? [], mergeJob ?? []].flat(), logs } };

  // A period that came out empty has no report, or still that of an earlier build.
  try {
    const newest = newestOf(paths.map(openPart));
    const reports = planPeriods(settings, newest.header.inputs)
      .map(({ period }) => join(settings.out, reportName(period.name)))
      .filter((path) => existsSync(path) && statSync(path).mtimeMs >= statSync(newest.path).mtimeMs)
      .map((path): Report => JSON.parse(readFileSync(path, "utf8")));
    for (const warning of new Set(reports.flatMap(({ warnings }) => warnings))) options.onWarning?.(warning);
    return { ...resultOf(reports, settings.out), parts };
  } catch (error) {
    throw blame(folder, error);
  }
}
