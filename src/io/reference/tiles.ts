// Cuts a period of the reference into the tiles that are read at once. The cuts follow the files, never `--jobs`.
import type { TimeSpan } from "../../base/time.js";
import type { MeshOrder } from "../../science/colocation/mesh.js";
import type { Reference, TileScanner } from "../../science/colocation/reference.js";
import type { Tile } from "../../science/colocation/tile.js";
import type { Catalogue } from "./catalogue.js";
import type { Axis } from "./cf/axes.js";
import { type Field, type HybridLevel, ROLES, type Role } from "./fields.js";
import type { Source, Step } from "./steps.js";

/** Values of one variable in a tile. A tile grows to this size where the file's chunks leave the choice. */
const USUAL_VALUES = 2 ** 22;
/**
 * Chunks are split, and so inflated more than once, only beyond a size that grows with the grid, from the first of
 * these to the second. One step of full-size ERA5 on pressure levels just fits.
 */
const [MAX_COARSE_VALUES, MAX_FINE_VALUES] = [2 ** 23, 40e6];
/** The pseudo-samples of a tile are held together, so for dense missions memory follows this. */
const USUAL_STEPS = 8;

/** What a tile takes from one field: all that a thread needs, and no more, since it is sent for every tile. */
export interface Read extends Pick<Field, "path" | "unpackedPath" | "name" | "role" | "packing" | "isLogarithm"> {
  /** Of GRIB, only the tile's steps. */
  storage: Field["storage"];
  order: MeshOrder;
  timeIndex: number;
  /** The tile's steps, or 1 for an orography that serves them all. */
  stepCount: number;
  /** For each level of the catalogue, or for the surface alone, its index in the field or −1. */
  levelIndices: number[];
}

/** A tile, and where the files have it. */
export interface FileTile extends Tile {
  /** The weight of each of its steps in the full-field mean. */
  weight: number;
  timesMs: number[];
  reads: Read[];
  hybrid?: HybridLevel[];
}

/** The file and variable from which the heights of one of a tile's steps come, and its time, for a message. */
export function originOf({ reads, timesMs }: FileTile, step: number): { path: string; name: string; timeMs: number } {
  const read = reads.find(({ role }) => role === "geopotential");
  const { path, name } = read ?? reads[0];
  return { path, name: read ? name : `the geopotential that follows from ${name}`, timeMs: timesMs[step] };
}

interface Extent {
  steps: number;
  rows: number;
  columns: number;
}

/** Whole chunks of the temperature, as many as fit. The other variables are nearly always chunked alike. */
function extentFor({ storage, latitudesDeg, longitudesDeg, times }: Field, levels: number): Extent {
  const whole = { steps: USUAL_STEPS, rows: latitudesDeg.length, columns: longitudesDeg.length };
  const chunk = (axis: Axis, unchunked: number): number => {
    if (storage.kind === "array") return storage.chunks?.[storage.axes.indexOf(axis)] ?? unchunked;
    return axis === "latitude" && !storage.seekable ? whole.rows : unchunked;
  };
  const extent = {
    steps: Math.min(chunk("time", 1), times.length),
    rows: Math.min(chunk("latitude", 1), whole.rows),
    columns: Math.min(chunk("longitude", whole.columns), whole.columns),
  };
  // Doubles, and the slices of an expver dimension, take more room than one single-precision value.
  const bulk = storage.kind === "array" ? Math.max(1, (storage.valueBytes * storage.versionOrder.length) / 4) : 1;
  const size = (): number => extent.steps * extent.rows * extent.columns * levels * bulk;
  // Each GRIB message is found anew for every tile that it lies in, so there a tile grows in rows first.
  const growth = storage.kind === "grib" ? (["rows", "steps"] as const) : (["steps", "columns", "rows"] as const);
  for (const key of growth) {
    extent[key] *= Math.max(1, Math.min(Math.ceil(whole[key] / extent[key]), Math.floor(USUAL_VALUES / size())));
  }
  const most = Math.max(MAX_COARSE_VALUES, Math.min(MAX_FINE_VALUES, 4 * whole.rows * whole.columns * levels));
  for (const key of ["steps", "rows"] as const) {
    if (size() > most) extent[key] = Math.ceil(extent[key] / Math.ceil(size() / most));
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
      step.sources[role].every(({ field, timeIndex, isStandIn }, i) => {
        const earlier = before.sources[role][i];
        return (
          field === earlier.field &&
          isStandIn === earlier.isStandIn &&
          (isStandIn || timeIndex === earlier.timeIndex + 1)
        );
      }),
  );
}

function readOf({ field, order, timeIndex, isStandIn }: Source, role: Role, steps: number, levels: number[]): Read {
  const { path, unpackedPath, name, packing, isLogarithm, storage } = field;
  const stepCount = isStandIn ? 1 : steps;
  const range = [timeIndex, timeIndex + stepCount].map((index) => index * field.levels.length);
  return {
    ...{ path, unpackedPath, name, role, packing, isLogarithm, order, timeIndex, stepCount },
    storage:
      storage.kind === "grib"
        ? { ...storage, starts: storage.starts.slice(...range), ordinals: storage.ordinals.slice(...range) }
        : storage,
    levelIndices: field.levelType === "surface" ? [0] : levels.map((level) => field.levels.indexOf(level)),
  };
}

/** The tiles of the steps that lie in the period, or that a profile near its edge needs. In blocks of equal steps. */
export function planTiles(catalogue: Catalogue, period: TimeSpan, needed: ReadonlySet<number>): FileTile[][] {
  const { steps, timeline, vertical, mesh } = catalogue;
  const wanted = new Set([...timeline.stepsIn(period), ...[...needed].filter((index) => steps[index])]);
  const runs: { firstStep: number; stepCount: number; weight: number; extent: Extent }[] = [];
  for (const index of [...wanted].sort((a, b) => a - b)) {
    const weight = timeline.weightIn(index, period);
    const [{ field, timeIndex }] = steps[index].sources.temperature;
    const last = runs.at(-1);
    const adjoins = last && last.firstStep + last.stepCount === index && last.weight === weight;
    if (adjoins && timeIndex % last.extent.steps !== 0 && followsInFile(steps[index], steps[index - 1]))
      last.stepCount++;
    else runs.push({ firstStep: index, stepCount: 1, weight, extent: extentFor(field, vertical.levels.length) });
  }
  return runs.map(({ extent, ...run }) => {
    const { sources } = steps[run.firstStep];
    const { order } = sources.temperature[0];
    const shared = {
      ...run,
      timesMs: steps.slice(run.firstStep, run.firstStep + run.stepCount).map(({ timeMs }) => timeMs),
      reads: ROLES.flatMap((role) =>
        sources[role].map((source) => readOf(source, role, run.stepCount, vertical.levels)),
      ),
      hybrid: vertical.hybrid,
    };
    const columnGroups = groupsOf(order.columns, extent.columns);
    return groupsOf(order.rows, extent.rows).flatMap((rows) => {
      const ringSizes = mesh.ringSizes && rows.map((row) => mesh.ringSizes?.[row] ?? 0);
      return columnGroups.map((columns) => ({ ...shared, rows, columns, ringSizes }));
    });
  });
}

/** Model files as a reference. `scanTiles` decides where `scanTile` runs. */
export function fileReference(catalogue: Catalogue, scanTiles: TileScanner<FileTile>): Reference<FileTile> {
  return { ...catalogue, planTiles: (period, needed) => planTiles(catalogue, period, needed), scanTiles };
}
