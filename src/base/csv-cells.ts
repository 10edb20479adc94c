// How values are spelled in the CSV files that we write.
import { FLOAT32_BYTES, writeFloat32 } from "./decimal.js";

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
