// The file that holds a comparison of two products. This runs in a worker thread.
import { basename, dirname, resolve } from "node:path";
import { fileError } from "../../base/errors.js";
import { someOf } from "../../base/words.js";
import type { Product } from "../../science/climatology/product.js";
import { type Agreement, COMPARED, differenceOf } from "../../science/trends/difference.js";
import { COMPARISON_VERSION_KEY, meansAmong } from "../../science/trends/names.js";
import type { Mean } from "../../science/trends/plan.js";
import { writeNetcdf4 } from "../containers/netcdf/netcdf4-writer.js";
import { readProduct } from "../products/read.js";
import { differingSettings, type Header, readCoordinates } from "./header.js";
import { derivedAttributes } from "./metadata.js";

const COMPARISON_FORMAT_VERSION = 1;

export interface Comparing {
  a: Header;
  b: Header;
  mean?: Mean;
  sameProfiles: boolean;
  path: string;
}

export function comparisonPeriod(a: Header, b: Header): string {
  return `${a.periodName === b.periodName ? a.periodName : `${a.periodName}_${b.periodName}`}_difference`;
}

/** Their receivers and periods where those differ, or else the first of their file names and folders that does. */
function labelsOf(...pair: Header[]): string[] {
  const periodsDiffer = pair[0].periodName !== pair[1].periodName;
  const ways: ((header: Header) => string)[] = [
    ({ attributes, periodName }) =>
      `${someOf(String(attributes.platform ?? "").split(", "), 2)} ${periodsDiffer ? periodName : ""}`.trim(),
    ({ path }) => basename(path),
    ({ path }) => basename(dirname(resolve(path))),
  ];
  return ways.map((way) => pair.map(way)).find(([a, b]) => a && b && a !== b) ?? ["A", "B"];
}

export async function writeComparison(task: Comparing): Promise<{ quantities: Agreement[]; warnings: string[] }> {
  const { a, b, sameProfiles } = task;
  const quantities = meansAmong(a.names).filter((name) => b.names.includes(name));
  if (quantities.length === 0)
    throw fileError([a.path, b.path], "they have no quantity in common. Build both with one recipe");
  const corrected = (quantity: string): Header[] =>
    [a, b].filter(({ names }) => names.includes(`${quantity}_corrected`));
  const meanOf = (quantity: string): Mean => {
    const lacking = [a, b].find((header) => !corrected(quantity).includes(header));
    if (!lacking || task.mean !== "corrected") return task.mean ?? (lacking ? "measured" : "corrected");
    throw fileError(
      lacking.path,
      `${quantity} is not corrected for sampling here. Build with --reference, or give --mean measured`,
    );
  };
  const read = ({ path }: Header): Promise<Product> =>
    readProduct(path, (name) =>
      quantities.some((quantity) => name.startsWith(quantity) && COMPARED.test(name.slice(quantity.length))),
    );
  const pairing = { a: await read(a), b: await read(b), sameProfiles };
  const differences = quantities.map((quantity) => differenceOf(pairing, quantity, meanOf(quantity)));
  const fields = differences.flatMap(({ variables }) => variables);
  if (!fields.some(({ name, data }) => name.endsWith("_difference") && data.some(Number.isFinite))) {
    throw fileError([a.path, b.path], "no cell has a mean in both. Build a coarser grid or a longer period");
  }

  const [labelA, labelB] = labelsOf(a, b);
  const means = Object.fromEntries(differences.map(({ agreement }) => [agreement.name, agreement.mean]));
  const attributes = {
    ...derivedAttributes([a, b], {
      command: "compare",
      title: `Radio-occultation climatologies compared: ${labelA} minus ${labelB}, ${a.periodName}, ${a.gridName}`,
      summary: `The differences of two gridded climatologies, with their uncertainties. A is ${labelA} and B is ${labelB}.`,
      periodName: comparisonPeriod(a, b),
      span: a.times[0],
    }),
    [COMPARISON_VERSION_KEY]: Int32Array.of(COMPARISON_FORMAT_VERSION),
    champclim_comparison_settings: JSON.stringify({ means, same_profiles: sameProfiles }),
    compared: `${labelA} minus ${labelB}`,
  };
  const coordinates = await readCoordinates(a.path, true);
  await writeNetcdf4(task.path, { ...coordinates, attributes, variables: [...coordinates.variables, ...fields] });

  const [settings, halves] = [
    differingSettings([a, b]),
    quantities.filter((quantity) => corrected(quantity).length === 1),
  ];
  const warnings = [
    a.periodName !== b.periodName &&
      `The periods differ (${a.periodName} and ${b.periodName}), so the differences hold the atmosphere's own change.`,
    !task.mean &&
      halves.length > 0 &&
      `Only one product is corrected for sampling, so the measured means of ${someOf(halves)} are compared.`,
    settings.length > 0 && `The products were built with different settings (${settings.join(", ")}).`,
  ];
  return {
    quantities: differences.map(({ agreement }) => agreement),
    warnings: warnings.filter((text) => text !== false),
  };
}
