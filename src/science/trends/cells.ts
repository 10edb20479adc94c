// The annual cycle, anomalies and trend of each cell of a record.
import { fitterFor, type Model } from "./fit.js";
import type { Series, Timeline } from "./timeline.js";

/** Each list of lists is by term or month first. NaN where a cell has no fit. */
export interface Fits {
  cycle: Float64Array[];
  coefficients: Float64Array[];
  errors: Float64Array[];
  correlation: Float64Array;
  /** The values in the trend, or 0 where there is none. */
  count: Float64Array;
}

export function emptyFits({ perYear, regressors }: Model, cells: number): Fits {
  const lists = (length: number): Float64Array[] =>
    Array.from({ length }, () => new Float64Array(cells).fill(Number.NaN));
  const terms = 1 + regressors.length;
  const [correlation] = lists(1);
  return {
    cycle: lists(perYear),
    coefficients: lists(terms),
    errors: lists(terms),
    correlation,
    count: new Float64Array(cells),
  };
}

export function listsOf({ cycle, coefficients, errors, correlation, count }: Fits): Float64Array[] {
  return [...cycle, ...coefficients, ...errors, correlation, count];
}

/** A trend stands under the record's dates only if a third of the first and of the last quarter of the products is in it. */
export function spansRecord({ members }: Timeline): (series: ArrayLike<number>) => boolean {
  const present = [...members.keys()].filter((step) => members[step] >= 0);
  const quarter = Math.ceil(present.length / 4);
  const ends = [present.slice(0, quarter), present.slice(-quarter)];
  return (series) => ends.every((steps) => 3 * steps.filter((step) => Number.isFinite(series[step])).length >= quarter);
}

/** `steps` holds the cells' values at each step. A cell whose values do not span the record gets only its annual cycle. */
export function fitCells(steps: Float32Array[], model: Model, timeline: Timeline): Fits {
  const [fitOf, spans] = [fitterFor(model, steps.length), spansRecord(timeline)];
  const fits = emptyFits(model, steps[0].length);
  const lists = listsOf(fits);
  for (let cell = 0; cell < steps[0].length; cell++) {
    const series = steps.map((values) => values[cell]);
    const fit = fitOf(series);
    if (!fit) continue;
    const trend = spans(series) ? [...fit.coefficients, ...fit.errors, fit.correlation, fit.count] : [];
    for (const [i, number] of [...fit.cycle, ...trend].entries()) lists[i][cell] = number;
  }
  return fits;
}

/** The mean over the year of each cell's annual cycle. */
export function meanOfCycle(cycle: Float64Array[]): Float64Array {
  return cycle[0].map((_, cell) => {
    const known = cycle.map((values) => values[cell]).filter(Number.isFinite);
    return known.reduce((sum, value) => sum + value, 0) / known.length;
  });
}

/** The plain mean of each month or season over the steps of a base period. */
export function baseCycle(series: Series, base: number[], perYear: number): Float64Array[] {
  return Array.from({ length: perYear }, (_, phase) => {
    const years = base.filter((step) => step % perYear === phase).map(series);
    return Float64Array.from(years[0] ?? series(0).fill(Number.NaN), (_, cell) => {
      const known = years.map((values) => values[cell]).filter(Number.isFinite);
      return known.reduce((sum, value) => sum + value, 0) / known.length;
    });
  });
}

/** The values less their annual cycle, in percent of `level` if that is given. */
export function anomaliesOf(series: Series, cycle: Float64Array[], level?: Float64Array): Series {
  return (step) => {
    const usual = cycle[step % cycle.length];
    return series(step).map((value, cell) => (value - usual[cell]) * (level ? 100 / level[cell] : 1));
  };
}

export function partialTrendsWarning(quantity: string, { cycle, count }: Fits): string[] {
  const partial = meanOfCycle(cycle).filter((level, cell) => Number.isFinite(level) && count[cell] === 0).length;
  if (partial === 0) return [];
  return [
    `${quantity} lacks the start or the end of the record in ${partial} of its cells, which get anomalies but no trend. For theirs, give only the products of their years.`,
  ];
}
