// One pass over a period of the reference gives the pseudo-samples and the full-field means of every grid.
import type { Grid } from "../grid/grid.js";
import { QUANTITIES } from "../physics/quantities.js";
import type { TimeSpan } from "../physics/time.js";
import type { Catalogue } from "./catalogue.js";
import { addScaled, FieldSums } from "./field-sums.js";
import { cornerFinder } from "./mesh.js";
import type { Tap, TileJob, TileResult } from "./scan-tile.js";
import { columnsOf, planTiles, type Tile } from "./tiles.js";

export interface Places {
  timeMs: Float64Array;
  latitudeDeg: Float64Array;
  longitudeDeg: Float64Array;
}

export interface Scan {
  /** For each place, each of `QUANTITIES` on every level. */
  samples: Float64Array;
  /** For each grid and bin, the same. */
  means: Float64Array[];
  /** The steps with values in the period, and the fraction of it that they cover. */
  steps: number;
  coverage: number;
  impossibleValues: number;
  checksums: number[];
}

/** Scans tiles anywhere, in any order, but gives their results in the order of the jobs. */
export type TileRunner = (jobs: TileJob[]) => AsyncIterable<TileResult>;

interface TappedTile {
  tile: Tile;
  taps: Tap[];
  /** The place of each slot. */
  places: number[];
}

/** Hands each corner of each pseudo-sample to the tile that holds it. */
function tapTiles(catalogue: Catalogue, period: TimeSpan, places: Places): TappedTile[] {
  const cornersAt = cornerFinder(catalogue.mesh);
  const placesByStep = new Map<number, number[]>();
  for (const [place, timeMs] of places.timeMs.entries()) {
    const step = catalogue.timeline.stepAt(timeMs);
    if (!placesByStep.has(step)) placesByStep.set(step, []);
    placesByStep.get(step)?.push(place);
  }
  return planTiles(catalogue, period, new Set(placesByStep.keys())).flatMap((block) => {
    const { firstStep, stepCount } = block[0];
    const targets = Array.from({ length: stepCount }).flatMap((_, step) =>
      (placesByStep.get(firstStep + step) ?? []).map((place) => ({
        step,
        place,
        corners: cornersAt(places.latitudeDeg[place], places.longitudeDeg[place]),
      })),
    );
    return block.flatMap((tile) => {
      const rows = new Map(tile.rows.map((index, i) => [index, i]));
      const tapped: TappedTile = { tile, taps: [], places: [] };
      for (const { step, place, corners } of targets) {
        for (const corner of corners) {
          const row = rows.get(corner.row);
          const column = row === undefined ? -1 : columnsOf(tile, row).indexOf(corner.column);
          if (row === undefined || column < 0) continue;
          if (tapped.places.at(-1) !== place) tapped.places.push(place);
          tapped.taps.push({ step, row, column, weight: corner.weight, slot: tapped.places.length - 1 });
        }
      }
      return tile.weight > 0 || tapped.taps.length > 0 ? [tapped] : [];
    });
  });
}

export async function scanReference(
  catalogue: Catalogue,
  period: TimeSpan,
  places: Places,
  grids: Grid[],
  levelsM: number[],
  run: TileRunner,
): Promise<Scan> {
  const { mesh, pressuresHPa, timeline } = catalogue;
  const width = QUANTITIES.length * levelsM.length;
  const tiles = tapTiles(catalogue, period, places);
  const samples = new Float64Array(places.timeMs.length * width).fill(Number.NaN);
  for (const place of tiles.flatMap((tile) => tile.places)) samples.fill(0, place * width, (place + 1) * width);
  const sums = grids.map((grid) => new FieldSums(grid, mesh, levelsM.length));
  const inPeriod = [...catalogue.steps.keys()].filter((step) => timeline.weightIn(step, period) > 0);
  const empty = new Set(inPeriod);
  const checksums: number[] = [];
  let impossibleValues = 0;

  const jobs = tiles.map(({ tile, taps, places: slots }) => ({
    tile,
    taps,
    slots: slots.length,
    mesh,
    pressuresHPa,
    levelsM,
    grids,
  }));
  for await (const result of run(jobs)) {
    const { tile, places: slots } = tiles[checksums.length];
    for (const [slot, place] of slots.entries())
      addScaled(samples, place * width, result.samples, slot * width, width, 1);
    for (const [g, bins] of result.sums.entries()) sums[g].merge(bins, tile.weight);
    for (const [step, filled] of result.filled.entries()) if (filled) empty.delete(tile.firstStep + step);
    impossibleValues += result.impossibleValues;
    checksums.push(result.checksum);
  }
  const means = sums.map((grid) => grid.means());
  return {
    samples,
    means,
    steps: inPeriod.length - empty.size,
    coverage: timeline.coverage(period, empty),
    impossibleValues,
    checksums,
  };
}
