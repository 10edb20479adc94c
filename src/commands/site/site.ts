import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { ChampclimError, fileError } from "../../base/errors.js";
import { checkOptions, JOB_OPTIONS, type OptionNames } from "../../base/option-names.js";
import { collect, type Inputs, type JobOptions, reported } from "../../base/options.js";
import { compareText } from "../../base/words.js";
import {
  CATALOGUE_FILE,
  type Catalogue,
  type Listed,
  type Manifest,
  PRODUCTS_FOLDER,
  SITE_FORMAT_VERSION,
  SITE_VERSION_KEY,
} from "../../display/site/catalogue.js";
import { pagesOf } from "../../display/site/pages.js";
import { stacOf } from "../../display/site/stac.js";
import { packagePath } from "../../io/package.js";
import { withOwnedFolder } from "../../runtime/staging/owned-folder.js";
import { withPool } from "../../runtime/threads/pool.js";
import { findProducts } from "../shared/find-products.js";
import { PUBLISH } from "./threads.js";

export interface SiteOptions extends JobOptions {
  /** Products, records and comparisons, in either format. */
  products: Inputs;
  out: string;
  /** The heading of every page. */
  title?: string;
  /** The address at which the site will stand, for its citation and catalogue. It works at any other too. */
  url?: string;
}

const SITE_OPTIONS: OptionNames<SiteOptions> = { ...JOB_OPTIONS, products: true, out: true, title: true, url: true };

export interface SiteResult {
  /** The path of the first page. */
  index: string;
  /** The names under which the products are published. */
  products: string[];
  /** The size of all downloads. */
  bytes: number;
}

function addressOf(url = ""): string {
  if (url === "") return "";
  const address = URL.canParse(url) ? new URL(url) : undefined;
  if (address && /^https?:$/.test(address.protocol)) return address.origin + address.pathname.replace(/\/?$/, "/");
  throw new ChampclimError("usage", `--url is "${url}". Give an address that starts with https:// or http://.`);
}

function readAssets(): Map<string, Buffer> {
  const folder = packagePath("dist/site/assets");
  if (!existsSync(folder)) throw fileError(folder, "the explorer is missing from this installation. Run npm run build");
  return new Map(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name))]));
}

/** Paths by the name that they are published under. The same file in two places is published once. */
async function named(paths: string[]): Promise<Map<string, string>> {
  const digest = async (path: string): Promise<string> =>
    statSync(path).isFile() ? (await (await import("./publish.js")).describeFile(path)).sha256 : path;
  const byId = new Map<string, string>();
  for (const path of paths) {
    const id = basename(path)
      .replace(/\.(nc4?|zarr)$/i, "")
      .replace(/^[^a-z0-9]|[^\w.-]/gi, "_");
    const first = byId.get(id);
    if (!first) byId.set(id, path);
    else if ((await digest(first)) !== (await digest(path))) {
      throw fileError([first, path], `both would be published as ${id}. Rename one, or leave it out`);
    }
  }
  return byId;
}

/** Zonal grids first, as they are the smallest. Within a grid, periods in their order and then the records. */
function listed(manifests: Omit<Manifest, "arrays">[]): Listed[] {
  const key = ({ gridName, periodName }: Omit<Manifest, "arrays">): string => JSON.stringify([gridName, periodName]);
  const keys = manifests.map(key);
  return manifests
    .map((manifest, i) => {
      const { id, gridName, periodName, zarr } = manifest;
      const alone = keys.indexOf(keys[i]) === keys.lastIndexOf(keys[i]);
      const period = alone ? periodName : `${periodName} (${id})`;
      return { ...manifest, grid: gridName, period, revision: zarr.sha256.slice(0, 8) };
    })
    .sort(
      (a, b) =>
        Number("lon" in a.axes) - Number("lon" in b.axes) ||
        compareText(a.grid, b.grid) ||
        Number(a.times.length > 1) - Number(b.times.length > 1) ||
        a.times[0].startMs - b.times[0].startMs ||
        compareText(a.period, b.period),
    );
}

/** Writes a static site to browse products and download them. It replaces an earlier site in `out` as a whole. */
export async function site(options: SiteOptions): Promise<SiteResult> {
  checkOptions("site", options, SITE_OPTIONS);
  const { out } = options;
  const [title, url] = [options.title?.trim() || "Radio-occultation climatologies", addressOf(options.url)];
  const assets = readAssets();
  const paths = await named(await findProducts(options.products, options));

  return withOwnedFolder(out, "site", async (staging) => {
    // A page of someone else's is refused now, and not after all the work.
    staging.pathFor("index.html");
    const folder = staging.pathFor(PRODUCTS_FOLDER);
    mkdirSync(folder);
    const products = listed(
      await withPool(options, (pool) => {
        const { publish } = pool.module(PUBLISH);
        const published = pool.inOrder(paths, ([id, path]) => publish({ id, path, folder }));
        return collect(reported("Writing the site", paths.size, published, options));
      }),
    );
    const files = products.flatMap(({ netcdf, zarr }) => [netcdf, zarr]);
    const sums = (prefix: string): string => files.map(({ sha256, name }) => `${sha256}  ${prefix}${name}\n`).join("");
    const hash = createHash("sha256").update(Buffer.concat([...assets.values()]));
    const description = { title, url, products, revision: hash.digest("hex").slice(0, 8) };
    const catalogue: Catalogue = {
      [SITE_VERSION_KEY]: SITE_FORMAT_VERSION,
      products: products.map(({ id, grid, period, revision }) => ({ id, grid, period, revision })),
    };
    const documents: [string, string | Buffer][] = [
      [CATALOGUE_FILE, JSON.stringify(catalogue)],
      [`${PRODUCTS_FOLDER}/SHA256SUMS`, sums("")],
      ["SHA256SUMS", sums(`${PRODUCTS_FOLDER}/`)],
      ...[...assets].map(([name, bytes]): [string, Buffer] => [`assets/${name}`, bytes]),
      ...[...stacOf(description)].map(([name, json]): [string, string] => [`stac/${name}`, JSON.stringify(json)]),
      ...Object.entries(pagesOf(description)),
    ];
    for (const [name, content] of documents) writeFileSync(staging.pathFor(name), content);
    return {
      index: join(out, "index.html"),
      products: products.map(({ id }) => id),
      bytes: files.reduce((sum, { bytes }) => sum + bytes, 0),
    };
  });
}
