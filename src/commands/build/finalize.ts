// From the total of one period to its fields and its report. Nothing here needs Node.

import { monthsOf, type Period } from "../../base/period.js";
import { isoTime } from "../../base/time.js";
import { VERSION } from "../../base/version.js";
import { someOf } from "../../base/words.js";
import type { OutputDataset } from "../../io/containers/dataset.js";
import { assemble } from "../../io/products/assemble.js";
import { coreErrors } from "../../io/products/core-errors.js";
import type { Events } from "../../io/products/events.js";
import { globalAttributes } from "../../io/products/metadata.js";
import { REPORT_FORMAT_VERSION, type Report } from "../../io/products/report.js";
import { sourceReport, sourceWarnings } from "../../io/sources/provenance.js";
import { heavyLosses } from "../../science/climatology/control-losses.js";
import { addLeftOut } from "../../science/climatology/reasons.js";
import { statisticsOf } from "../../science/climatology/statistics.js";
import type { PeriodTotal } from "../../science/climatology/totals.js";
import { emptySteps } from "../../science/colocation/colocate.js";
import { checkCoverage } from "../../science/colocation/coverage.js";
import { type BuildInputs, coverOf, type PlannedPeriod, type ReferenceSummary } from "./inputs.js";
import { type BuildSettings, reportedSettings } from "./settings.js";
import { absentFields, unmatchedWarnings, warningsOf, whyEmpty } from "./warnings.js";

export interface FinishedPeriod {
  period: Period;
  /** One for each grid. */
  products: OutputDataset[];
  /** Its warnings are those of the period alone, and it names no files yet. */
  report: Report;
  /** By dekad. */
  events: Events[];
}

export type Outcome = FinishedPeriod | { whyEmpty: string };

/** SOURCE_DATE_EPOCH is the usual way to ask for the same date on every run. */
function creationTime(): string {
  const host = globalThis as { process?: { env?: Record<string, string | undefined> } };
  return isoTime(
    1000 * (Number.parseInt(host.process?.env?.SOURCE_DATE_EPOCH ?? "", 10) || Math.floor(Date.now() / 1000)),
  );
}

function lossesOf(
  total: PeriodTotal,
  events: Events[],
  { grids }: BuildSettings,
): Pick<Report, "quality_control_losses"> {
  const { rejectedDeg } = total.findings;
  const keptDeg = rejectedDeg.length > 0 ? events.flatMap(({ latitudeDeg }) => [...latitudeDeg]) : [];
  const losses = grids
    .map(({ name, latitudeEdgesDeg }) => [name, heavyLosses(latitudeEdgesDeg, keptDeg, rejectedDeg)] as const)
    .filter(([, bands]) => bands.length > 0);
  return losses.length > 0 ? { quality_control_losses: Object.fromEntries(losses) } : {};
}

function profilesOf({ findings, dekads }: PeriodTotal, { census }: BuildInputs): Report["profiles"] {
  const used = dekads.reduce((sum, dekad) => dekad.used.reduce((count, one) => count + one, sum), 0);
  const leftOut = { ...findings.leftOut };
  addLeftOut(leftOut, census.undated);
  leftOut.outside_period = Object.values(leftOut).reduce((rest, count) => rest - count, census.profiles - used);
  return {
    read: census.profiles,
    used,
    left_out: leftOut,
    impossible_values: findings.impossibleValues,
    receivers: findings.receivers,
    centres: findings.centres,
    copies_from_other_centres: findings.outranked,
  };
}

/** It refuses a reference that proved to cover too little, as some of its steps hold no values. */
function referenceOf(
  { period, reference: found }: PeriodTotal,
  settings: BuildSettings,
  reference: ReferenceSummary | undefined,
): Report["reference"] {
  if (!reference) return null;
  const coverage = coverOf(reference).timeline.coverage(period, emptySteps(reference.steps, found.filledMs));
  checkCoverage(coverOf(reference), period, settings, coverage);
  return {
    files: reference.files.map((path) => /([^/\\]*)[/\\]*$/.exec(path)?.[1] ?? path),
    steps: found.filledMs.size,
    coverage,
    humidity: reference.hasHumidity,
    impossible_values: Math.round(found.impossibleValues),
  };
}

/** A defined source, which has a title, promises its steps before their values are seen. */
function sourcesOf({ period, reference }: PeriodTotal, { sources = [] }: BuildInputs): Pick<Report, "sources"> {
  const isEmpty = (timeMs: number): boolean => !reference.filledMs.has(timeMs);
  const reports = sources.map((use) => sourceReport(use, period, use.title === undefined ? undefined : isEmpty));
  return reports.length > 0 ? { sources: reports } : {};
}

export async function finalize(
  { period, work }: PlannedPeriod,
  total: PeriodTotal,
  settings: BuildSettings,
  inputs: BuildInputs,
): Promise<Outcome> {
  const { grids, channels, recipe } = settings;
  const { reference } = inputs;
  if (reference && work === "uncovered") {
    const dates = coverOf(reference).timeline.describe();
    return {
      whyEmpty: `the reference ${someOf(reference.files)} covers none of ${period.name}; its dates are ${dates}`,
    };
  }
  // If the reference is empty, that is the cause to name, so it is looked at before the profiles.
  const covering = work === "build" ? referenceOf(total, settings, reference) : null;
  const profiles = profilesOf(total, inputs);
  if (profiles.used === 0) return { whyEmpty: whyEmpty(period, profiles, inputs) };

  // The host computes it meanwhile.
  const digest = total.digest();
  const gridded = grids.map((grid, g) =>
    assemble(statisticsOf(total, settings, g, reference?.extent), channels[g], grid, period, settings),
  );
  const events = total.events();
  const report: Report = {
    champclim_report_version: REPORT_FORMAT_VERSION,
    champclim_version: VERSION,
    created: creationTime(),
    period: {
      name: period.name,
      start: isoTime(period.startMs),
      end: isoTime(period.endMs),
      months: monthsOf(period).length,
      months_with_profiles: total.months,
    },
    simulated: total.findings.simulated || (reference?.simulated ?? false),
    input_digest: await digest,
    settings: reportedSettings(settings),
    profiles,
    files: { read: inputs.filesRead, unreadable: inputs.unreadable, passed_over: inputs.passedOver },
    reference: covering,
    ...sourcesOf(total, inputs),
    core_errors: reference
      ? Object.fromEntries(settings.grids.map(({ name }, g) => [name, coreErrors(gridded[g])]))
      : {},
    ...lossesOf(total, events, settings),
    ...absentFields(gridded, settings, reference !== undefined),
    products: [],
    warnings: [],
  };
  report.warnings = [
    ...(report.sources ?? []).flatMap(sourceWarnings),
    ...unmatchedWarnings(settings, inputs),
    ...warningsOf(report, total, gridded, events),
  ];
  const products = gridded.map(({ channels: held, empty: _, ...content }, g) => ({
    ...content,
    attributes: globalAttributes(report, period, grids[g], held, recipe),
  }));
  return { period, products, report, events };
}
