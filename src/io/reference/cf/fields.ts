// Finds the model variables that a reference needs in a NetCDF file or Zarr store, without reading their values.

import { ChampclimError, ContentError } from "../../../base/errors.js";
import { type Dataset, isSimulated, numberAttribute, textAttribute, type Variable } from "../../containers/dataset.js";
import { hasValidRange, packingOf, readStored, readValues } from "../../containers/packing.js";
import { conversionOf } from "../../containers/units.js";
import type { ReferenceChoice } from "../choice.js";
import { type ArrayStorage, type Field, type Role, versionName } from "../fields.js";
import { showsOrder } from "../levels/order.js";
import {
  type Axis,
  type Dimension,
  dimensionsOf,
  listedScalar,
  type Meaning,
  readDegrees,
  readLabels,
  readLevels,
} from "./axes.js";
import { readHybrid } from "./hybrid.js";
import { readDating } from "./steps.js";
import { timeHintOf } from "./time-hints.js";
import { findVariable, isLogarithm, parseFieldNames, SIGNS } from "./variables.js";

const MAX_AXIS_POINTS = 2 ** 16;
const MAX_MEMBERS = 1000;

interface Context {
  path: string;
  dataset: Dataset;
  choice: ReferenceChoice;
  /** Variables on the same dimensions share their coordinates, which are read once. */
  once<T>(key: string, read: () => Promise<T>): Promise<T>;
}

/** The indices that `--pick` gives. */
function parsePicks(pairs: readonly string[] = []): Map<string, number> {
  return new Map(
    pairs.map((pair) => {
      const [, name, index] = /^(.+)=(\d+)$/.exec(pair) ?? [];
      if (name) return [name, Number(index)];
      throw new ChampclimError("usage", `--pick has "${pair}". Give dimension=index, counted from 0.`);
    }),
  );
}

async function readGrid({ dataset, once }: Context, { name }: Variable, dimensions: Dimension[]) {
  const [latitude, longitude] = ["latitude", "longitude"].map((axis) => dimensions.find((one) => one.meaning === axis));
  if (latitude && !longitude) {
    throw new ContentError(`${name} is a zonal mean, with no longitude axis. Give fields on a latitude-longitude grid`);
  }
  if (!latitude?.coordinate || !longitude?.coordinate) {
    throw new ContentError(
      `${name} lies along (${dimensions.map((one) => one.name).join(", ")}), a projected or unstructured grid. ` +
        "Regrid it to latitude and longitude, as with cdo remapbil,r360x181",
    );
  }
  const degrees = ({ coordinate, name: axis, size }: Dimension, limit: number): Promise<number[]> => {
    if (size > MAX_AXIS_POINTS)
      throw new ContentError(`its ${axis} axis is beyond the limit of ${MAX_AXIS_POINTS} points`);
    return once(axis, () => readDegrees(coordinate as Variable, limit));
  };
  return {
    latitudesDeg: await degrees(latitude, 90),
    longitudesDeg: await degrees(longitude, 720),
    simulated: isSimulated(dataset),
  };
}

/** The old downloads of model levels keep the surface's geopotential on level 1, and fill on all the others. */
async function fillsOnlyLevelOne(variable: Variable, dimensions: Dimension[], levels: number[]): Promise<boolean> {
  if (!levels.includes(1)) return false;
  if (levels.length === 1) return true;
  const start = dimensions.map(({ meaning }) => (meaning === "level" ? levels.findIndex((level) => level !== 1) : 0));
  const count = dimensions.map(({ meaning, size }) => (["longitude", "expver"].includes(meaning) ? size : 1));
  return (await readValues(variable, undefined, { start, count })).every(Number.isNaN);
}

/** The values of the first step on the first and the last level, in the first column nearest the equator. */
async function readProbes(variable: Variable, field: Field): Promise<Field["probes"]> {
  const { axes, versionOrder, picked } = field.storage as ArrayStorage;
  const distances = field.latitudesDeg.map(Math.abs);
  const places = {
    time: 0,
    longitude: 0,
    latitude: distances.indexOf(Math.min(...distances)),
    expver: versionOrder[0],
  };
  const conversion = conversionOf(variable, SIGNS[field.role].unit, SIGNS[field.role].usualUnits);
  const probes = [];
  for (const index of [0, field.levels.length - 1]) {
    const start = axes.map((axis, i) => (axis === "other" ? picked[i] : axis === "level" ? index : places[axis]));
    const [value] = await readValues(variable, conversion, { start, count: start.map(() => 1) });
    probes.push({ level: field.levels[index], value });
  }
  return probes;
}

