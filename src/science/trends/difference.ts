// One product minus another, with the uncertainty of the difference.

import { fileError } from "../../base/errors.js";
import type { OutputVariable } from "../../io/containers/dataset.js";
import { fieldAttributes, hasRelativeForm, singles, type Wording } from "../../io/records/metadata.js";
import type { Product, ProductField } from "../climatology/product.js";
import { SIGNIFICANT } from "./fit.js";
import { type Mean, sourceOf } from "./plan.js";

export interface Pairing {
  a: Product;
  b: Product;
  /** Both are made from the same occultations, so that their sampling is shared and cancels. */
  sameProfiles: boolean;
}

/** Over the cells of the core region that have a difference and an uncertainty. */
export interface Agreement {
  name: string;
  mean: "corrected" | "measured";
  /** That of the quantity, or percent. */
  units: string;
  cells: number;
  meanDifference: number;
  rmsDifference: number;
  /** Of the measured means, where the corrected ones were compared. */
  rmsUncorrected?: number;
  /** The fraction whose difference is not significant. 0.95 is what chance alone gives. */
  agreeing: number;
}

export interface Difference {
  variables: OutputVariable[];
  agreement: Agreement;
}

/** The endings of the variables that a comparison reads. */
export const COMPARED =
  /^(|_count|_stddev|_corrected|_standard_error|(_statistical|_sampling|_systematic)?_uncertainty)$/;

/** From 10 to 30 km, and about the same in pressure. */
const CORE: Record<string, [number, number]> = {
  altitude: [10_000, 30_000],
  impact_altitude: [10_000, 30_000],
  plev: [1000, 25_000],
};

export function inCore({ axes }: Product, { dimensions, values }: ProductField): (cell: number) => boolean {
  const axis = dimensions.find((name) => name in CORE);
  if (!axis) return () => true;
  const inside = axes[axis].map((level) => level >= CORE[axis][0] && level <= CORE[axis][1]);
  return (cell) => inside[Math.floor((cell * inside.length) / values.length)];
}

/** The part of a mean's uncertainty that the other product does not share, and what that is in words. */
function ownUncertainty(
  product: Product,
  quantity: string,
  mean: Mean,
  sameProfiles: boolean,
): [(cell: number) => number, string] {
  const field = (ending: string): Float32Array | undefined => product.fields.get(quantity + ending)?.values;
  const [statistical, sampling, whole] = ["_statistical", "_sampling", ""].map((part) => field(`${part}_uncertainty`));
  const [standardError, stddev, count] = ["_standard_error", "_stddev", "_count"].map(field);
  if (sameProfiles && statistical) return [(cell) => statistical[cell], "statistical uncertainty"];
  if (mean === "corrected" && statistical && sampling) {
    return [(cell) => Math.hypot(statistical[cell], sampling[cell]), "statistical and residual sampling uncertainty"];
  }
  if (mean === "corrected" && whole && !sameProfiles) return [(cell) => whole[cell], "whole uncertainty"];
  if ((mean === "corrected" || sameProfiles) && standardError) return [(cell) => standardError[cell], "standard error"];
  // A measured mean keeps the weather that its profiles happened to meet, which is in their scatter.
  return [
    (cell) => (stddev && count ? stddev[cell] / Math.sqrt(count[cell]) : Number.NaN),
    "standard deviation over the root of the count",
  ];
}

