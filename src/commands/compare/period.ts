// The comparison of one period. This runs in a worker thread.
import { blame, fileError } from "../../base/errors.js";
import { comparisonOf } from "../../display/figures/comparison.js";
import { loadCoastlines } from "../../display/figures/node/assets.js";
import { toSvg } from "../../display/figures/svg.js";
import { readProduct } from "../../io/products/read.js";
import { writeComparison } from "../../io/records/comparison.js";
import { hasRelativeForm } from "../../io/records/metadata.js";
import { type Place, storeValues } from "../../io/records/series.js";
import type { Product, ProductField } from "../../science/climatology/product.js";
import {
  type Agreement,
  agreementOf,
  differenceFields,
  differenceOf,
  inCore,
} from "../../science/trends/difference.js";
import { COMPARED, type Estimate, estimateOf, modelEstimate } from "../../science/trends/estimate.js";
import type { Header, Mean } from "../../science/trends/header.js";
import { DRY_ABOVE } from "../../science/trends/model-like.js";
import { type Pairing, quantitiesOf } from "../../science/trends/pairing.js";
import { regionalDifference } from "../../science/trends/regional-difference.js";
import { type Averaging, cellsOf, domainsOf, type Finding } from "../../science/trends/regions.js";

/** What is subtracted from A is each other record in turn, and then the mean of the model's runs. */
export interface Subtrahend {
  name: string;
  /** Of the comparison, which is written to `path` and will be called `file`. */
  periodName: string;
  path: string;
  file: string;
}

export interface PeriodTask {
  pairing: Pairing;
  means: Map<string, Mean>;
  /** Of A. */
  name: string;
  subtrahends: Subtrahend[];
  /** `cutOut` says why, if the model is too small for any bin. */
  model?: {
    files: string[];
    extent: string;
    cutOut?: string;
    simulated: boolean;
    names: string[];
    runs: Map<string, Float32Array>[];
  };
  sameProfiles: boolean;
  /** Not given where another grid serves for the regions. `series` is a scratch file, if there will be trends. */
  regional?: { averaging: Averaging; series?: string };
}

/** One quantity's part in the regions. The sides are A, the subtrahends and, if there are several, the single runs. */
export interface RegionalPart extends Pick<ProductField, "dimensions" | "shape"> {
  units: string;
  /** By side. A has none. */
  findings: Finding[][];
  /** By side: where its values lie, and then for a product its time coverage and counts. */
  places: (Place | undefined)[][];
}

export interface PeriodResult {
  /** By subtrahend: for each quantity, the summary and the figure. */
  compared: { agreement: Agreement; svg: string }[][];
  regional: Map<string, RegionalPart>;
  /** Whether a measured mean saw less than three quarters of the period in all its cells. */
  isPartial: boolean;
}

interface Quantity {
  quantity: string;
  mean: Mean;
  of: ProductField;
  /** By side. */
  estimates: Estimate[];
}

function quantityOf(quantity: string, mean: Mean, products: Product[], { model, sameProfiles }: PeriodTask): Quantity {
  const fields = products.map((product) => product.fields.get(quantity) as ProductField);
  if (new Set(fields.map(({ dimensions, attributes }) => `${dimensions} ${attributes.units}`)).size > 1) {
    throw fileError(
      products.map(({ path }) => path),
      `${quantity} differs in its axes or its unit. Give the products as build wrote them`,
    );
  }
  const runs = model?.runs.map((means) => means.get(quantity) as Float32Array) ?? [];
  const estimates = [
    ...products.map((product) => estimateOf(product, quantity, mean, sameProfiles && products.length > 1)),
    ...(model ? [modelEstimate(runs)] : []),
    ...(runs.length > 1 ? runs.map((values) => modelEstimate([values])) : []),
  ];
  return { quantity, mean, of: fields[0], estimates };
}

function nothingInCommon([a, b]: Header[], { model }: PeriodTask): Error {
  if (b) return fileError([a.path, b.path], "no cell has a mean in both. Build a coarser grid or a longer period");
  if (model?.cutOut) return fileError(model.files, model.cutOut);
  return fileError(
    [a.path, ...(model?.files ?? [])],
    `no cell has a mean in both. The model must cover a whole bin and reach its level, which for a dry quantity without the model's humidity is upwards of ${DRY_ABOVE}. ` +
      `It covers ${model?.extent}: build on a grid within that, or give more of the model`,
  );
}

