import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { blame, fileError } from "../../base/errors.js";
import { checkOptions, JOB_OPTIONS, type OptionNames } from "../../base/option-names.js";
import { collect, type Inputs, type JobOptions, reported } from "../../base/options.js";
import { counted, someOf } from "../../base/words.js";
import { comparisonPeriod } from "../../io/records/comparison.js";
import { checkSameGrid, type Header } from "../../io/records/header.js";
import { withStaging } from "../../runtime/staging/staging.js";
import { withPool } from "../../runtime/threads/pool.js";
import { COMPARISON_VERSION_KEY } from "../../science/trends/names.js";
import { builtOn } from "../../science/trends/plan.js";
import { checkDerived, checkMean, findHeaders, inFileName } from "../shared/derived.js";
import { COMPARISON, FIGURES } from "./threads.js";

export interface CompareOptions extends JobOptions {
  /** A product each, or folders whose products are paired by grid and period. The difference is `a` minus `b`. */
  a: Inputs;
  b: Inputs;
  /** The default is the current folder. */
  out?: string;
  /** The name of the one grid to take, where the products are on several. */
  grid?: string;
  /** By default the corrected means, where both products have them. */
  mean?: "corrected" | "measured";
  /** Both are made from the same occultations, as by two centres, so their sampling adds no uncertainty. */
  sameProfiles?: boolean;
}

const COMPARE_OPTIONS: OptionNames<CompareOptions> = {
  ...JOB_OPTIONS,
  a: true,
  b: true,
  out: true,
  grid: true,
  mean: true,
  sameProfiles: true,
};

export interface Comparison {
  a: string;
  b: string;
  file: string;
  /** One SVG file for each quantity. */
  figures: string[];
  /** Over the cells from 10 to 30 km. `agreeing` is the fraction of them whose difference is not significant. */
  quantities: {
    name: string;
    mean: "corrected" | "measured";
    units: string;
    cells: number;
    meanDifference: number;
    rmsDifference: number;
    rmsUncorrected?: number;
    agreeing: number;
  }[];
  simulated: boolean;
}

function pairsOf(first: Header[], second: Header[], { onWarning }: JobOptions): [Header, Header][] {
  const several = [...first, ...second].find(({ times }) => times.length !== 1);
  if (several)
    throw fileError(several.path, `it holds ${several.times.length} periods. Give the products as build wrote them`);
  if (first.length === 1 && second.length === 1) return [[first[0], second[0]]];
  const alike = (a: Header) => (b: Header) => a.gridName === b.gridName && a.periodName === b.periodName;
  for (const side of [first, second]) {
    const twins = side.map((header) => side.filter(alike(header))).find(({ length }) => length > 1);
    if (twins)
      throw fileError(
        twins.map(({ path }) => path),
        "they are of the same grid and period. Give one of them",
      );
  }
  const pairs = first.flatMap((a) => second.filter(alike(a)).map((b): [Header, Header] => [a, b]));
  if (pairs.length === 0)
    throw fileError(
      [first[0].path, second[0].path],
      "the two sides have no grid and period in common. Name one product of each",
    );
  const alone = [...first, ...second]
    .filter((header) => !pairs.some((pair) => pair.includes(header)))
    .map(({ path }) => path);
  if (first.length > 1 && second.length > 1 && alone.length > 0)
    onWarning?.(`Found no partner for ${counted(alone.length, "product")}: ${someOf(alone)}.`);
  return pairs;
}

/** Differences two products, or two folders of them, with the uncertainty of each difference, and draws it. */
export async function compare(options: CompareOptions): Promise<Comparison[]> {
  checkOptions("compare", options, COMPARE_OPTIONS);
  const { out = ".", grid, mean, sameProfiles = false } = options;
  checkMean(mean);
  return withPool(options, async (pool) => {
    const side = async (inputs: Inputs): Promise<Header[]> => builtOn(await findHeaders(inputs, pool, options), grid);
    const pairs = pairsOf(await side(options.a), await side(options.b), options);
    for (const [a, b] of pairs) checkSameGrid(a, b, "Build both with one grid and recipe");
    const { writeComparison } = pool.module(COMPARISON);
    const { drawComparison } = pool.module(FIGURES);
    const warnings = new Set<string>();

    const comparisons = await withStaging(out, (staging) => {
      const compared = pool.inOrder(pairs, async ([a, b]): Promise<Comparison> => {
        const stem = inFileName(`champclim_${a.gridName}_${comparisonPeriod(a, b)}`);
        const [file, path] = [join(out, `${stem}.nc`), staging.pathFor(`${stem}.nc`)];
        await checkDerived(file, COMPARISON_VERSION_KEY, "a comparison", pool);
        const written = await writeComparison({ a, b, mean, sameProfiles, path }).catch((error: unknown) => {
          throw blame(file, error, "output");
        });
        for (const warning of written.warnings) warnings.add(warning);
        const { quantities } = written;
        const drawn = await drawComparison({ path, quantities: quantities.map(({ name }) => name) });
        const figures = quantities.map(({ name }, i) => {
          const figure = inFileName(`${stem}_${name}.svg`);
          if (existsSync(join(out, figure)) && !existsSync(file)) {
            throw fileError(
              join(out, figure),
              "it exists, and belongs to no comparison here. Move it, or choose another --out",
              "output",
            );
          }
          writeFileSync(staging.pathFor(figure), drawn[i]);
          return join(out, figure);
        });
        return { a: a.path, b: b.path, file, figures, quantities, simulated: a.simulated || b.simulated };
      });
      return collect(reported("Comparing", pairs.length, compared, options));
    });
    for (const warning of warnings) options.onWarning?.(warning);
    return comparisons;
  });
}
