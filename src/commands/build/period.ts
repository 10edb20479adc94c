// From the total of one period to its fields and its report.

import { basename } from "node:path";
import { monthsOf } from "../../base/period.js";
import { isoTime } from "../../base/time.js";
import { VERSION } from "../../io/package.js";
import { assemble, type Gridded } from "../../io/products/assemble.js";
import { coreErrors } from "../../io/products/core-errors.js";
import type { Events } from "../../io/products/events.js";
import { REPORT_FORMAT_VERSION, type Report } from "../../io/products/report.js";
import { heavyLosses, lossWarning } from "../../science/climatology/control-losses.js";
import { addLeftOut } from "../../science/climatology/reasons.js";
import { dayOf } from "../../science/climatology/slices.js";
import { finalize } from "../../science/climatology/statistics.js";
import { timeCoverage, unevenDaysWarning } from "../../science/climatology/time-coverage.js";
import { IDENTITY_LENGTH, type PeriodTotal } from "../../science/climatology/totals.js";
import { withUncertainty } from "../../science/climatology/uncertainty.js";
import { meansOf } from "../../science/colocation/field-sums.js";
import { emptySteps } from "../../science/colocation/scan.js";
import { binCount } from "../../science/grid/grid.js";
import { cellsOf } from "../../science/grid/layout.js";
import { griddedQuantity } from "../../science/physics/gridded-quantities.js";
import { centreWarnings } from "../../science/profiles/centres.js";
import { checkCoverage, percentOf } from "../shared/open-reference.js";
import { impossibleValuesWarning } from "../shared/read-profiles.js";
import { type BuildInputs, coverOf, type ReferenceSummary } from "./inputs.js";
import { type BuildSettings, reportedSettings, uncorrectedWarning } from "./settings.js";

export interface Climatology {
  /** One for each grid. */
  gridded: Gridded[];
  report: Report;
  /** In pieces, one after the other. */
  events: Iterable<Events>;
}

/** SOURCE_DATE_EPOCH is the usual way to ask for the same date on every run. */
function creationTime(): string {
  return isoTime(1000 * (Number.parseInt(process.env.SOURCE_DATE_EPOCH ?? "", 10) || Math.floor(Date.now() / 1000)));
}

const FINE_SPACING_M = 1500;

function warningsOf(
  { period, profiles, reference, settings, quality_control_losses: losses }: Report,
  total: PeriodTotal,
  gridded: Gridded[],
): string[] {
  const warnings = impossibleValuesWarning(profiles.impossible_values, `the profiles of ${period.name}`);
  const months = period.months_with_profiles;
  if (months.length < period.months) {
    warnings.push(
      `${period.name} has profiles in only ${months.length} of ${period.months} months (${months.join(", ")}).`,
    );
  } else {
    const days = new Set<number>();
    for (const { timeMs } of eventsOf(total)) for (const time of timeMs) days.add(dayOf(time));
    const uneven = unevenDaysWarning(total.period, days, profiles.used);
    if (uneven) warnings.push(uneven);
  }
  if (reference && reference.coverage < 1 - 1e-9)
    warnings.push(`The reference covers ${percentOf(reference.coverage)} of ${period.name}.`);
  warnings.push(...impossibleValuesWarning(reference?.impossible_values ?? 0, `the reference for ${period.name}`));
  warnings.push(
    ...new Set(Object.values(losses ?? {}).map((bands) => lossWarning(bands, `the profiles of ${period.name}`))),
  );
  if (total.findings.levelSpacingM > FINE_SPACING_M && !settings.match_resolution) {
    warnings.push(
      "The reference's levels are more than 1.5 km apart between 15 and 20 km, so what it cannot resolve shows as bias: " +
        "about 2 K at the tropical tropopause with ERA5's pressure levels. Add --match-resolution to tell the two apart.",
    );
  }
  warnings.push(...centreWarnings(total.findings.centres, total.findings.outranked, period.name));
  for (const receiver of total.findings.unmatchableReceivers) {
    warnings.push(
      `${receiver} has two processings of the same day in ${period.name}, and one does not name both satellites. Their copies are matched by time and place alone, so some may count twice. Give one processing.`,
    );
  }
  const lacking = [...new Set(gridded.flatMap(({ empty }) => empty))].map(griddedQuantity).filter(({ dry }) => !dry);
  if (lacking.length > 0) {
    warnings.push(
      `No profile of ${period.name} gives ${lacking.map(({ label }) => label).join(", ")}, so those fields are empty.`,
    );
  }
  return warnings;
}

