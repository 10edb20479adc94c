// How much of its period a mean has seen. One that saw only a part holds that part of the annual cycle.
import type { Period } from "../../base/period.js";
import { DAY_MS, isoDate, monthStartMs, type TimeSpan } from "../../base/time.js";

/** Months since the start of year 0, or NaN if no month starts then. */
export function monthNumber(timeMs: number): number {
  const date = new Date(timeMs);
  const number = 12 * date.getUTCFullYear() + date.getUTCMonth();
  return monthStartMs(0, number + 1) === timeMs ? number : Number.NaN;
}

/** "month", "season" or "year": the periods that can be joined into a record. */
export function recordUnitOf({ startMs, endMs }: TimeSpan): string | undefined {
  const units: Record<number, string | undefined> = { 1: "month", 3: "season", 12: "year" };
  return units[monthNumber(endMs) - monthNumber(startMs)];
}

/** The number of values that each cell has in one third of a month. */
export interface CountsInTime extends TimeSpan {
  counts: ArrayLike<number>;
}

/**
 * For each cell, Σ min(dᵢ / d, 2 nᵢ / n), from 0 to 1: third i of a month has dᵢ of the period's d days and nᵢ of the
 * cell's n values. So a third counts in full once it has half of its even share, and chance takes little away.
 */
export function timeCoverage(period: TimeSpan, thirds: readonly CountsInTime[], counts: Float64Array): Float64Array {
  const coverage = new Float64Array(counts.length);
  for (const third of thirds) {
    const share = (third.endMs - third.startMs) / (period.endMs - period.startMs);
    for (let cell = 0; cell < counts.length; cell++) {
      if (counts[cell] > 0) coverage[cell] += Math.min(share, (2 * third.counts[cell]) / counts[cell]);
    }
  }
  return coverage;
}

/**
 * Says so if some `profiles` on `days` (since 1970) leave half of their period empty at a stretch, and are too many for
 * that to be chance: n random times fall within a share s ≤ ½ of a circle with the probability n·sⁿ⁻¹.
 */
export function unevenDaysWarning(period: Period, days: ReadonlySet<number>, profiles: number): string | undefined {
  const length = (period.endMs - period.startMs) / DAY_MS;
  const sorted = [...days].sort((a, b) => a - b);
  const longestGap = sorted.reduce((gap, day, i) => Math.max(gap, (sorted[i + 1] ?? sorted[0] + length) - day - 1), 0);
  const share = 1 - longestGap / length;
  if (share > 0.5 || profiles * share ** (profiles - 1) > 0.01) return undefined;
  const dates = [...new Set([sorted[0], sorted[sorted.length - 1]])].map((day) => isoDate(day * DAY_MS)).join(" to ");
  return `${period.name} has profiles on only ${days.size} of its ${length} days (${dates}), so its measured means are not those of the whole period.`;
}
