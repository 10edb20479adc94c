// One estimate minus another, with the uncertainty of the difference.
import type { Product, ProductField } from "../climatology/product.js";
import { type DerivedField, singles, type Wording } from "./derived-field.js";
import { type Estimate, meanOf } from "./estimate.js";
import { isSignificant } from "./fit.js";
import type { Mean } from "./header.js";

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

/** From 10 to 30 km, and about the same in pressure. */
export const CORE: Record<string, [number, number]> = {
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

/** A minus B, and the parts of its uncertainty as in an `Estimate`. All are missing where either mean is. */
export interface Difference {
  values: Float32Array;
  statistical: Float32Array;
  sampling: Float32Array;
  systematic?: Float32Array;
}

/** In percent of B if it is `relative`. */
export function subtract(a: Float32Array, b: Float32Array, relative: boolean): Float32Array {
  return singles(a.length, (cell) => (a[cell] - b[cell]) * (relative ? 100 / b[cell] : 1));
}

/** The two sides are independent, so each part is √(σ_A² + σ_B²). */
export function differenceOf(a: Estimate, b: Estimate, relative: boolean): Difference {
  const values = subtract(a.values, b.values, relative);
  const combined = (part: "statistical" | "sampling" | "systematic"): Float32Array => {
    const [ofA, ofB] = [a[part], b[part]];
    return singles(values.length, (cell) =>
      Number.isNaN(values[cell])
        ? Number.NaN
        : Math.hypot(ofA?.[cell] ?? 0, ofB?.[cell] ?? 0) * (relative ? 100 / Math.abs(b.values[cell]) : 1),
    );
  };
  // A model states no uncertainty of any kind. A product that states no systematic one leaves that unknown.
  const isStated = [a, b].every(({ systematic, words }) => systematic || !words);
  return {
    values,
    statistical: combined("statistical"),
    sampling: combined("sampling"),
    systematic: isStated ? combined("systematic") : undefined,
  };
}

export interface Compared {
  quantity: string;
  mean: Mean;
  units: string;
  /** Whether there are forms in percent too. */
  relative: boolean;
}

/** The variables of a comparison's file. */
export function differenceFields(a: Estimate, b: Estimate, { quantity, mean, relative }: Compared): DerivedField[] {
  const kind = mean === "corrected" ? "sampling-corrected" : "measured";
  const subtracted = b.words ? "that of B" : "the model's mean over the whole bin and period";
  const parts = !b.words
    ? `the product's ${a.words}`
    : `the root of the summed squares of ${a.words === b.words ? `each product's ${a.words}` : `A's ${a.words} and B's ${b.words}`}`;
  const inForm = (inPercent: boolean): DerivedField[] => {
    const { values, statistical, sampling, systematic } = differenceOf(a, b, inPercent);
    const relativeTo = inPercent ? (b.words ? `B's ${kind} mean` : "the model's mean") : undefined;
    const field = (ending: string, wording: Wording, of: Float32Array | undefined | false): DerivedField[] =>
      of
        ? [
            {
              name: `${quantity}_${ending}${inPercent ? "_relative" : ""}`,
              wording: { ...wording, relativeTo },
              values: singles(of.length, (cell) => (Number.isNaN(values[cell]) ? Number.NaN : of[cell])),
            },
          ]
        : [];
    return [
      ...field(
        "difference",
        { title: "difference of %", comment: `The ${kind} mean of A minus ${subtracted}.` },
        values,
      ),
      ...field(
        "difference_uncertainty",
        { title: "uncertainty of the difference of %", comment: `One standard deviation: ${parts}.`, quality: true },
        statistical.map((error, cell) => Math.hypot(error, sampling[cell])),
      ),
      ...field(
        "difference_systematic_uncertainty",
        {
          title: "systematic uncertainty of the difference of %",
          comment: b.words
            ? "The stated systematic parts, as if they were independent. Whatever the two products share of them cancels."
            : "The product's stated systematic part.",
          quality: true,
        },
        systematic,
      ),
      ...field(
        "difference_stddev",
        {
          title: "spread of the runs' %",
          comment: "Standard deviation (n - 1) among the runs of the models.",
          quality: true,
        },
        b.stddev?.map((spread, cell) => spread * (inPercent ? 100 / Math.abs(b.values[cell]) : 1)),
      ),
      ...field(
        "uncorrected_difference",
        {
          title: "uncorrected difference of %",
          comment: `The measured mean of A minus ${subtracted}, with the sampling error left in.`,
        },
        mean === "corrected" &&
          a.measured.map((value, cell) => (value - b.measured[cell]) * (inPercent ? 100 / b.values[cell] : 1)),
      ),
    ];
  };
  const counts = [a, b].flatMap(({ counts }) => counts ?? []);
  const comment = b.words ? "The smaller of the two products' counts." : "The product's count.";
  return [
    ...inForm(false),
    ...(relative ? inForm(true) : []),
    {
      name: `${quantity}_count`,
      wording: { title: "number of % values", comment, units: "1", quality: true },
      values: Int32Array.from(a.values, (_, cell) => Math.min(...counts.map((count) => count[cell]))),
    },
  ];
}

export function agreementOf(fields: DerivedField[], compared: Compared, core: (cell: number) => boolean): Agreement {
  const { quantity, mean, units, relative } = compared;
  const [difference = [], uncertainty = [], uncorrected] = [
    "difference",
    "difference_uncertainty",
    "uncorrected_difference",
  ].map((ending) => fields.find(({ name }) => name === `${quantity}_${ending}${relative ? "_relative" : ""}`)?.values);
  const cells = [...difference.keys()].filter(
    (cell) => core(cell) && Number.isFinite(difference[cell] + uncertainty[cell]),
  );
  const rms = (of: ArrayLike<number>): number => Math.sqrt(meanOf(cells.map((cell) => of[cell] ** 2)));
  return {
    name: quantity,
    mean,
    units: relative ? "percent" : units,
    cells: cells.length,
    meanDifference: meanOf(cells.map((cell) => difference[cell])),
    rmsDifference: rms(difference),
    ...(uncorrected && { rmsUncorrected: rms(uncorrected) }),
    agreeing: meanOf(cells.map((cell) => Number(!isSignificant(difference[cell], uncertainty[cell])))),
  };
}
