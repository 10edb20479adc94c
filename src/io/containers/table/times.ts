// Times as spreadsheets spell them. Whether 07/01/2003 starts with the day is told from the file's other dates.

import { ContentError } from "../../../base/errors.js";
import { parseTime } from "../../../base/time.js";
import { isEmptyCell } from "./cells.js";

/** In English, German, French, Spanish and Italian. */
const MONTHS = [
  "ja|jä|ene|gen",
  "f[eé]",
  "m[aä]r|mrz",
  "a[pvb]r",
  "ma[iyg]",
  "jun|juin|giu",
  "jul|juil|lug",
  "aug|ao|ago",
  "se[pt]",
  "o[ckt]t",
  "nov",
  "d[eéi][cz]",
].map((start) => new RegExp(`^(${start})`, "i"));

/** From 1, for a month's name or its start. 0 for anything else. */
export const monthNamed = (word: string): number => MONTHS.findIndex((pattern) => pattern.test(word)) + 1;

const WEEKDAY = /^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? /i;
const CLOCK =
  /(?:T|,? (?:at )?)(\d{1,2})(:\d\d(?::\d\d(?:[.,]\d+)?)?)(?: ?([ap])\.?m\.?)?( ?(?:Z|UTC|GMT)?(?:[+-]\d\d?(?::?\d\d)?)?)$/i;
const COMPACT = /^(\d{4})(\d\d)(\d\d)(?:T?(\d\d)(\d\d)(\d\d(?:\.\d+)?)?)?(Z|[+-]\d{4})?$/;

/** Where the year, month and day stand among a date's three numbers. */
const ORDERS = [
  [2, 1, 0],
  [2, 0, 1],
  [0, 1, 2],
];

function timeOf(year: string, month: string, day: string, clock: string): number {
  if (!/^(\d\d){1,2}$/.test(year) || day.length > 2) return Number.NaN;
  // The first occultations were recorded in 1995.
  const century = year.length > 2 ? "" : Number(year) >= 70 ? "19" : "20";
  return parseTime(`${century}${year}-${month}-${day}${clock}`);
}

/** The date, and the time of day as ISO 8601 has it. */
function splitClock(text: string): [date: string, clock: string] {
  const match = CLOCK.exec(text);
  if (!match) return [text, ""];
  const [, hour, rest, half, zone] = match;
  const hours = !half ? hour : Number(hour) > 12 ? 99 : (Number(hour) % 12) + (half.toLowerCase() === "p" ? 12 : 0);
  return [text.slice(0, match.index), `T${hours}${rest}${zone.replace(/(UTC|GMT)(?=[+-])/i, "")}`];
}

/** The date as it is written, without any time of day or zone. */
export function dateOnly(cell: string): string {
  const text = cell.replace(/\s+/g, " ");
  return COMPACT.test(text) ? text.slice(0, 8) : splitClock(text)[0].replace(/(T\d\d)?Z?$/, "");
}

/** What a text means in each of `ORDERS`: the same in all if it is plain, and NaN in one that it does not fit. */
export function readingsOf(cell: string): number[] {
  const inAll = (timeMs: number): number[] => ORDERS.map(() => timeMs);
  const text = cell.slice(0, 100).replace(/\s+/g, " ").replace(WEEKDAY, "");
  const iso = /^\d{4}[-/]/.test(text) ? parseTime(text) : Number.NaN;
  if (!Number.isNaN(iso)) return inAll(iso);
  const [, year, month, day, hour = 0, minute = 0, second = 0, zone = ""] = COMPACT.exec(text) ?? [];
  if (year) return inAll(timeOf(year, month, day, `T${hour}:${minute}:${second}${zone}`));

  const [date, clock] = splitClock(text);
  const parts = date
    .replace(/(?<=\d)(st|nd|rd|th)\b/i, "")
    .split(/[-/., ]+/)
    .filter(Boolean);
  if (parts.length !== 3) return inAll(Number.NaN);
  const named = parts.findIndex((part) => /^\D/.test(part));
  if (named >= 0) parts[named] = String(monthNamed(parts[named]));
  if (!parts.every((part) => /^\d+$/.test(part))) return inAll(Number.NaN);
  const inOrder = ([y, m, d]: number[]): number => timeOf(parts[y], parts[m], parts[d], clock);
  if (parts[0].length === 4) return inAll(inOrder(ORDERS[2]));
  // Nobody puts the month first in a date with dots.
  if (named >= 0 || /^\d+\. ?\d+\./.test(date)) return inAll(inOrder(ORDERS[named === 0 ? 1 : 0]));
  return ORDERS.map(inOrder);
}

/** The times of one file, which all have their day, month and year in the same order. */
export class TimeColumn {
  private orders = [...ORDERS.keys()];

  constructor(private readonly advice = "Write it as 2003-06-01T12:00:00Z") {}

  /** Takes note of a cell, which may rule out some orders. */
  see(text: string): void {
    if (isEmptyCell(text)) return;
    const readings = readingsOf(text);
    if (readings.every(Number.isNaN)) {
      const fault = /^\d{5}([.,]\d+)?$/.test(text)
        ? "a spreadsheet's count of days, whose start is not stated"
        : "not a time";
      throw new ContentError(`time is "${text}", which is ${fault}. ${this.advice}`);
    }
    this.orders = this.orders.filter((order) => !Number.isNaN(readings[order]));
    if (this.orders.length === 0) {
      throw new ContentError(`time is "${text}", whose order of day and month differs from that above. ${this.advice}`);
    }
  }

  /** Keeps to the order in which three or more dates all fall on one day of their month, if there is such an order. */
  preferMonthly(texts: readonly string[]): void {
    const readings = texts.map(readingsOf);
    const daysIn = (order: number): number =>
      new Set(readings.map((times) => new Date(times[order]).getUTCDate())).size;
    const monthly = this.orders.filter((order) => texts.length >= 3 && daysIn(order) === 1);
    if (monthly.length > 0) this.orders = monthly;
  }

  /** A cell's time, once all have been seen. */
  resolve(text: string): number {
    const readings = readingsOf(text);
    const [timeMs, ...others] = new Set(this.orders.map((order) => readings[order]));
    if (others.length === 0) return timeMs;
    throw new ContentError(`time is "${text}", whose order of day and month is ambiguous. ${this.advice}`);
  }
}
