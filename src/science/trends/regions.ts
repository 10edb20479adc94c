// Area-weighted means over belts of latitude and layers of height.
import { ChampclimError } from "../../base/errors.js";
import type { Product } from "../climatology/product.js";
import { roughAltitudeM } from "../grid/layout.js";
import { RADIANS_PER_DEGREE } from "../physics/constants.js";
import { SIGNIFICANT } from "./fit.js";

/** A region in degrees north, or a layer in metres. */
export interface Stretch {
  name: string;
  from: number;
  to: number;
}

export interface Averaging {
  regions: Stretch[];
  layers: Stretch[];
}

export const REGIONS: Stretch[] = [
  { name: "global", from: -90, to: 90 },
  { name: "tropics", from: -20, to: 20 },
  { name: "north-mid", from: 20, to: 60 },
  { name: "south-mid", from: -60, to: -20 },
  { name: "north-polar", from: 60, to: 90 },
  { name: "south-polar", from: -90, to: -60 },
];
const LAYERS = ["8-18", "18-25", "25-35"];

function regionOf(text: string): Stretch {
  const standard = REGIONS.find(({ name }) => name === text);
  if (standard) return standard;
  const [, name, south, north] = /^([\p{L}\d_-]+)=(-?[\d.]+):(-?[\d.]+)$/u.exec(text) ?? [];
  const [from, to] = [Number(south), Number(north)];
  if (from >= -90 && from < to && to <= 90) return { name, from, to };
  const names = REGIONS.map((region) => region.name).join(", ");
  throw new ChampclimError(
    "usage",
    `--regions has "${text}". Give ${names}, or a name with its southern and northern edge, as in equator=-5:5.`,
  );
}

function layerOf(text: string): Stretch {
  const [from, to] = (/^([\d.]+)\s*[-–:]\s*([\d.]+)\s*(km)?$/.exec(text) ?? []).slice(1, 3).map(Number);
  if (from < to && to <= 150) return { name: `${from}-${to}km`, from: 1000 * from, to: 1000 * to };
  throw new ChampclimError("usage", `--layers has "${text}". Give the bottom and the top in km, as in 8-18,18-25.`);
}

/** From lists such as `["tropics", "equator=-5:5"]` and `["8-18"]`. The default is the standard ones. */
export function averagingOf(choices: { regions?: readonly string[]; layers?: readonly string[] }): Averaging {
  const listed = (flag: string, given: readonly string[], parse: (text: string) => Stretch): Stretch[] => {
    const all = [given]
      .flat()
      .flatMap((text) => String(text).split(","))
      .map((text) => parse(text.trim()));
    const twice = all.find(({ name }, i) => all.findIndex((other) => other.name === name) < i);
    if (twice) throw new ChampclimError("usage", `${flag} has ${twice.name} twice. Give it once.`);
    return all;
  };
  const { regions, layers = LAYERS } = choices;
  return {
    regions: regions ? listed("--regions", regions, regionOf) : REGIONS,
    layers: listed("--layers", layers, layerOf),
  };
}

/** Where the cells of one variable lie. They go by level, then band, then column. */
export interface Cells extends Pick<Product, "latitudeEdgesDeg" | "binWidthsDeg" | "binsInBands"> {
  axis: "altitude" | "impact_altitude" | "plev" | "none";
  /** As the product has them. Without an axis there is the single level 0. */
  levels: number[];
  /** A pressure is placed by a scale height of 7 km. */
  heightsM: number[];
  /** A zonal grid has the single column 0. */
  longitudesDeg: number[];
}

export function cellsOf(product: Omit<Product, "fields">, dimensions: string[]): Cells {
  const { axes, latitudeEdgesDeg, binWidthsDeg, binsInBands } = product;
  const axis = (["altitude", "impact_altitude", "plev"] as const).find((name) => dimensions.includes(name)) ?? "none";
  const levels = axes[axis] ?? [0];
  const heightsM = levels.map((level) => roughAltitudeM(axis, axis === "plev" ? level / 100 : level));
  return { axis, levels, heightsM, longitudesDeg: axes.lon ?? [0], latitudeEdgesDeg, binWidthsDeg, binsInBands };
}

/** A region in a layer, or else at one level. */
export interface Domain {
  region: string;
  /** `8-18km`, a level such as `20km` or `50hPa`, or `none` for a quantity without levels. */
  layer: string;
  /** Set if it is one of the product's levels. */
  level?: number;
  /** The share that each band has of the region's area, and each level of the layer's thickness. */
  bands: number[];
  levels: number[];
}

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

/** The share of a stretch that lies between two ends, given in either order. */
function shareOf(from: number, to: number, ends: [number, number]): number {
  return Math.max(0, Math.min(to, Math.max(...ends)) - Math.max(from, Math.min(...ends))) / (to - from);
}

/** A level reaches halfway to its neighbours, and as far outwards. A lone one is 500 m thick. */
function levelShares(heightsM: number[], { from, to }: Stretch): number[] {
  return heightsM.map((height, k) => {
    const below = height - heightsM[k - 1] || heightsM[k + 1] - height || 500;
    const above = heightsM[k + 1] - height || below;
    return shareOf(from, to, [height - below / 2, height + above / 2]);
  });
}

