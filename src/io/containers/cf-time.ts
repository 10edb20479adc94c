import { ContentError } from "../../base/errors.js";
import { DAY_MS, HOUR_MS, MINUTE_MS, monthStartMs, utcMs } from "../../base/time.js";
import { textAttribute, type Variable } from "./dataset.js";
import { type Epoch, parseEpoch } from "./epoch.js";
import { type Calendar, MODEL_CALENDARS, modelMonthStartMs, realTimeMs } from "./model-calendars.js";
import { readValues } from "./packing.js";

const UNITS: [RegExp, number][] = [
  [/^weeks?$/, 7 * DAY_MS],
  [/^(days?|d)$/, DAY_MS],
  [/^(hours?|hrs?|h)$/, HOUR_MS],
  [/^(minutes?|mins?)$/, MINUTE_MS],
  [/^(seconds?|secs?|s)$/, 1000],
  [/^(millisec(ond)?s?|msecs?|ms)$/, 1],
  [/^(microsec(ond)?s?|usecs?|us)$/, 1e-3],
  [/^(nanosec(ond)?s?|nsecs?|ns)$/, 1e-6],
];

/** Counted by the calendar, as their writers mean them, and not as UDUNITS' fixed shares of a tropical year. */
const UNITS_MONTHS = new Map([
  ["month", 1],
  ["months", 1],
  ["year", 12],
  ["years", 12],
]);
const SINCE = /^(\d+(?:\.\d+)?)?\s*(\w+)(?:\s+(?:since|after|from|ref)\s+|\s*@\s*)(.*)$/i;
const SPELLED_UNITS = /^(1|day as %Y%m%d.*|yyyymmdd|)$/i;
const REAL_CALENDARS = ["standard", "gregorian", "proleptic_gregorian"];

const GREGORIAN_REFORM_MS = utcMs(1582, 10, 15);
const LAST_MS = utcMs(9999, 12, 31);

export function hasTimeUnits(variable: Variable): boolean {
  const units = textAttribute(variable, "units").slice(0, 200);
  const unit = SINCE.exec(units)?.[2].toLowerCase();
  return unit !== undefined && (/\ssince\s/i.test(units) || UNITS_MONTHS.has(unit) || unitLengthMs(unit) !== undefined);
}

export function calendarOf(variable: Variable): string {
  return textAttribute(variable, "calendar").toLowerCase() || "standard";
}

/** The days by which a date in the Julian calendar falls after the same date in the Gregorian. */
function julianLagDays(dateMs: number): number {
  const date = new Date(dateMs);
  const year = date.getUTCFullYear() - (date.getUTCMonth() < 2 ? 1 : 0);
  return Math.floor(year / 100) - Math.floor(year / 400) - 2;
}

interface TimeUnits {
  /** Of one unit. Months and years have `months` instead. */
  lengthMs?: number;
  months?: number;
  epoch: Epoch;
  refusal(): ContentError;
}

function unitsOf(variable: Variable, axis: Variable): TimeUnits {
  const units = textAttribute(hasTimeUnits(variable) ? variable : axis, "units");
  const [, factor = "1", unit = "", origin = ""] = SINCE.exec(units.slice(0, 200)) ?? [];
  const refusal = (): ContentError =>
    new ContentError(`the units of ${axis.name}, "${units}", are not read. Use days, hours or seconds since a date`);
  const [lengthMs, months] = [unitLengthMs(unit), UNITS_MONTHS.get(unit.toLowerCase())].map(
    (one) => one && one * Number(factor),
  );
  const epoch = parseEpoch(origin);
  if (!epoch || !(lengthMs || months)) throw refusal();
  return { lengthMs, months, epoch, refusal };
}

/** An epoch in a real calendar. The standard one is Julian before October 1582, and goes from the year −1 to 1. */
function epochMsOf({ epoch, refusal }: TimeUnits, axis: Variable): number {
  const isMixed = calendarOf(axis) !== "proleptic_gregorian";
  if (isMixed && epoch.year === 0) {
    throw new ContentError(
      `${axis.name} counts from the year 0, which UDUNITS takes for the year 1 and MATLAB does not. Set its calendar to proleptic_gregorian, or its epoch to the year 1`,
    );
  }
  const year = isMixed && epoch.year < 0 ? epoch.year + 1 : epoch.year;
  const [startMs, endMs] = [0, 1].map((add) => monthStartMs(year, epoch.month + add));
  const dateMs = startMs + (epoch.day - 1) * DAY_MS;
  if (dateMs >= endMs) throw refusal();
  return dateMs + epoch.clockMs + (isMixed && dateMs < GREGORIAN_REFORM_MS ? julianLagDays(dateMs) * DAY_MS : 0);
}

