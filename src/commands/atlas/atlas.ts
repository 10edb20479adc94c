import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { blame, ChampclimError, fileError } from "../../base/errors.js";
import { checkOptions, JOB_OPTIONS, type OptionNames } from "../../base/option-names.js";
import type { Inputs, JobOptions, Progress } from "../../base/options.js";
import type { Look } from "../../display/atlas/appendix.js";
import { ATLAS_PDF, atlasHtml, plateFile } from "../../display/atlas/page.js";
import type { NamedPanel, Volume } from "../../display/atlas/volume.js";
import { STYLES, type Style } from "../../display/figures/look.js";
import { toSvg } from "../../display/figures/svg.js";
import { readEvents } from "../../io/products/events.js";
import { buildOf } from "../../io/products/origin.js";
import { readProduct } from "../../io/products/read.js";
import { readReport } from "../../io/products/read-report.js";
import { withOwnedFolder } from "../../runtime/staging/owned-folder.js";
import type { Product } from "../../science/climatology/product.js";
import { reasonsGiven } from "../../science/climatology/reasons.js";
import { COMPARISON_VERSION_KEY } from "../../science/trends/names.js";
import { checkChoice, checkScale } from "../plot/look-options.js";
import { findProducts } from "../shared/find-products.js";

export interface AtlasOptions extends JobOptions {
  /** Files, Zarr stores, folders or globs. */
  products: Inputs;
  /** The folder to write. An earlier atlas in it is replaced. */
  out: string;
  /** `contours` by default. `cells` gives each cell the colour of its own value. */
  style?: Style;
  /** By variable, the ends of its colour scale. */
  range?: Record<string, readonly [number, number]>;
  /** By variable, the number of colour steps, or their edges. */
  levels?: Record<string, number | readonly number[]>;
}

const ATLAS_OPTIONS: OptionNames<AtlasOptions> = {
  ...JOB_OPTIONS,
  products: true,
  out: true,
  style: true,
  range: true,
  levels: true,
};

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

/** Reads every product once, to fit the scales that the periods share. */
async function lookOf(paths: string[], { style, range = {}, levels = {}, signal }: AtlasOptions): Promise<Look> {
  const [{ SharedScales }, { loadCoastlines }] = await Promise.all([
    import("../../display/atlas/shared-scales.js"),
    import("../../display/figures/node/assets.js"),
  ]);
  const unmatched = new Set([...Object.keys(range), ...Object.keys(levels)]);
  for (const name of unmatched) checkScale({ range: range[name], levels: levels[name] });
  const scales = new SharedScales((name) => ({ range: range[name], levels: levels[name] }));
  for (const path of paths) {
    signal?.throwIfAborted();
    const product = await readProduct(path);
    scales.add(product);
    for (const name of product.fields.keys()) if (!name.endsWith("_reference")) unmatched.delete(name);
  }
  if (unmatched.size > 0) {
    const advice = "Name a variable of the products. A reference takes the scale of its mean";
    throw new ChampclimError("usage", `No colour scale is called ${[...unmatched].join(" or ")}. ${advice}.`);
  }
  return { coastlines: loadCoastlines(), scales, style };
}

async function volumeOf(paths: string[], look: Look): Promise<Volume> {
  const products: Product[] = [];
  for (const path of paths) products.push(await readProduct(path));
  try {
    if (products[0].times.length > 1)
      return (await import("../../display/atlas/record.js")).recordVolume(products[0], look);
    const { periodVolume } = await import("../../display/atlas/period.js");
    const report = readReport(products[0]);
    const account = report && {
      read: report.profiles.read,
      leftOut: reasonsGiven(report.profiles.left_out),
      warnings: report.warnings,
    };
    return periodVolume(new Map(products.map((product) => [product, readEvents(product)])), look, account);
  } catch (error) {
    throw blame(paths.join(", "), error);
  }
}

/** Names come from a product's metadata. They must stay inside the folder, and apart on any file system. */
function makeNamesSafe(volumes: Volume[]): void {
  const taken = new Set<string>();
  for (const panel of volumes.flatMap(panelsOf)) {
    const stem = panel.name.replace(/[^A-Za-z0-9._-]|^\./g, "-").slice(-180);
    panel.name = stem;
    for (let copy = 2; taken.has(panel.name.toLowerCase()); copy++) panel.name = `${stem}_${copy}`;
    taken.add(panel.name.toLowerCase());
  }
}

function panelsOf({ summary, chapters }: Volume): NamedPanel[] {
  return [summary ?? [], ...chapters.flatMap(({ plates }) => plates.map(({ panels }) => panels))].flat();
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
  checkChoice("--style", options.style, STYLES);
  const periods = await byPeriod(await findProducts(products, options), onWarning);
  const look = await lookOf(periods.flat(), options);
  const volumes: Volume[] = [];
  for (const paths of periods) {
    volumes.push(await volumeOf(paths, look));
    await setImmediate();
    onProgress({ stage: "Drawing figures", done: volumes.length, total: periods.length });
  }
  makeNamesSafe(volumes);
  const panels = volumes.flatMap(panelsOf);
  const { atlasPdf } = await import("../../display/atlas/node/pdf.js");
  const pages = await withOwnedFolder(out, "atlas", async (staging) => {
    const write = (name: string, content: string | Uint8Array): void => {
      try {
        writeFileSync(staging.pathFor(name), content);
      } catch (error) {
        throw blame(join(out, name), error, "output");
      }
    };
    for (const { name, figure } of panels) write(`${name}.svg`, toSvg(figure));
    for (const plate of volumes.flatMap(({ chapters }) => chapters.flatMap(({ plates }) => plates))) {
      if (plate.panels.length > 1) write(plateFile(plate), toSvg(plate.figure));
    }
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