export function differenceOf(pairing: Pairing, quantity: string, mean: Mean): Difference {
  const { a, b, sameProfiles } = pairing;
  const both = (name: string): Float32Array[] =>
    [a, b].flatMap(({ fields }) => (fields.has(name) ? [(fields.get(name) as ProductField).values] : []));
  const [field, other] = [a, b].map(({ fields }) => fields.get(quantity) as ProductField);
  if (`${field.dimensions} ${field.attributes.units}` !== `${other.dimensions} ${other.attributes.units}`) {
    throw fileError(
      [a.path, b.path],
      `${quantity} differs in its axes or its unit. Give the products as build wrote them`,
    );
  }
  const { dimensions, values } = field;
  const [[first, second], measured] = [both(sourceOf(quantity, mean)), both(quantity)];
  const [counts, systematic] = [both(`${quantity}_count`), both(`${quantity}_systematic_uncertainty`)];
  const [[ofA, wordsA], [ofB, wordsB]] = [a, b].map((product) => ownUncertainty(product, quantity, mean, sameProfiles));
  const kind = mean === "corrected" ? "sampling-corrected" : "measured";
  const parts = wordsA === wordsB ? `each product's ${wordsA}` : `A's ${wordsA} and B's ${wordsB}`;
  const relative = hasRelativeForm(quantity);

  const variables: OutputVariable[] = [];
  /** Returns the form in which the quantity is best read. */
  const add = (ending: string, wording: Wording, value: (cell: number) => number): Float32Array => {
    const forms = (relative ? ["", "_relative"] : [""]).map((form) => ({
      name: `${quantity}_${ending}${form}`,
      dimensions,
      attributes: fieldAttributes(quantity, field.attributes, { ...wording, relativeTo: form && `B's ${kind} mean` }),
      data: singles(values.length, (cell) =>
        Number.isNaN(first[cell] + second[cell]) ? Number.NaN : value(cell) * (form ? 100 / second[cell] : 1),
      ),
    }));
    variables.push(...forms);
    return forms[forms.length - 1].data;
  };
  const difference = add(
    "difference",
    { title: "difference of %", comment: `The ${kind} mean of A minus that of B.` },
    (cell) => first[cell] - second[cell],
  );
  const uncertainty = add(
    "difference_uncertainty",
    {
      title: "uncertainty of the difference of %",
      comment: `One standard deviation: the root of the summed squares of ${parts}.`,
      quality: true,
    },
    (cell) => Math.hypot(ofA(cell), ofB(cell)),
  );
  if (systematic.length === 2) {
    const comment =
      "The stated systematic parts, as if they were independent. Whatever the two products share of them cancels.";
    add(
      "difference_systematic_uncertainty",
      { title: "systematic uncertainty of the difference of %", comment, quality: true },
      (cell) => Math.hypot(systematic[0][cell], systematic[1][cell]),
    );
  }
  const raw = {
    title: "uncorrected difference of %",
    comment: "The measured mean of A minus that of B, with their sampling errors.",
  };
  const uncorrected =
    mean === "corrected"
      ? add("uncorrected_difference", raw, (cell) => measured[0][cell] - measured[1][cell])
      : undefined;
  const fewer = {
    title: "number of % values",
    comment: "The smaller of the two products' counts.",
    units: "1",
    quality: true,
  };
  const { _FillValue, ...attributes } = fieldAttributes(quantity, field.attributes, fewer);
  const data = Int32Array.from(values, (_, cell) => Math.min(...counts.map((count) => count[cell])));
  variables.push({ name: `${quantity}_count`, dimensions, attributes, data });

  const core = inCore(a, field);
  const cells = [...values.keys()].filter(
    (cell) => core(cell) && Number.isFinite(difference[cell] + uncertainty[cell]),
  );
  const average = (value: (cell: number) => number): number =>
    cells.reduce((sum, cell) => sum + value(cell), 0) / cells.length;
  const rms = (of: Float32Array): number => Math.sqrt(average((cell) => of[cell] ** 2));
  const agreement = {
    name: quantity,
    mean,
    units: relative ? "percent" : String(field.attributes.units),
    cells: cells.length,
    meanDifference: average((cell) => difference[cell]),
    rmsDifference: rms(difference),
    ...(uncorrected && { rmsUncorrected: rms(uncorrected) }),
    agreeing: average((cell) => Number(Math.abs(difference[cell]) <= SIGNIFICANT * uncertainty[cell])),
  };
  return { variables, agreement };
}
