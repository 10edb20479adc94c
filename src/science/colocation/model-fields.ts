// Model fields that a program holds in arrays, as a reference.
import { ContentError } from "../../base/errors.js";
import { DAY_MS, type TimeSpan } from "../../base/time.js";
import type { ModelRow } from "./column.js";
import { type MeshOrder, meshOf } from "./mesh.js";
import type { Reference } from "./reference.js";
import type { TileColumns } from "./row-sums.js";
import type { Tile } from "./tile.js";
import { sumTile } from "./tile-sums.js";
import { type StepTime, Timeline } from "./timeline.js";

/** On pressure levels. Each field runs by time, level, latitude and longitude, the last fastest, with NaN for what is missing. */
export interface ModelFields {
  /** Milliseconds since 1970, ascending. */
  timesMs: ArrayLike<number>;
  /** For steps that are means, and not instants: the start and the end of each. */
  timeBoundsMs?: readonly (readonly [number, number])[];
  /** These three may be in any order. */
  pressuresHPa: ArrayLike<number>;
  latitudesDeg: ArrayLike<number>;
  longitudesDeg: ArrayLike<number>;
  temperatureK: ArrayLike<number>;
  /** ERA5's geopotential, divided by 9.80665. */
  geopotentialHeightM: ArrayLike<number>;
  /** In kg/kg. Without it the air is taken as dry. */
  specificHumidity?: ArrayLike<number>;
  simulated?: boolean;
}

const AXES = ["timesMs", "pressuresHPa", "latitudesDeg", "longitudesDeg"] as const;
const FIELDS = ["temperatureK", "geopotentialHeightM", "specificHumidity"] as const;
const STEPS_A_TILE = 8;

function checkShape(fields: ModelFields): void {
  const known: string[] = [...AXES, ...FIELDS, "timeBoundsMs", "simulated"];
  const unknown = Object.keys(fields).find((key) => !known.includes(key));
  if (unknown) throw new ContentError(`it has an unknown key "${unknown}". Use ${known.join(", ")}`);
  for (const axis of AXES) {
    if (!(fields[axis]?.length > 0) || !Array.from(fields[axis]).every(Number.isFinite))
      throw new ContentError(`${axis} must be a list of numbers`);
  }
  const lengths = AXES.map((axis) => fields[axis].length);
  for (const name of FIELDS) {
    const length = fields[name]?.length;
    if (length !== lengths.reduce((a, b) => a * b) && (length !== undefined || name !== "specificHumidity"))
      throw new ContentError(`${name} has ${length ?? "no"} values. Give ${lengths.join(" × ")}, in one flat array`);
  }
}

/** Catches Pa for hPa, geopotential for its height and g/kg for kg/kg, of which some values would pass for possible. */
function checkUnits({
  pressuresHPa,
  latitudesDeg,
  longitudesDeg,
  geopotentialHeightM,
  specificHumidity = [],
}: ModelFields): void {
  const levels = Array.from(pressuresHPa);
  if (levels.some((p) => p <= 0 || p > 1100) || new Set(levels).size < Math.max(2, levels.length))
    throw new ContentError("pressuresHPa must be two or more different levels, in hPa");
  if (Array.from(latitudesDeg).some((degrees) => Math.abs(degrees) > 90))
    throw new ContentError("latitudesDeg goes beyond a pole. Were the longitudes given for it?");
  const plane = latitudesDeg.length * longitudesDeg.length;
  for (let at = 0; at < geopotentialHeightM.length; at += plane) {
    const [pressureHPa, heightM] = [levels[(at / plane) % levels.length], geopotentialHeightM[at]];
    const roughM = 7000 * Math.log(1013.25 / pressureHPa);
    if (Math.abs(heightM - roughM) > 2000 + 0.4 * roughM)
      throw new ContentError(
        `geopotentialHeightM is ${Math.round(heightM)} at ${pressureHPa} hPa. Give metres, by time, level, latitude and longitude`,
      );
    if (specificHumidity[at] > 0.1) throw new ContentError(`specificHumidity is ${specificHumidity[at]}. Give kg/kg`);
  }
}

