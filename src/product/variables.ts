// The name, unit and description of every variable of a product.
import type { Statistic } from "../climatology/statistics.js";
import type { OutputAttributes } from "../containers/dataset.js";
import { QUANTITIES, type Quantity } from "../physics/quantities.js";

interface Description {
  /** `%` stands for the quantity. */
  title: string;
  meaning: string;
  /** ISO 19115, as ACDD asks. */
  content: "physicalMeasurement" | "modelResult" | "qualityInformation" | "auxiliaryInformation";
  method?: string;
  /** The mean by which it is divided to give its form in percent. */
  relativeTo?: Statistic;
}

const ERROR = "qualityInformation";

const STATISTICS: Record<Statistic, Description> = {
  mean: {
    title: "%",
    meaning: "Unweighted mean of the measured profiles.",
    content: "physicalMeasurement",
    method: "mean",
  },
  stddev: {
    title: "standard deviation of %",
    meaning: "Standard deviation (n - 1) of the measured profiles.",
    content: "physicalMeasurement",
    method: "standard_deviation",
  },
  count: { title: "number of % values", meaning: "Profiles with a measured value.", content: "auxiliaryInformation" },
  paired_count: {
    title: "number of paired % values",
    meaning: "Profiles with both a measured and a co-located value.",
    content: "auxiliaryInformation",
  },
  collocated: {
    title: "co-located reference %",
    meaning: "Mean of the reference at the times and places of the paired profiles.",
    content: "modelResult",
    method: "mean",
  },
  reference: {
    title: "full-field reference %",
    meaning: "Area-weighted mean of the reference over the whole bin and period.",
    content: "modelResult",
    method: "mean",
  },
  sampling_error: {
    title: "sampling error of %",
    meaning: "Co-located minus full-field reference.",
    content: ERROR,
    relativeTo: "reference",
  },
  bias: {
    title: "measurement bias of %",
    meaning: "Mean of measured minus co-located reference.",
    content: ERROR,
    relativeTo: "collocated",
  },
  random_error: {
    title: "random error of one % profile",
    meaning: "Standard deviation (n - 1) of measured minus co-located reference.",
    content: ERROR,
    relativeTo: "collocated",
  },
  standard_error: {
    title: "random error of the mean %",
    meaning: "Random error over the square root of the paired count.",
    content: ERROR,
    relativeTo: "collocated",
  },
  total_error: {
    title: "total error of %",
    meaning: "Sampling error plus bias, with its sign.",
    content: ERROR,
    relativeTo: "reference",
  },
  corrected: {
    title: "sampling-corrected %",
    meaning: "Measured mean minus sampling error.",
    content: "physicalMeasurement",
    method: "mean",
  },
};

export interface ProductVariable {
  name: string;
  /** An index into `QUANTITIES`. */
  quantity: number;
  statistic: Statistic;
  /** Set for a form in percent. */
  relativeTo?: Statistic;
  isCount: boolean;
  attributes: OutputAttributes;
}

function formsOf(
  { name: base, label, units, definition, logarithmic }: Quantity,
  quantity: number,
  statistic: Statistic,
): ProductVariable[] {
  const { title, meaning, content, method, relativeTo } = STATISTICS[statistic];
  const name = statistic === "mean" ? base : `${base}_${statistic}`;
  const isCount = statistic === "count" || statistic === "paired_count";
  const longName = title.replace("%", label);
  const common = { coverage_content_type: content, ...(!isCount && { _FillValue: Float32Array.of(Number.NaN) }) };
  const attributes = {
    // UDUNITS has no N-units, so the long name carries them.
    long_name: units === "1" && !isCount ? `${longName} (N-units)` : longName,
    ...(isCount && { standard_name: "number_of_observations" }),
    units: isCount ? "1" : units,
    ...(method && { cell_methods: `area: time: ${method}` }),
    comment: statistic === "mean" ? `${meaning} ${definition}` : meaning,
    ...(statistic === "mean" && { ancillary_variables: `${base}_count ${base}_stddev` }),
    ...common,
  };
  const absolute = { name, quantity, statistic, isCount, attributes };
  if (!logarithmic || !relativeTo) return [absolute];
  const comment = `${meaning} In percent of ${base}_${relativeTo}.`;
  const inPercent = { long_name: `relative ${longName}`, units: "percent", comment, ...common };
  return [absolute, { ...absolute, name: `${name}_relative`, relativeTo, attributes: inPercent }];
}

export const PRODUCT_VARIABLES: readonly ProductVariable[] = QUANTITIES.flatMap((quantity, index) =>
  (Object.keys(STATISTICS) as Statistic[]).flatMap((statistic) => formsOf(quantity, index, statistic)),
);
