// The chapters A.1 to A.5 of Gobiet (2005): zonal sections, maps, and sections at each longitude.
import type { Product } from "../../science/climatology/product.js";
import { formatLongitude } from "../figures/axes.js";
import { type Field, optionalField, periodLabel } from "../figures/field.js";
import { mapOf, sectionOf } from "../figures/field-figures.js";
import { COLUMN_WIDTHS, POLES, type Style } from "../figures/look.js";
import type { Coastlines } from "../figures/map.js";
import { regionalProfiles } from "./regional.js";
import { mapLevelsOf, type SharedScales } from "./shared-scales.js";
import { type Chapter, inPages, type Plate, panelOf, plateOf, SMALL_PANEL } from "./volume.js";

/** What all the figures of an atlas are drawn with. */
export interface Look {
  coastlines: Coastlines;
  scales: SharedScales;
  style?: Style;
}

const MOST_SLICES = 24;

/** The first ending is also drawn on maps and at each longitude. */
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

type Part = (typeof APPENDIX)[number];

/** Errors of refractivity are drawn in percent. */
function zonalNames(ending: string): string[] {
  return [`dry_temperature${ending}`, `refractivity${ending}${/error|bias/.test(ending) ? "_relative" : ""}`];
}

/** A page for each quantity: the mean above its reference, or an error above its mean in each region. */
function zonalPlates(product: Product, { endings, meaning, more }: Part, { scales, style }: Look): Plate[] {
  return ["dry temperature", "refractivity"].flatMap((quantity, i) => {
    const fields = endings.flatMap((ending) => optionalField(product, zonalNames(ending)[i]) ?? []);
    if (fields.length === 0) return [];
    const panels = fields.map((field) =>
      panelOf(product, field.name, sectionOf(field, { scale: scales.of(field), style, plotHeight: 340 })),
    );
    if (endings.length === 1) {
      const [{ name, label }] = fields;
      const subtitle = `${periodLabel(product)}${product.simulated ? ", simulated" : ""}`;
      panels.push(
        panelOf(product, `${name}_regions`, regionalProfiles(fields[0], { title: `${label}, by region`, subtitle })),
      );
    }
    const caption = `${meaning}${(fields.length > 1 && more) || ""}. Zonal ${quantity} in ${product.axes.lat.length} bands (${product.gridName}).`;
    return [plateOf(panels, caption)];
  });
}

function mapPlates(field: Field, { meaning }: Part, { coastlines, scales, style }: Look): Plate[] {
  const { product, name, vertical } = field;
  const scale = scales.of(field, "maps");
  const panels = mapLevelsOf(field).flatMap((level) =>
    [undefined, ...POLES].map((pole) => {
      const view = { level, scale, style, pole, width: COLUMN_WIDTHS.double / (pole ? 4 : 2) };
      const height = vertical?.label(level).replace(" ", "");
      return panelOf(product, `${name}_${pole ?? "map"}_${height}`, mapOf(field, coastlines, view));
    }),
  );
  const caption = `${meaning}. Dry temperature on the globe and poleward of 50° (${product.gridName}).`;
  return panels.length ? [plateOf(panels, caption, { columns: 3 })] : [];
}

function slicePlates(field: Field, { meaning }: Part, { scales, style }: Look): Plate[] {
  const { product, name, lons = [] } = field;
  const every = Math.ceil(lons.length / MOST_SLICES);
  const view = { ...SMALL_PANEL, scale: scales.of(field), style };
  return inPages(
    [...lons.keys()].filter((column) => column % every === 0),
    8,
  ).map((columns) => {
    const ends = new Set([columns[0], columns[columns.length - 1]].map((column) => formatLongitude(lons[column])));
    const thinned = every > 1 ? `, one longitude in ${every}` : "";
    return plateOf(
      columns.map((column) => panelOf(product, `${name}_lon${lons[column]}`, sectionOf(field, { ...view, column }))),
      `${meaning}. Dry temperature at ${[...ends].join(" to ")} (${product.gridName}${thinned}).`,
    );
  });
}

export function appendixChapters(products: Product[], look: Look): Chapter[] {
  return APPENDIX.map((part) => ({
    title: part.title,
    plates: products.flatMap((product) => {
      if (!product.axes.lon) return zonalPlates(product, part, look);
      const field = optionalField(product, `dry_temperature${part.endings[0]}`);
      return field ? [...mapPlates(field, part, look), ...slicePlates(field, part, look)] : [];
    }),
  }));
}

/** The variables that the appendix would draw of a product, and that it lacks. */
export function absentFrom(product: Product, hasReference: boolean): string[] {
  return APPENDIX.flatMap(({ endings }) => (product.axes.lon ? endings.slice(0, 1) : endings))
    .filter((ending) => !ending || hasReference)
    .flatMap((ending) => zonalNames(ending).slice(0, product.axes.lon ? 1 : 2))
    .filter((name) => !product.fields.has(name));
}
