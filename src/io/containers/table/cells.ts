// The cells of a table in text, as people, spreadsheets, R and pandas write them.
import { ContentError } from "../../../base/errors.js";

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const EMPTY = /^(|[+-]?nan|nat|na|<na>|n\/a|#n\/a|#nv|null|none|missing|\\n|\.|[-–—]+|\*+)$/i;

/** Whether a trimmed cell says that it has no value. */
export const isEmptyCell = (cell: string): boolean => EMPTY.test(cell);

/** Groups of thousands that cannot be a decimal fraction: they are set off by spaces, or the other mark follows. */
const GROUPED =
  /^[+-]?\d{1,3}(?:([ '’])\d{3}(?:\1\d{3})*(?:[.,]\d*)?|(,)\d{3}(?:,\d{3})*\.\d*|(\.)\d{3}(?:\.\d{3})*,\d*)$/;

/** A number as a locale writes it, with plain digits and signs and without the separators of thousands. */
function plainNumber(cell: string): string {
  if (DECIMAL.test(cell)) return cell;
  const text = cell.normalize("NFKC").replace("\u2212", "-");
  const separator = GROUPED.exec(text)?.slice(1).find(Boolean);
  return separator ? text.replaceAll(separator, "") : text;
}

/** A cell's number, NaN if the cell says that there is none, and `undefined` if it is anything else. */
export function numberOfCell(cell: string): number | undefined {
  if (DECIMAL.test(cell)) return Number(cell);
  const text = plainNumber(cell).replace(",", ".");
  if (DECIMAL.test(text)) return Number(text);
  return isEmptyCell(cell) ? Number.NaN : undefined;
}

/** The numbers of one file, which all have the same decimal mark. */
export class Numbers {
  private decimalMark = "";

  /** NaN for an empty cell. */
  read(cell: string, column: string): number {
    const value = numberOfCell(cell);
    if (value === undefined)
      throw new ContentError(`${column} is "${cell.slice(0, 40)}", which is not a number. Correct it`);
    if (Number.isNaN(value)) return value;
    // Where both marks occur, one of them separates thousands, and 10,500 cannot be told from 10.5.
    const mark = cell.lastIndexOf(",") > cell.lastIndexOf(".") ? "," : cell.includes(".") ? "." : "";
    this.decimalMark ||= mark;
    if (!mark || mark === this.decimalMark) return value;
    throw new ContentError(
      `${column} is "${cell}", but other numbers have "${this.decimalMark}". Use one decimal mark and no thousands separator`,
    );
  }
}