/** Each band's share of a region's area. The area between two latitudes goes with the difference of their sines. */
export function bandShares(edgesDeg: number[], { from, to }: Stretch): number[] {
  const sine = (degrees: number): number => Math.sin(degrees * RADIANS_PER_DEGREE);
  return edgesDeg.slice(1).map((north, band) => shareOf(sine(from), sine(to), [sine(edgesDeg[band]), sine(north)]));
}

/** The regions of which the grid has at least half, in each layer that it reaches and then at each level. */
export function domainsOf(cells: Cells, { regions, layers }: Averaging): Domain[] {
  const { axis, levels, heightsM, latitudeEdgesDeg, binWidthsDeg, longitudesDeg } = cells;
  const spell = (level: number): string =>
    axis === "plev" ? `${Number((level / 100).toPrecision(6))}hPa` : `${Number((level / 1000).toPrecision(6))}km`;
  const slabs =
    axis === "none"
      ? [{ layer: "none", levels: [1] }]
      : [
          ...layers.map((layer) => ({ layer: layer.name, levels: levelShares(heightsM, layer) })),
          ...levels.map((level, k) => ({ layer: spell(level), level, levels: levels.map((_, m) => Number(m === k)) })),
        ];
  return regions.flatMap((region) => {
    const bands = bandShares(latitudeEdgesDeg, region).map(
      (share, band) => share * Math.min(1, (binWidthsDeg[band] * longitudesDeg.length) / 360),
    );
    if (sum(bands) < 0.5 - 1e-9) return [];
    return slabs.filter((slab) => sum(slab.levels) > 0).map((slab) => ({ region: region.name, bands, ...slab }));
  });
}

export interface DomainMean {
  /** NaN unless the cells with values have half of the weight that the grid has there. */
  mean: number;
  /** The share of the domain's area and thickness that has values. */
  coverage: number;
}

/** Σ w·x / Σ w over the cells that have a value, with w = area × thickness. The bins of a band share it equally. */
export function domainMeans(values: ArrayLike<number>, { longitudesDeg }: Cells, domains: Domain[]): DomainMean[] {
  const columns = longitudesDeg.length;
  const [sums, shares] = [0, 1].map(() => new Float64Array(values.length / columns));
  for (let cell = 0; cell < values.length; cell++) {
    if (!Number.isFinite(values[cell])) continue;
    sums[Math.floor(cell / columns)] += values[cell] / columns;
    shares[Math.floor(cell / columns)] += 1 / columns;
  }
  return domains.map(({ bands, levels }) => {
    let [total, coverage, whole] = [0, 0, 0];
    for (let k = 0; k < levels.length; k++) {
      for (let band = 0; levels[k] > 0 && band < bands.length; band++) {
        const weight = levels[k] * bands[band];
        total += weight * sums[k * bands.length + band];
        coverage += weight * shares[k * bands.length + band];
        whole += weight;
      }
    }
    return { mean: coverage >= (0.5 - 1e-9) * whole ? total / coverage : Number.NaN, coverage };
  });
}

/** One number of one domain, with one standard uncertainty or NaN. */
export interface Finding extends Pick<Domain, "region" | "layer" | "level"> {
  statistic: string;
  value: number;
  uncertainty: number;
  coverage: number;
  /** Set if it is of one period in a series. */
  step?: number;
}

export function findingIn(
  { region, layer, level }: Pick<Domain, "region" | "layer" | "level">,
  rest: Omit<Finding, "region" | "layer" | "level">,
): Finding[] {
  return Number.isFinite(rest.value) ? [{ region, layer, level, ...rest }] : [];
}

/** Whose numbers some are. A run is one of several whose mean is another subject. */
export interface Subject {
  name: string;
  isRun?: boolean;
  findings: Finding[];
}

/** All that was found of one quantity on one grid. */
export interface RegionalTable {
  quantity: string;
  grid: string;
  axis: Cells["axis"];
  /** Of the quantity, or `percent`. */
  units: string;
  /** The periods of the steps. Gaps have no name. */
  steps: { name?: string; startMs: number; endMs: number }[];
  /** What its figures say of themselves, such as which mean was taken. */
  note: string;
  /** What differences are taken from, in a comparison. */
  minuend?: string;
  simulated: boolean;
  subjects: Subject[];
}

/** As "+0.21 ± 0.04": a value with its 95 % interval, to the digits that this bears. */
export function withInterval({ value, uncertainty }: Pick<Finding, "value" | "uncertainty">): string {
  const size = Math.max(SIGNIFICANT * uncertainty || 0, Math.abs(value) / 100);
  const decimals = Math.min(4, Math.max(0, 1 - Math.floor(Math.log10(size || 1))));
  const amount = Math.abs(value).toFixed(decimals);
  const sign = Number(amount) === 0 ? "" : value < 0 ? "-" : "+";
  return `${sign}${amount}${Number.isFinite(uncertainty) ? ` ± ${(SIGNIFICANT * uncertainty).toFixed(decimals)}` : ""}`;
}
