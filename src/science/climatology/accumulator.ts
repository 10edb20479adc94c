import { bandCentresDeg, binCount, binsHolding, binsPerBand, type Grid } from "../grid/grid.js";
import { sharedHeight } from "../grid/shared-area.js";
import { RADIANS_PER_DEGREE } from "../physics/constants.js";
import { HEAP, Moments, type Room } from "./moments.js";

export const LATITUDE_WEIGHTS = ["none", "cosine", "sub-bands"] as const;
export type LatitudeWeights = (typeof LATITUDE_WEIGHTS)[number];

export interface Weighting {
  latitudeWeights: LatitudeWeights;
  equalMonths: boolean;
}

export interface BinMoments {
  measured: Moments;
  /** These two take only the levels at which a profile has both a measured and a co-located value. */
  collocated: Moments;
  difference: Moments;
  /** Measured minus thinned, and thinned minus co-located, where a profile has all three. */
  unresolved: Moments;
  matched: Moments;
  /** The variances that paired profiles state of themselves. */
  stated: Moments;
}

const KINDS = ["measured", "collocated", "difference", "unresolved", "matched", "stated"] as const;

function binMoments(make: (kind: keyof BinMoments) => Moments): BinMoments {
  return Object.fromEntries(KINDS.map((kind) => [kind, make(kind)])) as Record<keyof BinMoments, Moments>;
}

/** The running statistics of one grid. Cells go by bin, then half of the band if there are sub-bands, then `cells`. */
export class Accumulator {
  private readonly moments: BinMoments;
  private readonly halves: number;
  /** Its cells are the start of the row. */
  private readonly inOrder: boolean;
  private readonly centresDeg: number[];
  private readonly own: Float64Array;
  private readonly pairedSample: Float64Array;
  private readonly pairedDifference: Float64Array;
  private readonly unresolvedPart: Float64Array;
  private readonly matchedDifference: Float64Array;
  private readonly variance: Float64Array;

  constructor(
    private readonly grid: Grid,
    /** Where in a profile's row the grid's values lie. */
    private readonly cells: Int32Array,
    private readonly weighting: Weighting = { latitudeWeights: "none", equalMonths: false },
    paired = true,
    private readonly matching = false,
    /** Where in the row their stated variances lie, if those are kept. */
    private readonly varianceCells?: Int32Array,
    room: Room = HEAP,
  ) {
    this.halves = weighting.latitudeWeights === "sub-bands" ? 2 : 1;
    this.centresDeg = bandCentresDeg(grid);
    const length = binCount(grid) * this.halves * cells.length;
    const weighted = weighting.latitudeWeights === "cosine" || weighting.equalMonths;
    const kept = {
      measured: true,
      collocated: paired,
      difference: paired,
      unresolved: matching,
      matched: matching,
      stated: varianceCells,
    };
    [this.own, this.pairedSample, this.pairedDifference, this.unresolvedPart, this.matchedDifference, this.variance] =
      KINDS.map(() => room.zeros(cells.length));
    this.moments = binMoments((kind) => new Moments(kept[kind] ? length : 0, weighted, room));
    this.inOrder = cells.every((cell, i) => cell === i);
  }

  /** Everything it holds, to be stored or restored. */
  get arrays(): Float64Array[] {
    const kinds = KINDS.filter((kind, i) => i < 3 || (kind === "stated" ? this.varianceCells : this.matching));
    return kinds.flatMap((kind) => this.moments[kind].arrays);
  }

  add(
    latitudeDeg: number,
    longitudeDeg: number,
    row: Float64Array,
    sample?: Float64Array,
    thinned?: Float64Array,
  ): void {
    const { grid, cells, own, pairedSample, pairedDifference, unresolvedPart, matchedDifference, halves } = this;
    const { measured, collocated, difference, unresolved, matched, stated } = this.moments;
    this.gather(row, own);
    if (sample) this.pair(sample);
    for (let i = 0; thinned && i < cells.length; i++) {
      matchedDifference[i] = thinned[cells[i]] - pairedSample[i];
      unresolvedPart[i] = pairedDifference[i] - matchedDifference[i];
    }
    const { variance, varianceCells } = this;
    let states = false;
    for (let i = 0; sample && varianceCells && i < cells.length; i++) {
      variance[i] = varianceCells[i] < 0 || Number.isNaN(pairedDifference[i]) ? Number.NaN : row[varianceCells[i]];
      states ||= !Number.isNaN(variance[i]);
    }
    const weight = this.weighting.latitudeWeights === "cosine" ? Math.cos(latitudeDeg * RADIANS_PER_DEGREE) : 1;
    for (const bin of binsHolding(grid, latitudeDeg, longitudeDeg)) {
      const half = halves === 2 && latitudeDeg >= this.centresDeg[Math.floor(bin / binsPerBand(grid))] ? 1 : 0;
      const first = (bin * halves + half) * cells.length;
      measured.add(first, own, weight);
      if (!sample) continue;
      collocated.add(first, pairedSample, weight);
      difference.add(first, pairedDifference, weight);
      if (states) stated.add(first, variance, weight);
      if (!thinned) continue;
      unresolved.add(first, unresolvedPart, weight);
      matched.add(first, matchedDifference, weight);
    }
  }

  private gather(row: Float64Array, target: Float64Array): void {
    const { cells } = this;
    if (this.inOrder) target.set(row.length === cells.length ? row : row.subarray(0, cells.length));
    else for (let i = 0; i < cells.length; i++) target[i] = row[cells[i]];
  }

  private pair(sample: Float64Array): void {
    const { own, pairedSample, pairedDifference } = this;
    this.gather(sample, pairedSample);
    for (let i = 0; i < own.length; i++) {
      const value = own[i];
      pairedDifference[i] = value - pairedSample[i];
      if (Number.isNaN(value)) pairedSample[i] = value;
    }
  }

  /** With a `totalWeight`, each of the other's means counts that much, however many values it has. */
  merge(other: Accumulator, totalWeight?: number): void {
    for (const kind of KINDS) this.moments[kind].merge(other.moments[kind], totalWeight);
  }

  /** The number of measured values, by bin. */
  counts(): Uint32Array {
    const { count } = this.moments.measured;
    if (this.halves === 1) return new Uint32Array(count);
    const width = this.cells.length;
    return new Uint32Array(count.length / 2).map((_, cell) => {
      const south = 2 * cell - (cell % width);
      return count[south] + count[south + width];
    });
  }

  /** By bin. The halves of a band count by their areas, and one without values leaves the mean to the other. */
  byBin(): BinMoments {
    if (this.halves === 1) return this.moments;
    const { grid, centresDeg } = this;
    const width = this.cells.length;
    return binMoments((kind) => {
      const halves = this.moments[kind];
      const whole = new Moments(halves.count.length / 2, true);
      for (let bin = 0; bin < whole.count.length / width; bin++) {
        const band = Math.floor(bin / binsPerBand(grid));
        const areas = [sharedHeight(grid, band, -90, centresDeg[band]), sharedHeight(grid, band, centresDeg[band], 90)];
        for (const [half, area] of areas.entries())
          whole.merge(halves, area, bin * width, (2 * bin + half) * width, width);
      }
      return whole;
    });
  }
}
