// The comparison of the periods on one grid, spread over the threads.
import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ChampclimError, fileError } from "../../base/errors.js";
import { collect, reported } from "../../base/options.js";
import type { Period } from "../../base/period.js";
import { someOf } from "../../base/words.js";
import type { Staging } from "../../runtime/staging/staging.js";
import type { Pool } from "../../runtime/threads/pool.js";
import { recordUnitOf } from "../../science/climatology/time-coverage.js";
import { completenessWarnings } from "../../science/trends/completeness.js";
import type { Agreement } from "../../science/trends/difference.js";
import { COMPARISON_VERSION_KEY } from "../../science/trends/names.js";
import type { Pairing, Sequence } from "../../science/trends/pairing.js";
import { canFit, modelFor, recordCautions } from "../../science/trends/plan.js";
import type { Averaging, RegionalTable } from "../../science/trends/regions.js";
import { baseSteps, type Timeline, timelineOf } from "../../science/trends/timeline.js";
import { checkDerived, inFileName } from "../shared/derived.js";
import { cutOutFault, extentInWords, filesOf, meansOfRun } from "./model-means.js";
import type { CompareOptions } from "./options.js";
import type { OverTime } from "./over-time.js";
import type { PeriodResult, PeriodTask } from "./period.js";
import type { Sides } from "./sides.js";
import { OVER_TIME, PERIOD } from "./threads.js";

export interface Comparison {
  /** The paths of the products. For a model, `b` is its name. */
  a: string;
  b: string;
  file: string;
  /** One SVG file for each quantity. */
  figures: string[];
  /** Over the cells from 10 to 30 km. `agreeing` is the fraction of them whose difference is not significant. */
  quantities: Agreement[];
  simulated: boolean;
}

export interface Job extends Sides {
  options: CompareOptions;
  out: string;
  pool: Pool;
  staging: Staging;
  averaging: Averaging;
  base?: Period;
  warn(warning: string): void;
}

export interface ComparedPeriod extends Omit<PeriodResult, "compared"> {
  comparisons: Comparison[];
}

const isSimulated = (pairing: Pairing, { model }: Sides): boolean =>
  [...pairing, ...(model?.runs.map(({ catalogue }) => catalogue) ?? [])].some(({ simulated }) => simulated);

/** The time axis, if the periods are months, seasons or years, and whether they are enough for a trend. */
function timeOf({ pairings }: Sequence): { timeline?: Timeline; isRecord: boolean } {
  if (!recordUnitOf(pairings[0][0].times[0])) return { isRecord: false };
  const timeline = timelineOf(pairings.map(([header]) => header));
  return { timeline, isRecord: canFit(timeline, modelFor(timeline)) };
}

async function taskOf(pairing: Pairing, { means }: Sequence, job: Job): Promise<PeriodTask> {
  const { names, model, out, pool, staging } = job;
  const [a] = pairing;
  const subtrahends = [...names.slice(1), ...(model ? [model.name] : [])].map((name, i, all) => {
    const periods = new Set([a.periodName, pairing[i + 1]?.periodName ?? a.periodName]);
    const label = pairing[i + 1] ? name.replace(/[^\p{L}\d.-]+/gu, "-") : "model";
    const periodName = [...periods, ...(all.length > 1 ? [label] : []), "difference"].join("_");
    const file = inFileName(`champclim_${a.gridName}_${periodName}.nc`);
    return { name, periodName, path: staging.pathFor(file), file: join(out, file) };
  });
  for (const { file } of subtrahends) await checkDerived(file, COMPARISON_VERSION_KEY, "a comparison", pool);
  const runs: Map<string, Float32Array>[] = [];
  for (const run of model?.runs ?? []) runs.push(await meansOfRun(run, a, means.keys(), pool));
  return {
    pairing,
    means,
    name: names[0],
    subtrahends,
    model: model && {
      files: filesOf(model),
      extent: extentInWords(model.runs[0]),
      cutOut: cutOutFault(model, a),
      simulated: isSimulated([], job),
      names: model.runs.map(({ name }) => name),
      runs,
    },
    sameProfiles: job.options.sameProfiles ?? false,
  };
}

