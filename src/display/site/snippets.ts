// Text for visitors to copy: a citation, and lines that open a product.
import type { Product } from "../../science/climatology/product.js";
import { textOf } from "./catalogue.js";

export const METHOD_CITATION =
  "Gobiet, A. (2005): Radio Occultation Data Analysis for Climate Change Monitoring and First Climatologies from CHAMP. " +
  "Scientific Report No. 6-2005, Wegener Center, University of Graz.";

/** Names only those whom the product names. */
export function citationOf(product: Pick<Product, "attributes">, title: string, address = ""): string {
  const text = (name: string): string => textOf(product, name);
  const author = text("creator_name") || text("institution");
  const publisher = text("publisher_name") || (text("creator_name") && text("institution"));
  const year = /^\d{4}/.exec(text("date_created"))?.[0] ?? "no date";
  const parts = [
    author ? `${author} (${year}): ${title}` : `${title} (${year})`,
    text("product_version") && `Version ${text("product_version")}`,
    publisher,
    `Data set, made with champclim ${text("champclim_version")}`.trim(),
  ];
  const sentences = parts.filter(Boolean).map((part) => `${part.replace(/\.$/, "")}.`);
  return [...sentences, text("metadata_link") || address].join(" ").trim();
}

/** Where to cut a variable, by the values of its coordinates. */
export type Selection = Record<string, number>;

export function xarrayLines(id: string, variable: string, at: Selection = {}): string {
  const cuts = Object.entries(at).map(([axis, value]) => `${axis}=${value}`);
  return [
    "import xarray as xr",
    `ds = xr.open_dataset("${id}.nc")`,
    `field = ds[${JSON.stringify(variable)}]${cuts.length > 0 ? `.sel(${cuts.join(", ")}, method="nearest")` : ""}`,
  ].join("\n");
}

/** Cuts a variable out into a file of its own. `level` is a value of the variable's vertical axis. */
export function cdoLine(id: string, variable: string, level?: number): string {
  const name = `-selname,${variable}`;
  const quoted = /^[\w,-]+$/.test(name) ? name : `'${name.replaceAll("'", "'\\''")}'`;
  return `cdo ${level === undefined ? "" : `-sellevel,${level} `}${quoted} ${id}.nc selection.nc`;
}
