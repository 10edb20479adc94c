// A model as co-location sees it, wherever its values lie. It is read in tiles, each of which can be scanned alone.
import type { TimeSpan } from "../../base/time.js";
import type { Grid } from "../grid/grid.js";
import type { Layout } from "../grid/layout.js";
import type { BinSums } from "./field-sums.js";
import type { Mesh } from "./mesh.js";
import type { Tile } from "./tile.js";
import type { StepTime, Timeline } from "./timeline.js";

export interface Reference<T extends Tile = Tile> {
  mesh: Mesh;
  /** From the top down. On model levels, only nominal. */
  pressuresHPa: number[];
  steps: StepTime[];
  timeline: Timeline;
  hasHumidity: boolean;
  /** The tiles of the steps that lie in the period or are `needed`, in time order. Those of a block share their steps. */
  planTiles(period: TimeSpan, needed: ReadonlySet<number>): T[][];
  /** Applies `sumTile` anywhere and in any order, but gives the results in the order of the jobs. */
  scanTiles(jobs: TileJob<T>[]): AsyncIterable<TileResult>;
}

export type TileScanner<T extends Tile> = Reference<T>["scanTiles"];

/** Steps of a tile that are summed together for the full-field mean. */
export interface StepRun {
  first: number;
  count: number;
}

export interface TileJob<T extends Tile = Tile> {
  tile: T;
  runs: StepRun[];
  /** Of each pseudo-sample that is wanted: its step within the tile, its latitude and its longitude. */
  targets: Float64Array;
  mesh: Mesh;
  pressuresHPa: number[];
  layout: Layout;
  grids: Grid[];
  /** Each pseudo-sample tells the altitudes of the model's levels, and not only their spacing. */
  withLevels?: boolean;
}

export interface RunResult {
  /** One for each grid. */
  sums: BinSums[];
  /** For each of its steps, whether any column had values. */
  filled: boolean[];
  impossibleValues: number;
  checksum: number;
}

/** Stands for numbers that wait for a later step, perhaps in another thread. */
export type Ticket = object;
/** It copies the numbers. */
export type Keep = (numbers: Float64Array) => Ticket;
/** Fills `target` with the numbers from `from` on. */
export type Fetch = (ticket: Ticket, from: number, target: Float64Array) => void;

export const keepInMemory: Keep = (numbers) => numbers.slice();
export const fetchFromMemory: Fetch = (ticket, from, target) =>
  target.set((ticket as Float64Array).subarray(from, from + target.length));

/** For some targets, the weighted sum of their corners in one tile: a model's row, and then the numbers of `modelLevelsOf`. */
export interface CornerSums {
  /** Ascending. */
  targets: Int32Array;
  ticket: Ticket;
}

export interface TileResult {
  runs: RunResult[];
  corners: CornerSums[];
}
