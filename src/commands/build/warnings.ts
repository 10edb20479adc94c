// What the user is told of a period: why it has no product, or what to bear in mind of the one that it has.
import { type ChampclimError, fileError } from "../../base/errors.js";
import type { Period } from "../../base/period.js";
import { DAY_MS, isoDate } from "../../base/time.js";
import { grouped } from "../../base/words.js";
import type { Gridded } from "../../io/products/assemble.js";
import type { Events } from "../../io/products/events.js";
import type { Report } from "../../io/products/report.js";
import { lossWarning } from "../../science/climatology/control-losses.js";
import { dayOf } from "../../science/climatology/dekads.js";
import { impossibleValuesWarning, reasonsGiven } from "../../science/climatology/reasons.js";
import { unevenDaysWarning } from "../../science/climatology/time-coverage.js";
import type { PeriodTotal } from "../../science/climatology/totals.js";
import { percentOf } from "../../science/colocation/coverage.js";
import { griddedQuantity } from "../../science/physics/gridded-quantities.js";
import { centreWarnings } from "../../science/profiles/centres.js";
import { joinSeen, unmatchedNames } from "../../science/profiles/wanted.js";
import type { BuildInputs } from "./inputs.js";
import { type BuildSettings, uncorrectedWarning } from "./settings.js";

/** Levels further apart than this miss the sharp tropical tropopause. */
const FINE_SPACING_M = 1500;

export function warningsOf(
  { period, profiles, reference, settings, quality_control_losses: losses }: Report,
  total: PeriodTotal,
  gridded: Gridded[],
  events: Events[],
): string[] {
  const warnings = impossibleValuesWarning(profiles.impossible_values, `the profiles of ${period.name}`);
  const months = period.months_with_profiles;
  if (months.length < period.months) {
    warnings.push(
      `${period.name} has profiles in only ${months.length} of ${period.months} months (${months.join(", ")}).`,
    );
  } else {
    const days = new Set<number>();
    for (const { timeMs } of events) for (const time of timeMs) days.add(dayOf(time));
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

export function absentFields(
  gridded: Gridded[],
  settings: BuildSettings,
  hasReference: boolean,
): Pick<Report, "absent_fields"> {
  if (gridded.some(({ channels, empty }) => empty.length < channels.length)) {
    const absent = uncorrectedWarning(settings, hasReference);
    return absent.length > 0 ? { absent_fields: absent } : {};
  }
  const lacking = [...new Set(gridded.flatMap(({ empty }) => empty))].map(griddedQuantity);
  const advice = lacking.some(({ dry, axes }) => !dry && axes.includes("plev"))
    ? " They need moist profiles, such as wetPf2."
    : "";
  return {
    absent_fields: [
      `The main fields are empty: no profile gives ${lacking.map(({ label }) => label).join(", ")}.${advice}`,
    ],
  };
}

export function unmatchedWarnings({ wanted }: BuildSettings, { census }: BuildInputs): string[] {
  return unmatchedNames(wanted, joinSeen([census]));
}

/** Says why a period came out empty: what was wrong with its profiles, or which dates they have instead. */
export function whyEmpty(period: Period, { left_out }: Report["profiles"], { census }: BuildInputs): string {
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

/** For a build in which every period came out empty. `cause` is that of the first. */
export function noProduct(cause: string | undefined, settings: BuildSettings, inputs: BuildInputs): ChampclimError {
  const advice = [...unmatchedWarnings(settings, inputs), "Check --period and the inputs with champclim inspect"];
  return fileError(inputs.given, `${cause ?? "no profile has a valid time"}. ${advice.join(" ")}`);
}
