// Gives time bounds to the means that lack them. Taken for an instant, a mean stamped at its start would serve the
// profiles of half the span before it, which puts half the change from one mean to the next into the bias.
import { ChampclimError, fileError } from "../../base/errors.js";
import { DAY_MS, HOUR_MS, isoTime, monthStartMs, type TimeSpan } from "../../base/time.js";
import { counted } from "../../base/words.js";
import { type ReferenceChoice, TIME_STAMPS, type TimeStamps } from "./choice.js";
import type { Field, FieldTime, MeanLength, TimeHint } from "./fields.js";
import { pathsOf, type Selection } from "./select.js";

/** Monthly stamps are this far apart, wherever in its month each lies. */
const [SHORTEST_MONTH_MS, LONGEST_MONTH_MS] = [27.5 * DAY_MS, 31.5 * DAY_MS];
const SETTLE = "Say what the stamps mark with --time-stamps instant, start, middle or end";
const AND_LENGTH = "and the length of a mean with --mean-length, as in --mean-length month";

/** How some stamps are read. Without a length they are instants. */
interface Reading {
  length?: MeanLength;
  /** `within` is anywhere in the calendar's month or day. */
  stamps?: TimeStamps | "within";
  warning?: string;
}

function parseLength(text: string): MeanLength {
  const [, count, unit] = /^(\d{0,4}) ?(h|hours?|d|days?|months?)$/.exec(String(text).toLowerCase()) ?? [];
  const number = Number(count || 1);
  if (unit?.startsWith("m") && number === 1) return "month";
  if (unit && !unit.startsWith("m") && number > 0) return number * (unit.startsWith("h") ? HOUR_MS : DAY_MS);
  throw new ChampclimError("usage", `--mean-length is ${text}. Give month, or days or hours, as in 1d or 6h.`);
}

function inWords(length: MeanLength): string {
  if (length === "month") return "a month";
  return length % DAY_MS === 0 ? counted(length / DAY_MS, "day") : counted(length / HOUR_MS, "hour");
}

function monthHolding(timeMs: number): TimeSpan {
  const date = new Date(timeMs);
  const [startMs, endMs] = [1, 2].map((add) => monthStartMs(date.getUTCFullYear(), date.getUTCMonth() + add));
  return { startMs, endMs };
}

function boundsOf(timeMs: number, length: MeanLength, stamps: Reading["stamps"]): TimeSpan {
  if (length === "month") {
    const month = monthHolding(timeMs);
    return stamps === "end" && timeMs - month.startMs < DAY_MS ? monthHolding(month.startMs - 1) : month;
  }
  if (stamps === "within") return boundsOf(Math.floor(timeMs / DAY_MS) * DAY_MS, length, "start");
  const startMs = timeMs - length * (stamps === "end" ? 1 : stamps === "middle" ? 0.5 : 0);
  return { startMs, endMs: startMs + length };
}

/** The least distance between ascending stamps, which gaps leave alone. Undefined for a single one. */
function spacingOf(timesMs: number[]): MeanLength | undefined {
  if (timesMs.length < 2) return undefined;
  const leastMs = timesMs.reduce((least, timeMs, i) => Math.min(least, timeMs - timesMs[i - 1] || least), Infinity);
  if (leastMs < SHORTEST_MONTH_MS || leastMs > LONGEST_MONTH_MS) return leastMs;
  // Every thirtieth day drifts through the month, and is no series of months.
  const days = timesMs.map((timeMs) => new Date(timeMs).getUTCDate());
  return days.every((day) => Math.abs(day - days[0]) <= 3) ? "month" : leastMs;
}

/** Where in their spans means are stamped, if the stamps themselves show it. */
function placeOfStamps(timesMs: number[], length: MeanLength, hinted?: TimeStamps): Reading["stamps"] {
  if (length === "month") {
    const days = timesMs.map((timeMs) => new Date(timeMs).getUTCDate());
    if (days.every((day) => day === 1)) return hinted ?? "start";
    return days.every((day) => day === 1 || (day >= 14 && day <= 17) || day >= 28) ? "within" : undefined;
  }
  const allAt = (share: number): boolean => timesMs.every((timeMs) => (timeMs - share * length) % length === 0);
  if (length === DAY_MS) return allAt(0) ? (hinted ?? "start") : "within";
  if (length < DAY_MS && allAt(0.5)) return "middle";
  return hinted ?? (length <= HOUR_MS ? "middle" : undefined);
}