export function unitLengthMs(unit: string): number | undefined {
  return UNITS.find(([pattern]) => pattern.test(unit.toLowerCase()))?.[1];
}

function plausible(timeMs: number): number {
  return timeMs >= GREGORIAN_REFORM_MS && timeMs <= LAST_MS ? Math.round(timeMs) : Number.NaN;
}

/** CF times as UTC milliseconds, NaN where missing. Bounds take their units and calendar from their `axis`. */
export async function readTimes(variable: Variable, axis: Variable = variable): Promise<Float64Array> {
  const units = unitsOf(variable, axis);
  if (!units.lengthMs) throw units.refusal();
  const calendar = calendarOf(axis);
  if (!REAL_CALENDARS.includes(calendar)) {
    throw new ContentError(`it uses the ${calendar} calendar. Only real (Gregorian) dates can be matched to profiles`);
  }
  return (await readValues(variable, { scale: units.lengthMs, offset: epochMsOf(units, axis) })).map(plausible);
}

/** Dates as the Climate Data Store and CDO spell them: 20030701, or 20030701.25 for 06:00. */
function spelledTimeMs(value: number): number {
  const date = Math.floor(value);
  const dayMs = utcMs(Math.floor(date / 10_000), Math.floor(date / 100) % 100, date % 100);
  return dayMs + Math.round(((value - date) * DAY_MS) / 1000) * 1000;
}

/** Times in the calendar's own milliseconds, or in UTC if it is the real one. Months are the calendar's months. */
async function readCounted(variable: Variable, axis: Variable, calendar?: Calendar): Promise<Float64Array> {
  const { lengthMs, months: unitMonths = 1, epoch, refusal } = unitsOf(variable, axis);
  const startOf = (months: number): number =>
    calendar ? modelMonthStartMs(calendar, months) : monthStartMs(0, months + 1);
  const months = 12 * epoch.year + epoch.month - 1;
  const intoMonthMs = (epoch.day - 1) * DAY_MS + epoch.clockMs;
  if (epoch.day * DAY_MS > startOf(months + 1) - startOf(months)) throw refusal();
  return (await readValues(variable)).map((value) => {
    if (lengthMs) return Math.round(startOf(months) + intoMonthMs + value * lengthMs);
    const whole = Math.floor(value * unitMonths);
    const [startMs, endMs] = [0, 1].map((add) => startOf(months + whole + add));
    return Math.round(startMs + intoMonthMs + (value * unitMonths - whole) * (endMs - startMs));
  });
}

/**
 * The times of a model's steps, or of their bounds, as UTC milliseconds. This also reads model calendars, months and
 * spelled dates. A step is NaN only if the real calendar lacks its date.
 */
export async function readModelTimes(variable: Variable, axis: Variable = variable): Promise<Float64Array> {
  const name = calendarOf(axis);
  const calendar = MODEL_CALENDARS.get(name);
  if (!calendar && !REAL_CALENDARS.includes(name)) {
    throw new ContentError(`it uses the ${name} calendar, which has no real dates. Correct its calendar attribute`);
  }
  const checked = (times: Float64Array, isValid = (timeMs: number) => !Number.isNaN(plausible(timeMs))) => {
    if (times.every(isValid)) return times;
    throw new ContentError(
      `${variable.name} has times that are missing, or not between 1583 and 9999. Check its units`,
    );
  };
  if (SPELLED_UNITS.test(textAttribute(axis, "units"))) return checked((await readValues(variable)).map(spelledTimeMs));
  if (!calendar) {
    const inMonths = unitsOf(variable, axis).months;
    return checked(await (inMonths ? readCounted(variable, axis) : readTimes(variable, axis)));
  }
  const [firstMs, endMs] = [1583, 10_000].map((year) => modelMonthStartMs(calendar, 12 * year));
  const times = checked(await readCounted(variable, axis, calendar), (timeMs) => timeMs >= firstMs && timeMs < endMs);
  return times.map((timeMs) => realTimeMs(calendar, timeMs, variable !== axis));
}
