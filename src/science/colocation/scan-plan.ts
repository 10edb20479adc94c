// Which tiles a scan reads, and what it takes from each.

import type { TimeSpan } from "../../base/time.js";
import type { Grid } from "../grid/grid.js";
import type { Layout } from "../grid/layout.js";
import type { Reference, StepRun, TileJob } from "./reference.js";
import type { Tile } from "./tile.js";

export interface Places {
  timeMs: Float64Array;
  latitudeDeg: Float64Array;
  longitudeDeg: Float64Array;
}

/** What is wanted of a reference. */
export interface ScanRequest {
  /** For the full-field sums: one after the other, without a gap. With none, only pseudo-samples are taken. */
  spans: TimeSpan[];
  /** For the pseudo-samples. Memory stays small if they are in time order. */
  places: Places;
  grids: Grid[];
  layout: Layout;
  /** Each pseudo-sample tells the altitudes of the model's levels, and not only their spacing. */
  withLevels?: boolean;
}

/** Some steps, and the tiles that hold them. */
export interface Block {
  tiles: Tile[];
  /** Its steps of equal weight in one span. Sums start afresh in each, so they do not depend on what else is read. */
  runs: (StepRun & { span: number; weight: number; length: number; timesMs: number[] })[];
  /** The places that it serves, step after step, which are its jobs' targets. */
  served: Int32Array;
  /** For each of those, its step within the block. */
  steps: Int32Array;
}

function runsOf({ steps, timeline }: Reference, spans: TimeSpan[], { firstStep, stepCount }: Tile): Block["runs"] {
  const runs: Block["runs"] = [];
  for (const [span, time] of spans.entries()) {
    for (let step = 0; step < stepCount; step++) {
      const weight = timeline.weightIn(firstStep + step, time);
      if (weight === 0) continue;
      const [last, length] = [runs.at(-1), timeline.lengthOf(firstStep + step)];
      if (
        !(last?.span === span && last.weight === weight && last.length === length && last.first + last.count === step)
      )
        runs.push({ span, weight, length, first: step, count: 0, timesMs: [] });
      const run = runs[runs.length - 1];
      run.count = run.timesMs.push(steps[firstStep + step].timeMs);
    }
  }
  return runs;
}

/** `blockOfPlace` is −1 for a place that no step serves. */
export function planBlocks(
  reference: Reference,
  { spans, places }: ScanRequest,
): { blocks: Block[]; blockOfPlace: Int32Array } {
  const placesByStep = new Map<number, number[]>();
  const { timeMs, latitudeDeg, longitudeDeg } = places;
  for (let place = 0; place < timeMs.length; place++) {
    const isPlaced = !Number.isNaN(timeMs[place] + latitudeDeg[place] + longitudeDeg[place]);
    const step = isPlaced ? reference.timeline.stepAt(timeMs[place]) : -1;
    if (!placesByStep.get(step)?.push(place)) placesByStep.set(step, [place]);
  }
  placesByStep.delete(-1);
  const stretch = { startMs: spans[0]?.startMs ?? 0, endMs: spans.at(-1)?.endMs ?? 0 };
  const blockOfPlace = new Int32Array(places.timeMs.length).fill(-1);
  const blocks = reference.planTiles(stretch, new Set(placesByStep.keys())).map((tiles, block): Block => {
    const { firstStep, stepCount } = tiles[0];
    const byStep = Array.from({ length: stepCount }, (_, step) => placesByStep.get(firstStep + step) ?? []);
    const served = new Int32Array(byStep.reduce((sum, { length }) => sum + length, 0));
    const steps = new Int32Array(served.length);
    for (let step = 0, at = 0; step < stepCount; at += byStep[step++].length) {
      served.set(byStep[step], at);
      steps.fill(step, at, at + byStep[step].length);
    }
    for (let i = 0; i < served.length; i++) blockOfPlace[served[i]] = block;
    return { tiles, runs: runsOf(reference, spans, tiles[0]), served, steps };
  });
  return { blocks, blockOfPlace };
}

export function tileJobs(
  { mesh, pressuresHPa }: Reference,
  { places, grids, layout, withLevels }: ScanRequest,
  block: Block,
): TileJob[] {
  const { served, steps } = block;
  const targets = new Float64Array(3 * served.length);
  for (let i = 0; i < served.length; i++) {
    targets[3 * i] = steps[i];
    targets[3 * i + 1] = places.latitudeDeg[served[i]];
    targets[3 * i + 2] = places.longitudeDeg[served[i]];
  }
  const runs = block.runs.map(({ first, count }) => ({ first, count }));
  return block.tiles.map((tile) => ({ tile, runs, targets, mesh, pressuresHPa, layout, grids, withLevels }));
}