function assumption(timesMs: number[], length: MeanLength, stamps: Reading["stamps"], why: string): Reading {
  const { startMs, endMs } = boundsOf(timesMs[0], length, stamps);
  const means =
    length === "month" ? "monthly means" : length === DAY_MS ? "daily means" : `means over ${inWords(length)}`;
  const warning =
    `The reference has no time bounds. Its steps are taken for ${means}, ${why}: ` +
    `that of ${isoTime(timesMs[0])} serves from ${isoTime(startMs)} to ${isoTime(endMs)}. ` +
    "If that is wrong, give --time-stamps instant, start, middle or end.";
  return { length, stamps, warning };
}

/** Stamps that nothing calls means. */
function readUnmarked(timesMs: number[], paths: string[], statesInstants: boolean): Reading {
  const spacing = spacingOf(timesMs);
  if (spacing === undefined || (spacing !== "month" && spacing < DAY_MS)) return {};
  // At noon, the nearest stamp is that of the profile's own day.
  if (spacing === DAY_MS && (statesInstants || timesMs[0] % DAY_MS === DAY_MS / 2)) return {};
  const stamps = statesInstants ? undefined : placeOfStamps(timesMs, "month");
  if (stamps && spacing === "month") return assumption(timesMs, spacing, stamps, "since they are a month apart");
  if (stamps === "start") {
    const doubt =
      "its steps are months apart and have no time bounds, so they could be instants or means of any length";
    throw fileError(paths, `${doubt}. ${SETTLE}, ${AND_LENGTH}`);
  }
  return {
    warning:
      `The reference's steps are ${inWords(spacing)} apart and have no time bounds. They are taken for instants, and each ` +
      "profile is paired with the nearest. If they are means, give --time-stamps start, middle or end.",
  };
}

/** Stamps of what a file calls means. */
function readMeans(timesMs: number[], paths: string[], hint: TimeHint): Reading {
  const spacing = spacingOf(timesMs);
  const length = hint.length ?? spacing;
  const refusal = (doubt: string, cure: string): ChampclimError =>
    fileError(paths, `by ${hint.evidence} it holds means, but it has no time bounds, and ${doubt}. ${cure}`);
  if (length === undefined || (!hint.length && length !== "month" && length > LONGEST_MONTH_MS)) {
    throw refusal("its stamps do not show how long they are", `${SETTLE}, ${AND_LENGTH}`);
  }
  // A file that was averaged again keeps its old attributes.
  if (length !== "month" && spacing !== undefined && (spacing === "month" || spacing < length)) {
    throw refusal(
      `means over ${inWords(length)} do not fit stamps ${inWords(spacing)} apart`,
      `${SETTLE}, ${AND_LENGTH}`,
    );
  }
  const stamps = placeOfStamps(timesMs, length, hint.stamps);
  if (!stamps) throw refusal("a stamp could mark the start, the middle or the end of one", SETTLE);
  return assumption(timesMs, length, stamps, `by ${hint.evidence}`);
}

function readStamps(timesMs: number[], fields: Field[], { timeStamps, meanLength }: ReferenceChoice): Reading {
  const [{ timeHint: hint }, paths] = [fields[0], pathsOf(fields)];
  if (timeStamps === "instant") return {};
  const given = meanLength === undefined ? undefined : parseLength(meanLength);
  if (timeStamps) {
    const spacing = spacingOf(timesMs);
    const length = given ?? (spacing === "month" ? spacing : (hint?.length ?? spacing));
    if (length === "month" || (length && (given || length <= LONGEST_MONTH_MS))) return { length, stamps: timeStamps };
    throw fileError(
      paths,
      "its stamps do not show how long its means are. Give --mean-length, as in --mean-length month",
    );
  }
  const statesInstants = hint?.stamps === "instant";
  if (given) {
    const stamps = statesInstants ? undefined : hint?.stamps;
    return readMeans(timesMs, paths, { evidence: "--mean-length", length: given, stamps });
  }
  return hint && !statesInstants ? readMeans(timesMs, paths, hint) : readUnmarked(timesMs, paths, statesInstants);
}

