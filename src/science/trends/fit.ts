// One series as an annual cycle, a linear trend and optional regressors, fitted together by least squares.
import { dot } from "../../base/linear-algebra.js";
import { correlatedErrors, type Design } from "./autocorrelation.js";

export const FEWEST_YEARS = 3;
/** The values that must be left over after one for each fitted term. */
export const LEAST_FREEDOM = 6;
/** A value is significant at the 5 % level if it is more than this many standard errors from zero. */
export const SIGNIFICANT = 1.96;

export const isSignificant = (value: number, error: number): boolean => Math.abs(value) > SIGNIFICANT * error;

export interface Model {
  /** 12 for months, 4 for seasons, 1 for years. */
  perYear: number;
  /** Each has a value for every step at which a series has one. */
  regressors: ArrayLike<number>[];
  autocorrelation: boolean;
  /** A series with fewer values gets no fit. */
  fewestValues: number;
  /** Adds a last coefficient: the mean of the annual cycle. */
  withMean?: boolean;
}

export interface Fit {
  /** At the middle of the record, for the steps 0 to `perYear` − 1. NaN for one that has a value in under two years. */
  cycle: number[];
  /** The trend per decade, and then the response to one unit of each regressor. */
  coefficients: number[];
  errors: number[];
  /** Of the noise, from one step to the next. */
  correlation: number;
  count: number;
}

function subtract(from: Float64Array, factor: number, other: Float64Array): void {
  for (let i = 0; i < from.length; i++) from[i] -= factor * other[i];
}

/** Takes the mean of each group out of `values`, and returns those means. */
function centre(values: Float64Array, group: number[], sizes: number[]): number[] {
  const sums = sizes.map(() => 0);
  for (let i = 0; i < values.length; i++) sums[group[i]] += values[i];
  const means = sums.map((sum, g) => sum / sizes[g]);
  for (let i = 0; i < values.length; i++) values[i] -= means[group[i]];
  return means;
}

/** What is left of each column once all the others are taken out of it. */
function ownParts(columns: Float64Array[]): Float64Array[] {
  return columns.map((column, k) => {
    const basis = [...columns.filter((_, other) => other !== k), column].map((each) => each.slice());
    for (const [i, earlier] of basis.entries()) {
      for (const later of basis.slice(i + 1)) subtract(later, dot(later, earlier) / dot(earlier, earlier), earlier);
    }
    return basis[basis.length - 1];
  });
}

function meanOf(values: ArrayLike<number>): number {
  const known = Array.from(values).filter(Number.isFinite);
  return known.reduce((sum, value) => sum + value, 0) / known.length;
}

/**
 * Returns the fit of a series of `length` regular steps with NaN for its gaps. A series gets none if it is too short,
 * or if its terms cannot be told apart.
 */
export function fitterFor(model: Model, length: number): (series: ArrayLike<number>) => Fit | undefined {
  const { perYear } = model;
  const decades = Float64Array.from({ length }, (_, step) => step / perYear / 10);
  const terms = [decades, ...model.regressors].map((term) => {
    const mean = meanOf(term);
    return Float64Array.from(term, (value) => value - mean);
  });

  return (series) => {
    const years = new Array<number>(perYear).fill(0);
    for (let step = 0; step < length; step++) if (Number.isFinite(series[step])) years[step % perYear]++;
    // A month that is there only once is its own annual cycle, and says nothing of an anomaly.
    const phases = years.flatMap((count, phase) => (count > 1 ? phase : []));
    const groupOf = years.map((_, phase) => phases.indexOf(phase));
    const steps: number[] = [];
    for (let step = 0; step < length; step++) {
      if (Number.isFinite(series[step]) && groupOf[step % perYear] >= 0) steps.push(step);
    }
    const count = steps.length;
    const freedom = count - phases.length - terms.length;
    const span = steps[count - 1] - steps[0] + 1;
    if (count < model.fewestValues || freedom < LEAST_FREEDOM || span < FEWEST_YEARS * perYear) return undefined;

    const group = steps.map((step) => groupOf[step % perYear]);
    const sizes = phases.map((phase) => years[phase]);
    const present = (values: ArrayLike<number>): Float64Array => new Float64Array(steps.map((step) => values[step]));
    const [residuals, columns] = [present(series), terms.map(present)];
    const sizesBefore = columns.map((column) => dot(column, column));
    const means = centre(residuals, group, sizes);
    const columnMeans = columns.map((column) => centre(column, group, sizes));
    const weights = ownParts(columns);
    for (const [k, part] of weights.entries()) {
      const size = dot(part, part);
      if (!(size > 1e-6 * sizesBefore[k])) return undefined;
      for (let i = 0; i < count; i++) part[i] /= size;
    }
    const coefficients = weights.map((each) => dot(each, residuals));
    for (const [k, column] of columns.entries()) subtract(residuals, coefficients[k], column);

    const constants = means.map((mean, g) =>
      coefficients.reduce((rest, slope, k) => rest - slope * columnMeans[k][g], mean),
    );
    if (model.withMean) {
      const own = Float64Array.from(group, (g) => 1 / (sizes[g] * phases.length));
      for (const [k, each] of weights.entries()) subtract(own, meanOf(columnMeans[k]), each);
      weights.push(own);
      coefficients.push(meanOf(constants));
    }

    const squares = dot(residuals, residuals);
    const design: Design = { steps, group, groups: phases.length, columns };
    const noise =
      model.autocorrelation && squares > 0
        ? correlatedErrors(design, residuals, weights)
        : { errors: weights.map((each) => Math.sqrt((squares / freedom) * dot(each, each))), correlation: Number.NaN };
    const cycle = groupOf.map((g) => constants[g] ?? Number.NaN);
    return { cycle, coefficients, count, ...noise };
  };
}
