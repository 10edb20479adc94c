// Area-weighted sums of the reference over the bins of a grid.
import { bandCentresDeg, binCount, binsPerBand, type Grid } from "../grid/grid.js";
import type { Layout } from "../grid/layout.js";
import { type Box, GLOBE, sharedArea, sharedHeight, sharedWidth } from "../grid/shared-area.js";
import { type Mesh, ringOf } from "./mesh.js";
import { modelWidth, rowFinisher } from "./model-bending.js";

/** For each bin that has been reached: the weighted sums of a model's row, then the weight of each. */
export type BinSums = Map<number, Float64Array>;

export function addScaled(
  target: Float64Array,
  to: number,
  source: Float64Array,
  from: number,
  length: number,
  scale: number,
): void {
  for (let i = 0; i < length; i++) target[to + i] += scale * source[from + i];
}

export function sumsOf(bins: BinSums, bin: number, length: number): Float64Array {
  const sums = bins.get(bin) ?? new Float64Array(length);
  bins.set(bin, sums);
  return sums;
}

export function mergeSums(total: BinSums, part: BinSums, scale = 1): void {
  for (const [bin, sums] of part) addScaled(sumsOf(total, bin, sums.length), 0, sums, 0, sums.length, scale);
}

/** Gives every mean in the sums the same weight. */
export function normaliseSums(bins: BinSums, weight: number): void {
  for (const sums of bins.values()) {
    const width = sums.length / 2;
    for (let i = 0; i < width; i++) {
      if (sums[width + i] > 0) [sums[i], sums[width + i]] = [(weight * sums[i]) / sums[width + i], weight];
    }
  }
}

/** For each bin, a row of the layout. The mean of part of a bin is not the bin's, so outside `extent` it is NaN. */
export function meansOf(bins: BinSums, grid: Grid, layout: Layout, extent: Box): Float64Array {
  const width = modelWidth(layout);
  const finish = rowFinisher(layout);
  const latitudesDeg = bandCentresDeg(grid);
  const means = new Float64Array(binCount(grid) * layout.width).fill(Number.NaN);
  for (const [bin, sums] of bins) {
    if (sharedArea(grid, bin, extent) < (1 - 1e-4) * sharedArea(grid, bin, GLOBE)) continue;
    const mean = sums.subarray(0, width).map((sum, i) => sum / sums[width + i]);
    means.set(finish(mean, latitudesDeg[Math.floor(bin / binsPerBand(grid))]), bin * layout.width);
  }
  return means;
}

/** What one bin has of some columns of a model row: their places among those columns, and the width that each shares. */
export interface Share {
  bin: number;
  columns: number[];
  widths: number[];
}

/** Makes the function that visits the bins that share area with some columns of a row. The area is `height` × width. */
export function shareFinder(
  grid: Grid,
  mesh: Mesh,
): (row: number, columns: readonly number[], visit: (share: Share, height: number) => void) => void {
  const ring = binsPerBand(grid);
  // On a regular mesh, all rows of a band share alike.
  const known: { edges: number[]; columns: readonly number[]; shares: Share[] }[] = [];
  const sharesOf = (band: number, edges: number[], columns: readonly number[]): Share[] =>
    Array.from({ length: ring }, (_, i) => {
      const share: Share = { bin: band * ring + i, columns: [], widths: [] };
      for (let c = 0; c < columns.length; c++) {
        const width = sharedWidth(grid, share.bin, edges[columns[c]], edges[columns[c] + 1]);
        if (width === 0) continue;
        share.columns.push(c);
        share.widths.push(width);
      }
      return share;
    }).filter(({ widths }) => widths.length > 0);
  return (row, columns, visit) => {
    const edges = ringOf(mesh, row).columnEdgesDeg;
    for (const band of grid.binWidthsDeg.keys()) {
      const height = sharedHeight(grid, band, mesh.rowEdgesDeg[row], mesh.rowEdgesDeg[row + 1]);
      if (height === 0) continue;
      if (known[band]?.edges !== edges || known[band].columns !== columns)
        known[band] = { edges, columns, shares: sharesOf(band, edges, columns) };
      for (const share of known[band].shares) visit(share, height);
    }
  };
}
