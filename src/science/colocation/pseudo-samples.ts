// Joins what the tiles gave for each place into its pseudo-sample.
import type { Layout } from "../grid/layout.js";
import { lowerBound } from "../physics/interpolation.js";
import { addScaled } from "./field-sums.js";
import { modelWidth, rowFinisher } from "./model-bending.js";
import { type ModelLevels, modelLevelsOf, modelLevelsWidth } from "./model-levels.js";
import type { CornerSums, Fetch } from "./reference.js";

/** So many numbers are fetched at a time. */
const BATCH_NUMBERS = 2 ** 18;

/** The reference at a profile's time and place. */
export interface PseudoSample {
  /** A row of the layout, with NaN for what the reference does not reach. */
  row: Float64Array;
  /** Absent if there is no reference there. */
  levels?: ModelLevels;
}

/** The pseudo-samples of some places in a row, as plain data that can be sent to a thread. */
export interface Sampled {
  /** In the order of the tiles. Their targets count among all the places of the scan. */
  corners: CornerSums[];
  first: number;
  count: number;
  /** How many of the model's levels each describes. */
  modelLevels: number;
}

export class SampleReader {
  private readonly rowWidth: number;
  private readonly width: number;
  private readonly finish: ReturnType<typeof rowFinisher>;
  private readonly missing: PseudoSample;
  /** For each place of the batch, where its sum is in `sums`, or −1. */
  private readonly starts: Int32Array;
  private sums = new Float64Array(0);
  private taken = 0;

  constructor(
    private readonly sampled: Sampled,
    layout: Layout,
    private readonly fetch: Fetch,
  ) {
    this.rowWidth = modelWidth(layout);
    this.width = this.rowWidth + modelLevelsWidth(sampled.modelLevels);
    this.finish = rowFinisher(layout);
    this.missing = { row: new Float64Array(layout.width).fill(Number.NaN) };
    this.starts = new Int32Array(Math.ceil(BATCH_NUMBERS / this.width));
  }

  /** That of the next place. It serves until the next call. */
  next(latitudeDeg: number): PseudoSample {
    const index = this.taken % this.starts.length;
    if (index === 0) this.fetchBatch();
    this.taken++;
    const { sums, rowWidth } = this;
    const start = this.starts[index];
    if (start < 0) return this.missing;
    return {
      row: this.finish(sums.subarray(start, start + rowWidth), latitudeDeg),
      levels: modelLevelsOf(sums, start + rowWidth, this.sampled.modelLevels),
    };
  }

  private fetchBatch(): void {
    const { sampled, starts, width } = this;
    const first = sampled.first + this.taken;
    const end = Math.min(first + starts.length, sampled.first + sampled.count);
    const stretches = sampled.corners.map(({ targets }) => [lowerBound(targets, first), lowerBound(targets, end)]);
    const length = width * stretches.reduce((sum, [from, to]) => sum + to - from, 0);
    if (this.sums.length < length) this.sums = new Float64Array(length);
    const { sums } = this;
    starts.fill(-1);
    let at = 0;
    for (const [piece, [from, to]] of stretches.entries()) {
      if (from === to) continue;
      const { targets, ticket } = sampled.corners[piece];
      this.fetch(ticket, from * width, sums.subarray(at, at + (to - from) * width));
      for (let i = from; i < to; i++, at += width) {
        const earlier = starts[targets[i] - first];
        if (earlier < 0) starts[targets[i] - first] = at;
        else addScaled(sums, earlier, sums, at, width, 1);
      }
    }
  }
}
