// What the atlas of one period holds: the appendix of Gobiet (2005), after the overview of its chapter 7.
import type { Events } from "../../io/products/events.js";
import type { Product } from "../../science/climatology/product.js";
import { meansAmong } from "../../science/trends/names.js";
import { formatLongitude } from "./axes.js";
import { type Field, fieldOf, meanOverLongitudes, optionalField, periodLabel } from "./field.js";
import { mapOf, meridianOf, sectionOf, type View } from "./field-figures.js";
import type { Coastlines } from "./map.js";
import { binsMap, countsChart, eventsMap } from "./overview.js";
import { scaleFor } from "./scales.js";
import type { Figure } from "./svg.js";

export interface Panel {
  /** Its file's name, without the ending. */
  name: string;
  figure: Figure;
}

/** Panels that share a caption. They fit on one page. */
export interface Plate {
  panels: Panel[];
  caption: string;
}

export interface Chapter {
  title: string;
  plates: Plate[];
}

/** One period, or one record. */
export interface Volume {
  title: string;
  simulated: boolean;
  chapters: Chapter[];
  /** What could not be drawn, and why. */
  missing: string[];
}

export const PANEL: View = { width: 440, plotHeight: 236 };
const PANELS_ON_A_PAGE = 6;
const MOST_SLICES = 24;

/** The first ending is also drawn at each longitude. */
const APPENDIX = [
  {
    title: "A.1 Measured and reference means",
    endings: ["", "_reference"],
    meaning: "The mean of the measured profiles",
    more: ", and that of the reference over the whole bin and period",
  },
  {
    title: "A.2 Sampling error",
    endings: ["_sampling_error"],
    meaning:
      "Sampling error: the reference at the times and places of the profiles, minus its mean over the whole bin and period",
  },
  {
    title: "A.3 Measurement bias",
    endings: ["_bias"],
    meaning:
      "Measurement bias: the mean of measured minus co-located reference, which holds the reference's own bias too",
  },
  {
    title: "A.4 Random error",
    endings: ["_random_error"],
    meaning:
      "Random error of one profile, not of the mean: the standard deviation of measured minus co-located reference",
  },
  {
    title: "A.5 Total error",
    endings: ["_total_error"],
    meaning: "Total error: sampling error plus bias, with its sign",
  },
];

export function panelOf(product: Product, what: string, figure: Figure): Panel {
  return { name: `${product.periodName}_${product.gridName}_${what}`, figure };
}

export function inPages<T>(items: T[], size = PANELS_ON_A_PAGE): T[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, i) => items.slice(i * size, (i + 1) * size));
}

function overview(products: Product[], eventsOf: Map<Product, Events | undefined>, coastlines: Coastlines): Plate[] {
  return products.flatMap((product) => {
    const { gridName, axes, fields } = product;
    const events = eventsOf.get(product);
    const count = ["dry_temperature_count", ...fields.keys()].find((name) => fields.has(name) && /_count$/.test(name));
    const plates: Plate[] = [];
    const add = (what: string, figure: Figure, caption: string): number =>
      plates.push({ panels: [panelOf(product, what, figure)], caption });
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
      add("counts", countsChart(fieldOf(product, count)), caption);
    }
    return plates;
  });
}

/** Errors of refractivity are drawn in percent. */
function zonalNames(ending: string): string[] {
  return [`refractivity${ending}${/error|bias/.test(ending) ? "_relative" : ""}`, `dry_temperature${ending}`];
}

function quantitiesIn(fields: Field[]): string {
  const words = new Set(
    fields.map(({ name }) => (name.startsWith("refractivity") ? "refractivity" : "dry temperature")),
  );
  return `Zonal ${[...words].join(" and ")}`;
}

/** Two panels a plate: the errors of both quantities, or the measured and the reference mean of one. */
function zonalPlates(product: Product, { endings, meaning, more }: (typeof APPENDIX)[number]): Plate[] {
  const names = endings.map(zonalNames);
  const pairs = names.length > 1 ? [0, 1].map((quantity) => names.map((both) => both[quantity])) : names;
  return pairs
    .map((pair) => pair.flatMap((name) => optionalField(product, name) ?? []))
    .filter((fields) => fields.length > 0)
    .map((fields) => ({
      panels: fields.map((field) => panelOf(product, field.name, sectionOf(field))),
      caption: `${meaning}${(fields.length > 1 && more) || ""}. ${quantitiesIn(fields)} in ${product.axes.lat.length} bands (${product.gridName}).`,
    }));
}

