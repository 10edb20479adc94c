import { monthStartMs, utcMs } from "./time.js";

export const GPS_EPOCH_MS = utcMs(1980, 1, 6);

/** The months that began just after a leap second, since the GPS epoch (IERS Bulletin C). */
const AFTER_LEAP_MS: number[] = [
  ...[1981, 1982, 1983, 1985, 1992, 1993, 1994, 1997, 2012, 2015].map((year) => monthStartMs(year, 7)),
  ...[1988, 1990, 1991, 1996, 1999, 2006, 2009, 2017].map((year) => monthStartMs(year, 1)),
].sort((a, b) => a - b);

/** UTC from a count of GPS seconds. A leap second reads as a repeat of the one before, so it stays in its own month. */
export function utcFromGpsSeconds(gpsTimeS: number): number {
  let timeMs = GPS_EPOCH_MS + Math.round(gpsTimeS * 1000);
  for (const leapMs of AFTER_LEAP_MS) {
    if (timeMs >= leapMs) timeMs -= 1000;
  }
  return timeMs;
}
