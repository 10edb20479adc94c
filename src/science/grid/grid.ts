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
  /** Set if bands have different numbers of bins. Each longitude then repeats the bin that holds it. */
  binsInBands?: number[];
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

/** The longitude on which a bin is centred. */
export function binCentreDeg({ longitudeCentresDeg: centres, binsInBands, binWidthsDeg }: Grid, bin: number): number {
  if (!centres) return 0;
  const centre = centres[bin % centres.length];
  if (!binsInBands) return centre;
  const width = binWidthsDeg[Math.floor(bin / centres.length)];
  return -180 + width * (Math.floor((centre + 180) / width + 1e-9) + 0.5);
}

/**
 * An edge such as 10.1° has no exact binary form, nor has a place on it. Places are moved this far (0.1 mm) north and
 * east, which is more than either is rounded by, so one on an edge falls in the bin that holds that edge.
 */
const EDGE_MARGIN_DEG = 1e-9;

/** A band holds its southern edge, and the last one holds the North Pole too. −1 outside the grid. */
function bandHolding({ latitudeEdgesDeg: edges }: Grid, latitudeDeg: number): number {
  const bands = edges.length - 1;
  if (latitudeDeg <= 90 && latitudeDeg + EDGE_MARGIN_DEG >= 90 && edges[bands] === 90) return bands - 1;
  const band = lowerBound(edges, latitudeDeg + EDGE_MARGIN_DEG) - 1;
  return band < bands ? band : -1;
}

/** Every bin that a place counts in. */
export function binsHolding(grid: Grid, latitudeDeg: number, longitudeDeg: number): number[] {
  const band = bandHolding(grid, latitudeDeg);
  if (band < 0) return [];
  const centres = grid.longitudeCentresDeg;
  if (!centres) return [band];
  const half = grid.binWidthsDeg[band] / 2;
  const placeDeg = wrapDegrees(longitudeDeg + EDGE_MARGIN_DEG);
  // Counting whole widths leaves no crack between two bins, however their edges are rounded.
  const ownCentre = -180 + 2 * half * (Math.floor((placeDeg + 180) / (2 * half)) + 0.5);
  const bins: number[] = [];
  for (let i = 0; i < centres.length; i++) {
    const offset = wrapDegrees(
      grid.binsInBands ? ownCentre - binCentreDeg(grid, band * centres.length + i) : placeDeg - centres[i],
    );
    if (offset >= -half && offset < half) bins.push(band * centres.length + i);
  }
  return bins;
}
