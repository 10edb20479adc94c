// Area-weighted sums of the reference over the bins of a grid.
import { binCount, binsPerBand, type Grid } from "../grid/grid.js";
import { GLOBE, sharedArea, sharedHeight, sharedWidth } from "../grid/shared-area.js";
import { QUANTITIES } from "../physics/quantities.js";
import { extentOf, type Mesh, ringOf } from "./mesh.js";

/** The sums of one column or bin: each of `QUANTITIES` on every level, then the weight of every level. */
export function sumsLength(levels: number): number {
  return (QUANTITIES.length + 1) * levels;
}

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

export class FieldSums {
  /** Only the bins that have been reached. */
  readonly bins = new Map<number, Float64Array>();
  private readonly length: number;

  constructor(
    private readonly grid: Grid,
    private readonly mesh: Mesh,
    private readonly levels: number,
  ) {
    this.length = sumsLength(levels);
  }

  private sumsOf(bin: number): Float64Array {
    const sums = this.bins.get(bin) ?? new Float64Array(this.length);
    this.bins.set(bin, sums);
    return sums;
  }

  /** Adds the sums of some columns of one model row, each weighted by the area that its cell shares with the bin. */
  addRow(row: number, columns: readonly number[], columnSums: Float64Array): void {
    const { grid, length } = this;
    const { rowEdgesDeg } = this.mesh;
    const { columnEdgesDeg } = ringOf(this.mesh, row);
    const ring = binsPerBand(grid);
    for (const band of grid.binWidthsDeg.keys()) {
      const height = sharedHeight(grid, band, rowEdgesDeg[row], rowEdgesDeg[row + 1]);
      if (height === 0) continue;
      for (let bin = band * ring; bin < (band + 1) * ring; bin++) {
        for (let i = 0; i < columns.length; i++) {
          const width = sharedWidth(grid, bin, columnEdgesDeg[columns[i]], columnEdgesDeg[columns[i] + 1]);
          if (width > 0) addScaled(this.sumsOf(bin), 0, columnSums, i * length, length, height * width);
        }
      }
    }
  }

  merge(bins: ReadonlyMap<number, Float64Array>, weight: number): void {
    for (const [bin, sums] of bins) addScaled(this.sumsOf(bin), 0, sums, 0, this.length, weight);
  }

  /** For each bin, each of `QUANTITIES` on every level. The mean of part of a bin is not the bin's, so it is NaN. */
  means(): Float64Array {
    const { grid, levels } = this;
    const width = QUANTITIES.length * levels;
    const means = new Float64Array(binCount(grid) * width).fill(Number.NaN);
    const extent = extentOf(this.mesh);
    for (const [bin, sums] of this.bins) {
      if (sharedArea(grid, bin, extent) < (1 - 1e-4) * sharedArea(grid, bin, GLOBE)) continue;
      for (let i = 0; i < width; i++) means[bin * width + i] = sums[i] / sums[width + (i % levels)];
    }
    return means;
  }
}