/** Writes each period's differences with their figures. */
export async function differencesOf(sequence: Sequence, withRegions: boolean, job: Job): Promise<ComparedPeriod[]> {
  const { out, pool, staging, averaging } = job;
  const { isRecord } = timeOf(sequence);
  const periods = pool.inOrder(sequence.pairings, async (pairing): Promise<ComparedPeriod> => {
    const task = await taskOf(pairing, sequence, job);
    const series = isRecord
      ? join(staging.scratch, inFileName(`${pairing[0].gridName}_${pairing[0].periodName}`))
      : undefined;
    const { compared, ...rest } = await pool
      .module(PERIOD)
      .comparePeriod({ ...task, regional: withRegions ? { averaging, series } : undefined });
    const comparisons = task.subtrahends.map(({ name, periodName, file }, i) => {
      const figures = compared[i].map(({ agreement, svg }) => {
        const figure = inFileName(`champclim_${pairing[0].gridName}_${periodName}_${agreement.name}.svg`);
        if (existsSync(join(out, figure)) && !existsSync(file))
          throw fileError(
            join(out, figure),
            "it exists, and belongs to no comparison here. Move it, or choose another --out",
            "output",
          );
        writeFileSync(staging.pathFor(figure), svg);
        return join(out, figure);
      });
      const [a, b] = [pairing[0], pairing[i + 1]];
      const simulated = b ? a.simulated || b.simulated : isSimulated([a], job);
      return {
        a: a.path,
        b: b?.path ?? name,
        file,
        figures,
        quantities: compared[i].map(({ agreement }) => agreement),
        simulated,
      };
    });
    return { comparisons, ...rest };
  });
  const all = await collect(reported("Comparing", sequence.pairings.length, periods, job.options));
  const partial = sequence.pairings.filter((_, i) => all[i].isPartial).map(([{ periodName }]) => periodName);
  if (partial.length > 0 && !isRecord)
    job.warn(
      `The profiles cover only a part of ${someOf(partial)}, so the differences of the measured means hold the change of the seasons.`,
    );
  return all;
}

/** For each quantity, the regional differences over all the periods. */
export async function regionsOf(sequence: Sequence, periods: ComparedPeriod[], job: Job): Promise<RegionalTable[]> {
  const { names, model, pool, averaging, warn } = job;
  const { timeline, isRecord } = timeOf(sequence);
  const headers = sequence.pairings.map(([header]) => header);
  if (job.base && !(timeline && isRecord))
    throw new ChampclimError(
      "input",
      "--base needs anomalies, and so months or seasons of at least three years. Leave it out.",
    );
  const base = job.base && timeline && { name: job.base.name, steps: baseSteps(job.base, timeline, warn) };
  const runs = model && model.runs.length > 1 ? model.runs : [];
  const sides: OverTime["sides"] = [
    ...names.map((name) => ({ name, kind: "record" as const })),
    ...(model ? [{ name: model.name, kind: "model" as const }] : []),
    ...runs.map(({ name }) => ({ name, kind: "run" as const })),
  ];
  const simulated = isSimulated(sequence.pairings.flat(), job);
  const fitting = pool.inOrder(sequence.means, ([quantity, mean]) => {
    const parts = periods.map(({ regional }) => regional.get(quantity));
    return pool
      .module(OVER_TIME)
      .regionsOverTime({ quantity, mean, headers, parts, timeline, isRecord, base, sides, averaging, simulated });
  });
  const found = await collect(reported("Averaging over regions", sequence.means.size, fitting, job.options));
  if (timeline && isRecord) {
    for (const warning of completenessWarnings(
      found.flatMap(({ completeness }) => completeness),
      headers,
      timeline,
    ))
      warn(warning);
    for (const record of job.names.keys()) {
      for (const warning of recordCautions(
        sequence.pairings.map((pairing) => pairing[record]),
        timeline,
        [...sequence.means.keys()],
      ))
        warn(warning);
    }
  }
  return found.map(({ table }) => table);
}
