// Tables of climate indices: a row for each day, month or season, or a row for each year with a column for each month.
import { ContentError } from "../../base/errors.js";
import { parsePeriod } from "../../base/period.js";
import { isoDate, monthStartMs, type TimeSpan } from "../../base/time.js";
import type { ByteSource } from "../containers/bytes.js";
import { isEmptyCell, Numbers } from "../containers/table/cells.js";
import { checkWidth, findTable, onLine, type Row, rowsOf, widthOf } from "../containers/table/rows.js";
import { dateOnly, monthNamed, TimeColumn } from "../containers/table/times.js";

export interface IndexValue extends TimeSpan {
  line: number;
  value: number;
}

/** The values of each index, by its name. */
export type Indices = Map<string, IndexValue[]>;

const TIME_COLUMNS = ["time", "date", "period", "year", "month", "day"];
const ALIASES = new Map(
  Object.entries({ yr: "year", yyyy: "year", mon: "month", mo: "month", mm: "month", dd: "day" }),
);
/** Running seasons, as the ONI has them. Each stands for its middle month. */
const RUNNING_SEASONS = "djf jfm fma mam amj mjj jja jas aso son ond ndj".split(" ");

/** As it goes into the names of variables. */
export function nameOf(cell: string): string {
  const name = cell
    .normalize("NFKD")
    .replace(/\p{M}/gu, "")
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, "_")
    .replace(/^_|_$/g, "");
  return ALIASES.get(name) ?? name;
}

const isYear = (cell: string): boolean => /^(1[6-9]|2[01])\d\d([.,]0*)?$/.test(cell);

/** The month of each column, or 0. `undefined` unless the table has a column for each of several months. */
function monthsOfColumns(names: string[]): number[] | undefined {
  if (names.some((name) => name !== "year" && TIME_COLUMNS.includes(name))) return undefined;
  const numbered = names.map((name) => Number(/^(?:m|month_?|x)?(0?[1-9]|1[0-2])$/.exec(name)?.[1] ?? 0));
  const named = names.map((name) => RUNNING_SEASONS.indexOf(name) + 1 || monthNamed(name));
  const count = (months: number[]): number => new Set(months.filter(Boolean)).size;
  if (count(numbered) === 12) return numbered;
  // GISS and others follow the months with the seasons.
  const plain = names.map(monthNamed);
  return [plain, named].find((months) => count(months) > 4);
}

/** NOAA's Physical Sciences Laboratory has no header, but a line with the first and the last year. */
const isYearRange = (cells: string[]): boolean => cells.length === 2 && cells.every(isYear) && cells[0] <= cells[1];

function isHeader(cells: string[]): boolean {
  const names = cells.map(nameOf);
  const hasTime = names.filter(Boolean).length >= 2 && names.some((name) => TIME_COLUMNS.includes(name));
  return hasTime || monthsOfColumns(names) !== undefined || isYearRange(cells);
}

const monthSpan = (year: number, month: number): TimeSpan => ({
  startMs: monthStartMs(year, month),
  endMs: monthStartMs(year, month + 1),
});

/** A month, season or year, as in `2003-07`, `200307`, `07/2003`, `Jul 2003`, `Jul-03` or `JJA2003`. */
function periodOf(text: string): TimeSpan | undefined {
  if (/^(DJF|MAM|JJA|SON)? ?\d{4}$/i.test(text)) return parsePeriod(text.replace(" ", "")) as TimeSpan;
  const { year, month } =
    (
      /^(?<year>\d{4})(?:[-/ M]|(?=\d\d$))(?<month>\d\d?|\p{L}+\.?)$/u.exec(text) ??
      /^(?<month>\d\d?|\p{L}+)[-/. ]+(?<year>\d{4})$/u.exec(text) ??
      /^(?<month>\p{L}+)[- ](?<year>\d\d)$/u.exec(text)
    )?.groups ?? {};
  const number = Number(month) || monthNamed(month ?? "");
  if (!(number >= 1 && number <= 12)) return undefined;
  return monthSpan(Number(year) + (year.length > 2 ? 0 : Number(year) >= 50 ? 1900 : 2000), number);
}

/**
 * Decimal years, if they are the middles of months in a row, as 2003.042 and 2003.125 are. Others leave doubt: 2003.083
 * may be the start of February or the end of January, and 2003.04 may be April.
 */
function decimalMonths(texts: string[]): TimeSpan[] | undefined {
  const months = texts.map((text) => (/^\d{4}[.,]\d+$/.test(text) ? 12 * Number(text.replace(",", ".")) : Number.NaN));
  const first = Math.floor(months[0]);
  const areMiddles = months.length >= 2 && months.every((month, i) => Math.abs(month - (first + i + 0.5)) < 0.2);
  return areMiddles ? months.map((_, i) => monthSpan(Math.floor(first / 12), (first % 12) + i + 1)) : undefined;
}

