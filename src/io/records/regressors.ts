// Indices such as ENSO or the QBO, from a CSV table with a row for each day, month or season.
import { readFileSync } from "node:fs";
import { CsvError, parse } from "csv-parse/sync";
import { blame, ContentError } from "../../base/errors.js";
import { monthsOf, parsePeriod } from "../../base/period.js";
import { isoDate, parseTime, type TimeSpan, utcMs } from "../../base/time.js";
import { someOf } from "../../base/words.js";
import type { Timeline } from "../../science/trends/timeline.js";
import { decodeText } from "../containers/text.js";
import { numberOfCell } from "../profiles/tables/csv-cells.js";

export interface Regressor {
  /** As it goes into the names of variables. */
  name: string;
  /** For each step of the record, with NaN in its gaps. */
  values: number[];
}

interface Row {
  line: number;
  cells: string[];
}

const TIME_COLUMNS = ["time", "date", "period", "year", "month", "day"];
/** What tables of climate indices hold where they have no value: −99.9, −999, 9999 and the like. */
const NO_VALUE = /^(-99+|999+)(\.9*)?0*$|^-9\.990*$/;

const nameOf = (cell: string): string =>
  cell
    .normalize("NFKD")
    .replace(/\p{M}/gu, "")
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, "_")
    .replace(/^_|_$/g, "");

/** The header is the first line with a column of time and another. Anything above it is a title. */
function tableOf(text: string): { names: string[]; rows: Row[] } {
  const lines = text.split(/\r\n|\r|\n/);
  for (const [index, line] of lines.slice(0, 50).entries()) {
    for (const delimiter of [",", ";", "\t", "|"]) {
      const names = line.split(delimiter).map(nameOf);
      if (/^"?#/.test(line) || names.filter(Boolean).length < 2 || !names.some((name) => TIME_COLUMNS.includes(name)))
        continue;
      const options = { delimiter, relax_column_count: true, relax_quotes: true };
      const [header, ...records]: string[][] = parse(lines.slice(index).join("\n"), options);
      const rows = records.map((cells, i) => ({ line: index + i + 2, cells: cells.map((cell) => cell.trim()) }));
      return {
        names: header.map(nameOf),
        rows: rows.filter(({ cells }) => cells.some(Boolean) && !cells[0].startsWith("#")),
      };
    }
  }
  throw new ContentError("it has no header with a column of time. Start it with a line such as time,enso,qbo");
}

/** The day, month, season or year for which a row stands. */
function spanOf(cell: (column: string) => string | undefined): TimeSpan {
  const whole = cell("time") ?? cell("date") ?? cell("period");
  const parts = ["year", "month", "day"].flatMap((column) => cell(column) ?? []);
  const text = whole ?? parts.join("-");
  const [, year, month] = /^(\d{4})(?:[-/]|(?=\d\d$))(\d\d?)$/.exec(text) ?? [];
  if (year && !Number.isNaN(utcMs(Number(year), Number(month), 1))) {
    return parsePeriod(`${year}-${month.padStart(2, "0")}`) as TimeSpan;
  }
  if (/^(DJF|MAM|JJA|SON)?\d{4}$/i.test(text)) return parsePeriod(text) as TimeSpan;
  // A zone or an hour must not move the first of a month into the month before.
  const day = /^\d{4}/.test(text) && !Number.isNaN(parseTime(text)) ? parseTime(text.split(/[T\s]/i)[0]) : Number.NaN;
  if (!Number.isNaN(day)) return { startMs: day, endMs: day + 1 };
  const fault = /^\d\d?[-/.]\d\d?[-/.]\d/.test(text)
    ? "whose order of day and month is ambiguous"
    : "which is not a time";
  throw new ContentError(`the time is "${text}", ${fault}. Write it as 2003-07, 2003-07-15 or JJA2003`);
}

function numberReader(): (cell: string, column: string) => number {
  let decimalMark = "";
  return (spelled, column) => {
    const cell = spelled.replace("\u2212", "-").replace(",", ".");
    const value = numberOfCell(cell);
    if (value === undefined || Math.abs(value) > 1e30) {
      throw new ContentError(`${column} is "${spelled}", which is not a number. Correct it, or remove the column`);
    }
    const mark = /[.,]/.exec(spelled)?.[0];
    decimalMark ||= mark ?? "";
    if (mark && mark !== decimalMark) {
      throw new ContentError(
        `${column} is "${spelled}", but other numbers have "${decimalMark}". Use one decimal mark and no thousands separator`,
      );
    }
    return NO_VALUE.test(cell) ? Number.NaN : value;
  };
}

/** For each column of numbers, its values by the name of their month. */
function monthlyValues(text: string): Map<string, Map<string, number[]>> {
  const { names, rows } = tableOf(text);
  const columns = names.filter((name) => name && !TIME_COLUMNS.includes(name));
  const repeated = names.find((name, i) => name && names.indexOf(name) !== i);
  if (repeated) throw new ContentError(`it has two columns called ${repeated}. Rename or remove one`);
  if (columns.length === 0) throw new ContentError("it has no column beside the time. Add one for each regressor");
  const width = names.findLastIndex(Boolean) + 1;
  const table = new Map(columns.map((name) => [name, new Map<string, number[]>()]));
  const numberIn = numberReader();
  const seen = new Map<number, number>();
  for (const { line, cells } of rows) {
    try {
      if (cells.length < width || cells.slice(width).some(Boolean)) {
        throw new ContentError(
          `there are ${cells.length} cells under a header of ${width}. Check that the file is whole`,
        );
      }
      const unnamed = cells.findIndex((cell, i) => cell !== "" && names[i] === "");
      if (unnamed >= 0)
        throw new ContentError(`column ${unnamed + 1} has values but no name. Name it in Latin letters, or remove it`);
      const span = spanOf((column) => cells[names.indexOf(column)]);
      const earlier = seen.get(span.startMs);
      if (earlier) throw new ContentError(`${isoDate(span.startMs)} has a row already, on line ${earlier}. Remove one`);
      seen.set(span.startMs, line);
      for (const [name, months] of table) {
        const value = numberIn(cells[names.indexOf(name)], name);
        if (Number.isNaN(value)) continue;
        for (const month of monthsOf(span)) months.set(month.name, [...(months.get(month.name) ?? []), value]);
      }
    } catch (error) {
      throw error instanceof ContentError ? new ContentError(`on line ${line}, ${error.message}`) : error;
    }
  }
  return table;
}

const meanOf = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;

/** A step takes the mean of its months, and each of those must have a value. */
function parseRegressors(text: string, { steps, members }: Pick<Timeline, "steps" | "members">): Regressor[] {
  const needed = steps.map((step, i) => (members[i] < 0 ? [] : monthsOf(step).map(({ name }) => name)));
  return [...monthlyValues(text)].map(([name, months]) => {
    const absent = needed.flat().filter((month) => !months.has(month));
    if (absent.length > 0) {
      throw new ContentError(
        `${name} has no value for ${someOf(absent)}. Add what is missing, or leave out those products`,
      );
    }
    return { name, values: needed.map((names) => meanOf(names.map((month) => meanOf(months.get(month) ?? [])))) };
  });
}

export function readRegressors(path: string, timeline: Timeline): Regressor[] {
  try {
    return parseRegressors(decodeText(readFileSync(path)), timeline);
  } catch (error) {
    throw blame(path, error instanceof CsvError ? new ContentError(`it is not valid CSV (${error.message})`) : error);
  }
}
