// Area-weighted sums of the reference over the bins of a grid.
import { bandCentresDeg, binCount, binsPerBand, type Grid } from "../grid/grid.js";
import type { Layout } from "../grid/layout.js";
import { type Box, GLOBE, sharedArea, sharedHeight, sharedWidth } from "../grid/shared-area.js";
import { type Mesh, ringOf } from "./mesh.js";
import { modelWidth, rowFinisher } from "./model-bending.js";
import { columnsOf, type Tile } from "./tile.js";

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

function sumsOf(bins: BinSums, bin: number, length: number): Float64Array {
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

/** Which bins of a grid share area with the columns of a mesh. */
export class ShareFinder {
  /** On a regular mesh, all rows of a band share alike. */
  private readonly known: { edges: number[]; columns: readonly number[]; shares: Share[] }[] = [];

  constructor(
    private readonly grid: Grid,
    private readonly mesh: Mesh,
  ) {}

  /** For each band that a row reaches. The area that a column shares is `height` times its width. */
  of(row: number, columns: readonly number[]): { height: number; shares: Share[] }[] {
    const { grid, mesh, known } = this;
    const edges = ringOf(mesh, row).columnEdgesDeg;
    const bands: { height: number; shares: Share[] }[] = [];
    for (let band = 0; band < grid.binWidthsDeg.length; band++) {
      const height = sharedHeight(grid, band, mesh.rowEdgesDeg[row], mesh.rowEdgesDeg[row + 1]);
      if (height === 0) continue;
      const before = known[band];
      const isSame =
        before?.edges === edges && (before.columns === columns || before.columns.join() === columns.join());
      known[band] = { edges, columns, shares: isSame ? before.shares : this.sharesIn(band, edges, columns) };
      bands.push({ height, shares: known[band].shares });
    }
    return bands;
  }

  /** Zeros for every bin that a tile reaches, all in one buffer. */
  emptySums(tile: Tile, length: number): BinSums {
    const bins = new Set<number>();
    for (const [i, row] of tile.rows.entries()) {
      for (const { shares } of this.of(row, columnsOf(tile, i))) for (const { bin } of shares) bins.add(bin);
    }
    const all = new Float64Array(bins.size * length);
    return new Map([...bins].map((bin, i) => [bin, all.subarray(i * length, (i + 1) * length)]));
  }

  private sharesIn(band: number, edges: number[], columns: readonly number[]): Share[] {
    const ring = binsPerBand(this.grid);
    const shares: Share[] = [];
    for (let bin = band * ring; bin < (band + 1) * ring; bin++) {
      const share: Share = { bin, columns: [], widths: [] };
      for (let c = 0; c < columns.length; c++) {
        const width = sharedWidth(this.grid, bin, edges[columns[c]], edges[columns[c] + 1]);
        if (width === 0) continue;
        share.columns.push(c);
        share.widths.push(width);
      }
      if (share.widths.length > 0) shares.push(share);
    }
    return shares;
  }
}