/**
 * CDO and some GRIB writers bound a mean by its first and last sample, so a day ends at 18:00 and a month on its last
 * day. Such a mean stands for the whole day or month.
 */
function closedUp(field: Field): Field {
  const whole = ({ bounds }: FieldTime): TimeSpan | undefined => {
    if (!bounds || Number.isNaN(bounds.startMs + bounds.endMs)) return undefined;
    const month = monthHolding(bounds.startMs);
    const [span, slackMs] =
      bounds.endMs - bounds.startMs > DAY_MS
        ? [month, DAY_MS]
        : [boundsOf(bounds.startMs, DAY_MS, "within"), 6 * HOUR_MS];
    const missingMs = bounds.startMs - span.startMs + span.endMs - bounds.endMs;
    return bounds.endMs <= span.endMs && missingMs <= slackMs ? span : undefined;
  };
  return field.times.every(whole)
    ? { ...field, times: field.times.map((time) => ({ ...time, bounds: whole(time) })) }
    : field;
}

function checkChoice({ timeStamps, meanLength }: ReferenceChoice): void {
  if (timeStamps !== undefined && !TIME_STAMPS.includes(timeStamps))
    throw new ChampclimError("usage", `--time-stamps is ${timeStamps}. Give instant, start, middle or end.`);
  if (meanLength === undefined) return;
  parseLength(meanLength);
  if (timeStamps === "instant")
    throw new ChampclimError("usage", "--mean-length does not go with --time-stamps instant. Leave one out.");
}

/** The fields with bounds on all their means, and what was assumed for that. Bounds in a file always stand. */
export function boundMeans(
  { fields, accepts }: Selection,
  choice: ReferenceChoice,
): { fields: Field[]; warnings: string[] } {
  checkChoice(choice);
  const settled = fields.map(closedUp);
  // A series may be spread over files of one step each, so those that say the same of one variable are judged together.
  const series = new Map<string, number[]>();
  for (const [index, { role, times, timeHint: hint }] of settled.entries()) {
    if (role === "surfaceGeopotential" || times.some(({ bounds }) => bounds)) continue;
    const key = `${hint?.length ? 0 : hint ? 1 : 2} ${hint?.length} ${hint?.stamps} ${role}`;
    series
      .set(key, series.get(key) ?? [])
      .get(key)
      ?.push(index);
  }
  const boundedMs = new Set(
    settled.flatMap(({ times }) => times.filter(({ bounds }) => bounds).map(({ timeMs }) => timeMs)),
  );
  const judgedMs = new Set(boundedMs);
  const warnings = new Set<string>();
  // Those that say most come first, since a variable that says less is read like another at the same stamps.
  for (const key of [...series.keys()].sort()) {
    const indices = series.get(key) ?? [];
    const members = indices.map((index) => settled[index]);
    const stampsMs = Float64Array.from(
      members.flatMap(({ times }) => times.filter(accepts).map(({ timeMs }) => timeMs)),
    ).sort();
    const timesMs = Array.from(stampsMs).filter((timeMs, i) => timeMs !== stampsMs[i - 1]);
    const hint = members[0].timeHint;
    const known = hint ? boundedMs : judgedMs;
    if (timesMs.every((timeMs) => !hint?.length && known.has(timeMs))) continue;
    const { length, stamps, warning } = readStamps(timesMs, members, choice);
    if (warning) warnings.add(warning);
    if (hint || length) for (const timeMs of timesMs) judgedMs.add(timeMs);
    if (!length) continue;
    for (const index of indices) {
      const times = settled[index].times.map((time) => ({ ...time, bounds: boundsOf(time.timeMs, length, stamps) }));
      settled[index] = { ...settled[index], times };
    }
    for (const timeMs of timesMs) boundedMs.add(timeMs);
  }
  return { fields: settled, warnings: [...warnings] };
}
