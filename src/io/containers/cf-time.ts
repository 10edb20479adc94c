import { ContentError } from "../../base/errors.js";
import { DAY_MS, HOUR_MS, MINUTE_MS, monthStartMs, parseTime, utcMs } from "../../base/time.js";
import { textAttribute, type Variable } from "./dataset.js";
import { type Calendar, MODEL_CALENDARS, modelMonthStartMs, realTimeMs } from "./model-calendars.js";
import { readValues } from "./packing.js";

const UNITS: [RegExp, number][] = [
  [/^weeks?$/, 7 * DAY_MS],
  [/^(days?|d)$/, DAY_MS],
  [/^(hours?|hrs?|h)$/, HOUR_MS],
  [/^(minutes?|mins?)$/, MINUTE_MS],
  [/^(seconds?|secs?|s)$/, 1000],
  [/^(milliseconds?|ms)$/, 1],
  [/^(microseconds?|us)$/, 1e-3],
  [/^(nanoseconds?|ns)$/, 1e-6],
];

const MONTHS = /^months?$/;
const SPELLED_UNITS = /^(1|day as %Y%m%d.*|yyyymmdd|)$/i;
const REAL_CALENDARS = ["standard", "gregorian", "proleptic_gregorian"];

const GREGORIAN_REFORM_MS = utcMs(1582, 10, 15);
const LAST_MS = utcMs(9999, 12, 31);

export function hasTimeUnits(variable: Variable): boolean {
  return /^\w+\s+since\s/i.test(textAttribute(variable, "units"));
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

function unitsOf(variable: Variable, axis: Variable): { unit: string; epoch: string; refusal: ContentError } {
  const units = textAttribute(hasTimeUnits(variable) ? variable : axis, "units");
  const [, unit = "", epoch = ""] = /^(\w+)\s+since\s+(.*)$/i.exec(units.slice(0, 200)) ?? [];
  const refusal = new ContentError(
    `the units of ${axis.name}, "${units}", are not read. Use days, hours or seconds since a date`,
  );
  return { unit: unit.toLowerCase(), epoch, refusal };
}

export function unitLengthMs(unit: string): number | undefined {
  return UNITS.find(([pattern]) => pattern.test(unit.toLowerCase()))?.[1];
}

function plausible(timeMs: number): number {
  return timeMs >= GREGORIAN_REFORM_MS && timeMs <= LAST_MS ? Math.round(timeMs) : Number.NaN;
}

/** CF times as UTC milliseconds, NaN where missing. Bounds take their units and calendar from their `axis`. */
export async function readTimes(variable: Variable, axis: Variable = variable): Promise<Float64Array> {
  const { unit, epoch, refusal } = unitsOf(variable, axis);
  const scale = unitLengthMs(unit);
  let epochMs = parseTime(epoch);
  if (scale === undefined || Number.isNaN(epochMs)) throw refusal;
  const calendar = calendarOf(axis);
  if (!REAL_CALENDARS.includes(calendar)) {
    throw new ContentError(`it uses the ${calendar} calendar. Only real (Gregorian) dates can be matched to profiles`);
  }
  if (calendar !== "proleptic_gregorian" && epochMs < GREGORIAN_REFORM_MS) epochMs += julianLagDays(epochMs) * DAY_MS;
  return (await readValues(variable, { scale, offset: epochMs })).map(plausible);
}

/** Dates as the Climate Data Store and CDO spell them: 20030701, or 20030701.25 for 06:00. */
function spelledTimeMs(value: number): number {
  const date = Math.floor(value);
  const dayMs = utcMs(Math.floor(date / 10_000), Math.floor(date / 100) % 100, date % 100);
  return dayMs + Math.round(((value - date) * DAY_MS) / 1000) * 1000;
}

/** Times in the calendar's own milliseconds, or in UTC if it is the real one. Months are the calendar's months. */
async function readCounted(variable: Variable, axis: Variable, calendar?: Calendar): Promise<Float64Array> {
  const { unit, epoch, refusal } = unitsOf(variable, axis);
  const startOf = (months: number): number =>
    calendar ? modelMonthStartMs(calendar, months) : monthStartMs(0, months + 1);
  const [, year, month, day, clock] = /^(\d{1,4})-(\d{1,2})-(\d{1,2})(.*)$/.exec(epoch) ?? [];
  const months = 12 * Number(year) + Number(month) - 1;
  const intoMonthMs = (Number(day) - 1) * DAY_MS + parseTime(`1970-01-01${clock}`);
  const monthMs = startOf(months + 1) - startOf(months);
  const isDate = Number(month) >= 1 && Number(month) <= 12 && Number(day) >= 1 && Number(day) * DAY_MS <= monthMs;
  const scale = unitLengthMs(unit);
  if (!isDate || Number.isNaN(intoMonthMs) || (scale === undefined && !MONTHS.test(unit))) throw refusal;
  return (await readValues(variable)).map((value) => {
    if (scale !== undefined) return Math.round(startOf(months) + intoMonthMs + value * scale);
    const [startMs, endMs] = [0, 1].map((add) => startOf(months + Math.floor(value) + add));
    return Math.round(startMs + intoMonthMs + (value - Math.floor(value)) * (endMs - startMs));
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
    const inMonths = MONTHS.test(unitsOf(variable, axis).unit);
    return checked(await (inMonths ? readCounted(variable, axis) : readTimes(variable, axis)));
  }
  const [firstMs, endMs] = [1583, 10_000].map((year) => modelMonthStartMs(calendar, 12 * year));
  const times = checked(await readCounted(variable, axis, calendar), (timeMs) => timeMs >= firstMs && timeMs < endMs);
  return times.map((timeMs) => realTimeMs(calendar, timeMs, variable !== axis));
}