async function writeDifferences(
  side: number,
  quantities: Quantity[],
  a: Product,
  task: PeriodTask,
): Promise<PeriodResult["compared"][number]> {
  const { pairing, model, sameProfiles } = task;
  const { name, periodName, path, file } = task.subtrahends[side - 1];
  const isModel = side === pairing.length;
  const headers = isModel
    ? [{ ...pairing[0], simulated: a.simulated || Boolean(model?.simulated) }]
    : [pairing[0], pairing[side]];
  const differences = quantities.map(({ quantity, mean, of, estimates }) => {
    const compared = { quantity, mean, units: String(of.attributes.units), relative: hasRelativeForm(quantity) };
    const fields = differenceFields(estimates[0], estimates[side], compared);
    return { quantity, mean, of, fields, agreement: agreementOf(fields, compared, inCore(a, of)) };
  });
  if (!differences.some(({ fields: [{ values }] }) => values.some(Number.isFinite)))
    throw nothingInCommon(headers, task);
  const content = {
    headers,
    labels: [task.name, name],
    periodName,
    sameProfiles,
    runs: isModel ? model?.names : undefined,
    quantities: differences,
  };
  await writeComparison(path, content).catch((error: unknown) => {
    throw blame(file, error, "output");
  });
  const written = await readProduct(path);
  return differences.map(({ quantity, agreement }) => ({
    agreement,
    svg: toSvg(comparisonOf(written, quantity, loadCoastlines)),
  }));
}

function regionalPartOf(
  { quantity, of, estimates }: Quantity,
  products: Product[],
  averaging: Averaging,
  series?: string,
): RegionalPart {
  const [cells, relative] = [cellsOf(products[0], of.dimensions), hasRelativeForm(quantity)];
  // Over a record, the mean at each level comes from the fit.
  const domains = domainsOf(cells, averaging).filter(({ level }) => !series || level === undefined);
  const stored = estimates.map(({ values, counts }, side) => {
    const coverage = products[side]?.fields.get(`${quantity}_time_coverage`)?.values;
    return coverage && counts ? [values, coverage, counts] : [values];
  });
  const places = series ? storeValues(series, stored.flat()) : [];
  return {
    dimensions: of.dimensions,
    shape: of.shape,
    units: relative ? "percent" : String(of.attributes.units),
    findings: estimates.map((b, side) =>
      side === 0 ? [] : regionalDifference(differenceOf(estimates[0], b, relative), cells, domains),
    ),
    places: stored.map(({ length }) => places.splice(0, length)),
  };
}

export async function comparePeriod(task: PeriodTask): Promise<PeriodResult> {
  const { pairing, means, subtrahends, regional } = task;
  const names = quantitiesOf(pairing).filter((name) => means.has(name));
  const isWanted = (name: string): boolean =>
    names.some((quantity) => name.startsWith(quantity) && COMPARED.includes(name.slice(quantity.length)));
  const products: Product[] = [];
  for (const { path, step } of pairing) products.push(await readProduct(path, isWanted, step));
  const quantities = names.map((name) => quantityOf(name, means.get(name) as Mean, products, task));

  const compared: PeriodResult["compared"] = [];
  for (const i of subtrahends.keys()) compared.push(await writeDifferences(i + 1, quantities, products[0], task));
  const parts = quantities.flatMap((each, i) =>
    regional
      ? [
          [
            each.quantity,
            regionalPartOf(each, products, regional.averaging, regional.series && `${regional.series}.${i}`),
          ] as const,
        ]
      : [],
  );
  const coverages = quantities.flatMap(({ quantity, mean }) =>
    products.flatMap(({ fields }) => (mean === "measured" && fields.get(`${quantity}_time_coverage`)) || []),
  );
  const isPartial = coverages.some(
    ({ values }) => values.some((share) => share > 0) && values.every((share) => share < 0.75),
  );
  return { compared, regional: new Map(parts), isPartial };
}
