// What goes into a record: which products, which mean of each quantity, and whether that is enough for a trend.
import { fileError } from "../../base/errors.js";
import type { Period } from "../../base/period.js";
import { isoDate } from "../../base/time.js";
import { counted, someOf } from "../../base/words.js";
import { COMPARED } from "./estimate.js";
import { FEWEST_YEARS, fitterFor, LEAST_FREEDOM, type Model } from "./fit.js";
import { builtOn, checkOneGrid, differingSettings, type Header, type Mean } from "./header.js";
import { meansAmong } from "./names.js";
import { baseSteps, type Timeline, timelineOf } from "./timeline.js";

export interface Regressor {
  /** As it goes into the names of variables. */
  name: string;
  /** For each step of the record, with NaN in its gaps. */
  values: number[];
}

export interface Choices {
  grid?: string;
  mean?: Mean;
  base?: Period;
  autocorrelation?: boolean;
}

export interface Plan {
  headers: Header[];
  timeline: Timeline;
  /** By quantity. */
  means: Map<string, Mean>;
  /** The variables that are joined as they are. */
  joined: string[];
  regressors: Regressor[];
  model: Model;
  /** The period whose mean annual cycle the anomalies depart from, if that is not the fitted one. */
  base?: { name: string; steps: number[] };
  warnings: string[];
}

/** With these, a record can be compared as its products are. */
const JOINED = [...COMPARED, "_sampling_error"];
const TRUSTED_YEARS = 10;

/** A change from one kind of mean to the other would pass for a change of climate. */
function meanFor(quantity: string, headers: Header[], wanted: Mean | undefined): Mean {
  const holders = headers.filter(({ names }) => names.includes(quantity));
  const without = holders.filter(({ names }) => !names.includes(`${quantity}_corrected`));
  if (wanted === "measured" || (wanted === undefined && without.length === holders.length)) return "measured";
  if (without.length === 0) return "corrected";
  throw fileError(
    without.map(({ path }) => path),
    `${quantity} is not corrected for sampling here${wanted ? "" : ", but it is in the other products"}. ` +
      "Build with --reference, or give --mean measured",
  );
}

/** Whether a cell with a value in every product would get a trend. */
export function canFit({ members }: Timeline, model: Model): boolean {
  return fitterFor(model, members.length)(members.map((member) => (member < 0 ? Number.NaN : 0))) !== undefined;
}

export function modelFor({ members, perYear }: Timeline, autocorrelation = true): Model {
  return { perYear, regressors: [], autocorrelation, fewestValues: members.filter((member) => member >= 0).length / 2 };
}

function checkLength(headers: Header[], timeline: Timeline): void {
  if (canFit(timeline, modelFor(timeline))) return;
  const { steps, unit, perYear } = timeline;
  const span = `from ${isoDate(steps[0].startMs)} to ${isoDate(steps[steps.length - 1].endMs - 1)}`;
  throw fileError(
    headers.map(({ path }) => path),
    `a record of ${counted(headers.length, unit)} ${span} is too short for a trend. Give at least ${FEWEST_YEARS} years, ` +
      `and ${LEAST_FREEDOM} more ${unit}s than the ${perYear === 1 ? "mean" : "annual cycle"} and the trend take`,
  );
}

export function recordCautions(headers: Header[], { steps, perYear }: Timeline, quantities: string[]): string[] {
  const settings = differingSettings(headers);
  const partial = headers.filter(({ attributes }) => Number(attributes.reference_coverage ?? 1) < 0.9);
  const simulated = headers.filter((header) => header.simulated).length;
  const rare = quantities.filter((quantity) => headers.some(({ names }) => !names.includes(quantity)));
  return [
    steps.length < TRUSTED_YEARS * perYear &&
      `The record is shorter than ${TRUSTED_YEARS} years, so its trends show natural variability more than climate change.`,
    settings.length > 0 &&
      `The products were built with different settings (${settings.join(", ")}), which can make a false step.`,
    partial.length > 0 && `The reference covers only part of ${someOf(partial.map(({ periodName }) => periodName))}.`,
    simulated > 0 &&
      simulated < headers.length &&
      `${simulated} of the ${headers.length} products are simulated, and the others are not.`,
    rare.length > 0 && `Only some of the products have ${someOf(rare)}. The others count as gaps.`,
  ].filter((warning) => warning !== false);
}

export function planRecord(found: Header[], choices: Choices): Plan {
  const chosen = builtOn(found, choices.grid);
  checkOneGrid(chosen, "Give products of one grid, or choose one with --grid");
  timelineOf(chosen);
  // A season with one of its months missing would bring the annual cycle into the anomalies.
  const partial = chosen.filter(({ attributes }) => /^(\d+) of (?!\1$)/.test(String(attributes.months_with_profiles)));
  const whole = chosen.filter((header) => !partial.includes(header));
  const periods = someOf(partial.map(({ periodName }) => periodName));
  if (whole.length === 0)
    throw fileError(chosen[0].path, `some months of ${periods} have no profiles. Build with --period months`);
  const headers = whole.toSorted((a, b) => a.times[0].startMs - b.times[0].startMs);
  const timeline = timelineOf(headers);
  const names = [...new Set(headers.flatMap((header) => header.names))];
  const quantities = meansAmong(names);
  checkLength(headers, timeline);
  const warnings = [
    ...(partial.length > 0 ? [`Left out, because some of their months have no profiles: ${periods}.`] : []),
    ...recordCautions(headers, timeline, quantities),
  ];
  const { base } = choices;
  return {
    headers,
    timeline,
    means: new Map(quantities.map((quantity) => [quantity, meanFor(quantity, headers, choices.mean)])),
    joined: quantities
      .flatMap((quantity) => JOINED.map((ending) => quantity + ending))
      .filter((name) => names.includes(name)),
    regressors: [],
    model: modelFor(timeline, choices.autocorrelation),
    base: base && { name: base.name, steps: baseSteps(base, timeline, (warning) => warnings.push(warning)) },
    warnings,
  };
}

/** `table` is the file that they come from. */
export function withRegressors(plan: Plan, regressors: Regressor[], table: string): Plan {
  const modelWith = (terms: Regressor[]): Model => ({ ...plan.model, regressors: terms.map(({ values }) => values) });
  const culprit = regressors.find((_, i) => !canFit(plan.timeline, modelWith(regressors.slice(0, i + 1))));
  if (!culprit) return { ...plan, regressors, model: modelWith(regressors) };
  throw fileError(
    table,
    `in this record ${culprit.name} cannot be told from the annual cycle, the trend and the columns before it. ` +
      "Remove it, or give a longer record",
  );
}
