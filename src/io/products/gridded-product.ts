// A product as the library hands it out, whether it was just made or has been read.
import type { NumberArray } from "../containers/dataset.js";
import type { Report } from "./report.js";

export type PlainAttributes = Record<string, string | number | number[]>;

export interface GriddedVariable {
  dimensions: string[];
  shape: number[];
  units: string;
  /** In row-major order, with NaN for what is missing. Counts are an Int32Array, and fields a Float32Array. */
  values: NumberArray;
  attributes: PlainAttributes;
}

export interface GriddedProduct {
  attributes: PlainAttributes;
  /**
   * By dimension: `time` in days since 1970, `altitude` and `impact_altitude` in metres, `plev` in Pa, `lat` and `lon`
   * in degrees. `time_bnds`, `lat_bnds` and `lon_bnds` have two edges for each value.
   */
  coordinates: Record<string, Float64Array>;
  /** Such as `lon.bin_width`, the true width of a bin in each band. */
  coordinateAttributes: Record<string, PlainAttributes>;
  variables: Record<string, GriddedVariable>;
  /** What became of the profiles, and any warnings. Only of a product that was just made. */
  report?: Report;
}

type Attributes = Record<string, string | number | ArrayLike<number> | undefined>;

export interface StoredVariable {
  name: string;
  dimensions: string[];
  shape: number[];
  attributes: Attributes;
  data: NumberArray;
}

const OF_THE_FORMAT = /^(_.*|CLASS|NAME|REFERENCE_LIST|DIMENSION_LIST)$/;

function plain(attributes: Attributes): PlainAttributes {
  return Object.fromEntries(
    Object.entries(attributes).flatMap(([name, value]) => {
      if (value === undefined || OF_THE_FORMAT.test(name)) return [];
      return [[name, typeof value !== "object" ? value : value.length === 1 ? value[0] : Array.from(value)]];
    }),
  );
}

function isCoordinate({ name, dimensions }: Pick<StoredVariable, "name" | "dimensions">): boolean {
  return dimensions.includes(name) || dimensions.includes("bnds");
}

export function griddedProduct(attributes: Attributes, stored: readonly StoredVariable[]): GriddedProduct {
  const product: GriddedProduct = {
    attributes: plain(attributes),
    coordinates: {},
    coordinateAttributes: {},
    variables: {},
  };
  for (const variable of stored) {
    const { name, dimensions, shape, data } = variable;
    const own = plain(variable.attributes);
    if (isCoordinate(variable)) {
      product.coordinates[name] = Float64Array.from(data);
      product.coordinateAttributes[name] = own;
    } else
      product.variables[name] = { dimensions, shape, units: String(own.units ?? ""), values: data, attributes: own };
  }
  return product;
}
