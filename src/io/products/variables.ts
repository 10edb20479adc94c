// The name, unit and description of every variable of a product.

import type { Weighting } from "../../science/climatology/accumulator.js";
import type { Statistic } from "../../science/climatology/error-budget.js";
import type { GriddedQuantity, VerticalAxis } from "../../science/physics/gridded-quantities.js";
import type { OutputAttributes } from "../containers/dataset.js";
import { OBS4MIPS_NAMES } from "./obs4mips.js";

interface Description {
  /** `%` stands for the quantity. */
  title: string;
  meaning: string;
  /** ISO 19115, as ACDD asks. */
  content: "physicalMeasurement" | "modelResult" | "qualityInformation" | "auxiliaryInformation";
  method?: string;
  /** If it is not the quantity's. */
  units?: string;
  /** The mean by which it is divided to give its form in percent. */
  relativeTo?: Statistic;
  /** The statistics that say how good it is (CF 3.4). */
  ancillaries?: Statistic[];
}

const ERROR = "qualityInformation";

const STATISTICS: Record<Statistic, Description> = {
  mean: {
    title: "%",
    meaning: "Unweighted mean of the measured profiles.",
    content: "physicalMeasurement",
    method: "mean",
    ancillaries: [
      "count",
      "effective_count",
      "stddev",
      "sampling_error",
      "bias",
      "random_error",
      "standard_error",
      "total_error",
    ],
  },
  stddev: {
    title: "standard deviation of %",
    meaning: "Standard deviation (n - 1) of the measured profiles.",
    content: "physicalMeasurement",
    method: "standard_deviation",
  },
  count: { title: "number of % values", meaning: "Profiles with a measured value.", content: "auxiliaryInformation" },
  effective_count: {
    title: "effective number of % values",
    meaning: "(sum w)^2 / sum w^2 of the measured values: the count that goes with the weighted mean's error.",
    content: "auxiliaryInformation",
    units: "1",
  },
  time_coverage: {
    title: "time coverage of %",
    meaning: "Share of the period in which the cell has its values, judged by thirds of months.",
    content: ERROR,
    units: "1",
  },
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
    meaning: "Measured mean of the paired profiles minus their sampling error.",
    content: "physicalMeasurement",
    ancillaries: [
      "paired_count",
      "standard_error",
      "uncertainty",
      "statistical_uncertainty",
      "sampling_uncertainty",
      "systematic_uncertainty",
    ],
    method: "mean",
  },
  resolution_error: {
    title: "resolution error of %",
    meaning: "Mean of measured minus measured thinned to the reference's levels: what the reference cannot resolve.",
    content: ERROR,
  },
  bias_matched: {
    title: "bias of % at the reference's resolution",
    meaning: "Mean of measured, thinned to the reference's levels, minus co-located reference.",
    content: ERROR,
  },
  uncertainty: {
    title: "uncertainty of the sampling-corrected %",
    meaning:
      "One standard uncertainty: the root of the summed squares of its statistical, sampling and systematic parts.",
    content: ERROR,
    relativeTo: "corrected",
  },
  statistical_uncertainty: {
    title: "statistical uncertainty of the sampling-corrected %",
    meaning: "The random error of the mean, and at least what the profiles' own stated uncertainties give.",
    content: ERROR,
    relativeTo: "corrected",
  },
  sampling_uncertainty: {
    title: "residual sampling uncertainty of the sampling-corrected %",
    meaning: "A stated fraction of the size of the sampling error, or of its usual size if that is larger.",
    content: ERROR,
    relativeTo: "corrected",
  },
  systematic_uncertainty: {
    title: "systematic uncertainty of the sampling-corrected %",
    meaning: "Stated, not estimated from the data. It does not shrink on averaging.",
    content: ERROR,
    relativeTo: "corrected",
  },
};

export interface ProductVariable {
  name: string;
  statistic: Statistic;
  /** Set for a form in percent. */
  relativeTo?: Statistic;
  isCount: boolean;
  attributes: OutputAttributes;
}

/** What a variable's name and description depend on, beside its quantity. */
export interface Wording {
  axis?: VerticalAxis;
  weighting?: Weighting;
  convention?: "obs4MIPs";
  /** The statistics that the product has. */
  held?: readonly Statistic[];
}

const LATITUDE_WORDS = {
  none: "",
  cosine: "by the cosine of latitude",
  "sub-bands": "by the areas of the two halves of the band",
};

function meaningOf(statistic: Statistic, weighting: Weighting | undefined): string {
  const { meaning } = STATISTICS[statistic];
  const ways = [
    LATITUDE_WORDS[weighting?.latitudeWeights ?? "none"],
    weighting?.equalMonths && "to give each month the same share",
  ].filter(Boolean);
  if (ways.length === 0) return meaning;
  if (statistic === "mean")
    return `Mean of the measured profiles, weighted ${ways.join(" and ")}. All statistics take these weights.`;
  return meaning
    .replace("(n - 1)", "(weighted)")
    .replace("the paired count", "the effective count, (sum w)^2 / sum w^2");
}

function formsOf(
  quantity: GriddedQuantity,
  statistic: Statistic,
  { axis, weighting, convention, held }: Wording,
): ProductVariable[] {
  const renamed = convention && OBS4MIPS_NAMES[quantity.name];
  const { label, definition, standardName, relative, dry } = quantity;
  const [base, units] = [renamed?.name ?? quantity.name, renamed?.units ?? quantity.units];
  const { title, content, method, relativeTo, units: ownUnits } = STATISTICS[statistic];
  const meaning = meaningOf(statistic, weighting);
  const name = statistic === "mean" ? base : `${base}_${statistic}`;
  const isCount = statistic === "count" || statistic === "paired_count";
  const longName = (statistic === "mean" && renamed?.label) || title.replace("%", label);
  const levels = axis === "plev" && dry && !quantity.column ? " Its levels are those of dry pressure." : "";
  const common = { coverage_content_type: content, ...(!isCount && { _FillValue: Float32Array.of(Number.NaN) }) };
  const ancillaries = STATISTICS[statistic].ancillaries?.filter((other) => !held || held.includes(other));
  const attributes = {
    // UDUNITS has no N-units, so the long name carries them.
    long_name: base === "refractivity" && !isCount && !ownUnits ? `${longName} (N-units)` : longName,
    ...(isCount && { standard_name: "number_of_observations" }),
    ...(statistic === "mean" && standardName && { standard_name: standardName }),
    units: isCount ? "1" : (ownUnits ?? units),
    ...(method && { cell_methods: `area: time: ${method}` }),
    comment: statistic === "mean" ? `${meaning} ${definition}${levels}` : meaning,
    ...(ancillaries && { ancillary_variables: ancillaries.map((other) => `${base}_${other}`).join(" ") }),
    ...common,
  };
  const absolute = { name, statistic, isCount, attributes };
  if (!relative || !relativeTo) return [absolute];
  const comment = `${meaning} In percent of ${base}_${relativeTo}.`;
  const inPercent = { long_name: `relative ${longName}`, units: "percent", comment, ...common };
  return [absolute, { ...absolute, name: `${name}_relative`, relativeTo, attributes: inPercent }];
}

export function variablesOf(quantity: GriddedQuantity, wording: Wording = {}): ProductVariable[] {
  return (Object.keys(STATISTICS) as Statistic[]).flatMap((statistic) => formsOf(quantity, statistic, wording));
}
