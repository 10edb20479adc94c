// The time and place of each profile that a period's products use, as a CSV beside them.
import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileError } from "../../base/errors.js";
import { HOUR_MS, isoTime, parseTime } from "../../base/time.js";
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

/** With room for a year of six digits. */
const MOST_ROW_BYTES = 48;

/** Writes so many digits of a whole number, and returns where they end. */
function putDigits(bytes: Buffer, at: number, value: number, digits: number): number {
  for (let i = at + digits - 1, rest = value; i >= at; i--, rest = (rest / 10) | 0) bytes[i] = 48 + (rest % 10);
  return at + digits;
}

function putText(bytes: Buffer, at: number, text: string): number {
  for (let i = 0; i < text.length; i++) bytes[at + i] = text.charCodeAt(i);
  return at + text.length;
}

/** As `toFixed(4)`, which is many times slower, and is left to decide the near ties. */
function putDegrees(bytes: Buffer, start: number, degrees: number): number {
  const scaled = 1e4 * Math.abs(degrees);
  if (!(Math.abs(scaled - Math.floor(scaled) - 0.5) > 1e-6)) return putText(bytes, start, degrees.toFixed(4));
  const rounded = (scaled + 0.5) | 0;
  const whole = (rounded / 1e4) | 0;
  const at = putDigits(
    bytes,
    putText(bytes, start, degrees < 0 ? "-" : ""),
    whole,
    whole < 10 ? 1 : whole < 100 ? 2 : 3,
  );
  return putDigits(bytes, putText(bytes, at, "."), rounded - 1e4 * whole, 4);
}

/** Times are cut to the second. There may be millions of rows, so no string is made for any. */
export function eventRows({ timeMs, latitudeDeg, longitudeDeg }: Events): Buffer {
  const bytes = Buffer.allocUnsafe(MOST_ROW_BYTES * timeMs.length);
  let [at, hourMs, upToMinutes] = [0, Number.NaN, ""];
  for (let i = 0; i < timeMs.length; i++) {
    if (!(timeMs[i] >= hourMs && timeMs[i] < hourMs + HOUR_MS)) {
      hourMs = HOUR_MS * Math.floor(timeMs[i] / HOUR_MS);
      upToMinutes = isoTime(hourMs).slice(0, -"00:00Z".length);
    }
    const seconds = ((timeMs[i] - hourMs) / 1000) | 0;
    at = putDigits(bytes, putText(bytes, at, upToMinutes), (seconds / 60) | 0, 2);
    at = putDigits(bytes, putText(bytes, at, ":"), seconds % 60, 2);
    at = putDegrees(bytes, putText(bytes, at, "Z,"), latitudeDeg[i]);
    at = putDegrees(bytes, putText(bytes, at, ","), longitudeDeg[i]);
    at = putText(bytes, at, "\n");
  }
  return bytes.subarray(0, at);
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