function stepsOf({ timesMs, timeBoundsMs }: ModelFields): StepTime[] {
  return Array.from(timesMs, (timeMs, i) => {
    if (timeMs <= timesMs[i - 1]) throw new ContentError("timesMs must ascend");
    if (!timeBoundsMs) return { timeMs };
    const [startMs, endMs] = Array.isArray(timeBoundsMs[i]) ? timeBoundsMs[i] : [Number.NaN, Number.NaN];
    if (!(startMs <= timeMs && timeMs <= endMs && startMs < endMs))
      throw new ContentError("timeBoundsMs must give a start and an end around each of timesMs");
    return { timeMs, bounds: { startMs, endMs } };
  });
}

/** `levels` are the indices of the levels, from the top down. */
function columnsIn(fields: ModelFields, order: MeshOrder, levels: number[], firstStep: number): TileColumns {
  const width = fields.longitudesDeg.length;
  const plane = fields.latitudesDeg.length * width;
  const sources = FIELDS.flatMap((name) => (fields[name] ? [fields[name]] : []));
  const targets = sources.map(() => new Float64Array(order.columns.length * levels.length));
  const model: ModelRow = { temperatureK: targets[0], geopotentialHeightM: targets[1], humidity: targets[2] };
  const fill = (step: number, row: number, first: number, count: number): ModelRow => {
    const start = (firstStep + step) * levels.length * plane + order.rows[row] * width;
    for (const [f, source] of sources.entries()) {
      for (let i = 0, to = 0; i < count; i++) {
        for (const level of levels)
          targets[f][to++] = source[start + level * plane + order.columns[first + i]] ?? Number.NaN;
      }
    }
    return model;
  };
  return {
    row: (step, row) => fill(step, row, 0, order.columns.length),
    column: (step, row, column) => fill(step, row, column, 1),
  };
}

/** It is summed in float64, on the caller's thread. `pause` is awaited before each tile. */
export function referenceInMemory(fields: ModelFields, pause: () => Promise<void>): Reference {
  checkShape(fields);
  checkUnits(fields);
  const steps = stepsOf(fields);
  const timeline = new Timeline(steps);
  if (!fields.timeBoundsMs && timeline.stepMs > 2 * DAY_MS)
    throw new ContentError("its steps are days apart, so they are likely to be means. Give timeBoundsMs");
  const { mesh, order } = meshOf(Array.from(fields.latitudesDeg), Array.from(fields.longitudesDeg));
  const levels = Array.from(fields.pressuresHPa, (_, k) => k).sort(
    (a, b) => fields.pressuresHPa[a] - fields.pressuresHPa[b],
  );
  const [rows, columns] = [[...order.rows.keys()], [...order.columns.keys()]];
  return {
    mesh,
    steps,
    timeline,
    pressuresHPa: levels.map((k) => fields.pressuresHPa[k]),
    hasHumidity: fields.specificHumidity !== undefined,
    planTiles(period: TimeSpan, needed: ReadonlySet<number>): Tile[][] {
      const tiles: Tile[] = [];
      for (const step of [...new Set([...timeline.stepsIn(period), ...needed])].sort((a, b) => a - b)) {
        const last = tiles.at(-1);
        if (last && last.firstStep + last.stepCount === step && last.stepCount < STEPS_A_TILE) last.stepCount++;
        else tiles.push({ firstStep: step, stepCount: 1, rows, columns });
      }
      return tiles.map((tile) => [tile]);
    },
    async *scanTiles(jobs) {
      for (const job of jobs) {
        await pause();
        yield sumTile(job, async () => ({ values: columnsIn(fields, order, levels, job.tile.firstStep) }));
      }
    },
  };
}