function griddedOf(total: PeriodTotal, settings: BuildSettings, reference: ReferenceSummary | undefined): Gridded[] {
  const { layout, recipe, minCount, uncertainty } = settings;
  return settings.grids.map((grid, g) => {
    const channels = settings.channels[g];
    let fullField: Float64Array | undefined;
    if (reference) {
      const cells = cellsOf(layout, channels);
      const means = meansOf(total.sums.fields[g], grid, layout, reference.extent);
      fullField = new Float64Array(binCount(grid) * cells.length);
      for (let i = 0; i < fullField.length; i++)
        fullField[i] = means[Math.floor(i / cells.length) * layout.width + cells[i % cells.length]];
    }
    const statistics = finalize(total.sums.accumulators[g], fullField, minCount);
    if (total.countsInTime && statistics.count)
      statistics.time_coverage = timeCoverage(total.period, total.countsInTime[g], statistics.count);
    const all = uncertainty
      ? withUncertainty(statistics, { channels, grid, period: total.period }, uncertainty)
      : statistics;
    return assemble(all, channels, grid, total.period, { recipe, weighting: settings.weighting });
  });
}

function* eventsOf({ slices }: PeriodTotal): Generator<Events> {
  for (const { identities, used } of slices) {
    const rows = [...used.keys()].filter((row) => used[row]);
    const column = (index: number): Float64Array =>
      new Float64Array(rows.map((row) => identities[row * IDENTITY_LENGTH + index]));
    yield { timeMs: column(0), latitudeDeg: column(1), longitudeDeg: column(2) };
  }
}

function lossesOf(total: PeriodTotal, { grids }: BuildSettings): Pick<Report, "quality_control_losses"> {
  const { rejectedDeg } = total.findings;
  const keptDeg = rejectedDeg.length > 0 ? [...eventsOf(total)].flatMap(({ latitudeDeg }) => [...latitudeDeg]) : [];
  const losses = grids
    .map(({ name, latitudeEdgesDeg }) => [name, heavyLosses(latitudeEdgesDeg, keptDeg, rejectedDeg)] as const)
    .filter(([, bands]) => bands.length > 0);
  return losses.length > 0 ? { quality_control_losses: Object.fromEntries(losses) } : {};
}

function absentFields(
  gridded: Gridded[],
  settings: BuildSettings,
  hasReference: boolean,
): Pick<Report, "absent_fields"> {
  const absent = uncorrectedWarning(settings, hasReference);
  if (gridded.every(({ channels, empty }) => empty.length === channels.length)) {
    const lacking = [...new Set(gridded.flatMap(({ empty }) => empty))].map(griddedQuantity);
    const advice = lacking.some(({ dry, axes }) => !dry && axes.includes("plev"))
      ? " They need moist profiles, such as wetPf2."
      : "";
    absent.unshift(
      `The main fields are empty: no profile gives ${lacking.map(({ label }) => label).join(", ")}.${advice}`,
    );
  }
  return absent.length > 0 ? { absent_fields: absent } : {};
}

export function profilesOf({ findings, slices }: PeriodTotal, { census }: BuildInputs): Report["profiles"] {
  const used = slices.reduce((sum, slice) => slice.used.reduce((count, one) => count + one, sum), 0);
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
export function referenceOf(
  { period, reference: found }: PeriodTotal,
  settings: BuildSettings,
  reference: ReferenceSummary | undefined,
): Report["reference"] {
  if (!reference) return null;
  const coverage = coverOf(reference).timeline.coverage(period, emptySteps(reference.steps, found.filledMs));
  checkCoverage(coverOf(reference), period, settings, coverage);
  return {
    files: reference.files.map((path) => basename(path)),
    steps: found.filledMs.size,
    coverage,
    humidity: reference.hasHumidity,
    impossible_values: Math.round(found.impossibleValues),
  };
}

export function climatologyOf(total: PeriodTotal, settings: BuildSettings, inputs: BuildInputs): Climatology {
  const { period } = total;
  const { reference } = inputs;
  const gridded = griddedOf(total, settings, reference);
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
    input_digest: total.digest(),
    settings: reportedSettings(settings),
    profiles: profilesOf(total, inputs),
    files: { read: inputs.filesRead, unreadable: inputs.unreadable, passed_over: inputs.passedOver },
    reference: referenceOf(total, settings, reference),
    core_errors: reference
      ? Object.fromEntries(settings.grids.map(({ name }, g) => [name, coreErrors(gridded[g])]))
      : {},
    ...lossesOf(total, settings),
    ...absentFields(gridded, settings, reference !== undefined),
    products: [],
    warnings: [],
  };
  return { gridded, events: eventsOf(total), report: { ...report, warnings: warningsOf(report, total, gridded) } };
}
