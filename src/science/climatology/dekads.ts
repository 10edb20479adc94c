// Time is cut into dekads, the thirds of a month. Each is summed alone and the sums are merged in order, whether one
// process does them all or many share them, so no way of splitting a build changes a bit of its products.
import { monthsOf } from "../../base/period.js";
import { DAY_MS, type TimeSpan } from "../../base/time.js";

export interface Dekad extends TimeSpan {
  /** Counts on through the calendar, so that a dekad keeps its number when a record grows. */
  number: number;
}

const numberOf = (month: Date, third: number): number => 36 * month.getUTCFullYear() + 3 * month.getUTCMonth() + third;

/** Days 1 to 10, 11 to 20 and the rest of each month, as far as they lie in the span. */
export function dekadsOf(span: TimeSpan): Dekad[] {
  return monthsOf(span).flatMap(({ startMs, endMs }) => {
    const date = new Date(startMs);
    const edges = [startMs, startMs + 10 * DAY_MS, startMs + 20 * DAY_MS, endMs];
    return [0, 1, 2]
      .map((third) => ({
        number: numberOf(date, third),
        startMs: Math.max(span.startMs, edges[third]),
        endMs: Math.min(span.endMs, edges[third + 1]),
      }))
      .filter((dekad) => dekad.startMs < dekad.endMs);
  });
}

/** Days count from 1970-01-01. */
export function dayOf(timeMs: number): number {
  return Math.floor(timeMs / DAY_MS);
}

export function daysOf({ startMs, endMs }: TimeSpan): number[] {
  return Array.from({ length: (endMs - startMs) / DAY_MS }, (_, i) => dayOf(startMs) + i);
}

/** For each dekad that holds some of these days, the span from the first of them to the last. In order. */
export function dekadsHolding(days: Iterable<number>): Dekad[] {
  const dekads: Dekad[] = [];
  for (const day of [...new Set(days)].sort((a, b) => a - b)) {
    const [startMs, endMs] = [day * DAY_MS, (day + 1) * DAY_MS];
    const date = new Date(startMs);
    const number = numberOf(date, Math.min(2, Math.floor((date.getUTCDate() - 1) / 10)));
    const last = dekads.at(-1);
    if (last?.number === number) last.endMs = endMs;
    else dekads.push({ number, startMs, endMs });
  }
  return dekads;
}
