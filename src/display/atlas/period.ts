// What the atlas of one period holds: the appendix of Gobiet (2005), after the overview of its chapter 7.
import type { Product } from "../../science/climatology/product.js";
import { meansAmong } from "../../science/trends/names.js";
import { type Field, meanOverLongitudes, optionalField, periodLabel } from "../figures/field.js";
import { mapOf, meridianOf, sectionOf, type View } from "../figures/field-figures.js";
import type { Coastlines } from "../figures/map.js";
import type { Figure } from "../figures/svg.js";
import { absentFrom, appendixChapters, type Look } from "./appendix.js";
import { binsMap, countOf, countsChart, type Events, eventsMap } from "./sampling.js";
import { type Account, summaryPage } from "./summary.js";
import { inPages, type Plate, panelOf, plateOf, SMALL_PANEL, type Volume } from "./volume.js";

function overview(products: Product[], eventsOf: Map<Product, Events | undefined>, coastlines: Coastlines): Plate[] {
  return products.flatMap((product) => {
    const { gridName, axes } = product;
    const events = eventsOf.get(product);
    const count = countOf(product);
    const plates: Plate[] = [];
    const add = (what: string, figure: Figure, caption: string): number =>
      plates.push(plateOf([panelOf(product, what, figure)], caption));
    if (axes.lon) {
      add(
        "bins",
        binsMap(product, coastlines),
        `The grid ${gridName}, on an equal-area map (as figure 7.1 of Gobiet 2005).`,
      );
    }
    if (events) {
      const caption = `Where the profiles that were used lie on the grid ${gridName} (as figure ${axes.lon ? "7.2" : "7.5"}).`;
      add("events", eventsMap(product, events, coastlines), caption);
    }
    if (count) {
      const what = axes.lon
        ? "Mean and standard deviation of the number of profiles per bin"
        : "The number of profiles";
      const caption = `${what} in each band of ${gridName}, at the level that most profiles reach (as figure 7.3).`;
      add("counts", countsChart(count), caption);
    }
    return plates;
  });
}

/** A section, or what comes closest to one. */
export function overviewOf(field: Field, coastlines: Coastlines, view: View): Figure {
  if (!field.vertical) return field.lons ? mapOf(field, coastlines, view) : meridianOf(field, view);
  if (!field.lons) return sectionOf(field, view);
  return sectionOf(meanOverLongitudes(field), { ...view, place: "mean of the bins in each band" });
}

/** Each panel has its own unit, and so its own colour bar. */
function mixedPlates(fields: Field[], caption: string, { coastlines, scales, style }: Look): Plate[] {
  const panel = (field: Field): Figure => {
    const scale = scales.of(field, field.vertical ? "bands" : "whole");
    return overviewOf(field, coastlines, { ...SMALL_PANEL, scale, style });
  };
  return inPages(fields, 6).map((page) =>
    plateOf(
      page.map((field) => panelOf(field.product, field.name, panel(field))),
      caption,
    ),
  );
}

/** The quantities that the thesis did not have. */
function furtherPlates(product: Product, look: Look): Plate[] {
  const fields = meansAmong([...product.fields.keys()])
    .filter((name) => !["dry_temperature", "refractivity", "dry_pressure"].includes(name))
    .flatMap((name) => [[name], [`${name}_sampling_error_relative`, `${name}_sampling_error`]])
    .flatMap((choices) => choices.flatMap((name) => optionalField(product, name) ?? []).slice(0, 1));
  return mixedPlates(
    fields,
    `Further quantities on ${product.gridName}: the mean, and its sampling error where there is one.`,
    look,
  );
}

function uncertaintyPlates(product: Product, look: Look): Plate[] {
  const fields = meansAmong([...product.fields.keys()]).flatMap(
    (name) =>
      optionalField(product, `${name}_uncertainty_relative`) ?? optionalField(product, `${name}_uncertainty`) ?? [],
  );
  return mixedPlates(fields, `One standard uncertainty of the sampling-corrected means on ${product.gridName}.`, look);
}

function missingFrom(products: Product[], eventsOf: Map<Product, Events | undefined>): string[] {
  const grids = (lacks: (product: Product) => boolean): string =>
    products
      .filter(lacks)
      .map(({ gridName }) => gridName)
      .join(", ");
  const unreferenced = ({ fields }: Product): boolean =>
    ![...fields.keys()].some((name) => /_(reference|bias)$/.test(name));
  const found = [
    products.every(({ axes }) => axes.lon) && "No zonal product was given, so the zonal panels are missing.",
    products.every(({ axes }) => !axes.lon) &&
      "No product with longitudes was given, so the maps and the longitude slices are missing.",
    grids(unreferenced) &&
      `There is no reference in ${grids(unreferenced)}, so the reference means and the errors (A.2 to A.5) are missing. Build with --reference to get them.`,
    grids((product) => !eventsOf.get(product)) &&
      `The list of events that build writes is not beside ${grids((product) => !eventsOf.get(product))}, or is that of another build, so the map of the events is missing.`,
  ];
  for (const product of products) {
    const absent = absentFrom(product, !unreferenced(product));
    if (absent.length) found.push(`${product.gridName} lacks ${absent.join(", ")}, so their panels are missing.`);
  }
  return found.filter((sentence): sentence is string => Boolean(sentence));
}

/** `eventsOf` has an entry for each product of the period. */
export function periodVolume(eventsOf: Map<Product, Events | undefined>, look: Look, account?: Account): Volume {
  const zonal = [...eventsOf.keys()].filter(({ axes }) => !axes.lon);
  const binned = [...eventsOf.keys()].filter(({ axes }) => axes.lon);
  const products = [...zonal, ...binned];
  const chapters = [
    { title: "Bins and events", plates: overview([...binned, ...zonal], eventsOf, look.coastlines) },
    ...appendixChapters(products, look),
    { title: "Further quantities", plates: products.flatMap((product) => furtherPlates(product, look)) },
    { title: "Uncertainties", plates: products.flatMap((product) => uncertaintyPlates(product, look)) },
  ];
  return {
    title: periodLabel(products[0]),
    simulated: products.some(({ simulated }) => simulated),
    summary: {
      name: `${products[0].periodName}_summary`,
      figure: summaryPage(products, eventsOf.get(products[0]), account),
    },
    chapters: chapters.filter(({ plates }) => plates.length > 0),
    missing: missingFrom(products, eventsOf),
  };
}
