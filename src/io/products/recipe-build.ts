// The options of `build` that a recipe may set.

import { ContentError } from "../../base/errors.js";
import { asNumber, asObject, asText } from "../../base/json.js";
import { parsePeriod } from "../../base/period.js";
import { LATITUDE_WEIGHTS, type LatitudeWeights } from "../../science/climatology/accumulator.js";
import { type UncertaintyModel, USUAL_UNCERTAINTY } from "../../science/climatology/error-budget.js";
import {
  GRIDDED_QUANTITIES,
  type GriddedName,
  QUANTITY_CHOICES,
  quantitiesNamed,
} from "../../science/physics/gridded-quantities.js";

export interface RecipeBuild {
  period?: string;
  grids?: string[];
  quantities?: GriddedName[];
  latitudeWeights?: LatitudeWeights;
  equalMonths?: boolean;
  uncertainty?: UncertaintyModel;
}

function asTexts(value: unknown, what: string): string[] {
  if (!Array.isArray(value) || value.length === 0)
    throw new ContentError(`${what} must be a list of one or more names`);
  return value.map((item) => asText(item, `a name in ${what}`));
}

function parseQuantities(value: unknown): GriddedName[] {
  const names = asTexts(value, "build.quantities");
  const unknown = names.find((name) => quantitiesNamed(name).length === 0);
  if (unknown !== undefined) throw new ContentError(`build.quantities has "${unknown}". Use ${QUANTITY_CHOICES}`);
  return [...new Set(names.flatMap(quantitiesNamed))];
}

function parseUncertainty(value: unknown): UncertaintyModel | undefined {
  if (typeof value === "boolean") return value ? USUAL_UNCERTAINTY : undefined;
  const model = asObject(value, "build.uncertainty", ["residual_sampling", "systematic"]);
  const stated = asObject(
    model.systematic ?? {},
    "systematic",
    GRIDDED_QUANTITIES.map(({ name }) => name),
  );
  return {
    residualSampling: asNumber(
      model.residual_sampling ?? USUAL_UNCERTAINTY.residualSampling,
      "residual_sampling",
      0,
      1,
    ),
    systematic: Object.fromEntries(
      Object.entries(stated).map(([name, size]) => [name, asNumber(size, `systematic.${name}`, 0, 10_000)]),
    ),
  };
}

function checkedPeriod(value: unknown): string {
  const text = asText(value, "build.period");
  try {
    parsePeriod(text);
    return text;
  } catch (error) {
    throw new ContentError(`build.period is "${text}". Write months, seasons, years, or a period such as JJA2003`, {
      cause: error,
    });
  }
}

export function parseRecipeBuild(value: unknown): RecipeBuild {
  const keys = ["period", "grids", "quantities", "latitude_weights", "equal_months", "uncertainty"];
  const {
    period,
    grids,
    quantities,
    latitude_weights: weights,
    equal_months: equalMonths,
    uncertainty,
  } = asObject(value, "build", keys);
  const latitudeWeights = LATITUDE_WEIGHTS.find((name) => name === weights);
  if (weights !== latitudeWeights)
    throw new ContentError(`build.latitude_weights is ${JSON.stringify(weights)}. Use ${LATITUDE_WEIGHTS.join(", ")}`);
  if (equalMonths !== undefined && typeof equalMonths !== "boolean")
    throw new ContentError("build.equal_months must be true or false");
  return {
    period: period === undefined ? undefined : checkedPeriod(period),
    grids: grids === undefined ? undefined : asTexts(grids, "build.grids"),
    quantities: quantities === undefined ? undefined : parseQuantities(quantities),
    latitudeWeights,
    equalMonths,
    uncertainty: parseUncertainty(uncertainty ?? false),
  };
}
