// How CDAAC names and dates its files.

import { DAY_MS, monthStartMs } from "../../base/time.js";
import type { SimulatedEvent } from "../../science/simulation/occultations.js";
import type { OutputAttributes } from "../containers/dataset.js";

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

/** To the whole second before. */
export function calendarAttributes(timeMs: number): OutputAttributes {
  const date = new Date(timeMs);
  return {
    year: Int32Array.of(date.getUTCFullYear()),
    month: Int32Array.of(date.getUTCMonth() + 1),
    day: Int32Array.of(date.getUTCDate()),
    hour: Int32Array.of(date.getUTCHours()),
    minute: Int32Array.of(date.getUTCMinutes()),
    second: date.getUTCSeconds(),
  };
}
