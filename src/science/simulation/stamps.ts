// The names of simulated occultations, which follow CDAAC's.

import { DAY_MS, monthStartMs } from "../../base/time.js";
import type { SimulatedEvent } from "./occultations.js";

const digits = (value: number, count: number): string => String(value).padStart(count, "0");

/** The year and the day of the year, as in 2003.152. */
export function dayStamp(timeMs: number): string {
  const year = new Date(timeMs).getUTCFullYear();
  return `${year}.${digits(Math.floor((timeMs - monthStartMs(year, 1)) / DAY_MS) + 1, 3)}`;
}

export function fileStamp({ receiver, transmitter, timeMs }: SimulatedEvent): string {
  const date = new Date(timeMs);
  return [receiver, dayStamp(timeMs), digits(date.getUTCHours(), 2), digits(date.getUTCMinutes(), 2), transmitter].join(
    ".",
  );
}
