import type { Accumulator } from "./accumulator.js";

export type Statistic =
  | "mean"
  | "stddev"
  | "count"
  | "time_coverage"
  | "effective_count"
  | "paired_count"
  | "collocated"
  | "reference"
  | "sampling_error"
  | "bias"
  | "random_error"
  | "standard_error"
  | "total_error"
  | "corrected"
  | "resolution_error"
  | "bias_matched"
  | "uncertainty"
  | "statistical_uncertainty"
  | "sampling_uncertainty"
  | "systematic_uncertainty";

/** Each by bin, then cell of the accumulator. Without a reference there are only the first three. */
export type Statistics = Partial<Record<Statistic, Float64Array>>;

function combine(a: Float64Array, b: Float64Array, sign: number): Float64Array {
  const result = new Float64Array(a.length);
  for (let cell = 0; cell < a.length; cell++) result[cell] = a[cell] + sign * b[cell];
  return result;
}

export function finalize(accumulator: Accumulator, reference: Float64Array | undefined, minCount: number): Statistics {
  const { measured, collocated: samples, difference, unresolved, matched } = accumulator.byBin();
  const mean = measured.mean(minCount);
  const own = {
    mean,
    stddev: measured.standardDeviation(minCount),
    count: measured.count,
    ...(measured.weighted && { effective_count: measured.effectiveCount() }),
  };
  if (!reference) return own;
  const collocated = samples.mean(minCount);
  const sampling = combine(collocated, reference, -1);
  const bias = difference.mean(minCount);
  // The sampling error is that of the paired profiles, so it is taken from their mean alone.
  const pairedMean = mean.map((value, cell) =>
    measured.count[cell] === difference.count[cell] ? value : collocated[cell] + bias[cell],
  );
  return {
    ...own,
    paired_count: difference.count,
    collocated,
    reference,
    sampling_error: sampling,
    bias,
    random_error: difference.standardDeviation(minCount),
    standard_error: difference.standardError(minCount),
    total_error: combine(sampling, bias, 1),
    corrected: combine(pairedMean, sampling, -1),
    ...(matched.count.length > 0 && {
      resolution_error: unresolved.mean(minCount),
      bias_matched: matched.mean(minCount),
    }),
  };
}
