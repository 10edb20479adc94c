// What a site says about its products, as the job writes it and the explorer reads it. Nothing here needs Node.

import type { Product, ProductField } from "../../science/climatology/product.js";
import { unitLabel } from "../figures/scales.js";

export const SITE_FORMAT_VERSION = 1;
export const SITE_VERSION_KEY = "champclim_site_version";
export const CATALOGUE_FILE = "site.json";
export const PRODUCTS_FOLDER = "products";

/** One line a product, so that the list of a long record stays small. */
export interface Entry {
  /** The name of its files, without an ending. */
  id: string;
  grid: string;
  /** No two entries of a grid have the same. */
  period: string;
  /** Changes with the content, and goes into addresses so that no cache serves an older product. */
  revision: string;
}

export interface Catalogue {
  [SITE_VERSION_KEY]: number;
  products: Entry[];
}

export interface Download {
  name: string;
  bytes: number;
  sha256: string;
}

export type FieldDescription = Omit<ProductField, "values">;

/** A product without its values. */
export interface Manifest extends Omit<Product, "path" | "fields"> {
  id: string;
  fields: Record<string, FieldDescription>;
  /** The `.zarray` of each field. Many web servers hide names that start with a dot, so the explorer needs none. */
  arrays: Record<string, object>;
  netcdf: Download;
  zarr: Download;
}

/** A manifest as the static pages need it. */
export type Listed = Omit<Manifest, "arrays"> & Entry;

export const VERTICAL_AXES: readonly string[] = ["altitude", "impact_altitude", "plev"];

export function verticalAxisOf({ dimensions }: { dimensions: string[] }): string | undefined {
  return dimensions.find((name) => VERTICAL_AXES.includes(name));
}

export function textOf({ attributes }: Pick<Product, "attributes">, name: string): string {
  return String(attributes[name] ?? "").trim();
}

/** As the figures print it, but nothing for a plain number. */
export function unitOf(field: FieldDescription, name: string): string {
  const unit = unitLabel(name, textOf(field, "units"));
  return unit === "1" || name.endsWith("_count") ? "" : unit;
}

export function labelOf(field: FieldDescription, name: string): string {
  return textOf(field, "long_name").replace(" (N-units)", "") || name;
}

export function sizeText(bytes: number): string {
  const [scale, unit] = bytes >= 1e9 ? [1e9, "GB"] : bytes >= 1e6 ? [1e6, "MB"] : [1e3, "kB"];
  return `${(bytes / scale).toFixed(unit === "kB" && bytes >= 1e4 ? 0 : 1)}\u00a0${unit}`;
}
