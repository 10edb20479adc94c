// What is known of a product before its values are read, and whether two products fit together.

import { blame, fileError } from "../../base/errors.js";
import type { Product } from "../../science/climatology/product.js";
import { COMPARISON_VERSION_KEY, RECORD_VERSION_KEY } from "../../science/trends/names.js";
import { copyVariable, dimensionsOf, numericVariables } from "../containers/copy.js";
import type { OutputDataset } from "../containers/dataset.js";
import { withDataset } from "../containers/open.js";
import { BIN_CENTRES } from "../products/coordinates.js";
import { readProduct } from "../products/read.js";

export interface Header extends Omit<Product, "fields"> {
  names: string[];
}

export async function readHeader(path: string): Promise<Header> {
  const names: string[] = [];
  const { fields: _, ...product } = await readProduct(path, (name) => {
    names.push(name);
    return false;
  });
  return { ...product, names };
}

/** Whether it is a record or a comparison, and not what `build` wrote. */
export function isDerived({ attributes }: Header): boolean {
  return RECORD_VERSION_KEY in attributes || COMPARISON_VERSION_KEY in attributes;
}

/** The axes and their bounds, with or without those of time. */
export async function readCoordinates(path: string, withTime: boolean): Promise<Omit<OutputDataset, "attributes">> {
  try {
    return await withDataset(path, async (dataset) => {
      const wanted = numericVariables(dataset).filter(
        ({ name, dimensions }) =>
          (dimensions[0] === name || name === BIN_CENTRES || dimensions.includes("bnds")) &&
          (withTime || !dimensions.includes("time")),
      );
      const variables = [];
      for (const variable of wanted) variables.push(await copyVariable(variable));
      return { dimensions: dimensionsOf(wanted), unlimited: "time", variables };
    });
  } catch (error) {
    throw blame(path, error);
  }
}

/** An axis that only one of them has does no harm: it belongs to quantities that the other lacks. */
export function checkSameGrid(a: Header, b: Header, wayOut: string): void {
  const refuse = (cause: string): never => {
    throw fileError([a.path, b.path], `${cause}. ${wayOut}`);
  };
  if (a.gridName !== b.gridName) refuse(`their grids differ (${a.gridName} and ${b.gridName})`);
  const differ = (x?: number[], y?: number[]): boolean => String(x) !== String(y);
  if (
    differ(a.latitudeEdgesDeg, b.latitudeEdgesDeg) ||
    differ(a.binWidthsDeg, b.binWidthsDeg) ||
    differ(a.axes.lon, b.axes.lon)
  ) {
    refuse(`both grids are called ${a.gridName}, but their bins differ`);
  }
  const axis = Object.keys(a.axes).find((name) => name in b.axes && differ(a.axes[name], b.axes[name]));
  if (axis) refuse(`their levels of ${axis} differ, as they do between recipes`);
}

/** Names the settings of `build` in which some products differ. */
export function differingSettings(headers: Header[]): string[] {
  const all = headers.map(({ attributes }): Record<string, unknown> => {
    try {
      return Object(JSON.parse(String(attributes.champclim_settings)));
    } catch {
      return {};
    }
  });
  const keys = new Set(all.flatMap((settings) => Object.keys(settings)));
  return [...keys].filter((key) => new Set(all.map((settings) => JSON.stringify(settings[key]))).size > 1);
}
