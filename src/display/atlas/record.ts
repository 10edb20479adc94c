// What the atlas of a product with many times holds.
import type { Product } from "../../science/climatology/product.js";
import { errorNameOf, meansAmong } from "../../science/trends/names.js";
import { cellOf } from "../figures/axes.js";
import { fieldOf, meanOverLongitudes, optionalField, periodLabel } from "../figures/field.js";
import { seriesOf, timeSectionOf } from "../figures/field-figures.js";
import type { Look } from "./appendix.js";
import { overviewOf } from "./period.js";
import { inPages, type Plate, panelOf, plateOf, SMALL_PANEL, type Volume } from "./volume.js";

const LATITUDES = [-70, -40, 0, 40, 70];
/** In the middle of the core region. */
const LEVELS: Record<string, number> = { altitude: 20_000, impact_altitude: 20_000, plev: 5000 };

function platesOf(product: Product, quantity: string, { coastlines, scales, style }: Look): Plate[] {
  const form = product.fields.has(`${quantity}_anomaly_relative`) ? "_relative" : "";
  const whole = optionalField(product, `${quantity}_anomaly${form}`) ?? fieldOf(product, quantity);
  const field = whole.lons ? meanOverLongitudes(whole) : whole;
  const { name, label, vertical } = field;
  const level = vertical ? Math.max(0, cellOf(vertical.edges, LEVELS[vertical.dimension])) : 0;
  const view = {
    ...SMALL_PANEL,
    style,
    level,
    scale: scales.of(whole, "bands"),
    place: whole.lons && "mean of the bins",
  };
  const rows = [...new Set(LATITUDES.map((lat) => cellOf(product.latitudeEdgesDeg, lat)))].filter((row) => row >= 0);
  const estimates = [...product.fields.keys()].filter(
    (one) => one.startsWith(`${quantity}_`) && errorNameOf(one) && one.endsWith("_relative") === Boolean(form),
  );
  const source = product.fields.get(name)?.attributes.source_variable;
  const from = source ? ` From ${source}.` : "";
  const named = (what: string, row: number): string => `${name}_${what}_lat${product.axes.lat[row]}`;
  const plates = [
    ...estimates.map((estimate) => ({
      panels: [estimate, errorNameOf(estimate) ?? ""]
        .flatMap((one) => optionalField(product, one) ?? [])
        .map((one) => panelOf(product, one.name, overviewOf(one, coastlines, { style, plotHeight: 280 }))),
      caption: `${fieldOf(product, estimate).label}, and its standard error.${from}`,
    })),
    {
      panels: [
        panelOf(product, name, timeSectionOf(field, "row", view)),
        ...(vertical ? rows : []).map((row) =>
          panelOf(product, named("section", row), timeSectionOf(field, "level", { ...view, row })),
        ),
      ],
      caption: `${label} through time, by latitude${vertical ? ", and by height in some bands" : ""}.`,
    },
    ...inPages(rows, 6).map((page) => ({
      panels: page.map((row) => panelOf(product, named("series", row), seriesOf(field, { ...view, row }))),
      caption: `${label}${vertical ? ` at ${vertical.label(level)}` : ""} in some bands.`,
    })),
  ];
  return plates.filter(({ panels }) => panels.length > 0).map(({ panels, caption }) => plateOf(panels, caption));
}

export function recordVolume(product: Product, look: Look): Volume {
  const quantities = meansAmong([...product.fields.keys()]).filter((name) =>
    product.fields.get(name)?.dimensions.includes("time"),
  );
  const hasTrends = quantities.some((name) => product.fields.has(`${name}_trend`));
  return {
    title: `Record on ${product.gridName}, ${periodLabel(product)}`,
    simulated: product.simulated,
    chapters: quantities.map((name) => ({
      title: fieldOf(product, name).label,
      plates: platesOf(product, name, look),
    })),
    missing: hasTrends ? [] : ["It holds no anomalies or trends. champclim trends writes them."],
  };
}
