// The calendars of climate models (CF 4.4.1). A model's date stands for the real day of the same name.
import { DAY_MS, monthStartMs } from "../../base/time.js";

const MONTH_DAYS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

/** The days of each month of a cycle of years that begins with year 0. */
export type Calendar = number[];

const LEAP_YEAR = MONTH_DAYS.with(1, 29);
const THIRTY_DAYS = MONTH_DAYS.map(() => 30);

export const MODEL_CALENDARS = new Map<string, Calendar>([
  ["noleap", MONTH_DAYS],
  ["no_leap", MONTH_DAYS],
  ["365_day", MONTH_DAYS],
  ["all_leap", LEAP_YEAR],
  ["366_day", LEAP_YEAR],
  ["360_day", THIRTY_DAYS],
  ["360", THIRTY_DAYS],
  ["julian", [LEAP_YEAR, MONTH_DAYS, MONTH_DAYS, MONTH_DAYS].flat()],
]);

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

/** The model's own time at the start of a month, both counted from the start of year 0. */
export function modelMonthStartMs(calendar: Calendar, months: number): number {
  const cycles = Math.floor(months / calendar.length);
  return (cycles * sum(calendar) + sum(calendar.slice(0, months - cycles * calendar.length))) * DAY_MS;
}

/**
 * The real time with the same date and time of day as a model's. If the real month has no such day, a step is NaN,
 * and an edge of a step's bounds is the end of that month.
 */
export function realTimeMs(calendar: Calendar, modelMs: number, isEdge: boolean): number {
  const cycleMs = sum(calendar) * DAY_MS;
  const cycles = Math.floor(modelMs / cycleMs);
  let [month, restMs] = [0, modelMs - cycles * cycleMs];
  while (restMs >= calendar[month] * DAY_MS) restMs -= calendar[month++] * DAY_MS;
  const [startMs, endMs] = [1, 2].map((add) => monthStartMs(0, cycles * calendar.length + month + add));
  return startMs + restMs < endMs ? startMs + restMs : isEdge ? endMs : Number.NaN;
}
