// Throughout the program a time is milliseconds since 1970-01-01T00:00:00Z, not counting leap seconds.

export const MINUTE_MS = 60_000;
export const HOUR_MS = 60 * MINUTE_MS;
export const DAY_MS = 24 * HOUR_MS;

/** From `startMs`, included, to `endMs`, excluded. */
export interface TimeSpan {
  startMs: number;
  endMs: number;
}

/** The first instant of a month. Months count from 1 and may run over into other years. */
export function monthStartMs(year: number, month: number): number {
  // Date.UTC would take the years 0 to 99 for 1900 to 1999.
  return new Date(0).setUTCFullYear(year, month - 1, 1);
}

/** The time of a date in the Gregorian calendar, or NaN if there is no such date. Second 60 runs into the next minute. */
export function utcMs(year: number, month: number, day: number, hour = 0, minute = 0, second = 0): number {
  const within = (value: number, low: number, high: number): boolean =>
    Number.isInteger(value) && value >= low && value <= high;
  const days = (monthStartMs(year, month + 1) - monthStartMs(year, month)) / DAY_MS;
  const date = within(year, 0, 9999) && within(month, 1, 12) && within(day, 1, days);
  if (!(date && within(hour, 0, 23) && within(minute, 0, 59) && second >= 0 && second < 61)) return Number.NaN;
  return (
    monthStartMs(year, month) + (day - 1) * DAY_MS + hour * HOUR_MS + minute * MINUTE_MS + Math.round(second * 1000)
  );
}

const DATE_TIME =
  /^(\d{1,4})[-/](\d{1,2})[-/](\d{1,2})(?:(?:T|\s+)(\d{1,2})(?::(\d{1,2})(?::(\d{1,2}(?:[.,]\d*)?))?)?)?\s*(?:Z|UTC|GMT|([+-])(\d{1,2})(?::?(\d\d))?)?$/i;

/** Reads a year-first date, with or without a time and a zone (UTC if none). NaN if the text is anything else. */
export function parseTime(text: string): number {
  const match = DATE_TIME.exec(text.trim());
  if (!match) return Number.NaN;
  const field = (index: number): number => Number(match[index]?.replace(",", ".") ?? 0);
  const zoneMs = (match[7] === "-" ? -1 : 1) * (field(8) * HOUR_MS + field(9) * MINUTE_MS);
  return utcMs(field(1), field(2), field(3), field(4), field(5), field(6)) - zoneMs;
}

/** ISO 8601 in UTC, with milliseconds only where there are some. */
export function isoTime(timeMs: number): string {
  return new Date(timeMs).toISOString().replace(".000Z", "Z");
}

export function isoDate(timeMs: number): string {
  return isoTime(timeMs).slice(0, 10);
}
