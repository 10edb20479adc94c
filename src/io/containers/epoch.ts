// The origin of a time axis, in the spellings of UDUNITS 2, to which CF 4.4 refers.
import { HOUR_MS, MINUTE_MS } from "../../base/time.js";

/** A date in the axis' own calendar, which may lack it, and the time from its midnight in UTC. */
export interface Epoch {
  year: number;
  month: number;
  day: number;
  clockMs: number;
}

const BROKEN_DATE = /^([+-]?\d{1,4})[-/](\d{1,2})(?:[-/](\d{1,2}))?(?!\d)/;
const PACKED_DATE = /^([+-]?\d{1,4})(\d{1,2})?(\d{1,2})?(?!\d)/;
const BROKEN_CLOCK = /^(?:[T_]|\s+)([+-]?)(\d{1,2}):(\d{1,2})(?::(\d{1,2}(?:[.,]\d*)?))?/i;
const PACKED_CLOCK = /^(?:T|\s+)([+-]?)(\d{1,2})(\d\d)?(\d\d(?:\.\d*)?)?(?!\d)/i;
const ZONE = /^\s*(?:Z|UTC|GMT)?(?:\s*([+-]|\s)(\d{1,2}?):?(\d\d)?)?$/i;

/** Reads `2003-7-1 6:30 -2`, `20030701T063000Z`, `2003-07` and the like. Undefined for anything else. */
export function parseEpoch(text: string): Epoch | undefined {
  let rest = text.trim();
  const take = (...patterns: RegExp[]): (string | undefined)[] | undefined => {
    const match = patterns.map((pattern) => pattern.exec(rest)).find(Boolean);
    rest = rest.slice(match?.[0].length ?? 0);
    return match?.slice(1);
  };
  const date = take(BROKEN_DATE, PACKED_DATE);
  const [sign, ...clock] = take(BROKEN_CLOCK, PACKED_CLOCK) ?? [];
  const zone = take(ZONE);
  if (!date || !zone) return undefined;
  const [year, month, day] = date.map((part) => Number(part ?? 1));
  const [hour = 0, minute = 0, second = 0] = clock.map((part) => Number(part?.replace(",", ".") ?? 0));
  const [zoneHour, zoneMinute] = zone.slice(1).map((part) => Number(part ?? 0));
  if (
    month < 1 ||
    month > 12 ||
    day < 1 ||
    Math.max(hour, zoneHour) > 23 ||
    Math.max(minute, zoneMinute) > 59 ||
    second >= 61
  )
    return undefined;
  const signed = (mark: string | undefined, lengthMs: number): number => (mark === "-" ? -lengthMs : lengthMs);
  const localMs = signed(sign, hour * HOUR_MS + minute * MINUTE_MS + Math.round(1000 * second));
  return { year, month, day, clockMs: localMs - signed(zone[0], zoneHour * HOUR_MS + zoneMinute * MINUTE_MS) };
}
