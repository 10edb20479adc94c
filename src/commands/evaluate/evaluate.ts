import { ChampclimError } from "../../base/errors.js";
import { checkOptions, JOB_OPTIONS, type OptionNames } from "../../base/option-names.js";
import { asList, checkCount, type Inputs, type JobOptions } from "../../base/options.js";
import { withPool } from "../../runtime/threads/pool.js";
import { type Feature, featuresOf, type Section } from "../../science/validation/evaluation.js";
import { evaluationNotes } from "../../science/validation/evaluation-summary.js";
import { type Text, writeReport } from "../shared/write-texts.js";
import { evaluationCsv, featuresCsv } from "../validate/tables.js";
import { readSections } from "./sections.js";

export interface EvaluateOptions extends JobOptions {
  /** Products that were built with the model as their reference. Those on zonal grids are used. */
  products: Inputs;
  out: string;
  /** How many of the largest features to list for each period. The default is 5. */
  features?: number;
}

const EVALUATE_OPTIONS: OptionNames<EvaluateOptions> = { ...JOB_OPTIONS, products: true, out: true, features: true };

export interface EvaluateResult {
  /** One for each product, in time order. */
  sections: Section[];
  /** Of each section in turn, the largest first. */
  features: Feature[];
  /** Where the marks need care. */
  notes: string[];
  /** The paths of everything written. */
  files: string[];
}

/** A model judged by the climatology: model minus occultation, period by period (Gobiet 2005, section 7.3). */
export async function evaluate(options: EvaluateOptions): Promise<EvaluateResult> {
  checkOptions("evaluate", options, EVALUATE_OPTIONS);
  const { features: listed = 5 } = options;
  if (asList(options.products).length === 0 || !options.out)
    throw new ChampclimError("usage", "Name the products to evaluate, and a folder for the results with --out.");
  checkCount("--features", listed);

  return writeReport(options.out, "evaluate", async () => {
    const sections = await withPool(options, (pool) => readSections(options.products, pool, options));
    const features = sections.flatMap((section) => featuresOf(section, sections).slice(0, listed));
    const notes = evaluationNotes(sections);

    const { evaluationPages } = await import("./report.js");
    const texts: Text[] = [
      ["evaluation.csv", evaluationCsv(sections)],
      ["features.csv", featuresCsv(features)],
      ...evaluationPages(sections, features, notes),
    ];
    return { result: { sections, features, notes }, texts };
  });
}
