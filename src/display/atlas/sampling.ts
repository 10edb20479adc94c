// Where a season was sampled: figures 7.1, 7.2, 7.3 and 7.5 of Gobiet (2005).
import { mean, sampleStandardDeviation } from "simple-statistics";
import { counted, grouped } from "../../base/words.js";
import type { Product } from "../../science/climatology/product.js";
import { formatLongitude, latitudeAxis } from "../figures/axes.js";
import { type Chart, drawChart } from "../figures/chart.js";
import { SERIES_COLOURS } from "../figures/colours.js";
import { distinctColumns, type Field, longitudeBounds, optionalField, periodLabel } from "../figures/field.js";
import { COLUMN_WIDTHS } from "../figures/look.js";
import { type Coastlines, drawMap, type MapOptions, type WorldMap } from "../figures/map.js";

/** The times and places of the profiles that were used. */
export type Events = Record<"timeMs" | "latitudeDeg" | "longitudeDeg", Float64Array>;

/** More dots than this only blacken a map. */
const MOST_EVENTS = 40_000;

function subtitleOf(product: Product): string {
  return `${periodLabel(product)}, ${product.gridName}${product.simulated ? ", simulated" : ""}`;
}

function graticuleOf(product: Product): MapOptions["graticule"] {
  const lon = product.axes.lon && !product.binsInBands ? [...new Set(longitudeBounds(product).flat())] : [];
  return { lat: product.latitudeEdgesDeg, lon: lon.length <= 73 ? lon : [] };
}

/** Every bin of a grid whose bands have different numbers of them. No graticule can show those. */
function separateBins({ binsInBands = [], latitudeEdgesDeg: edges }: Product): NonNullable<MapOptions["regions"]> {
  return binsInBands.flatMap((count, band) =>
    Array.from({ length: count }, (_, i) => ({
      west: -180 + (360 * i) / count,
      east: -180 + (360 * (i + 1)) / count,
      south: edges[band],
      north: edges[band + 1],
      colour: "#999999",
    })),
  );
}

/** The grid, with two neighbouring columns of bins at their true width. */
export function binsMap(product: Product, coastlines: Coastlines): WorldMap {
  const { latitudeEdgesDeg: edges, binWidthsDeg, axes } = product;
  const common = { subtitle: subtitleOf(product), coastlines, graticule: graticuleOf(product) };
  if (product.binsInBands) {
    const bins = separateBins(product).map((bin) => ({ ...bin, colour: SERIES_COLOURS[0] }));
    return drawMap({ ...common, title: `The ${grouped(bins.length)} bins, which do not overlap`, regions: bins });
  }
  const middle = Math.max(0, Math.floor(axes.lon.length / 2) - 1);
  const centres = axes.lon.slice(middle, middle + 2);
  const regions = centres.flatMap((centre, i) =>
    binWidthsDeg.map((width, band) => ({
      west: centre - width / 2,
      east: centre + width / 2,
      south: edges[band],
      north: edges[band + 1],
      colour: SERIES_COLOURS[i],
      fill: SERIES_COLOURS[i],
    })),
  );
  const tinted = centres.map((centre, i) => `${formatLongitude(centre)} (${i ? "orange" : "blue"})`).join(" and ");
  return drawMap({
    title: `The ${axes.lat.length} × ${axes.lon.length} bins`,
    ...common,
    note: `The bins at ${tinted} are drawn at their true width. Grey lines give the spacing of the grid.`,
    regions,
  });
}

export function eventsMap(product: Product, events: Events, coastlines: Coastlines): WorldMap {
  const total = events.timeMs.length;
  const every = Math.ceil(total / MOST_EVENTS);
  const thinned = (values: Float64Array): Float64Array => values.filter((_, i) => i % every === 0);
  return drawMap({
    title: counted(total, "occultation event"),
    subtitle: subtitleOf(product),
    note: every > 1 ? `One event in ${every} is drawn.` : undefined,
    coastlines,
    graticule: graticuleOf(product),
    regions: separateBins(product),
    points: [{ lat: thinned(events.latitudeDeg), lon: thinned(events.longitudeDeg) }],
  });
}

/** The count of dry temperature, or else of the first quantity. */
export function countOf(product: Product): Field | undefined {
  const names = ["dry_temperature_count", ...product.fields.keys()];
  return optionalField(product, names.find((name) => product.fields.has(name) && name.endsWith("_count")) ?? "");
}

/** A bin's number of profiles is its count at the level that most of them reach. */
export function countsChart(count: Field): Chart {
  const { product, vertical, lons } = count;
  const { latitudeEdgesDeg: edges, axes } = product;
  const bands = distinctColumns(count).map((columns, row) =>
    columns.map((column) =>
      Math.max(...(vertical?.levels ?? [0]).map((_, level) => count.at({ level, row, column }) || 0)),
    ),
  );
  const means = bands.map((bins) => mean(bins));
  const spreads = bands.map((bins) => (bins.length > 1 ? sampleStandardDeviation(bins) : Number.NaN));
  const [low, high] = [-1, 1].map((sign) => means.map((value, i) => Math.max(0, value + sign * spreads[i])));
  const overall = mean(bands.flat());
  return drawChart({
    title: `Profiles per ${lons ? "bin" : "band"} (mean: ${overall < 10 ? overall.toFixed(1) : grouped(Math.round(overall))})`,
    subtitle: subtitleOf(product),
    width: COLUMN_WIDTHS.double,
    plotHeight: 130,
    x: latitudeAxis(edges[0], edges[edges.length - 1]),
    y: { label: "Profiles" },
    series: [{ style: "bars", x: axes.lat, y: means, colour: SERIES_COLOURS[5], band: { axis: "y", low, high } }],
  });
}
