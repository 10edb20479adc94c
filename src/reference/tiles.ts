// Cuts a period of the reference into the pieces that are read at once. The cuts follow the files, never `--jobs`.
import type { TimeSpan } from "../physics/time.js";
import type { Axis } from "./axes.js";
import type { Catalogue, Source, Step } from "./catalogue.js";
import { ROLES, type Role } from "./fields.js";

/** Values of one variable in a tile. A tile grows to this size where the file's chunks leave the choice. */
const USUAL_VALUES = 2 ** 22;
/** Chunks are split, and so inflated more than once, only beyond this. One step of full-size ERA5 just fits. */
const MAX_VALUES = 40e6;
const USUAL_STEPS = 32;

/** Some steps, rows and columns of the mesh, on all levels. */
export interface Tile {
  /** The index of its first step in the catalogue. */
  firstStep: number;
  stepCount: number;
  /** The weight of each of its steps in the full-field mean. */
  weight: number;
  rows: number[];
  columns: number[];
  /** The sources of its first step. Later steps follow it in the same files. */
  sources: Record<Role, Source[]>;
}

/** The mesh's columns that a tile holds in one of its rows, which counts within the tile. */
export function columnsOf(tile: Tile, _row: number): number[] {
  return tile.columns;
}

/** The file and variable from which the heights of one of a tile's steps come, and its time, for a message. */
export function originOf(tile: Tile, step: number): { path: string; name: string; timeMs: number } {
  const [{ field, timeIndex }] = tile.sources.geopotential;
  return { path: field.path, name: field.name, timeMs: field.times[timeIndex + step].timeMs };
}

interface Extent {
  steps: number;
  rows: number;
  columns: number;
}

/** Whole chunks of the temperature, as many as fit. The other variables are nearly always chunked alike. */
function extentFor({ field }: Source, levels: number): Extent {
  const chunk = (axis: Axis, unchunked: number): number => field.chunks?.[field.axes.indexOf(axis)] ?? unchunked;
  const whole = { steps: USUAL_STEPS, rows: field.latitudesDeg.length, columns: field.longitudesDeg.length };
  const extent = {
    steps: Math.min(chunk("time", 1), field.times.length),
    rows: chunk("latitude", 1),
    columns: chunk("longitude", whole.columns),
  };
  const size = (): number => extent.steps * extent.rows * extent.columns * levels;
  for (const key of ["steps", "columns", "rows"] as const) {
    extent[key] *= Math.max(1, Math.min(Math.ceil(whole[key] / extent[key]), Math.floor(USUAL_VALUES / size())));
  }
  for (const key of ["steps", "rows"] as const) {
    if (size() > MAX_VALUES) extent[key] = Math.max(1, Math.floor((extent[key] * MAX_VALUES) / size()));
  }
  return extent;
}

/** Groups the mesh's rows or columns by the stretch of the file in which they lie. */
function groupsOf(fileIndices: number[], length: number): number[][] {
  const groups: number[][] = [];
  for (const [index, fileIndex] of fileIndices.entries()) {
    const group = Math.floor(fileIndex / length);
    groups[group] ??= [];
    groups[group].push(index);
  }
  return groups.filter(Boolean);
}

function followsInFile(step: Step, before: Step): boolean {
  return ROLES.every(
    (role) =>
      step.sources[role].length === before.sources[role].length &&
      step.sources[role].every(({ field, timeIndex }, i) => {
        const earlier = before.sources[role][i];
        return field === earlier.field && timeIndex === earlier.timeIndex + 1;
      }),
  );
}

/** The tiles of the steps that lie in the period, or that a profile near its edge needs. In blocks of equal steps. */
export function planTiles(
  { steps, timeline, pressuresHPa }: Catalogue,
  period: TimeSpan,
  needed: ReadonlySet<number>,
): Tile[][] {
  const blocks: Tile[][] = [];
  for (const [index, step] of steps.entries()) {
    const weight = timeline.weightIn(index, period);
    if (weight === 0 && !needed.has(index)) continue;
    const [source] = step.sources.temperature;
    const extent = extentFor(source, pressuresHPa.length);
    const block = blocks.at(-1) ?? [];
    const [last] = block;
    const adjoins = last && last.firstStep + last.stepCount === index && last.weight === weight;
    if (adjoins && source.timeIndex % extent.steps !== 0 && followsInFile(step, steps[index - 1])) {
      for (const tile of block) tile.stepCount++;
      continue;
    }
    const shared = { firstStep: index, stepCount: 1, weight, sources: step.sources };
    const columnGroups = groupsOf(source.order.columns, extent.columns);
    blocks.push(
      groupsOf(source.order.rows, extent.rows).flatMap((rows) =>
        columnGroups.map((columns) => ({ ...shared, rows, columns })),
      ),
    );
  }
  return blocks;
}
