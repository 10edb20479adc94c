import type { Accumulator } from "./accumulator.js";

export type Statistic =
  | "mean"
  | "stddev"
  | "count"
  | "paired_count"
  | "collocated"
  | "reference"
  | "sampling_error"
  | "bias"
  | "random_error"
  | "standard_error"
  | "total_error"
  | "corrected";

/** Each in the accumulator's order of cells. Without a reference there are only the first three. */
export type Statistics = Partial<Record<Statistic, Float64Array>>;

export function finalize(accumulator: Accumulator, reference: Float64Array | undefined, minCount: number): Statistics {
  const { measured, difference } = accumulator;
  const mean = measured.mean(minCount);
  const own = { mean, stddev: measured.standardDeviation(minCount), count: measured.count };
  if (!reference) return own;
  const collocated = accumulator.collocated.mean(minCount);
  const sampling = collocated.map((value, cell) => value - reference[cell]);
  const bias = difference.mean(minCount);
  const random = difference.standardDeviation(minCount);
  return {
    ...own,
    paired_count: difference.count,
    collocated,
    reference,
    sampling_error: sampling,
    bias,
    random_error: random,
    standard_error: random.map((value, cell) => value / Math.sqrt(difference.count[cell])),
    total_error: sampling.map((value, cell) => value + bias[cell]),
    corrected: mean.map((value, cell) => value - sampling[cell]),
  };
}