/** Judged along one meridian, at the first time and the middle level. */
async function isRangeStale(variable: Variable, { storage, levels }: Field): Promise<boolean> {
  if (!hasValidRange(variable) || variable.shape.includes(0)) return false;
  const { axes, versionOrder, picked } = storage as ArrayStorage;
  const places = { time: 0, longitude: 0, latitude: 0, level: levels.length >> 1, expver: versionOrder[0] };
  const start = axes.map((axis, i) => (axis === "other" ? picked[i] : places[axis]));
  const count = axes.map((axis, i) => (axis === "latitude" ? variable.shape[i] : 1));
  let isStale = false;
  await readStored(variable, { start, count }, () => {
    isStale = true;
  });
  return isStale;
}

async function readMembers(dataset: Dataset, variable: Variable, along?: Dimension): Promise<(string | undefined)[]> {
  if (along && along.size > MAX_MEMBERS) throw new ContentError(`it is beyond the limit of ${MAX_MEMBERS} members`);
  if (along)
    return along.coordinate ? readLabels(along.coordinate) : Array.from({ length: along.size }, (_, i) => `${i}`);
  const scalar = listedScalar(dataset, variable, "member");
  return scalar ? readLabels(scalar) : [textAttribute(dataset, "variant_label") || undefined];
}

async function readVersions({ dataset, choice }: Context, along?: Dimension) {
  const expver = dataset.variables.get("expver");
  const versions = expver && expver.type !== "other" ? (await readLabels(expver)).map(versionName) : [];
  if (!along) return { versionOrder: [0], versionAt: (i: number): string | undefined => versions[i] ?? versions[0] };
  const wanted = choice.expver === undefined ? undefined : versionName(choice.expver);
  const versionOrder = [...versions.keys()]
    .filter((i) => wanted === undefined || versions[i] === wanted)
    .sort((a, b) => Number(versions[a]) - Number(versions[b]));
  if (
    versionOrder.length === 0 ||
    (wanted === undefined && versions.length > 1 && versions.some((v) => !/^[15]$/.test(v)))
  ) {
    throw new ContentError(`it holds the experiment versions ${versions.join(", ")}. Choose one with --expver`);
  }
  return { versionOrder, versionAt: (): undefined => undefined };
}

