import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { blame, fileError } from "../../base/errors.js";
import { checkOptions, JOB_OPTIONS, type OptionNames } from "../../base/option-names.js";
import type { Inputs, JobOptions, Progress } from "../../base/options.js";
import type { Panel, Volume } from "../../display/figures/atlas-contents.js";
import { ATLAS_PDF, atlasHtml } from "../../display/figures/atlas-page.js";
import { toSvg } from "../../display/figures/svg.js";
import { readEvents } from "../../io/products/events.js";
import { buildOf } from "../../io/products/origin.js";
import { readProduct } from "../../io/products/read.js";
import { withOwnedFolder } from "../../runtime/staging/owned-folder.js";
import type { Product } from "../../science/climatology/product.js";
import { COMPARISON_VERSION_KEY } from "../../science/trends/names.js";
import { findProducts } from "../shared/find-products.js";

export interface AtlasOptions extends JobOptions {
  /** Files, Zarr stores, folders or globs. */
  products: Inputs;
  /** The folder to write. An earlier atlas in it is replaced. */
  out: string;
}

const ATLAS_OPTIONS: OptionNames<AtlasOptions> = { ...JOB_OPTIONS, products: true, out: true };

export interface AtlasResult {
  /** The paths of the web page and of the PDF. */
  index: string;
  pdf: string;
  /** The number of SVG files. */
  panels: number;
  pages: number;
  /** What could not be drawn, and why. The atlas says so too. */
  missing: string[];
}

/** The paths of each period's products, build by build, in the order of time. A record stands alone, after them. */
async function byPeriod(paths: string[], onWarning: JobOptions["onWarning"]): Promise<string[][]> {
  const headers: Product[] = [];
  for (const path of paths) {
    const header = await readProduct(path, () => false);
    if (COMPARISON_VERSION_KEY in header.attributes) {
      onWarning?.(`${path} is a comparison, and is left out. champclim plot draws it.`);
      continue;
    }
    const twin = headers.find(
      ({ gridName, periodName }) => gridName === header.gridName && periodName === header.periodName,
    );
    if (twin) {
      throw fileError([twin.path, path], `both are ${header.gridName} of ${header.periodName}. Give only one`, "usage");
    }
    headers.push(header);
  }
  if (headers.length === 0) throw fileError(paths, "an atlas draws no comparison. Use champclim plot", "usage");
  headers.sort(
    (a, b) => Math.sign(a.times.length - 1) - Math.sign(b.times.length - 1) || a.times[0].startMs - b.times[0].startMs,
  );
  const groups = new Map<string, string[]>();
  for (const { path, periodName, times, attributes } of headers) {
    const key = times.length > 1 ? path : `${periodName}\n${buildOf(attributes)}`;
    groups.set(key, [...(groups.get(key) ?? []), path]);
  }
  return [...groups.values()];
}

async function volumeOf(paths: string[]): Promise<Volume> {
  const [{ periodVolume }, { recordVolume }, { loadCoastlines }] = await Promise.all([
    import("../../display/figures/atlas-contents.js"),
    import("../../display/figures/atlas-record.js"),
    import("../../display/figures/node/assets.js"),
  ]);
  const products: Product[] = [];
  for (const path of paths) products.push(await readProduct(path));
  try {
    if (products[0].times.length > 1) return recordVolume(products[0], loadCoastlines());
    return periodVolume(new Map(products.map((product) => [product, readEvents(product)])), loadCoastlines());
  } catch (error) {
    throw blame(paths.join(", "), error);
  }
}

/** Names come from a product's metadata. They must stay inside the folder, and apart on any file system. */
function settleNames(volumes: Volume[]): void {
  const taken = new Set<string>();
  for (const panel of volumes.flatMap(panelsOf)) {
    const stem = panel.name.replace(/[^A-Za-z0-9._-]|^\./g, "-").slice(-180);
    panel.name = stem;
    for (let copy = 2; taken.has(panel.name.toLowerCase()); copy++) panel.name = `${stem}_${copy}`;
    taken.add(panel.name.toLowerCase());
  }
}

function panelsOf({ chapters }: Volume): Panel[] {
  return chapters.flatMap(({ plates }) => plates.flatMap(({ panels }) => panels));
}

/** Draws the appendix of Gobiet (2005) for each period among some products: a web page, a PDF and one SVG a panel. */
export async function atlas(options: AtlasOptions): Promise<AtlasResult> {
  checkOptions("atlas", options, ATLAS_OPTIONS);
  const { products, out, signal, onWarning } = options;
  // The drawing takes no thread, so an abort is looked for at each step.
  const onProgress = (progress: Progress): void => {
    options.onProgress?.(progress);
    signal?.throwIfAborted();
  };
  const periods = await byPeriod(await findProducts(products, options), onWarning);
  const volumes: Volume[] = [];
  for (const paths of periods) {
    volumes.push(await volumeOf(paths));
    await setImmediate();
    onProgress({ stage: "Drawing figures", done: volumes.length, total: periods.length });
  }
  settleNames(volumes);
  const panels = volumes.flatMap(panelsOf);
  const { atlasPdf } = await import("../../display/figures/node/atlas-pdf.js");
  const pages = await withOwnedFolder(out, "atlas", async (staging) => {
    const write = (name: string, content: string | Uint8Array): void => {
      try {
        writeFileSync(staging.pathFor(name), content);
      } catch (error) {
        throw blame(join(out, name), error, "output");
      }
    };
    for (const { name, figure } of panels) write(`${name}.svg`, toSvg(figure));
    write("index.html", atlasHtml(volumes));
    const pdf = await atlasPdf(volumes, (done, total) => onProgress({ stage: "Writing the PDF", done, total }));
    write(ATLAS_PDF, pdf.bytes);
    await setImmediate();
    signal?.throwIfAborted();
    return pdf.pages;
  });
  const missing = volumes.flatMap(({ title, missing }) => missing.map((sentence) => `${title}: ${sentence}`));
  for (const sentence of missing) onWarning?.(sentence);
  return { index: join(out, "index.html"), pdf: join(out, ATLAS_PDF), panels: panels.length, pages, missing };
}
