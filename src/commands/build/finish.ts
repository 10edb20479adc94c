// The end of a build and of a merge alike: period by period, slices to products.

import { join } from "node:path";
import { fileError } from "../../base/errors.js";
import type { Period } from "../../base/period.js";
import { DAY_MS, isoDate } from "../../base/time.js";
import { grouped, someOf } from "../../base/words.js";
import { eventsName } from "../../io/products/events.js";
import type { Report } from "../../io/products/report.js";
import { reasonsGiven } from "../../science/climatology/reasons.js";
import { type Slice, slicesOf } from "../../science/climatology/slices.js";
import { PeriodTotal, type SliceSums } from "../../science/climatology/totals.js";
import { joinSeen, unmatchedNames } from "../../science/profiles/wanted.js";
import { type BuildInputs, coverOf, type PlannedPeriod, planPeriods } from "./inputs.js";
import { climatologyOf, profilesOf, referenceOf } from "./period.js";
import type { BuildResult } from "./result.js";
import { checkReplaceable, reportName, type Writing, writeProducts } from "./write-products.js";

export type SliceSource = (planned: PlannedPeriod, slices: Slice[], take: (sums: SliceSums) => void) => Promise<void>;

export function resultOf(reports: Report[], out: string): BuildResult {
  const names = reports.flatMap(({ products, period }) => [
    ...products,
    eventsName(period.name),
    reportName(period.name),
  ]);
  return { reports, files: names.map((name) => join(out, name)) };
}

/** Says why a period came out empty: what was wrong with its profiles, or which dates they have instead. */
function whyEmpty(period: Period, { left_out }: Report["profiles"], { census }: BuildInputs): string {
  const reasons = reasonsGiven({ ...left_out, outside_period: 0 })
    .map(([count, words]) => `${grouped(count)} ${words}`)
    .join("; ");
  const times = census.days.map((day) => day * DAY_MS);
  if (times.length === 0 || times.some((timeMs) => timeMs >= period.startMs && timeMs < period.endMs)) {
    return `no profile of ${period.name} is usable (${reasons})`;
  }
  const undated = reasons && ` (and ${reasons})`;
  return `no profile falls in ${period.name}; they run from ${isoDate(times[0])} to ${isoDate(times[times.length - 1])}${undated}`;
}

export async function finishBuild(inputs: BuildInputs, source: SliceSource, writing: Writing): Promise<BuildResult> {
  const { settings, options } = writing;
  const { reference } = inputs;
  const plan = planPeriods(settings, inputs);
  for (const { period, work } of plan) if (work === "build") await checkReplaceable(period, writing);

  const unmatched = unmatchedNames(settings.wanted, joinSeen([inputs.census]));
  const reports: Report[] = [];
  const skipped: string[] = [];
  for (const planned of plan) {
    const { period, work } = planned;
    if (reference && work === "uncovered") {
      skipped.push(
        `the reference ${someOf(reference.files)} covers none of ${period.name}; its dates are ${coverOf(reference).timeline.describe()}`,
      );
      continue;
    }
    const total = new PeriodTotal(period, settings, reference !== undefined);
    await source(planned, slicesOf(period), (sums) => total.add(sums));
    const profiles = profilesOf(total, inputs);
    if (profiles.used === 0) {
      // If the reference is empty, that is the cause to name.
      if (work === "build") referenceOf(total, settings, reference);
      skipped.push(whyEmpty(period, profiles, inputs));
      continue;
    }
    const climatology = climatologyOf(total, settings, inputs);
    climatology.report.warnings.unshift(...unmatched);
    for (const warning of climatology.report.warnings)
      if (!reports.some(({ warnings }) => warnings.includes(warning))) options.onWarning?.(warning);
    climatology.report.warnings.unshift(...(reference?.warnings ?? []));
    reports.push(await writeProducts(climatology, period, writing));
  }

  if (reports.length === 0) {
    throw fileError(
      inputs.given,
      `${skipped[0] ?? "no profile has a valid time"}. ${[...unmatched, "Check --period and the inputs with champclim inspect"].join(" ")}`,
    );
  }
  for (const cause of skipped) options.onWarning?.(`One period has no product: ${cause}.`);
  for (const warning of new Set(reports.flatMap(({ absent_fields }) => absent_fields ?? [])))
    options.onWarning?.(warning);
  return resultOf(reports, settings.out);
}
