// Co-location. One pass over a stretch of the reference gives the pseudo-samples and the full-field sums of every grid.
import type { TimeSpan } from "../../base/time.js";
import type { Grid } from "../grid/grid.js";
import { type Layout, layoutOf } from "../grid/layout.js";
import { type BinSums, meansOf, mergeSums } from "./field-sums.js";
import { extentOf } from "./mesh.js";
import { type Sampled, SampleReader } from "./pseudo-samples.js";
import { type CornerSums, fetchFromMemory, type Reference, type RunResult, type TileResult } from "./reference.js";
import { type Block, type Places, planBlocks, type ScanRequest, tileJobs } from "./scan-plan.js";

export type { Places };

/** What the reference holds in one span of time. It is the same whichever other spans are scanned with it. */
export interface FullField {
  /** One for each grid. */
  sums: BinSums[];
  /** The times of its steps that have values. */
  filledMs: number[];
  impossibleValues: number;
  checksums: number[];
}

function addRun(field: FullField, result: RunResult, { weight, length, timesMs }: Block["runs"][number]): void {
  for (const [g, sums] of result.sums.entries()) mergeSums(field.sums[g], sums, weight * length);
  field.filledMs = [...new Set([...field.filledMs, ...timesMs.filter((_, i) => result.filled[i])])];
  field.impossibleValues += weight * result.impossibleValues;
  field.checksums.push(result.checksum);
}

/** Reads the reference only as far as it is asked, so memory follows a few steps and not the whole stretch. */
export class Colocation {
  private readonly blocks: Block[];
  private readonly blockOfPlace: Int32Array;
  private readonly results: AsyncIterator<TileResult>;
  /** Those that have a place which is yet to be taken. */
  private corners: CornerSums[] = [];
  private readonly fields: FullField[];
  private blocksRead = 0;
  private placesTaken = 0;
  private spansTaken = 0;

  constructor(
    private readonly reference: Reference,
    private readonly request: ScanRequest,
  ) {
    const { blocks, blockOfPlace } = planBlocks(reference, request);
    this.blocks = blocks;
    this.blockOfPlace = blockOfPlace;
    const jobs = blocks.flatMap((block) => tileJobs(reference, request, block));
    this.results = reference.scanTiles(jobs)[Symbol.asyncIterator]();
    this.fields = request.spans.map(() => ({
      sums: request.grids.map(() => new Map()),
      filledMs: [],
      impossibleValues: 0,
      checksums: [],
    }));
  }

  /** The pseudo-samples of the next `count` places. */
  async nextSamples(count: number): Promise<Sampled> {
    const first = this.placesTaken;
    const end = first + count;
    const last = this.blockOfPlace.subarray(first, end).reduce((latest, block) => Math.max(latest, block), -1);
    while (this.blocksRead <= last) await this.readBlock();
    this.placesTaken = end;
    const corners = this.corners.filter(({ targets }) => targets[0] < end);
    this.corners = this.corners.filter(({ targets }) => targets[targets.length - 1] >= end);
    return { corners, first, count, modelLevels: this.request.withLevels ? this.reference.pressuresHPa.length : 0 };
  }

  /** The full field of the next span. */
  async nextFullField(): Promise<FullField> {
    const span = this.spansTaken;
    const last = this.blocks.findLastIndex(({ runs }) => runs.some((run) => run.span === span));
    while (this.blocksRead <= last) await this.readBlock();
    this.spansTaken++;
    return this.fields.shift() as FullField;
  }

  private async readBlock(): Promise<void> {
    const { tiles, runs, served } = this.blocks[this.blocksRead++];
    for (const _ of tiles) {
      const result: TileResult = (await this.results.next()).value;
      for (const { targets, ticket } of result.corners)
        this.corners.push({ targets: targets.map((target) => served[target]), ticket });
      for (const [i, run] of runs.entries()) addRun(this.fields[run.span - this.spansTaken], result.runs[i], run);
    }
  }
}

const PLACES_AT_ONCE = 2 ** 14;

export interface Scan {
  /** For each place, a row of the layout. */
  samples: Float64Array;
  /** For each grid and bin, the same. */
  means: Float64Array[];
  /** The steps with values in the period, and the fraction of it that they cover. */
  steps: number;
  coverage: number;
  impossibleValues: number;
  checksums: number[];
}

/** A whole scan, of a reference that keeps its pseudo-samples in memory. A list of altitudes stands for the layout of `QUANTITIES` on them. */
export async function scanReference(
  reference: Reference,
  period: TimeSpan | undefined,
  places: Places,
  grids: Grid[],
  levels: Layout | number[],
): Promise<Scan> {
  const layout = Array.isArray(levels) ? layoutOf(levels) : levels;
  const colocation = new Colocation(reference, { spans: period ? [period] : [], places, grids, layout });
  const samples = new Float64Array(places.timeMs.length * layout.width);
  for (let first = 0; first < places.timeMs.length; first += PLACES_AT_ONCE) {
    const sampled = await colocation.nextSamples(Math.min(PLACES_AT_ONCE, places.timeMs.length - first));
    const reader = new SampleReader(sampled, layout, fetchFromMemory);
    for (let place = first; place < first + sampled.count; place++)
      samples.set(reader.next(places.latitudeDeg[place]).row, place * layout.width);
  }
  if (!period) return { samples, means: [], steps: 0, coverage: 0, impossibleValues: 0, checksums: [] };
  const { sums, filledMs, impossibleValues, checksums } = await colocation.nextFullField();
  const means = grids.map((grid, g) => meansOf(sums[g], grid, layout, extentOf(reference.mesh)));
  const coverage = reference.timeline.coverage(period, emptySteps(reference.steps, filledMs));
  return { samples, means, steps: filledMs.length, coverage, impossibleValues, checksums };
}

/** The indices of the steps that were not found to have values. */
export function emptySteps(steps: readonly { timeMs: number }[], filledMs: Iterable<number>): Set<number> {
  const filled = new Set(filledMs);
  return new Set([...steps.keys()].filter((index) => !filled.has(steps[index].timeMs)));
}