/** The day, month, season or year for which each row stands. */
function spansOf(names: string[], rows: Row[]): TimeSpan[] {
  const texts = rows.map(({ cells }) => {
    const cell = (column: string): string | undefined => cells[names.indexOf(column)];
    return (
      cell("time") ??
      cell("date") ??
      cell("period") ??
      ["year", "month", "day"].flatMap((one) => cell(one)?.replace(/[.,]0+$/, "") ?? []).join("-")
    );
  });
  const periods = decimalMonths(texts) ?? texts.map(periodOf);
  // A zone or an hour must not move the first of a month into the month before.
  const dates = texts.map(dateOnly);
  const days = new TimeColumn("Write it as 2003-07, 2003-07-15 or JJA2003");
  for (const [i, { line }] of rows.entries()) if (!periods[i]) onLine(line, () => days.see(dates[i]));
  days.preferMonthly(dates.filter((_, i) => !periods[i]));
  return rows.map(({ line }, i) =>
    onLine(line, () => {
      const startMs = periods[i]?.startMs ?? days.resolve(dates[i]);
      if (Number.isNaN(startMs)) throw new ContentError("the row has no time. Add it, or remove the row");
      return periods[i] ?? { startMs, endMs: startMs + 1 };
    }),
  );
}

function byRow(names: string[], rows: Row[]): Indices {
  const isRemarks = (column: number): boolean => {
    const cells = rows.map((row) => row.cells[column] ?? "").filter((cell) => !isEmptyCell(cell));
    return cells.length > 1 && cells.every((cell) => /^\p{L}/u.test(cell));
  };
  const columns = names.filter((name, i) => name && !TIME_COLUMNS.includes(name) && !isRemarks(i));
  if (columns.length === 0) throw new ContentError("it has no column beside the time. Add one for each regressor");
  const isWide = columns.length >= 12 || columns.filter((name) => RUNNING_SEASONS.includes(name)).length > 1;
  if (isWide && names.every((name) => name === "year" || !TIME_COLUMNS.includes(name)))
    throw new ContentError(
      "it has a row for each year and seemingly a column for each part of it. Call months Jan to Dec, and give a season a row, as JJA2003",
    );
  // R and pandas number the rows in a first column without a name.
  const isRowNumber = (cell: string, column: number): boolean => column === 0 && /^\d+$/.test(cell);
  for (const { line, cells } of rows) {
    onLine(line, () => {
      checkWidth(cells, widthOf(names));
      const unnamed = cells.findIndex((cell, i) => cell !== "" && names[i] === "" && !isRowNumber(cell, i));
      if (unnamed >= 0)
        throw new ContentError(`column ${unnamed + 1} has values but no name. Name it in Latin letters, or remove it`);
    });
  }
  const [spans, numbers] = [spansOf(names, rows), new Numbers()];
  const valuesOf = (name: string): IndexValue[] =>
    rows.map(({ line, cells }, i) => ({
      ...spans[i],
      line,
      value: onLine(line, () => numbers.read(cells[names.indexOf(name)], name)),
    }));
  return new Map(columns.map((name) => [name, valuesOf(name)]));
}

/** Only the last row may be short, as that of the present year is. Other columns, such as a mean, are not read. */
function byYear(name: string, rows: Row[], yearColumn: number, months: number[]): IndexValue[] {
  const numbers = new Numbers();
  return rows.flatMap(({ line, cells }, row) =>
    onLine(line, () => {
      const year = cells[yearColumn] ?? "";
      if (!isYear(year))
        throw new ContentError(`the year is "${year.slice(0, 40)}". Keep one table, with a row for each year`);
      if (row < rows.length - 1 || widthOf(cells) > months.length) checkWidth(cells, months.length);
      return months.flatMap((month, i) =>
        month
          ? { ...monthSpan(Number.parseInt(year, 10), month), line, value: numbers.read(cells[i] ?? "", name) }
          : [],
      );
    }),
  );
}

/** Below the last year come the mark for a missing value, and then notes. */
function betweenYears(name: string, rows: Row[], lastYear: string): IndexValue[] {
  const end = rows.findIndex(({ cells }) => cells[0] === lastYear) + 1 || rows.length;
  const mark = Number(rows[end]?.cells[0]);
  return byYear(name, rows.slice(0, end), 0, [0, ...RUNNING_SEASONS.map((_, m) => m + 1)]).filter(
    ({ value }) => value !== mark,
  );
}

function checkOneRowEach(values: IndexValue[]): void {
  const seen = new Map<number, number>();
  for (const { startMs, line } of values) {
    const earlier = seen.get(startMs);
    if (earlier)
      throw new ContentError(`on line ${line}, ${isoDate(startMs)} has a row already, on line ${earlier}. Remove one`);
    seen.set(startMs, line);
  }
}

/** `name` is that of the one index in a table by year and month. Empty cells are NaN. */
export function readIndices(source: ByteSource, name: string): Indices {
  const table = findTable(source, isHeader);
  if (!table)
    throw new ContentError("it has no header with a column of time. Start it with a line such as time,enso,qbo");
  const { header } = table;
  const rows = [...rowsOf(source, table)];
  // The column of years may have no name.
  const names = (
    monthsOfColumns(header.map(nameOf))?.[0] === 1 && !header.map(nameOf).includes("year")
      ? ["year", ...header]
      : header
  ).map(nameOf);
  const repeated = names.find((one, i) => one && names.indexOf(one) !== i);
  if (repeated && !isYearRange(header))
    throw new ContentError(`it has two columns called ${repeated}. Rename or remove one`);
  const months = monthsOfColumns(names)?.slice(0, widthOf(names));
  let indices: Indices;
  if (isYearRange(header)) indices = new Map([[name, betweenYears(name, rows, header[1])]]);
  else
    indices = months
      ? new Map([[name, byYear(name, rows, Math.max(0, names.indexOf("year")), months)]])
      : byRow(names, rows);
  for (const values of indices.values()) checkOneRowEach(values);
  return indices;
}
