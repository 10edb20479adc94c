// What a build knows of its inputs as a whole, and the periods that follow from it. A part carries the same.

import { type Period, periodHolding } from "../../base/period.js";
import { DAY_MS } from "../../base/time.js";
import type { Reading } from "../../io/profiles/read-files.js";
import type { SourceUse } from "../../io/sources/provenance.js";
import { type Census, joinCensuses } from "../../science/climatology/census.js";
import { type Dekad, dayOf, dekadsOf } from "../../science/climatology/dekads.js";
import { checkCoverage } from "../../science/colocation/coverage.js";
import { extentOf, type Mesh } from "../../science/colocation/mesh.js";
import { type StepTime, Timeline } from "../../science/colocation/timeline.js";
import type { Box } from "../../science/grid/shared-area.js";
import type { BuildSettings } from "./settings.js";

/** What is known of a reference before its values are read. */
export interface ReferenceDescription {
  files: string[];
  hasHumidity: boolean;
  simulated: boolean;
  warnings: string[];
  steps: StepTime[];
  mesh: Mesh;
}

export interface ReferenceSummary extends Omit<ReferenceDescription, "mesh"> {
  extent: Box;
}

export interface BuildInputs extends Pick<Reading<unknown>, "filesRead" | "unreadable" | "passedOver"> {
  /** The profile inputs, as the user gave them. */
  given: string[];
  census: Census;
  reference?: ReferenceSummary;
  sources?: SourceUse[];
}

export function inputsOf(
  given: string[],
  reading: Omit<Reading<Census>, "formats">,
  catalogue: ReferenceDescription | undefined,
  sources: SourceUse[],
): BuildInputs {
  const { filesRead, unreadable, passedOver } = reading;
  const reference = catalogue && {
    files: catalogue.files,
    hasHumidity: catalogue.hasHumidity,
    simulated: catalogue.simulated,
    warnings: catalogue.warnings,
    steps: catalogue.steps.map(({ timeMs, bounds }) => ({ timeMs, bounds })),
    extent: extentOf(catalogue.mesh),
  };
  return { given, census: joinCensuses(reading.items), filesRead, unreadable, passedOver, reference, sources };
}

const timelines = new WeakMap<ReferenceSummary, Timeline>();

export function coverOf(reference: ReferenceSummary): { files: string[]; timeline: Timeline } {
  const timeline = timelines.get(reference) ?? new Timeline(reference.steps);
  timelines.set(reference, timeline);
  return { files: reference.files, timeline };
}

export interface PlannedPeriod {
  period: Period;
  /** `count`: no profile can be used, so they are only counted. `uncovered`: the reference has nothing of it. */
  work: "build" | "count" | "uncovered";
  /** None if it is uncovered. */
  dekads: Dekad[];
}

/** The period asked for, or each that holds profiles. It refuses a reference that covers too little of one. */
export function planPeriods(settings: BuildSettings, { census, reference }: BuildInputs): PlannedPeriod[] {
  const choice = settings.period;
  const periods =
    typeof choice === "string" ? census.days.map((day) => periodHolding(choice, day * DAY_MS) as Period) : [choice];
  return [...new Map(periods.map((period) => [period.name, period])).values()].map((period): PlannedPeriod => {
    const dekads = dekadsOf(period);
    if (!census.usableDays.some((day) => day >= dayOf(period.startMs) && day < dayOf(period.endMs)))
      return { period, work: "count", dekads };
    if (!reference) return { period, work: "build", dekads };
    checkCoverage(coverOf(reference), period, settings);
    return coverOf(reference).timeline.coverage(period) > 0
      ? { period, work: "build", dekads }
      : { period, work: "uncovered", dekads: [] };
  });
}
