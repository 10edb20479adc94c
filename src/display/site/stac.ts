// A self-contained STAC 1.1 catalogue: a collection for each grid, and an item for each product.
import { isoTime } from "../../base/time.js";
import { type Download, type Listed, labelOf, PRODUCTS_FOLDER, textOf } from "./catalogue.js";
import { byGrid, type SiteDescription, spanOf } from "./pages.js";

const stac_version = "1.1.0";
const FILE_EXTENSION = "https://stac-extensions.github.io/file/v2.1.0/schema.json";
const JSON_TYPE = "application/json";

const link = (rel: string, href: string, type = JSON_TYPE): object => ({ rel, href, type });

/** STAC reads descriptions as CommonMark, and a product's text is to stay text. */
const literal = (text: string): string => text.replace(/[\\`*_[\]<>&]/g, "\\$&");

function boxOf(products: Listed[]): number[] {
  const edges = products.flatMap(({ latitudeEdgesDeg }) => [latitudeEdgesDeg[0], latitudeEdgesDeg.at(-1) ?? 90]);
  return [-180, Math.min(...edges), 180, Math.max(...edges)];
}

/** The end of a STAC interval is included. */
function intervalOf(products: Listed[]): string[] {
  const [startMs, endMs] = spanOf(products);
  return [isoTime(startMs), isoTime(endMs - 1000)];
}

function licenceOf(products: Listed[]): string {
  const [licence, ...others] = new Set(products.map((product) => textOf(product, "license")));
  return others.length === 0 && /^(CC0-1\.0|CC-BY(-NC)?(-SA|-ND)?-[34]\.0|ODbL-1\.0|MIT)$/.test(licence)
    ? licence
    : "other";
}

function item(product: Listed, collection: string): object {
  const folder = `../../${PRODUCTS_FOLDER}`;
  const asset = ({ name, bytes, sha256 }: Download, title: string, type: string): object => ({
    href: `${folder}/${name}`,
    title,
    type,
    roles: ["data"],
    "file:size": bytes,
    // A multihash: 12 stands for SHA-256, and 20 for its 32 bytes.
    "file:checksum": `1220${sha256}`,
  });
  const [west, south, east, north] = boxOf([product]);
  const [start_datetime, end_datetime] = intervalOf([product]);
  const corners = [west, east, east, west, west].map((lon, i) => [lon, i === 2 || i === 3 ? north : south]);
  const variables = Object.entries(product.fields).map(([name, field]) => [
    name,
    { title: labelOf(field, name), unit: textOf(field, "units"), dimensions: field.dimensions },
  ]);
  return {
    type: "Feature",
    stac_version,
    stac_extensions: [FILE_EXTENSION],
    id: product.id,
    collection,
    bbox: [west, south, east, north],
    geometry: { type: "Polygon", coordinates: [corners] },
    properties: {
      title: textOf(product, "title") || product.id,
      description: literal(textOf(product, "summary") || product.id),
      datetime: null,
      start_datetime,
      end_datetime,
      "champclim:grid": product.grid,
      "champclim:period": product.periodName,
      "champclim:simulated": product.simulated,
      "champclim:variables": Object.fromEntries(variables),
    },
    links: [
      link("root", "../catalog.json"),
      link("parent", "./collection.json"),
      link("collection", "./collection.json"),
    ],
    assets: {
      netcdf: asset(product.netcdf, "NetCDF", "application/netcdf"),
      zarr_zip: asset(product.zarr, "Zipped Zarr", "application/zip"),
      zarr: { href: `${folder}/${product.id}.zarr`, title: "Zarr", type: "application/vnd+zarr", roles: ["data"] },
    },
  };
}

/** The documents by their paths, which count from the catalogue's folder. */
export function stacOf({ title, url, products }: SiteDescription): Map<string, object> {
  const documents = new Map<string, object>();
  const children: object[] = [];
  const made = (listed: Listed[]): string =>
    `Gridded climatologies from GNSS radio occultation${listed.some((p) => p.simulated) ? ", with simulated data" : ""}`;
  for (const [index, [grid, listed]] of byGrid(products).entries()) {
    const id = /^[a-z0-9][a-z0-9-]*$/.test(grid) ? grid : `grid_${index + 1}`;
    children.push(link("child", `./${id}/collection.json`));
    documents.set(`${id}/collection.json`, {
      type: "Collection",
      stac_version,
      id,
      title: `${title}: ${grid}`,
      description: literal(`${made(listed)}, on the grid ${grid}.`),
      license: licenceOf(listed),
      extent: { spatial: { bbox: [boxOf(listed)] }, temporal: { interval: [intervalOf(listed)] } },
      links: [
        link("root", "../catalog.json"),
        link("parent", "../catalog.json"),
        link("license", "../../about.html", "text/html"),
        ...listed.map((product) => link("item", `./${product.id}.item.json`, "application/geo+json")),
      ],
    });
    for (const product of listed) documents.set(`${id}/${product.id}.item.json`, item(product, id));
  }
  return documents.set("catalog.json", {
    type: "Catalog",
    stac_version,
    id: "champclim",
    title,
    description: `${made(products)}.`,
    links: [link("root", "./catalog.json"), ...(url ? [link("self", `${url}stac/catalog.json`)] : []), ...children],
  });
}
