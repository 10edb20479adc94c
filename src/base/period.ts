import { ChampclimError } from "./errors.js";
import { isoDate, monthStartMs, parseTime, type TimeSpan } from "./time.js";

export interface Period extends TimeSpan {
  /** As it is spelled in file names: `JJA2003`, `2003-07`, `2003` or `20030601-20030611`. */
  name: string;
}

/** One period, or one for each season or month that holds profiles. */
export type PeriodChoice = Period | "seasons" | "months";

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

function range(text: string): Period {
  const [startMs, endMs] = text.split("/").map(parseTime);
  if (Number.isNaN(startMs + endMs)) {
    throw new ChampclimError("usage", `The period ${text} names a day that does not exist. Check both dates.`);
  }
  if (endMs <= startMs) {
    throw new ChampclimError("usage", `The period ${text} is empty. Give a later end day: the end day is excluded.`);
  }
  return { name: text.replaceAll("-", "").replace("/", "-"), startMs, endMs };
}

export function parsePeriod(spelling: string): PeriodChoice {
  const text = spelling.trim().toUpperCase();
  if (text === "SEASONS") return "seasons";
  if (text === "MONTHS") return "months";
  if (/^(DJF|MAM|JJA|SON)\d{4}$/.test(text)) return season(Number(text.slice(3)), SEASONS.indexOf(text.slice(0, 3)));
  if (/^\d{4}-(0[1-9]|1[0-2])$/.test(text)) return month(Number(text.slice(0, 4)), Number(text.slice(5)));
  if (/^\d{4}$/.test(text)) {
    return { name: text, startMs: monthStartMs(Number(text), 1), endMs: monthStartMs(Number(text), 13) };
  }
  if (/^\d{4}-\d\d-\d\d\/\d{4}-\d\d-\d\d$/.test(text)) return range(text);
  throw new ChampclimError(
    "usage",
    `"${spelling}" is not a period. Write JJA2003, 2003-07, 2003, 2003-06-01/2003-06-11, seasons or months.`,
  );
}

/** The period of `choice` that holds a time, if any does. December belongs to the next year's winter. */
export function periodHolding(choice: PeriodChoice, timeMs: number): Period | undefined {
  if (Number.isNaN(timeMs)) return undefined;
  if (typeof choice !== "string") return timeMs >= choice.startMs && timeMs < choice.endMs ? choice : undefined;
  const date = new Date(timeMs);
  const [year, number] = [date.getUTCFullYear(), date.getUTCMonth() + 1];
  if (choice === "months") return month(year, number);
  return number === 12 ? season(year + 1, 0) : season(year, Math.floor(number / 3));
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
