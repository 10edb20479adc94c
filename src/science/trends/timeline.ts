// The regular time axis of a record, and the place of each product on it.
import { ChampclimError, fileError } from "../../base/errors.js";
import { type Period, parsePeriod } from "../../base/period.js";
import { DAY_MS, isoDate, monthStartMs, type TimeSpan } from "../../base/time.js";
import { monthNumber, recordUnitOf } from "../climatology/time-coverage.js";
import type { Header } from "./header.js";

export interface Timeline {
  perYear: number;
  /** "month", "season" or "year". */
  unit: string;
  /** From the first product to the last, gaps included. */
  steps: TimeSpan[];
  /** For each step, the index of its product, or −1 in a gap. */
  members: number[];
}

/** The values of some cells at one step, with NaN for what is missing. The caller may change them. */
export type Series = (step: number) => Float32Array;

export function timelineOf(headers: Header[]): Timeline {
  const placed = headers
    .map(({ path, periodName, times }, index) => {
      const first = monthNumber(times[0].startMs);
      const months = monthNumber(times[0].endMs) - first;
      const unit = recordUnitOf(times[0]);
      if (times.length !== 1)
        throw fileError(path, `it holds ${times.length} periods. Give the products as build wrote them`);
      if (!unit) {
        throw fileError(
          path,
          `its period ${periodName} is not a month, a season or a year. Build with --period months or seasons`,
        );
      }
      return { path, index, first, months, unit };
    })
    .sort((a, b) => a.first - b.first);
  const [{ first, months, unit, path }] = placed;
  const members: number[] = [];
  for (const each of placed) {
    if (each.months !== months) {
      throw fileError([path, each.path], `one is a ${unit} and the other a ${each.unit}. Give only one kind`);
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

/** As `2007/2016`, which holds both years. */
export function parseBase(spelling: string | undefined): Period | undefined {
  if (spelling === undefined) return undefined;
  const base = parsePeriod(String(spelling));
  if (typeof base !== "string") return { ...base, name: String(spelling) };
  throw new ChampclimError("usage", `--base is "${spelling}". Give the first and the last year, as in 2007/2016.`);
}

/** The steps whose middle lies in a base period, which must have each month or season. */
export function baseSteps(
  base: Period,
  { steps, members, perYear, unit }: Timeline,
  warn: (warning: string) => void,
): number[] {
  const inside = [...steps.keys()].filter((step) => {
    const middleMs = (steps[step].startMs + steps[step].endMs) / 2;
    return members[step] >= 0 && middleMs >= base.startMs && middleMs < base.endMs;
  });
  const dates = `the record runs from ${isoDate(steps[0].startMs)} to ${isoDate(steps[steps.length - 1].endMs - 1)}`;
  if (new Set(inside.map((step) => step % perYear)).size < perYear) {
    const lack = perYear > 1 ? `a product for each ${unit} of the year` : "a product";
    throw new ChampclimError("input", `--base ${base.name} does not hold ${lack}; ${dates}. Give years within it.`);
  }
  const expected = Math.round((perYear * (base.endMs - base.startMs)) / (365.25 * DAY_MS));
  if (inside.length < expected)
    warn(`Only ${inside.length} of the ${expected} ${unit}s of --base ${base.name} have products; ${dates}.`);
  return inside;
}

/** Gaps have no name. */
export function namedSteps({ steps, members }: Timeline, headers: Header[]): (TimeSpan & { name?: string })[] {
  return steps.map((span, step) => ({ ...span, name: headers[members[step]]?.periodName }));
}
