import { fileError } from "../../base/errors.js";
import type { Period, PeriodChoice } from "../../base/period.js";
import type { Timeline } from "./timeline.js";

export const MIN_COVERAGE = 0.9;

/** Rounded down, so that 89.99 % does not read as the 90 % that it missed. */
export function percentOf(coverage: number): string {
  return `${Math.floor(1000 * coverage + 1e-9) / 10} %`;
}

/** Refuses a reference that covers too little of a period. `coverage` may discount steps that proved to be empty. */
export function checkCoverage(
  reference: { files: string[]; timeline: Timeline },
  period: Period,
  settings: { period: PeriodChoice; allowPartialReference: boolean },
  coverage = reference.timeline.coverage(period),
): void {
  // Among several periods, one that is not covered at all can be left out. A single one cannot.
  const allowable = coverage > 0 || typeof settings.period === "string";
  if (coverage >= MIN_COVERAGE || (allowable && settings.allowPartialReference)) return;
  const { timeline, files } = reference;
  const empty = coverage < timeline.coverage(period) ? ", but some of its steps hold no values" : "";
  const extent = coverage > 0 ? `only ${percentOf(coverage)}` : "none";
  const ifMean = timeline.isLoneInstant ? ". If its one step is a mean, give --time-stamps and --mean-length" : "";
  throw fileError(
    files,
    `the reference covers ${extent} of ${period.name}; its dates are ${timeline.describe()}${empty}${ifMean}. ` +
      `Give fields for the whole period${allowable ? ", or pass --allow-partial-reference" : ""}`,
  );
}
