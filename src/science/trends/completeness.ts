// Which values of a record stand for their whole period. A season without its September, or a month of one day, holds
// a part of the annual cycle, and where that happens in some years only it passes for a trend.
import { DAY_MS } from "../../base/time.js";
import { someOf } from "../../base/words.js";
import type { Header } from "./header.js";
import type { Series, Timeline } from "./timeline.js";

/** A mean with its `x_time_coverage` and `x_count`. A value whose coverage is NaN is not judged. */
export interface Sampled {
  values: Series;
  coverage: Series;
  counts: Series;
}

/** Most of a month. */
const GAP_DAYS = 25;
/** A smaller gap counts if it is this share of the period, and less likely than `BY_CHANCE`. */
const GAP_SHARE = 0.25;
const BY_CHANCE = 0.05;

/** n values at random times all fall into a share s of the time with the probability sⁿ. */
export function hasGap(coverage: number, usual: number, count: number, days: number): boolean {
  const lost = usual - coverage;
  return lost * days >= GAP_DAYS || (lost >= GAP_SHARE && (coverage / usual) ** count < BY_CHANCE);
}

/**
 * The series without the values that have a gap. Each is judged against its cell's best year, since a gap that returns
 * every year belongs to the annual cycle and makes no trend.
 */
export function completeSeries({ values, coverage, counts }: Sampled, { steps, perYear }: Timeline): Series {
  const best: Float32Array[] = [];
  for (const step of steps.keys()) {
    const shares = coverage(step);
    best[step % perYear] ??= new Float32Array(shares.length);
    const usual = best[step % perYear];
    for (let cell = 0; cell < shares.length; cell++) if (shares[cell] > usual[cell]) usual[cell] = shares[cell];
  }
  return (step) => {
    const [shares, count, usual] = [coverage(step), counts(step), best[step % perYear]];
    const days = (steps[step].endMs - steps[step].startMs) / DAY_MS;
    return values(step).map((value, cell) =>
      hasGap(shares[cell], usual[cell], count[cell], days) ? Number.NaN : value,
    );
  };
}

/** What the judging found in one step, in some cells. */
export interface Completeness {
  leftOut: number;
  /** Of the values that stay, the best coverage. 0 if none is known. */
  coverage: number;
}

export function completenessAt(step: number, { values, coverage }: Sampled, complete: Float32Array): Completeness {
  const [given, shares] = [values(step), coverage(step)];
  const found = { leftOut: 0, coverage: 0 };
  for (let cell = 0; cell < given.length; cell++) {
    if (Number.isNaN(complete[cell])) found.leftOut += Number(!Number.isNaN(given[cell]));
    else if (shares[cell] > found.coverage) found.coverage = shares[cell];
  }
  return found;
}

/** `found` holds a list by step for each block of cells. */
export function completenessWarnings(
  found: Completeness[][],
  headers: Header[],
  { members, unit, perYear }: Timeline,
): string[] {
  const periodsWhere = (holds: (all: Completeness[]) => boolean): string[] =>
    members.flatMap((member, step) =>
      member >= 0 && holds(found.map((block) => block[step])) ? headers[member].periodName : [],
    );
  const cut = periodsWhere((all) => all.some(({ leftOut }) => leftOut > 0));
  const thin = periodsWhere(
    (all) => all.some(({ coverage }) => coverage > 0) && all.every(({ coverage }) => coverage < 0.5),
  );
  const unjudged = headers.filter(
    ({ names, attributes }) =>
      perYear < 12 && "months_with_profiles" in attributes && !names.some((name) => name.endsWith("_time_coverage")),
  );
  return [
    cut.length > 0 &&
      `Some cells of ${someOf(cut)} have profiles in only a part of the ${unit}, unlike in other years. They count as gaps in the anomalies and trends.`,
    thin.length > 0 &&
      `The profiles of ${someOf(thin)} cover less than half of the ${unit}, so their measured means are not those of the whole ${unit}.`,
    unjudged.length > 0 &&
      `The products of ${someOf(unjudged.map(({ periodName }) => periodName))} do not say which months each cell has, and one that lacks a month makes a false trend. Build them again, or with --period months.`,
  ].filter((warning) => warning !== false);
}
