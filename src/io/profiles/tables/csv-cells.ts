// How values are spelled in the CSV table, in both directions.
import { FLOAT32_BYTES, writeFloat32 } from "../../../base/decimal.js";

export const CSV_LEVEL_COLUMNS: readonly string[] = [
  "altitude_m",
  "refractivity",
  "dry_temperature_K",
  "dry_pressure_hPa",
];

export const CSV_COLUMNS: readonly string[] = [
  ...["profile", "time", "latitude", "longitude", "quality_flag"],
  ...CSV_LEVEL_COLUMNS,
  ...["receiver", "transmitter", "processing", "simulated", "format_version", "direction", "centre", "half"],
];

/** A spreadsheet runs text that starts like this as a formula, unless an apostrophe comes first. */
const FORMULA = /^'*[=+\-@\t\r]/;

export function quotedCell(text: string): string {
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** For text that came from a user's file. */
export function textCell(text: string): string {
  return quotedCell(FORMULA.test(text) ? `'${text}` : text);
}

export function textOfCell(cell: string): string {
  return cell.startsWith("'") && FORMULA.test(cell) ? cell.slice(1) : cell;
}

/** A short decimal that reads back as the same float32. */
export function float32Cell(value: number): string {
  const bytes = new Uint8Array(FLOAT32_BYTES);
  return String.fromCharCode(...bytes.subarray(0, writeFloat32(bytes, 0, value)));
}

/** Rows are grouped by name, so the second profile of a name is written `name~2`. */
export function nthName(id: string, n: number): string {
  return n > 1 || /~\d+$/.test(id) ? `${id}~${n}` : id;
}

export function withoutOrdinal(name: string): string {
  return name.replace(/~\d+$/, "");
}
