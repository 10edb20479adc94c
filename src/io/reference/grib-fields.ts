// Gathers the messages of a GRIB file into fields: one variable on the same levels at several times.

import { ContentError } from "../../base/errors.js";
import { STANDARD_GRAVITY_M_S2 } from "../../science/physics/constants.js";
import type { ByteSource } from "../containers/bytes.js";
import { coordinatesOf, type GribCoordinates } from "../containers/grib/coordinates.js";
import { type GribField, type GribTime, type GridSpec, readable } from "../containers/grib/field.js";
import { messagesOf, readMessage } from "../containers/grib/messages.js";
import { isSeekable, readGribValues } from "../containers/grib/values.js";
import { MAX_LEVELS, roundedLevel } from "./cf/axes.js";
import { type Field, type LevelType, type Role, versionName } from "./fields.js";
import { halvesOfPv, numberedLevels } from "./levels/hybrid.js";
import { showsOrder } from "./levels/order.js";

const PER_GRAVITY = 1 / STANDARD_GRAVITY_M_S2;
/** By short name: the role on levels, the role at the surface, and the scale to our unit. */
const PARAMETERS: Record<string, { aloft?: Role; surface?: Role; scale: number } | undefined> = {
  t: { aloft: "temperature", scale: 1 },
  q: { aloft: "humidity", scale: 1 },
  z: { aloft: "geopotential", surface: "surfaceGeopotential", scale: PER_GRAVITY },
  gh: { aloft: "geopotential", surface: "surfaceGeopotential", scale: 1 },
  pres: { aloft: "pressure", surface: "surfacePressure", scale: 0.01 },
  sp: { surface: "surfacePressure", scale: 0.01 },
  lnsp: { surface: "surfacePressure", scale: 1 },
};

/** The messages of one variable at one time, by level. */
interface Stack {
  time: GribTime;
  places: Map<number, [start: number, ordinal: number]>;
}

interface Series {
  first: GribField;
  grid: GridSpec;
  seekable: boolean;
  /** By time. A level that comes twice begins a second stack. */
  stacks: Map<string, Stack[]>;
}

export interface GribSurvey {
  format: string;
  /** The names of all parameters, whether they serve or not. */
  variables: string[];
  fields: Field[];
}

function roleOf({ name, levelType }: GribField, levels: number[]): [Role, LevelType] | undefined {
  const { aloft, surface } = PARAMETERS[name] ?? {};
  if (levelType === "other") return undefined;
  // ECMWF puts the surface's geopotential and pressure on model level 1.
  const atSurface =
    levelType === "surface" || (levelType === "model" && (!aloft || (name === "z" && levels.join() === "1")));
  if (atSurface) return surface && [surface, "surface"];
  return aloft && !(aloft === "pressure" && levelType === "pressure") ? [aloft, levelType] : undefined;
}

/** The values in the middle of the first and the last level. */
function probesOf(source: ByteSource, { places }: Stack, levels: number[], scale: number): Field["probes"] {
  return [levels[0], levels[levels.length - 1]].map((level) => {
    const [start, ordinal] = places.get(level) ?? [0, 0];
    const field = readMessage(source, start).fields[ordinal];
    const value = new Float64Array(1);
    readGribValues(source, field, value, readable(field.grid).points >> 1);
    return { level, value: scale * value[0] };
  });
}

