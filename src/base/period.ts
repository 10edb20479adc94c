import { ChampclimError } from "./errors.js";
import { DAY_MS, isoDate, monthStartMs, parseTime, type TimeSpan } from "./time.js";

export interface Period extends TimeSpan {
  /** As it is spelled in file names: `JJA2003`, `2003-07-02`, `2003-07`, `2003` or `20030601-20030611`. */
  name: string;
}

/** One period, or one for each month, season or year that holds profiles. */
export type PeriodChoice = Period | (typeof SERIES)[number];

const SERIES = ["months", "seasons", "years"] as const;
const DAY = /^\d{4}-\d\d-\d\d$/;
const SEASONS = ["DJF", "MAM", "JJA", "SON"];

function season(year: number, index: number): Period {
  return {
    name: `${SEASONS[index]}${year}`,
    startMs: monthStartMs(year, 3 * index),
    endMs: monthStartMs(year, 3 * index + 3),
  };
}

function month(year: number, number: number): Period {
  const startMs = monthStartMs(year, number);
  return { name: isoDate(startMs).slice(0, 7), startMs, endMs: monthStartMs(year, number + 1) };
}

function calendarYear(year: number): Period {
  return { name: String(year).padStart(4, "0"), startMs: monthStartMs(year, 1), endMs: monthStartMs(year, 13) };
}

/** A day, month, season or year. */
function named(text: string): Period | undefined {
  if (/^(DJF|MAM|JJA|SON)\d{4}$/.test(text)) return season(Number(text.slice(3)), SEASONS.indexOf(text.slice(0, 3)));
  if (/^\d{4}-(0[1-9]|1[0-2])$/.test(text)) return month(Number(text.slice(0, 4)), Number(text.slice(5)));
  if (/^\d{4}$/.test(text)) return calendarYear(Number(text));
  if (!DAY.test(text)) return undefined;
  const startMs = parseTime(text);
  if (Number.isNaN(startMs)) throw new ChampclimError("usage", `The day ${text} does not exist. Check the period.`);
  return { name: text, startMs, endMs: startMs + DAY_MS };
}

function days(startMs: number, endMs: number): Period {
  return { name: [startMs, endMs].map((timeMs) => isoDate(timeMs).replaceAll("-", "")).join("-"), startMs, endMs };
}

/** A range stops before an end day, and after an end month, season or year: 2003-06/2003-08 is the summer. */
function range(first: Period, last: Period): Period {
  const endsOnDay = DAY.test(last.name);
  const [startMs, endMs] = [first.startMs, endsOnDay ? last.startMs : last.endMs];
  if (endMs <= startMs) {
    const cure = endsOnDay ? "Give a later end day: the end day is excluded" : "Give the earlier end first";
    throw new ChampclimError("usage", `The period ${first.name}/${last.name} is empty. ${cure}.`);
  }
  return days(startMs, endMs);
}

export function parsePeriod(spelling: string): PeriodChoice {
  const text = spelling.trim().toUpperCase();
  const series = SERIES.find((word) => word === text.toLowerCase());
  if (series) return series;
  const ends = text.split("/").map(named);
  const [first, last] = ends;
  if (first && ends.length === 1) return first;
  if (first && last && ends.length === 2) return range(first, last);
  throw new ChampclimError(
    "usage",
    `"${spelling}" is not a period. Write JJA2003, 2003, 2003-07, 2003-07-02, 2003-06/2003-08, 2003-06-01/2003-06-11, months, seasons or years.`,
  );
}

/** The period of `choice` that holds a time, if any does. December belongs to the next year's winter. */
export function periodHolding(choice: PeriodChoice, timeMs: number): Period | undefined {
  if (Number.isNaN(timeMs)) return undefined;
  if (typeof choice !== "string") return timeMs >= choice.startMs && timeMs < choice.endMs ? choice : undefined;
  const date = new Date(timeMs);
  const [year, number] = [date.getUTCFullYear(), date.getUTCMonth() + 1];
  if (choice === "months") return month(year, number);
  if (choice === "years") return calendarYear(year);
  return number === 12 ? season(year + 1, 0) : season(year, Math.floor(number / 3));
}

/** A span as a month, season or year if it is one, and else as a range of days. */
export function periodOf({ startMs, endMs }: TimeSpan): Period {
  const whole = SERIES.map((series) => periodHolding(series, startMs));
  return whole.find((one) => one?.startMs === startMs && one.endMs === endMs) ?? days(startMs, endMs);
}

/** The calendar months that a span touches. */
export function monthsOf({ startMs, endMs }: TimeSpan): Period[] {
  const start = new Date(startMs);
  const months: Period[] = [];
  for (let number = start.getUTCMonth() + 1; ; number++) {
    const next = month(start.getUTCFullYear(), number);
    if (next.startMs >= endMs) return months;
    months.push(next);
  }
}
