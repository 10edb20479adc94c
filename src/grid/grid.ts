import { lowerBound } from "../physics/interpolation.js";
import { wrapDegrees } from "../physics/longitude.js";

/** Latitude bands, each one bin or a ring of bins. Bins are numbered west to east within a band, south to north. */
export interface Grid {
  name: string;
  description: string;
  /** Empty if the levels are pressures. */
  levelsM: number[];
  /** From the lowest level up. */
  pressuresHPa?: number[];
  latitudeEdgesDeg: number[];
  /** A zonal grid has none. */
  longitudeCentresDeg?: number[];
  /** The width of a bin in each band. Bins overlap where it exceeds the spacing of their centres. */
  binWidthsDeg: number[];
}

export function bandCentresDeg({ latitudeEdgesDeg: edges }: Grid): number[] {
  return edges.slice(1).map((north, band) => (edges[band] + north) / 2);
}

export function binsPerBand(grid: Grid): number {
  return grid.longitudeCentresDeg?.length ?? 1;
}

export function binCount(grid: Grid): number {
  return grid.binWidthsDeg.length * binsPerBand(grid);
}

/** A band holds its southern edge, and the last one holds the North Pole too. −1 outside the grid. */
function bandHolding({ latitudeEdgesDeg: edges }: Grid, latitudeDeg: number): number {
  const bands = edges.length - 1;
  if (latitudeDeg === 90 && edges[bands] === 90) return bands - 1;
  const next = lowerBound(edges, latitudeDeg);
  const band = edges[next] === latitudeDeg ? next : next - 1;
  return band < bands ? band : -1;
}

/** Every bin that a place counts in. */
export function binsHolding(grid: Grid, latitudeDeg: number, longitudeDeg: number): number[] {
  const band = bandHolding(grid, latitudeDeg);
  if (band < 0) return [];
  const centres = grid.longitudeCentresDeg;
  if (!centres) return [band];
  const half = grid.binWidthsDeg[band] / 2;
  const bins: number[] = [];
  for (let i = 0; i < centres.length; i++) {
    const offset = wrapDegrees(longitudeDeg - centres[i]);
    if (offset >= -half && offset < half) bins.push(band * centres.length + i);
  }
  return bins;
}
