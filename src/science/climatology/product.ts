// A product as those who draw or compare it see it. Nothing here needs Node.
import type { TimeSpan } from "../../base/time.js";

export type ProductAttributes = Record<string, string | number[] | undefined>;

export interface ProductField {
  /** `time` (a trend has none), a vertical axis (the tropopause has none), `lat`, and `lon` unless it is zonal. */
  dimensions: string[];
  shape: number[];
  attributes: ProductAttributes;
  /** In row-major order, with NaN for what is missing. */
  values: Float32Array;
}

export interface Product {
  path: string;
  attributes: ProductAttributes;
  gridName: string;
  periodName: string;
  simulated: boolean;
  /** One, or many in a record. */
  times: TimeSpan[];
  /** By dimension: `altitude` and `impact_altitude` in metres, `plev` in Pa, `lat` and `lon` in degrees. */
  axes: Record<string, number[]>;
  latitudeEdgesDeg: number[];
  /** The true width of a bin in each band: 360° if it is zonal. */
  binWidthsDeg: number[];
  /** Set if each band is cut, from the date line, into its own number of bins. Each longitude repeats its bin. */
  binsInBands?: number[];
  fields: Map<string, ProductField>;
}
