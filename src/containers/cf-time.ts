import { ContentError } from "../errors.js";
import { DAY_MS, HOUR_MS, MINUTE_MS, parseTime, utcMs } from "../physics/time.js";
import { textAttribute, type Variable } from "./dataset.js";
import { readValues } from "./packing.js";

const UNITS: [RegExp, number][] = [
  [/^(days?|d)$/, DAY_MS],
  [/^(hours?|hrs?|h)$/, HOUR_MS],
  [/^(minutes?|mins?)$/, MINUTE_MS],
  [/^(seconds?|secs?|s)$/, 1000],
  [/^(milliseconds?|ms)$/, 1],
  [/^(microseconds?|us)$/, 1e-3],
  [/^(nanoseconds?|ns)$/, 1e-6],
];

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

/** CF times as UTC milliseconds, NaN where missing. Bounds take their units and calendar from their `axis`. */
export async function readTimes(variable: Variable, axis: Variable = variable): Promise<Float64Array> {
  const units = textAttribute(hasTimeUnits(variable) ? variable : axis, "units");
  const [, unit = "", epoch = ""] = /^(\w+)\s+since\s+(.*)$/i.exec(units) ?? [];
  const scale = UNITS.find(([pattern]) => pattern.test(unit.toLowerCase()))?.[1];
  let epochMs = parseTime(epoch);
  if (scale === undefined || Number.isNaN(epochMs)) {
    throw new ContentError(
      `the units of ${axis.name}, "${units}", are not read. Use days, hours or seconds since a date`,
    );
  }
  const calendar = calendarOf(axis);
  if (!["standard", "gregorian", "proleptic_gregorian"].includes(calendar)) {
    throw new ContentError(`it uses the ${calendar} calendar. Only real (Gregorian) dates can be matched to profiles`);
  }
  if (calendar !== "proleptic_gregorian" && epochMs < GREGORIAN_REFORM_MS) epochMs += julianLagDays(epochMs) * DAY_MS;
  const times = await readValues(variable, { scale, offset: epochMs });
  return times.map((timeMs) => (timeMs >= GREGORIAN_REFORM_MS && timeMs <= LAST_MS ? Math.round(timeMs) : Number.NaN));
}