function slicePlates(product: Product, { endings, meaning }: (typeof APPENDIX)[number]): Plate[] {
  const field = optionalField(product, `dry_temperature${endings[0]}`);
  const lons = field?.lons;
  if (!field || !lons) return [];
  const every = Math.ceil(lons.length / MOST_SLICES);
  const scale = scaleFor(field.name, field.units, field.values);
  return inPages(lons.map((_, column) => column).filter((column) => column % every === 0)).map((columns) => {
    const ends = new Set([columns[0], columns[columns.length - 1]].map((column) => formatLongitude(lons[column])));
    const thinned = every > 1 ? `, one longitude in ${every}` : "";
    return {
      panels: columns.map((column) =>
        panelOf(product, `${field.name}_lon${lons[column]}`, sectionOf(field, { ...PANEL, column, scale })),
      ),
      caption: `${meaning}. Dry temperature at ${[...ends].join(" to ")} (${product.gridName}${thinned}).`,
    };
  });
}

/** A section, or what comes closest to one. */
export function summaryOf(field: Field, coastlines: Coastlines, view: View = PANEL): Figure {
  if (!field.vertical) return field.lons ? mapOf(field, coastlines, view) : meridianOf(field, view);
  if (!field.lons) return sectionOf(field, view);
  return sectionOf(meanOverLongitudes(field), { ...view, place: "mean of the bins in each band" });
}

/** The quantities that the thesis did not have. */
function furtherPlates(product: Product, coastlines: Coastlines): Plate[] {
  const fields = meansAmong([...product.fields.keys()])
    .filter((name) => !["dry_temperature", "refractivity", "dry_pressure"].includes(name))
    .flatMap((name) => [[name], [`${name}_sampling_error_relative`, `${name}_sampling_error`]])
    .flatMap((choices) => choices.flatMap((name) => optionalField(product, name) ?? []).slice(0, 1));
  return inPages(fields).map((page) => ({
    panels: page.map((field) => panelOf(product, field.name, summaryOf(field, coastlines))),
    caption: `Further quantities on ${product.gridName}: the mean, and its sampling error where there is one.`,
  }));
}

function uncertaintyPlates(product: Product, coastlines: Coastlines): Plate[] {
  const fields = meansAmong([...product.fields.keys()]).flatMap(
    (name) =>
      optionalField(product, `${name}_uncertainty_relative`) ?? optionalField(product, `${name}_uncertainty`) ?? [],
  );
  return inPages(fields).map((page) => ({
    panels: page.map((field) => panelOf(product, field.name, summaryOf(field, coastlines))),
    caption: `One standard uncertainty of the sampling-corrected means on ${product.gridName}.`,
  }));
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
      "No product with longitudes was given, so the map of the bins and the longitude slices are missing.",
    grids(unreferenced) &&
      `There is no reference in ${grids(unreferenced)}, so the reference means and the errors (A.2 to A.5) are missing. Build with --reference to get them.`,
    grids((product) => !eventsOf.get(product)) &&
      `The list of events that build writes is not beside ${grids((product) => !eventsOf.get(product))}, or is that of another build, so the map of the events is missing.`,
  ];
  for (const product of products) {
    const absent = APPENDIX.flatMap(({ endings }) => (product.axes.lon ? endings.slice(0, 1) : endings))
      .filter((ending) => !ending || !unreferenced(product))
      .flatMap((ending) => zonalNames(ending).slice(product.axes.lon ? 1 : 0))
      .filter((name) => !product.fields.has(name));
    if (absent.length) found.push(`${product.gridName} lacks ${absent.join(", ")}, so their panels are missing.`);
  }
  return found.filter((sentence): sentence is string => Boolean(sentence));
}

/** `eventsOf` has an entry for each product of the period. */
export function periodVolume(eventsOf: Map<Product, Events | undefined>, coastlines: Coastlines): Volume {
  const products = [...eventsOf.keys()];
  const zonal = products.filter(({ axes }) => !axes.lon);
  const binned = products.filter(({ axes }) => axes.lon);
  const chapters = [
    { title: "Bins and events", plates: overview([...binned, ...zonal], eventsOf, coastlines) },
    ...APPENDIX.map((part) => ({
      title: part.title,
      plates: [
        ...zonal.flatMap((product) => zonalPlates(product, part)),
        ...binned.flatMap((product) => slicePlates(product, part)),
      ],
    })),
    {
      title: "Further quantities",
      plates: [...zonal, ...binned].flatMap((product) => furtherPlates(product, coastlines)),
    },
    {
      title: "Uncertainties",
      plates: [...zonal, ...binned].flatMap((product) => uncertaintyPlates(product, coastlines)),
    },
  ];
  return {
    title: periodLabel(products[0]),
    simulated: products.some(({ simulated }) => simulated),
    chapters: chapters.filter(({ plates }) => plates.length > 0),
    missing: missingFrom(products, eventsOf),
  };
}
