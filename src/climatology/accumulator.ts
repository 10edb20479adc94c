import { binCount, binsHolding, type Grid } from "../grid/grid.js";
import { QUANTITIES } from "../physics/quantities.js";
import { Moments } from "./moments.js";

/** The running statistics of one grid. Cells go by bin, then quantity, then level. */
export class Accumulator {
  readonly measured: Moments;
  /** These two take only the levels at which a profile has both a measured and a co-located value. */
  readonly collocated: Moments;
  readonly difference: Moments;
  private readonly pairedSample: Float64Array;
  private readonly pairedDifference: Float64Array;

  constructor(
    private readonly grid: Grid,
    levels: number,
  ) {
    const width = QUANTITIES.length * levels;
    [this.measured, this.collocated, this.difference] = [0, 1, 2].map(() => new Moments(binCount(grid) * width));
    this.pairedSample = new Float64Array(width);
    this.pairedDifference = new Float64Array(width);
  }

  add(latitudeDeg: number, longitudeDeg: number, measured: Float64Array, sample?: Float64Array): void {
    const { pairedSample, pairedDifference } = this;
    for (let i = 0; sample && i < measured.length; i++) {
      pairedDifference[i] = measured[i] - sample[i];
      pairedSample[i] = Number.isNaN(measured[i]) ? Number.NaN : sample[i];
    }
    for (const bin of binsHolding(this.grid, latitudeDeg, longitudeDeg)) {
      this.measured.add(bin * measured.length, measured);
      if (!sample) continue;
      this.collocated.add(bin * measured.length, pairedSample);
      this.difference.add(bin * measured.length, pairedDifference);
    }
  }

  merge(other: Accumulator): void {
    this.measured.merge(other.measured);
    this.collocated.merge(other.collocated);
    this.difference.merge(other.difference);
  }
}
