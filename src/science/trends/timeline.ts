// The regular time axis of a record, and the place of each product on it.
import { fileError } from "../../base/errors.js";
import { isoDate, monthStartMs, type TimeSpan } from "../../base/time.js";
import type { Header } from "../../io/records/header.js";

export interface Timeline {
  perYear: number;
  /** "month", "season" or "year". */
  unit: string;
  /** From the first product to the last, gaps included. */
  steps: TimeSpan[];
  /** For each step, the index of its product, or −1 in a gap. */
  members: number[];
}

const UNITS: Record<number, string | undefined> = { 1: "month", 3: "season", 12: "year" };

/** Months since the start of year 0, or NaN if no month starts then. */
function monthNumber(timeMs: number): number {
  const date = new Date(timeMs);
  const number = 12 * date.getUTCFullYear() + date.getUTCMonth();
  return monthStartMs(0, number + 1) === timeMs ? number : Number.NaN;
}

export function timelineOf(headers: Header[]): Timeline {
  const placed = headers
    .map(({ path, periodName, times }, index) => {
      const first = monthNumber(times[0].startMs);
      const months = monthNumber(times[0].endMs) - first;
      if (times.length !== 1)
        throw fileError(path, `it holds ${times.length} periods. Give the products as build wrote them`);
      if (!UNITS[months]) {
        throw fileError(
          path,
          `its period ${periodName} is not a month, a season or a year. Build with --period months or seasons`,
        );
      }
      return { path, index, first, months };
    })
    .sort((a, b) => a.first - b.first);
  const [{ first, months, path }] = placed;
  const unit = UNITS[months] as string;
  const members: number[] = [];
  for (const each of placed) {
    if (each.months !== months) {
      throw fileError([path, each.path], `one is a ${unit} and the other a ${UNITS[each.months]}. Give only one kind`);
    }
    const step = (each.first - first) / months;
    if (!Number.isInteger(step) || step < members.length) {
      const other = Number.isInteger(step) ? headers[members[step]].path : path;
      const cause = Number.isInteger(step)
        ? `both start on ${isoDate(headers[each.index].times[0].startMs)}. Give one product a period: build several missions together`
        : `their ${unit}s start in different months. Give only one kind`;
      throw fileError([other, each.path], cause);
    }
    while (members.length < step) members.push(-1);
    members.push(each.index);
  }
  const startOf = (step: number): number => monthStartMs(0, first + step * months + 1);
  const steps = members.map((_, step) => ({ startMs: startOf(step), endMs: startOf(step + 1) }));
  return { perYear: 12 / months, unit, steps, members };
}
