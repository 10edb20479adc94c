// Finds the model variables that a reference needs in one file, without reading their values.
import { type Dataset, isSimulated, textAttribute, type Variable } from "../containers/dataset.js";
import { type Packing, packingOf, readValues } from "../containers/packing.js";
import { conversionOf, type Unit } from "../containers/units.js";
import { ContentError } from "../errors.js";
import { type Axis, axisOf, readDegrees, readPressuresHPa, readStepTimes, type StepTime, scalarTime } from "./axes.js";

export const ROLES = ["temperature", "geopotential", "humidity"] as const;
export type Role = (typeof ROLES)[number];

const SIGNS: Record<Role, { names: string[]; standardNames: string[]; unit: Unit; usualUnits: string }> = {
  temperature: {
    names: ["t", "temperature", "ta", "air"],
    standardNames: ["air_temperature"],
    unit: "K",
    usualUnits: "K",
  },
  geopotential: {
    names: ["z", "geopotential", "zg", "gh", "hgt"],
    standardNames: ["geopotential", "geopotential_height"],
    unit: "gpm",
    usualUnits: "",
  },
  humidity: {
    names: ["q", "specific_humidity", "hus", "shum"],
    standardNames: ["specific_humidity"],
    unit: "kg/kg",
    usualUnits: "kg/kg",
  },
};

/** One variable of one file. Its coordinates are in the file's own order. */
export interface Field {
  path: string;
  name: string;
  role: Role;
  axes: Axis[];
  chunks?: number[];
  /** Unpacks to K, geopotential metres or kg/kg. */
  packing: Packing;
  latitudesDeg: number[];
  longitudesDeg: number[];
  pressuresHPa: number[];
  times: StepTime[];
  /** Indices along the `expver` dimension, final ERA5 before preliminary. */
  versionOrder: number[];
  /** For each time, whether the file says that it is preliminary (ERA5T). */
  preliminary: boolean[];
  simulated: boolean;
}

function findVariable(dataset: Dataset, role: Role): Variable | undefined {
  const { names, standardNames } = SIGNS[role];
  const onLevels = [...dataset.variables.values()].filter(({ dimensions }) => dimensions.length >= 2);
  const hasLevels = ({ dimensions }: Variable): boolean => dimensions.some((name) => axisOf(dataset, name) === "level");
  const byName = names.flatMap((name) => onLevels.filter((variable) => variable.name.toLowerCase() === name));
  const byStandardName = onLevels.filter((variable) =>
    standardNames.includes(textAttribute(variable, "standard_name")),
  );
  return [...byName, ...byStandardName].find(hasLevels);
}

async function readVersions(dataset: Dataset): Promise<number[]> {
  const expver = dataset.variables.get("expver");
  if (!expver || expver.type === "other") return [];
  return expver.type === "text" ? (await expver.readText()).map(Number) : Array.from(await readValues(expver));
}

async function describeField(path: string, dataset: Dataset, role: Role, variable: Variable): Promise<Field> {
  const { name, dimensions, shape, chunks } = variable;
  const axes = dimensions.map((dimension) => axisOf(dataset, dimension));
  const optional = (axis: Axis): Variable | undefined => dataset.variables.get(dimensions[axes.indexOf(axis)]);
  const coordinate = (axis: Axis): Variable => {
    const found = optional(axis);
    if (found?.shape.length === 1 && found.shape[0] === shape[axes.indexOf(axis)]) return found;
    throw new ContentError(`${name} has no ${axis} axis. Give fields on a latitude-longitude grid`);
  };
  const [latitude, longitude] = [coordinate("latitude"), coordinate("longitude")];
  const extra = axes.findIndex((axis, i) => shape[i] !== 1 && (axis === "other" || axes.indexOf(axis) !== i));
  if (extra >= 0) {
    throw new ContentError(
      `${name} has ${shape[extra]} values along "${dimensions[extra]}". Keep one, as in ncks -d ${dimensions[extra]},0`,
    );
  }
  const times = await readStepTimes(dataset, axes.includes("time") ? coordinate("time") : scalarTime(dataset));
  const versions = await readVersions(dataset);
  const sliced = axes.includes("expver");
  return {
    path,
    name,
    role,
    axes,
    chunks,
    packing: packingOf(variable, conversionOf(variable, SIGNS[role].unit, SIGNS[role].usualUnits)),
    latitudesDeg: await readDegrees(latitude, 90),
    longitudesDeg: await readDegrees(longitude, 720),
    pressuresHPa: await readPressuresHPa(coordinate("level")),
    times,
    versionOrder: sliced ? [...versions.keys()].sort((a, b) => versions[a] - versions[b]) : [0],
    preliminary: times.map((_, i) => !sliced && (versions[i] ?? versions[0]) === 5),
    simulated: isSimulated(dataset),
  };
}

/** Temperature, geopotential and humidity on pressure levels, as far as the dataset has them. */
export async function findFields(path: string, dataset: Dataset): Promise<Field[]> {
  const fields: Field[] = [];
  for (const role of ROLES) {
    const variable = findVariable(dataset, role);
    if (variable) fields.push(await describeField(path, dataset, role, variable));
  }
  return fields;
}
