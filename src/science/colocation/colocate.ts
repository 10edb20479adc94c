// Co-location. One pass over a stretch of the reference gives the pseudo-samples and the full-field sums of every grid.
import type { TimeSpan } from "../../base/time.js";
import type { Grid } from "../grid/grid.js";
import { type Layout, layoutOf } from "../grid/layout.js";
import { addScaled, type BinSums, meansOf, mergeSums } from "./field-sums.js";
import { extentOf } from "./mesh.js";
import { modelWidth, rowFinisher } from "./model-bending.js";
import { type ModelLevels, modelLevelsOf } from "./model-levels.js";
import type { Reference, RunResult, TileResult } from "./reference.js";
import { type Block, type Places, planBlocks, type ScanRequest, tileJobs } from "./scan-plan.js";

export type { Places };

/** The reference at a profile's time and place. */
export interface PseudoSample {
  /** A row of the layout, with NaN for what the reference does not reach. */
  row: Float64Array;
  /** Absent if there is no reference there. */
  levels?: ModelLevels;
}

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
  private readonly blocks: (Block & { served: number[] })[];
  private readonly blockOfPlace: Int32Array;
  private readonly results: AsyncIterator<TileResult>;
  private readonly finish: ReturnType<typeof rowFinisher>;
  private readonly missing: PseudoSample;
  /** By place, the sums over the corners that have been read. */
  private readonly samples = new Map<number, { row: Float64Array; levels: Float64Array }>();
  private readonly fields: FullField[];
  private blocksRead = 0;
  private placesTaken = 0;
  private spansTaken = 0;

  constructor(
    readonly reference: Reference,
    private readonly request: ScanRequest,
  ) {
    const { blocks, blockOfPlace } = planBlocks(reference, request);
    const planned = blocks.map((block) => tileJobs(reference, request, block));
    this.blocks = blocks.map((block, b) => ({ ...block, places: [], served: planned[b].served }));
    this.blockOfPlace = blockOfPlace;
    this.results = reference.scanTiles(planned.flatMap(({ jobs }) => jobs))[Symbol.asyncIterator]();
    this.finish = rowFinisher(request.layout);
    this.missing = { row: new Float64Array(request.layout.width).fill(Number.NaN) };
    this.fields = request.spans.map(() => ({
      sums: request.grids.map(() => new Map()),
      filledMs: [],
      impossibleValues: 0,
      checksums: [],
    }));
  }

  /** Gives `take` the pseudo-samples of the next `count` places, each as soon as it is whole. */
  async nextSamples(count: number, take: (sample: PseudoSample, index: number) => void): Promise<void> {
    for (let index = 0; index < count; index++) {
      const place = this.placesTaken++;
      while (this.blocksRead <= this.blockOfPlace[place]) await this.readBlock();
      const found = this.samples.get(place);
      this.samples.delete(place);
      const latitudeDeg = this.request.places.latitudeDeg[place];
      take(
        found ? { row: this.finish(found.row, latitudeDeg), levels: modelLevelsOf(found.levels) } : this.missing,
        index,
      );
    }
  }

  /** The full field of the next span. Its places should have been taken first, or their samples pile up. */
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
      this.addCorners(result, served);
      for (const [i, run] of runs.entries()) addRun(this.fields[run.span - this.spansTaken], result.runs[i], run);
    }
  }

  private addCorners({ targets, samples, modelLevels }: TileResult, served: number[]): void {
    const [width, levelsWidth] = [modelWidth(this.request.layout), modelLevels.length / targets.length];
    for (let slot = 0; slot < targets.length; slot++) {
      const place = served[targets[slot]];
      const row = samples.subarray(slot * width, (slot + 1) * width);
      const levels = modelLevels.subarray(slot * levelsWidth, (slot + 1) * levelsWidth);
      const earlier = this.samples.get(place);
      if (earlier) {
        addScaled(earlier.row, 0, row, 0, width, 1);
        addScaled(earlier.levels, 0, levels, 0, levelsWidth, 1);
      } else this.samples.set(place, { row, levels });
    }
  }
}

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

/** A whole scan in memory. A list of altitudes stands for the layout of `QUANTITIES` on them. */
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
  await colocation.nextSamples(places.timeMs.length, ({ row }, place) => samples.set(row, place * layout.width));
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
