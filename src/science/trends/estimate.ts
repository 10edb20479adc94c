// One side of a difference: a product's mean with the uncertainty that the other side does not share, or a model's.
import type { Product } from "../climatology/product.js";
import { type Header, type Mean, settingsOf, sourceOf } from "./header.js";

export interface Estimate {
  values: Float32Array;
  /** Before the correction for sampling. A model's are its values. */
  measured: Float32Array;
  /** One standard deviation each. The first is independent from profile to profile; the second is the weather's. */
  statistical?: Float32Array;
  sampling?: Float32Array;
  systematic?: Float32Array;
  /** What the first two are. */
  words?: string;
  counts?: Float32Array;
  /** Among several runs of models. */
  stddev?: Float32Array;
}

/** The endings of the variables that a comparison reads. */
export const COMPARED = [
  ...["", "_count", "_effective_count", "_time_coverage", "_corrected", "_stddev", "_standard_error", "_random_error"],
  ...["_uncertainty", "_statistical_uncertainty", "_sampling_uncertainty", "_systematic_uncertainty"],
];

function isWeighted(product: Pick<Product, "attributes">): boolean {
  const { equal_months: equalMonths, latitude_weights: latitudeWeights = "none" } = settingsOf(product);
  return Boolean(equalMonths) || latitudeWeights !== "none";
}

/** Whether a product is weighted and holds nothing that tells its effective count, as those of early releases. */
export function lacksEffectiveCount(header: Header, quantity: string): boolean {
  return (
    isWeighted(header) &&
    !["effective_count", "standard_error"].some((name) => header.names.includes(`${quantity}_${name}`))
  );
}

/** The n for which a standard error is σ / √n. With weights w it is (Σw)² / Σw², and less than the count. */
export function effectiveCount(count: number, randomError: number, standardError: number): number {
  const implied = (randomError / standardError) ** 2;
  // Rounding to single precision must not make a plain count less than itself.
  return implied < count * (1 - 1e-5) ? implied : count;
}

/** With `sameProfiles`, both sides have the same sampling, which cancels. */
export function estimateOf(product: Product, quantity: string, mean: Mean, sameProfiles: boolean): Estimate {
  const field = (ending: string): Float32Array | undefined => product.fields.get(quantity + ending)?.values;
  const [statistical, sampling, systematic, whole] = ["_statistical", "_sampling", "_systematic", ""].map((part) =>
    field(`${part}_uncertainty`),
  );
  const [standardError, randomError, stddev, counts, effective] = [
    "_standard_error",
    "_random_error",
    "_stddev",
    "_count",
    "_effective_count",
  ].map(field);
  const [values, measured] = [sourceOf("", mean), ""].map(field) as Float32Array[];
  const own = (words: string, parts: Partial<Estimate>): Estimate => ({
    values,
    measured,
    systematic,
    counts,
    words,
    ...parts,
  });

  if (sameProfiles && statistical) return own("statistical uncertainty", { statistical });
  if (mean === "corrected" && statistical && sampling)
    return own("statistical and residual sampling uncertainty", { statistical, sampling });
  if (mean === "corrected" && whole && !sameProfiles) return own("whole uncertainty", { sampling: whole });
  if ((mean === "corrected" || sameProfiles) && standardError)
    return own("standard error", { statistical: standardError });
  // A measured mean keeps the weather that its profiles happened to meet, which is in their scatter s. With weights w its
  // error is s / √n for n = (Σw)² / Σw². Where n is not stored, the standard error holds that of the paired values.
  const paired = isWeighted(product) && standardError && randomError;
  const sizes =
    effective ??
    counts?.map((count, cell) => (paired ? effectiveCount(count, randomError[cell], standardError[cell]) : count));
  return own(`standard deviation over the root of the ${effective || paired ? "effective " : ""}count`, {
    statistical: values.map((_, cell) => (stddev && sizes ? stddev[cell] / Math.sqrt(sizes[cell]) : Number.NaN)),
  });
}

export const meanOf = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;

/** With n − 1. */
export function stddevOf(values: number[]): number {
  const mean = meanOf(values);
  return Math.sqrt(values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / (values.length - 1));
}

/** Every run counts equally, and a cell that one of them lacks is missing. */
export function modelEstimate(runs: Float32Array[]): Estimate {
  const among = (statistic: (values: number[]) => number): Float32Array =>
    runs[0].map((_, cell) => statistic(runs.map((values) => values[cell])));
  const values = among(meanOf);
  return { values, measured: values, stddev: runs.length > 1 ? among(stddevOf) : undefined };
}
