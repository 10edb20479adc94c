// What is known of a product before its values are read, and whether products fit together.
import { fileError } from "../../base/errors.js";
import type { Product } from "../climatology/product.js";
import { COMPARISON_VERSION_KEY, RECORD_VERSION_KEY } from "./names.js";

export interface Header extends Omit<Product, "fields"> {
  names: string[];
  /** Its place along the time axis, if it is one period of a record. */
  step?: number;
}

export type Mean = "corrected" | "measured";

/** The variable that holds a mean. */
export const sourceOf = (quantity: string, mean: Mean): string =>
  mean === "corrected" ? `${quantity}_corrected` : quantity;

/** Whether a file is neither a record nor a comparison. */
export const isBuilt = ({ attributes }: Header): boolean =>
  !(RECORD_VERSION_KEY in attributes || COMPARISON_VERSION_KEY in attributes);

/** Passes over records and comparisons, which may lie in the same folder, and products on other grids. */
export function builtOn(found: Header[], grid: string | undefined): Header[] {
  const headers = found.filter(isBuilt);
  if (headers.length === 0)
    throw fileError(found[0].path, "it is a record or a comparison. Give what champclim build wrote");
  const chosen = headers.filter(({ gridName }) => grid === undefined || gridName === grid);
  if (chosen.length > 0) return chosen;
  const grids = [...new Set(headers.map(({ gridName }) => gridName))];
  throw fileError(headers[0].path, `no product is on the grid ${grid}. Choose ${grids.join(" or ")}`);
}

/** An axis that only one of them has does no harm: it belongs to quantities that the other lacks. */
function checkSameGrid(a: Header, b: Header, wayOut: string): void {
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

/** Each axis is checked against the first product that has it. */
export function checkOneGrid(headers: Header[], wayOut: string): void {
  const axes = new Set(headers.flatMap((header) => Object.keys(header.axes)));
  for (const first of new Set([...axes].map((axis) => headers.find((header) => axis in header.axes)))) {
    for (const header of headers) checkSameGrid(first as Header, header, wayOut);
  }
}

/** Those of `build`, or none if the product's are not to be read. */
export function settingsOf({ attributes }: Pick<Product, "attributes">): Record<string, unknown> {
  try {
    return Object(JSON.parse(String(attributes.champclim_settings)));
  } catch (error) {
    if (error instanceof SyntaxError) return {};
    throw error;
  }
}

/** Names the settings of `build` in which some products differ. */
export function differingSettings(headers: Header[]): string[] {
  const all = headers.map(settingsOf);
  const keys = new Set(all.flatMap((settings) => Object.keys(settings)));
  return [...keys].filter((key) => new Set(all.map((settings) => JSON.stringify(settings[key]))).size > 1);
}
