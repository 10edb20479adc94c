import { existsSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, extname } from "node:path";
import { blame, ChampclimError, ContentError, fileError } from "../../base/errors.js";
import { checkOptions, type OptionNames } from "../../base/option-names.js";
import type { JobOptions } from "../../base/options.js";
import { someOf } from "../../base/words.js";
import { POLES, type Pole, type ScaleChoice, STYLES, type Style, TROPOPAUSE } from "../../display/figures/look.js";
import type { Place } from "../../display/figures/place.js";
import { type Figure, toSvg } from "../../display/figures/svg.js";
import type { GriddedProduct } from "../../io/products/gridded-product.js";
import { readProduct } from "../../io/products/read.js";
import { withStaging } from "../../runtime/staging/staging.js";
import type { Product } from "../../science/climatology/product.js";
import { findProducts } from "../shared/find-products.js";
import { checkReplaceable } from "../shared/replaceable.js";
import { checkChoice, checkScale } from "./look-options.js";

export interface PlotOptions extends Place, ScaleChoice, Pick<JobOptions, "onWarning" | "signal"> {
  /** A NetCDF file or a Zarr store that champclim wrote, or what `climatology` or `openProduct` gave. */
  product: string | GriddedProduct;
  /** Several give one panel each, two in a row. */
  variable: string | readonly string[];
  /** A file to write. Its ending picks the format: `.svg`, `.png` or `.pdf`. */
  out?: string;
  /** Fits the colour scale and the height axis to what is shown, not to the whole variable. */
  fit?: boolean;
  /** `contours` by default. `cells` gives each cell the colour of its own value. */
  style?: Style;
  /** A map of that polar cap, in place of the world. */
  pole?: Pole;
  /** Of a panel, in CSS pixels, 96 to the inch. A PNG has two pixels for each. */
  width?: number;
}

const PLOT_OPTIONS: OptionNames<PlotOptions> = {
  onWarning: true,
  signal: true,
  product: true,
  variable: true,
  out: true,
  fit: true,
  style: true,
  pole: true,
  range: true,
  levels: true,
  width: true,
  lon: true,
  lat: true,
  altitude: true,
  pressure: true,
  time: true,
};

export interface PlotResult {
  title: string;
  svg: string;
  /** `zoom` is the number of image pixels to a CSS pixel, 2 by default. */
  png(zoom?: number): Promise<Uint8Array>;
}

const FORMATS: Record<string, (figure: Figure) => Promise<string | Uint8Array>> = {
  ".svg": async (figure) => toSvg(figure),
  ".png": async (figure) => png(figure),
  ".pdf": async (figure) => (await import("../../display/figures/node/pdf.js")).toPdf(figure),
};

async function png(figure: Figure, zoom?: number): Promise<Uint8Array> {
  return (await import("../../display/figures/node/png.js")).toPng(figure, zoom);
}

function checkFigure({ out, width, style, pole, range, levels }: PlotOptions, variables: string[]): void {
  checkChoice("--style", style, STYLES);
  checkChoice("--pole", pole, POLES);
  checkScale({ range, levels });
  if (variables.length === 0) throw new ChampclimError("usage", "No variable is named. Give --variable.");
  if (width !== undefined && !(width >= 320 && width <= 4000)) {
    throw new ChampclimError("usage", `A figure cannot be ${width} pixels wide. Give a --width of 320 to 4000.`);
  }
  if (out === undefined) return;
  if (!FORMATS[extname(out).toLowerCase()]) {
    throw fileError(out, "its ending names no picture format. Use .svg, .png or .pdf", "usage");
  }
  if (existsSync(out) && statSync(out).isDirectory()) {
    throw fileError(out, "it is a folder. Name a file with --out", "usage");
  }
}

async function oneProduct({ product, ...options }: PlotOptions): Promise<string | GriddedProduct> {
  if (typeof product === "object" && "variables" in product) return product;
  const paths = await findProducts(product, options);
  if (paths.length > 1) throw fileError(product, `it holds several products. Name one, such as ${paths[0]}`, "usage");
  return paths[0];
}

/** Reads the variables, and those of the same quantity, which a figure may show beside them. */
async function readVariables(source: string | GriddedProduct, variables: string[]): Promise<Product> {
  const all: string[] = [];
  const quantity = (name: string): string => name.split("_")[0];
  const product = await readProduct(source, (name) => {
    all.push(name);
    return name === TROPOPAUSE || variables.some((variable) => quantity(variable) === quantity(name));
  });
  const absent = variables.find((variable) => !product.fields.has(variable));
  if (absent === undefined) return product;
  const needsReference = /_(paired_count|reference|collocated|bias|error|corrected|uncertainty)/.test(absent);
  const advice =
    needsReference && product.attributes.reference_files === "none"
      ? "It was built without a model, and so has no error fields: build it again with --reference, or choose"
      : "Choose";
  const alike = all.filter((name) => quantity(name) === quantity(absent));
  const choices = `${advice} from ${someOf(alike.length ? alike : all, 60)}`;
  throw fileError(product.path, `it has no variable "${absent}". ${choices}`, "usage");
}

/** Draws a variable of a product: a section, a map, a profile or a series, by which of its directions are fixed. */
export async function plot(options: PlotOptions): Promise<PlotResult> {
  checkOptions("plot", options, PLOT_OPTIONS);
  const { out, fit, width, style, pole, range, levels } = options;
  const variables = [options.variable ?? []].flat();
  checkFigure(options, variables);
  if (out !== undefined) await checkReplaceable(out, "figure");
  const product = await readVariables(await oneProduct(options), variables);
  const [{ drawVariables }, { fieldOf }, { loadCoastlines }] = await Promise.all([
    import("../../display/figures/variables.js"),
    import("../../display/figures/field.js"),
    import("../../display/figures/node/assets.js"),
  ]);
  let figure: Figure;
  try {
    const fields = variables.map((name) => fieldOf(product, name));
    figure = drawVariables(fields, options, loadCoastlines, { fit, width, style, pole }, { range, levels });
  } catch (error) {
    throw error instanceof ContentError ? blame(product.path, error, "usage") : error;
  }
  if (out !== undefined) {
    const content = await FORMATS[extname(out).toLowerCase()](figure);
    options.signal?.throwIfAborted();
    await withStaging(dirname(out), async (staging) => writeFileSync(staging.pathFor(basename(out)), content)).catch(
      (error: unknown) => {
        throw blame(out, error, "output");
      },
    );
  }
  return { title: figure.title, svg: toSvg(figure), png: (zoom) => png(figure, zoom) };
}
