// What goes into a record: which products, which mean of each quantity, and whether that is enough for a trend.
import { fileError } from "../../base/errors.js";
import { isoDate } from "../../base/time.js";
import { counted, someOf } from "../../base/words.js";
import { checkSameGrid, differingSettings, type Header, isDerived } from "../../io/records/header.js";
import { type Regressor, readRegressors } from "../../io/records/regressors.js";
import { FEWEST_YEARS, fitterFor, LEAST_FREEDOM, type Model } from "./fit.js";
import { meansAmong } from "./names.js";
import { type Timeline, timelineOf } from "./timeline.js";

export type Mean = "corrected" | "measured";

export interface Choices {
  grid?: string;
  mean?: Mean;
  regressors?: string;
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
  warnings: string[];
}

const JOINED = ["", "_count", "_corrected", "_sampling_error", "_uncertainty"];
const TRUSTED_YEARS = 10;

export const sourceOf = (quantity: string, mean: Mean): string =>
  mean === "corrected" ? `${quantity}_corrected` : quantity;

/** Passes over records and comparisons, which may lie in the same folder, and products on other grids. */
export function builtOn(found: Header[], grid: string | undefined): Header[] {
  const headers = found.filter((header) => !isDerived(header));
  if (headers.length === 0)
    throw fileError(found[0].path, "it is a record or a comparison. Give what champclim build wrote");
  const chosen = headers.filter(({ gridName }) => grid === undefined || gridName === grid);
  if (chosen.length > 0) return chosen;
  const grids = [...new Set(headers.map(({ gridName }) => gridName))];
  throw fileError(headers[0].path, `no product is on the grid ${grid}. Choose ${grids.join(" or ")}`);
}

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

function checkLength({ headers, timeline, regressors, model }: Omit<Plan, "warnings">, table = ""): void {
  const { steps, members, unit, perYear } = timeline;
  const present = members.map((member) => (member < 0 ? Number.NaN : 0));
  const fits = (terms: Regressor[]): boolean =>
    fitterFor({ ...model, regressors: terms.map(({ values }) => values) }, steps.length)(present) !== undefined;
  if (!fits([])) {
    const span = `from ${isoDate(steps[0].startMs)} to ${isoDate(steps[steps.length - 1].endMs - 1)}`;
    throw fileError(
      headers.map(({ path }) => path),
      `a record of ${counted(headers.length, unit)} ${span} is too short for a trend. Give at least ${FEWEST_YEARS} years, ` +
        `and ${LEAST_FREEDOM} more ${unit}s than the ${perYear === 1 ? "mean" : "annual cycle"} and the trend take`,
    );
  }
  const culprit = regressors.find((_, i) => !fits(regressors.slice(0, i + 1)));
  if (culprit) {
    throw fileError(
      table,
      `in this record ${culprit.name} cannot be told from the annual cycle, the trend and the columns before it. ` +
        "Remove it, or give a longer record",
    );
  }
}

function cautions(headers: Header[], { steps, perYear }: Timeline, quantities: string[]): string[] {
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
  // Each axis is checked against the first product that has it.
  const firsts = new Set(
    chosen.flatMap(({ axes }) => Object.keys(axes)).map((axis) => chosen.find(({ axes }) => axis in axes)),
  );
  for (const first of firsts) {
    for (const header of chosen)
      checkSameGrid(first as Header, header, "Give products of one grid, or choose one with --grid");
  }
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
  const regressors = choices.regressors === undefined ? [] : readRegressors(choices.regressors, timeline);
  const plan = {
    headers,
    timeline,
    means: new Map(quantities.map((quantity) => [quantity, meanFor(quantity, headers, choices.mean)])),
    joined: quantities
      .flatMap((quantity) => JOINED.map((ending) => quantity + ending))
      .filter((name) => names.includes(name)),
    regressors,
    model: {
      perYear: timeline.perYear,
      regressors: regressors.map(({ values }) => values),
      autocorrelation: choices.autocorrelation ?? true,
      fewestValues: headers.length / 2,
    },
  };
  checkLength(plan, choices.regressors);
  const leftOut = partial.length > 0 ? [`Left out, because some of their months have no profiles: ${periods}.`] : [];
  return { ...plan, warnings: [...leftOut, ...cautions(headers, timeline, quantities)] };
}