function fieldOf(
  path: string,
  source: ByteSource,
  { first, seekable }: Series,
  stacks: Stack[],
  coordinates: GribCoordinates,
): Field[] {
  const levels = [...stacks[0].places.keys()].sort((a, b) => a - b);
  const [role, levelType] = roleOf(first, levels) ?? [];
  if (!role || !levelType) return [];
  if (levels.length > MAX_LEVELS) throw new ContentError(`${first.name} is beyond the limit of ${MAX_LEVELS} levels`);
  if (levelType === "pressure" && !levels.every((p) => p > 0 && p <= 1100)) {
    throw new ContentError(
      `${first.name} has a level outside 0 to 1100 hPa, so the file is damaged. Download it again`,
    );
  }
  const used = levelType === "surface" ? levels.slice(0, 1) : levels;
  const places = stacks.flatMap((stack) => used.map((level) => stack.places.get(level) ?? [0, 0]));
  const starts = Float64Array.from(places, ([start]) => start);
  const expver = first.labels && versionName(first.labels.expver);
  const needsHybrid = role === "temperature" && levelType === "model";
  const scale = PARAMETERS[first.name]?.scale ?? 1;
  // Coefficients in the message settle the order of the levels.
  const needsProbes = levelType === "model" && showsOrder(role) && first.coefficients().length === 0;
  return [
    {
      path,
      name: first.name,
      role,
      storage: { kind: "grib", starts, ordinals: Uint16Array.from(places, ([, ordinal]) => ordinal), seekable },
      packing: { scale, offset: 0, fill: Number.NaN, missing: Number.NaN },
      isLogarithm: first.name === "lnsp",
      ...coordinates,
      levelType,
      levels: levelType === "surface" ? [0] : levels,
      hybrid: needsHybrid ? numberedLevels(halvesOfPv(first.coefficients()), levels) : undefined,
      probes: needsProbes ? probesOf(source, stacks[0], levels, scale) : undefined,
      times: stacks.map(({ time }) => ({ ...time, expver })),
      timeHint: { stamps: "instant", evidence: "its time range" },
      calendar: "standard",
      member: first.member,
      simulated: false,
    },
  ];
}

function fieldsOf(path: string, source: ByteSource, all: Series[]): Field[] {
  const grids = new Map<string, GribCoordinates>();
  return all.flatMap((series) => {
    const key = JSON.stringify(series.grid);
    const coordinates = grids.get(key) ?? coordinatesOf(series.grid);
    grids.set(key, coordinates);
    const byLevels = new Map<string, Stack[]>();
    for (const stack of [...series.stacks.values()].flat().sort((a, b) => a.time.timeMs - b.time.timeMs)) {
      const levels = [...stack.places.keys()].sort().join();
      if (!byLevels.has(levels)) byLevels.set(levels, []);
      byLevels.get(levels)?.push(stack);
    }
    return [...byLevels.values()].flatMap((stacks) => fieldOf(path, source, series, stacks, coordinates));
  });
}

export function inventoryOfGrib(path: string, source: ByteSource): GribSurvey {
  const editions = new Set<number>();
  const variables = new Set<string>();
  const all = new Map<string, Series>();
  const refusals = new Map<string, string>();
  for (const { start, fields } of messagesOf(source)) {
    for (const [ordinal, field] of fields.entries()) {
      const { name, levelType, time, grid, encoding } = field;
      const level = roundedLevel(field.level);
      editions.add(field.edition);
      variables.add(name);
      if (!time || !roleOf(field, [level])) continue;
      if (typeof grid === "string" || typeof encoding === "string") {
        refusals.set(levelType, String(typeof grid === "string" ? grid : encoding));
        continue;
      }
      const model =
        name === "t" && levelType === "model" && field.coefficients().reduce((sum, value) => sum + value, 0);
      const key = JSON.stringify([name, levelType, field.member, field.labels?.expver, grid, model]);
      const series = all.get(key) ?? { first: field, grid, seekable: true, stacks: new Map<string, Stack[]>() };
      all.set(key, series);
      series.seekable &&= isSeekable(field);
      const when = `${time.timeMs} ${time.forecastHours} ${time.bounds?.endMs}`;
      const stacks = series.stacks.get(when) ?? [];
      series.stacks.set(when, stacks);
      if (stacks.at(-1)?.places.has(level) ?? true) stacks.push({ time, places: new Map() });
      stacks.find(({ places }) => !places.has(level))?.places.set(level, [start, ordinal]);
    }
  }
  const fields = fieldsOf(path, source, [...all.values()]);
  // Fields at the surface matter to model levels alone.
  if (fields.some(({ levelType }) => levelType === "pressure")) refusals.delete("surface");
  for (const refusal of refusals.values()) throw new ContentError(refusal);
  return { format: `GRIB ${[...editions].sort().join(" and ")}`, variables: [...variables], fields };
}
