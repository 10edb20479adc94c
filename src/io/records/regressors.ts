// Indices such as ENSO or the QBO, as one value for each step of a record.
import { parse } from "node:path";
import { blame, ContentError } from "../../base/errors.js";
import { monthsOf } from "../../base/period.js";
import { someOf } from "../../base/words.js";
import type { Timeline } from "../../science/trends/timeline.js";
import { fileSource } from "../containers/bytes.js";
import { fillValuesIn } from "../containers/table/fill-values.js";
import { type IndexValue, nameOf, readIndices } from "./index-table.js";

export interface Regressor {
  /** As it goes into the names of variables. */
  name: string;
  /** For each step of the record, with NaN in its gaps. */
  values: number[];
}

const meanOf = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;

/** A step takes the mean of its months, and each of those must have a value. */
function regressorOf(name: string, column: IndexValue[], needed: string[][]): Regressor {
  const fills = fillValuesIn(column.map(({ value }) => value));
  const months = new Map<string, number[]>();
  const filled = new Map<string, IndexValue>();
  for (const entry of column.filter(({ value }) => !Number.isNaN(value))) {
    for (const month of monthsOf(entry)) {
      if (fills.has(entry.value)) filled.set(month.name, entry);
      else months.set(month.name, [...(months.get(month.name) ?? []), entry.value]);
    }
  }
  const absent = needed.flat().filter((month) => !months.has(month));
  if (absent.length > 0) {
    const marks = [...new Set(absent.flatMap((month) => filled.get(month) ?? []))].map(
      ({ value, line }) => `${value} on line ${line}`,
    );
    const why = marks.length > 0 ? ` (${someOf(marks)}: so far from the other values, that marks a missing one)` : "";
    throw new ContentError(
      `${name} has no value for ${someOf(absent)}${why}. Add what is missing, or leave out those products`,
    );
  }
  return { name, values: needed.map((names) => meanOf(names.map((month) => meanOf(months.get(month) ?? [])))) };
}

export function readRegressors(path: string, { steps, members }: Timeline): Regressor[] {
  const needed = steps.map((step, i) => (members[i] < 0 ? [] : monthsOf(step).map(({ name }) => name)));
  try {
    const source = fileSource(path);
    try {
      const indices = readIndices(source, nameOf(parse(path).name) || "index");
      return [...indices].map(([name, column]) => regressorOf(name, column, needed));
    } finally {
      source.close();
    }
  } catch (error) {
    throw blame(path, error);
  }
}
