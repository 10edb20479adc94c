// The time and place of each profile that a period's products use, as a CSV beside them.
import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileError } from "../../base/errors.js";
import { isoTime, parseTime } from "../../base/time.js";
import type { Product } from "../../science/climatology/product.js";

export const EVENTS_MARK = "# champclim events, format version ";
const EVENTS_FORMAT_VERSION = 1;
const COLUMNS = "time,latitude,longitude";

export interface Events {
  timeMs: Float64Array;
  latitudeDeg: Float64Array;
  longitudeDeg: Float64Array;
}

export function eventsName(periodName: string): string {
  return `champclim_${periodName}_events.csv`;
}

/** The digest ties the file to the products of the same build. */
export function eventsHeader(digest: string, simulated: boolean): string {
  return `${EVENTS_MARK}${EVENTS_FORMAT_VERSION}; ${simulated ? "simulated; " : ""}${digest}\n${COLUMNS}\n`;
}

export function eventRows({ timeMs, latitudeDeg, longitudeDeg }: Events): string {
  const row = (time: number, i: number): string =>
    `${isoTime(1000 * Math.floor(time / 1000))},${latitudeDeg[i].toFixed(4)},${longitudeDeg[i].toFixed(4)}\n`;
  return Array.from(timeMs, row).join("");
}

/** A product's events. There are none if their file is not beside it, or is that of another build. */
export function readEvents({ path: productPath, periodName, attributes }: Product): Events | undefined {
  const path = join(dirname(productPath), eventsName(periodName.replace(/[\\/]/g, "")));
  if (!existsSync(path)) return undefined;
  const [mark, columns, ...lines] = readFileSync(path, "utf8").trimEnd().split(/\r?\n/);
  if (!mark.startsWith(`${EVENTS_MARK}${EVENTS_FORMAT_VERSION};`) || columns !== COLUMNS) {
    throw fileError(
      path,
      "it is not a list of events that this version reads. Build the period again, or move it away",
    );
  }
  if (!mark.endsWith(String(attributes.input_digest))) return undefined;
  const cells = lines.map((line) => line.split(","));
  const column = (index: number, parse: (text: string) => number): Float64Array =>
    Float64Array.from(cells, (row) => (row[index] ? parse(row[index]) : Number.NaN));
  const events = { timeMs: column(0, parseTime), latitudeDeg: column(1, Number), longitudeDeg: column(2, Number) };
  if (
    lines.length !== Number(attributes.profiles_used) ||
    Object.values(events).some((values) => values.some(Number.isNaN))
  ) {
    throw fileError(path, "it is damaged or cut short. Build the period again, or move it away");
  }
  return events;
}