/** One field for each member and forecast period. */
async function describeFields(context: Context, wanted: Role, variable: Variable): Promise<Field[]> {
  const { path, dataset, once } = context;
  const { name, chunks, type } = variable;
  const picks = parsePicks(context.choice.pick);
  const dimensions = dimensionsOf(dataset, variable).map((one, i, all): Dimension => {
    const repeats = all.findIndex(({ meaning }) => meaning === one.meaning) !== i;
    return repeats ? { ...one, meaning: "other" } : one;
  });
  const along = (meaning: Meaning): Dimension | undefined => dimensions.find((one) => one.meaning === meaning);
  const grid = await readGrid(context, variable, dimensions);
  for (const { name: axis, size, meaning } of dimensions) {
    if (meaning === "other" && (picks.get(axis) ?? (size === 1 ? 0 : size)) >= size) {
      throw new ContentError(`${name} has ${size} values along "${axis}". Choose one, as in --pick ${axis}=0`);
    }
  }
  const dating = await once(`times of ${variable.dimensions} ${variable.attributes.coordinates}`, () =>
    readDating(dataset, variable, dimensions),
  );
  if (!dating && wanted !== "surfaceGeopotential")
    throw new ContentError("it has no time coordinate, so it cannot be dated");

  const coordinate = along("level")?.coordinate ?? listedScalar(dataset, variable, "level");
  const vertical = coordinate && (await once(`levels of ${coordinate.name}`, () => readLevels(coordinate)));
  const onModelLevels = vertical?.levelType === "model";
  const isOrography =
    wanted === "geopotential" && onModelLevels && (await fillsOnlyLevelOne(variable, dimensions, vertical.levels));
  const role = isOrography ? "surfaceGeopotential" : wanted;
  const atSurface = !vertical || role.startsWith("surface");
  const needsHybrid = role === "temperature" && onModelLevels && coordinate;
  const logarithm = role === "surfacePressure" && isLogarithm(variable);
  const { versionOrder, versionAt } = await readVersions(context, along("expver"));
  const axes = dimensions.map(
    ({ meaning }): Axis =>
      meaning === "member" || meaning === "forecast" || (meaning === "level" && atSurface) ? "other" : meaning,
  );
  const shared = {
    path,
    name,
    role,
    ...grid,
    ...(atSurface ? { levelType: "surface" as const, levels: [0] } : vertical),
    packing: packingOf(
      variable,
      logarithm ? undefined : conversionOf(variable, SIGNS[role].unit, SIGNS[role].usualUnits),
    ),
    isLogarithm: logarithm,
    hybrid: needsHybrid ? await readHybrid({ dataset, variable, coordinate }, vertical.levels) : undefined,
    modelLevelCount: (needsHybrid && numberAttribute(variable, "GRIB_NV") / 2 - 1) || undefined,
    timeHint:
      dating && role !== "surfaceGeopotential"
        ? timeHintOf(dataset, variable, dating.time, dating.series[0])
        : undefined,
    calendar: dating?.calendar ?? "standard",
    model: textAttribute(dataset, "source_id") || textAttribute(dataset, "model_id") || undefined,
  };
  const members = await readMembers(dataset, variable, along("member"));
  const valueBytes = Number(/\d+/.exec(type)?.[0] ?? 32) / 8;
  const fields = (dating?.series ?? [[]]).flatMap((series, forecast) => {
    const times = versionAt(0) === undefined ? series : series.map((time, i) => ({ ...time, expver: versionAt(i) }));
    return members.map((label, member): Field => {
      const places: Partial<Record<Meaning, number>> = {
        member,
        forecast,
        level: Math.max(0, vertical?.levels.indexOf(1) ?? 0),
      };
      const picked = dimensions.map((one) => places[one.meaning] ?? picks.get(one.name) ?? 0);
      return {
        ...shared,
        times,
        member: label,
        storage: { kind: "array", axes, chunks, valueBytes, picked, versionOrder },
      };
    });
  });
  // ECMWF counts from the top, and its files are too large to look into for nothing.
  const isEcmwf = numberAttribute(variable, "GRIB_NV") > 0 || [91, 137].includes(Math.max(...shared.levels));
  const inDoubt = onModelLevels && fields.length > 0 && showsOrder(role) && (role === "pressure" || !isEcmwf);
  const probes = inDoubt ? await readProbes(variable, fields[0]) : undefined;
  const hasStaleRange = fields.length > 0 && (await isRangeStale(variable, fields[0]));
  return fields.map((field) => ({ ...field, probes, ...(hasStaleRange && { hasStaleRange }) }));
}

/** Temperature, geopotential and humidity on levels, and what model levels need besides, as far as the dataset has them. */
export async function findFields(path: string, dataset: Dataset, choice: ReferenceChoice = {}): Promise<Field[]> {
  const known = new Map<string, Promise<unknown>>();
  const once = <T>(key: string, read: () => Promise<T>): Promise<T> => {
    if (!known.has(key)) known.set(key, read());
    return known.get(key) as Promise<T>;
  };
  const names = parseFieldNames(choice.fieldNames);
  const fields: Field[] = [];
  const add = async (role: Role): Promise<void> => {
    const variable = findVariable(dataset, role, names[role]);
    if (variable) fields.push(...(await describeFields({ path, dataset, choice, once }, role, variable)));
  };
  for (const role of ["temperature", "geopotential", "humidity"] as const) await add(role);
  const onPressureLevels = fields.length > 0 && fields.every(({ levelType }) => levelType === "pressure");
  // Such a file may still hold the surface pressure for the model levels of another.
  if (onPressureLevels && choice.levelType !== "model") return fields;
  const isOnLevels = fields.length > 0;
  for (const role of ["pressure", "thickness", "surfacePressure", "surfaceGeopotential"] as const) {
    // Many files that have nothing to do with a reference hold a pressure or an orography.
    await add(role).catch((error: unknown) => {
      if (isOnLevels || !(error instanceof ContentError) || /cut short|damaged/.test(error.message)) throw error;
    });
  }
  return fields;
}
