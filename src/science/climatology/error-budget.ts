// The error budget: every field of a product, from the moments of one cell (a quantity, a bin and a level).
//
//   x   a measured value                    c   the reference at that profile's time and place (its pseudo-sample)
//   F   the reference's full-field mean     x̃   the measured profile, thinned to the reference's levels
//
// ⟨ ⟩ is the mean and s( ) the standard deviation, with the method's weights w. Wherever c appears, both are over the
// paired profiles: those that have x and c at the level. Every field but a count is in the units of its quantity.
import type { TimeSpan } from "../../base/time.js";
import { binsPerBand, type Grid } from "../grid/grid.js";
import type { Channel } from "../grid/layout.js";
import { type GriddedName, griddedQuantity } from "../physics/gridded-quantities.js";
import type { BinMoments } from "./accumulator.js";
import { systematicErrors, usualSamplingErrors } from "./usual-errors.js";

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

/** Each by bin, then cell of the accumulator. NaN marks a statistic of fewer than `minCount` values. */
export type Statistics = Partial<Record<Statistic, Float64Array>>;

function combine(a: Float64Array, b: Float64Array, sign: number): Float64Array {
  const result = new Float64Array(a.length);
  for (let cell = 0; cell < a.length; cell++) result[cell] = a[cell] + sign * b[cell];
  return result;
}

const plus = (a: Float64Array, b: Float64Array): Float64Array => combine(a, b, 1);
const minus = (a: Float64Array, b: Float64Array): Float64Array => combine(a, b, -1);

/** The errors of Gobiet (2005), section 7.2. Without `fullField` there is only what was measured. */
export function errorBudget(moments: BinMoments, fullField: Float64Array | undefined, minCount: number): Statistics {
  const { measured, difference, unresolved, matched } = moments;
  const mean = measured.mean(minCount);
  const own: Statistics = { mean, stddev: measured.standardDeviation(minCount), count: measured.count };
  // n_eff = (Σw)² / Σw², which is the count where the weights are equal.
  if (measured.weighted) own.effective_count = measured.effectiveCount();
  if (!fullField) return own;

  // Sampling error = ⟨c⟩ − F: what the profiles would get wrong by their times and places alone (7.2.1).
  const collocated = moments.collocated.mean(minCount);
  const samplingError = minus(collocated, fullField);

  // Bias = ⟨x − c⟩: the systematic difference from the reference, which holds the reference's own error too.
  const bias = difference.mean(minCount);

  // Random error = s(x − c), of one profile. Standard error = s(x − c) / √n_eff, of the mean.
  const randomError = difference.standardDeviation(minCount);
  const standardError = difference.standardError(minCount);

  // Total error = sampling error + bias = ⟨x⟩ − F, with its sign.
  const totalError = plus(samplingError, bias);

  // Corrected mean = ⟨x⟩ − sampling error. The latter is that of the paired profiles, so ⟨x⟩ is theirs too.
  const allPaired = (cell: number): boolean => measured.count[cell] === difference.count[cell];
  const pairedMean = mean.map((value, cell) => (allPaired(cell) ? value : collocated[cell] + bias[cell]));
  const corrected = minus(pairedMean, samplingError);

  // Resolution error = ⟨x − x̃⟩ and matched bias = ⟨x̃ − c⟩. Their sum is the bias of the profiles that have an x̃.
  const split = matched.count.length > 0 && {
    resolution_error: unresolved.mean(minCount),
    bias_matched: matched.mean(minCount),
  };

  return {
    ...own,
    paired_count: difference.count,
    collocated,
    reference: fullField,
    sampling_error: samplingError,
    bias,
    random_error: randomError,
    standard_error: standardError,
    total_error: totalError,
    corrected,
    ...split,
  };
}

export interface UncertaintyModel {
  /** The fraction of the estimated sampling error that is taken to remain after its subtraction. */
  residualSampling: number;
  /** Replaces a quantity's own stated value. */
  systematic: Partial<Record<GriddedName, number>>;
}

export const USUAL_UNCERTAINTY: UncertaintyModel = { residualSampling: 0.3, systematic: {} };

/**
 * Adds one standard uncertainty of the corrected mean, in the three parts of Scherllin-Pirscher et al. (2011), to
 * statistics whose cells are the levels of `channels`.
 */
export function withUncertainty(
  statistics: Statistics,
  { difference, stated: variances }: Pick<BinMoments, "difference" | "stated">,
  { channels, grid, period }: { channels: readonly Channel[]; grid: Grid; period: TimeSpan },
  model: UncertaintyModel,
): Statistics {
  const { corrected, standard_error: standardError, sampling_error: samplingError } = statistics;
  if (!corrected || !standardError || !samplingError) return statistics;

  // Statistical part = max(standard error, √(⟨u²⟩ / n_eff)), where profiles state their own uncertainty u. The scatter holds
  // u already, so the two do not add. But a few profiles may agree by chance.
  const [meanVariance, effectiveCount] = [variances.mean(1), difference.effectiveCount()];
  const statistical = standardError.map((error, cell) =>
    Math.max(error, Math.sqrt(meanVariance[cell] / effectiveCount[cell]) || 0),
  );

  const inPercent = channels.flatMap(({ quantity, levels }) => levels.map(() => griddedQuantity(quantity).relative));
  const width = inPercent.length;
  const inUnits = (sizes: number[], cell: number): number =>
    inPercent[cell % width] ? (sizes[cell % width] * Math.abs(corrected[cell])) / 100 : sizes[cell % width];

  // Sampling part = 0.3 × max(|sampling error|, its usual size): what remains after the subtraction. An estimate that
  // happens to be near zero is no better known than its neighbours, hence the floor.
  const usual = usualSamplingErrors(channels, grid, period);
  const floorOf = (cell: number): number => inUnits(usual[Math.floor(cell / width / binsPerBand(grid))], cell);
  const sampling = samplingError.map(
    (error, cell) => model.residualSampling * Math.max(Math.abs(error), floorOf(cell)),
  );

  // Systematic part: stated for each quantity and level. It does not shrink on averaging.
  const stated = systematicErrors(channels, model.systematic);
  const systematic = corrected.map((mean, cell) => (Number.isNaN(mean) ? mean : inUnits(stated, cell)));

  // Uncertainty = √(statistical² + sampling² + systematic²).
  const uncertainty = statistical.map((error, cell) =>
    Math.sqrt(error ** 2 + sampling[cell] ** 2 + systematic[cell] ** 2),
  );

  return {
    ...statistics,
    uncertainty,
    statistical_uncertainty: statistical,
    sampling_uncertainty: sampling,
    systematic_uncertainty: systematic,
  };
}
