// One pass over a stretch of the reference gives the pseudo-samples and the full-field sums of every grid.

import type { TimeSpan } from "../../base/time.js";
import type { Catalogue } from "../../io/reference/catalogue.js";
import type { RunResult, TileJob, TileResult } from "../../io/reference/scan-tile.js";
import type { Grid } from "../grid/grid.js";
import { type Layout, layoutOf } from "../grid/layout.js";
import { addScaled, type BinSums, meansOf, mergeSums } from "./field-sums.js";
import { extentOf } from "./mesh.js";
import { modelWidth, rowFinisher } from "./model-bending.js";
import { type ModelLevels, modelLevelsOf } from "./model-levels.js";
import { type Block, type Places, planBlocks, tileJobs } from "./scan-plan.js";

export type { Places };

/** Scans `total` tiles anywhere, in any order, but gives their results in the order of the jobs. */
export type TileRunner = (jobs: Iterable<TileJob>, total: number) => AsyncIterable<TileResult>;

/** What the reference holds in one span of time. It is the same whichever other spans are scanned with it. */
export interface SpanField {
  /** One for each grid. */
  sums: BinSums[];
  /** The times of its steps that have values. */
  filledMs: number[];
  impossibleValues: number;
  checksums: number[];
}

export interface ScanRequest {
  catalogue: Catalogue;
  /** One after the other, without a gap. With none, only pseudo-samples are taken. */
  spans: TimeSpan[];
  /** Memory stays small if they are in time order. */
  places: Places;
  grids: Grid[];
  layout: Layout;
  /** Each pseudo-sample tells the altitudes of the model's levels, and not only their spacing. */
  withLevels?: boolean;
}

export interface ScanListener {
  /** Called for each place in turn, with a row of the layout. */
  sample(place: number, row: Float64Array, levels?: ModelLevels): void;
  /** Called for each span in turn. */
  field(span: number, field: SpanField): void;
}

function addRun(field: SpanField, result: RunResult, { weight, timesMs }: Block["runs"][number]): void {
  for (const [g, sums] of result.sums.entries()) mergeSums(field.sums[g], sums, weight);
  field.filledMs = [...new Set([...field.filledMs, ...timesMs.filter((_, i) => result.filled[i])])];
  field.impossibleValues += weight * result.impossibleValues;
  field.checksums.push(result.checksum);
}

/** Hands on each sample and each span as soon as it is whole, so memory follows a few steps and not the stretch. */
export async function scanSpans(request: ScanRequest, run: TileRunner, listener: ScanListener): Promise<void> {
  const { places, grids, layout, spans } = request;
  const width = modelWidth(layout);
  const finish = rowFinisher(layout);
  const { blocks, blockOfPlace } = planBlocks(request.catalogue, spans, places);
  const lastBlockOfSpan = spans.map((_, span) =>
    blocks.findLastIndex(({ runs }) => runs.some((some) => some.span === span)),
  );
  const fields = spans.map((): SpanField | undefined => ({
    sums: grids.map(() => new Map()),
    filledMs: [],
    impossibleValues: 0,
    checksums: [],
  }));
  const samples = new Map<number, { row: Float64Array; levels: Float64Array }>();
  const none = new Float64Array(layout.width).fill(Number.NaN);
  let [nextPlace, nextSpan] = [0, 0];
  const handOn = (blocksDone: number): void => {
    for (; nextPlace < blockOfPlace.length && blockOfPlace[nextPlace] < blocksDone; nextPlace++) {
      const found = samples.get(nextPlace);
      samples.delete(nextPlace);
      if (found)
        listener.sample(nextPlace, finish(found.row, places.latitudeDeg[nextPlace]), modelLevelsOf(found.levels));
      else listener.sample(nextPlace, none);
    }
    for (; nextSpan < spans.length && lastBlockOfSpan[nextSpan] < blocksDone; nextSpan++) {
      listener.field(nextSpan, fields[nextSpan] as SpanField);
      fields[nextSpan] = undefined;
    }
  };

  const started: { block: number; served: number[]; isLast: boolean }[] = [];
  function* jobs(): Generator<TileJob> {
    for (const [block, content] of blocks.entries()) {
      const { jobs: own, served } = tileJobs(request, content);
      for (const [i, job] of own.entries()) {
        started.push({ block, served, isLast: i === own.length - 1 });
        yield job;
      }
    }
  }
  for await (const result of run(
    jobs(),
    blocks.reduce((sum, { tiles }) => sum + tiles.length, 0),
  )) {
    const { block, served, isLast } = started.shift() as (typeof started)[number];
    const levelsWidth = result.modelLevels.length / result.targets.length;
    for (let slot = 0; slot < result.targets.length; slot++) {
      const place = served[result.targets[slot]];
      const earlier = samples.get(place);
      const row = result.samples.subarray(slot * width, (slot + 1) * width);
      const levels = result.modelLevels.subarray(slot * levelsWidth, (slot + 1) * levelsWidth);
      if (earlier) {
        addScaled(earlier.row, 0, row, 0, width, 1);
        addScaled(earlier.levels, 0, levels, 0, levelsWidth, 1);
      } else samples.set(place, { row, levels });
    }
    for (const [i, some] of blocks[block].runs.entries()) addRun(fields[some.span] as SpanField, result.runs[i], some);
    if (isLast) handOn(block + 1);
  }
  handOn(Number.POSITIVE_INFINITY);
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
  catalogue: Catalogue,
  period: TimeSpan | undefined,
  places: Places,
  grids: Grid[],
  levels: Layout | number[],
  run: TileRunner,
): Promise<Scan> {
  const layout = Array.isArray(levels) ? layoutOf(levels) : levels;
  const scan: Scan = {
    samples: new Float64Array(places.timeMs.length * layout.width),
    means: [],
    steps: 0,
    coverage: 0,
    impossibleValues: 0,
    checksums: [],
  };
  await scanSpans({ catalogue, spans: period ? [period] : [], places, grids, layout }, run, {
    sample: (place, row) => scan.samples.set(row, place * layout.width),
    field(_, { sums, filledMs, impossibleValues, checksums }) {
      const means = grids.map((grid, g) => meansOf(sums[g], grid, layout, extentOf(catalogue.mesh)));
      const coverage = catalogue.timeline.coverage(period as TimeSpan, emptySteps(catalogue.steps, filledMs));
      Object.assign(scan, { means, steps: filledMs.length, coverage, impossibleValues, checksums });
    },
  });
  return scan;
}

/** The indices of the steps that were not found to have values. */
export function emptySteps(steps: readonly { timeMs: number }[], filledMs: Iterable<number>): Set<number> {
  const filled = new Set(filledMs);
  return new Set([...steps.keys()].filter((index) => !filled.has(steps[index].timeMs)));
}
