// How CDAAC dates its files.

import type { OutputAttributes } from "../containers/dataset.js";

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
