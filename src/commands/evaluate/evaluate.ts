import { ChampclimError, fileError } from "../../base/errors.js";
import { checkOptions, JOB_OPTIONS, type OptionNames } from "../../base/option-names.js";
import { asList, checkCount, collect, type Inputs, type JobOptions, reported } from "../../base/options.js";
import { compareText } from "../../base/words.js";
import { withPool } from "../../runtime/threads/pool.js";
import { type Feature, featuresOf, type Section } from "../../science/validation/evaluation.js";
import { evaluationNotes } from "../../science/validation/evaluation-summary.js";
import { findProducts } from "../shared/find-products.js";
import { type Text, writeReport } from "../shared/write-texts.js";
import { evaluationCsv, featuresCsv } from "../validate/tables.js";
import { READ } from "./threads.js";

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

async function readSections(options: EvaluateOptions): Promise<Section[]> {
  const paths = await findProducts(options.products, options);
  const read = await withPool(options, (pool) => {
    const { readSection } = pool.module(READ);
    return collect(reported("Reading products", paths.length, pool.inOrder(paths, readSection), options));
  });
  const zonal = read.flatMap((found, i) => (found ? [{ ...found, path: paths[i] }] : []));
  if (zonal.length === 0) {
    const cause =
      "none is a zonal product of one period on altitudes, and overlapping bins cannot be pooled into bands";
    throw fileError(paths, `${cause}. Build with --grid zonal-18`);
  }
  zonal.sort((a, b) => compareText(a.section.grid, b.section.grid) || a.startMs - b.startMs);
  const seen = new Map<string, string>();
  for (const { section, path } of zonal) {
    const key = `${section.period} on ${section.grid}`;
    const twin = seen.get(key);
    if (twin) throw fileError([twin, path], `both are ${key}. Evaluate one model at a time`);
    seen.set(key, path);
  }
  if (zonal.every(({ section }) => section.tested === 0))
    throw fileError(
      zonal[0].path,
      "no cell from 10 to 30 km has enough pairs for a standard error. Build a longer period",
    );
  return zonal.map(({ section }) => section);
}

/** A model judged by the climatology: model minus occultation, period by period (Gobiet 2005, section 7.3). */
export async function evaluate(options: EvaluateOptions): Promise<EvaluateResult> {
  checkOptions("evaluate", options, EVALUATE_OPTIONS);
  const { features: listed = 5 } = options;
  if (asList(options.products).length === 0 || !options.out)
    throw new ChampclimError("usage", "Name the products to evaluate, and a folder for the results with --out.");
  checkCount("--features", listed);
  return writeReport(options.out, "evaluate", async () => {
    const sections = await readSections(options);
    const features = sections.flatMap((section) => featuresOf(section, sections).slice(0, listed));
    const { evaluationPages } = await import("./report.js");
    const notes = evaluationNotes(sections);
    const texts: Text[] = [
      ["evaluation.csv", evaluationCsv(sections)],
      ["features.csv", featuresCsv(features)],
      ...evaluationPages(sections, features, notes),
    ];
    return { result: { sections, features, notes }, texts };
  });
}
