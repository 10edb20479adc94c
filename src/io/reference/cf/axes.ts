// Finds out what each dimension of a NetCDF or Zarr variable is, and reads the spatial ones.

import { ContentError } from "../../../base/errors.js";
import { hasTimeUnits } from "../../containers/cf-time.js";
import { type Dataset, elementCount, textAttribute, type Variable } from "../../containers/dataset.js";
import { readValues } from "../../containers/packing.js";
import { conversionOf, findConversion } from "../../containers/units.js";

export type Axis = "time" | "level" | "latitude" | "longitude" | "expver" | "other";
/** A field lies at one place along these two, as along any other dimension. */
export type Meaning = Axis | "member" | "forecast";

const SIGNS: [Meaning, { name: RegExp; standardName: RegExp; units?: RegExp }][] = [
  ["latitude", { name: /^lat(itude)?s?$/i, standardName: /^latitude$/, units: /^degrees?[_ ]?n(orth)?$/i }],
  ["longitude", { name: /^lon(gitude)?s?$/i, standardName: /^longitude$/, units: /^degrees?[_ ]?e(ast)?$/i }],
  [
    "forecast",
    { name: /^(step|lead_?time|forecast_(period|time\d*)|prediction_timedelta)$/i, standardName: /^forecast_period$/ },
  ],
  ["time", { name: /^(valid_)?time$|^date$/i, standardName: /^time$/, units: /^day as /i }],
  [
    "level",
    {
      name: /^(p|pressure_|model_)?lev(el)?s?$|^isobaric|^hybrid(_level)?$/i,
      standardName: /^air_pressure$|^model_level_number$|^alevel$|hybrid|sigma/,
    },
  ],
  ["expver", { name: /^expver$/, standardName: /^expver$/ }],
  [
    "member",
    { name: /^(number|realization|ens(emble)?\d*|(ensemble_)?member(_id)?)$/i, standardName: /^realization$/ },
  ],
];
/** Coordinates that pass for latitude, longitude or pressure levels by their names and are not. */
const LOOKALIKES = /^(grid_l|projection_|altitude$|height|depth|air_potential_temperature$)/;

export function meaningOf(coordinate: Variable): Meaning {
  const standardName = textAttribute(coordinate, "standard_name");
  const units = textAttribute(coordinate, "units");
  if (LOOKALIKES.test(standardName)) return "other";
  const byUnits = hasTimeUnits(coordinate) ? "time" : findConversion(units, "hPa") ? "level" : undefined;
  const match = SIGNS.find(
    ([meaning, sign]) =>
      meaning === byUnits ||
      sign.name.test(coordinate.name) ||
      sign.standardName.test(standardName) ||
      sign.units?.test(units),
  );
  return match?.[0] ?? "other";
}

export interface Dimension {
  name: string;
  size: number;
  meaning: Meaning;
  coordinate?: Variable;
}

/** A dimension's coordinate is the variable of its name or, failing that, any along it that is a known axis. */
export function dimensionsOf(dataset: Dataset, variable: Variable): Dimension[] {
  return variable.dimensions.map((name, i) => {
    const size = variable.shape[i];
    const along = [...dataset.variables.values()].filter(
      ({ dimensions, shape, type }) =>
        dimensions[0] === name && shape[0] === size && (shape.length === 1 || (type === "text" && shape.length === 2)),
    );
    const own = along.find((candidate) => candidate.name === name);
    const coordinate = [own ?? [], along].flat().find((candidate) => meaningOf(candidate) !== "other") ?? own;
    const bare = SIGNS.find(([meaning, sign]) => meaning === "member" && sign.name.test(name))?.[0];
    return { name, size, coordinate, meaning: coordinate ? meaningOf(coordinate) : (bare ?? "other") };
  });
}

/** The scalar coordinate with some meaning that a variable lists as its own. */
export function listedScalar(dataset: Dataset, variable: Variable, meaning: Meaning): Variable | undefined {
  return textAttribute(variable, "coordinates")
    .split(/\s+/)
    .flatMap((name) => dataset.variables.get(name) ?? [])
    .find((found) => found.shape.length === 0 && elementCount(found.shape) === 1 && meaningOf(found) === meaning);
}

export async function readCoordinate(coordinate: Variable): Promise<number[]> {
  const values = await readValues(coordinate);
  if (values.length === 0) throw new ContentError(`its ${coordinate.name} axis is empty. Download it again`);
  if (!values.every(Number.isFinite)) throw new ContentError(`its ${coordinate.name} axis has missing values`);
  return Array.from(values);
}

/** The labels of members or versions, which may be text or numbers. */
export async function readLabels(coordinate: Variable): Promise<string[]> {
  return coordinate.type === "text" ? coordinate.readText() : Array.from(await readValues(coordinate), String);
}

export async function readDegrees(coordinate: Variable, limit: number): Promise<number[]> {
  const degrees = await readCoordinate(coordinate);
  const units = textAttribute(coordinate, "units");
  if (!/^$|^deg/i.test(units) || degrees.some((value) => Math.abs(value) > limit + 1e-4)) {
    throw new ContentError(`its ${coordinate.name} axis is not in degrees. Regrid it to latitude and longitude`);
  }
  return degrees;
}

export const MAX_LEVELS = 1000;

/** Levels are compared between files, some of which store them in single precision. */
export function roundedLevel(level: number): number {
  return Number(level.toPrecision(6));
}

export async function readLevels(coordinate: Variable): Promise<{ levelType: "pressure" | "model"; levels: number[] }> {
  if (elementCount(coordinate.shape) > MAX_LEVELS) {
    throw new ContentError(`its ${coordinate.name} axis is beyond the limit of ${MAX_LEVELS} levels`);
  }
  const stored = await readCoordinate(coordinate);
  const units = textAttribute(coordinate, "units");
  const words = ["long_name", "standard_name"].map((name) => textAttribute(coordinate, name)).join(" ");
  const bare = units === "" || units === "1";
  const numbered = stored.length > 1 && stored.every((value, k) => k === 0 || Math.abs(value - stored[k - 1]) === 1);
  const isModel =
    /model.level|hybrid|sigma|alevel/i.test(`${coordinate.name} ${words}`) ||
    "formula_terms" in coordinate.attributes ||
    /^(layer|level)$/.test(units) ||
    (bare && numbered);
  const largest = Math.max(...stored);
  // Bare numbers are taken as hPa only if they reach the troposphere: 1 to 137 could be model levels.
  const scale = isModel ? 1 : conversionOf(coordinate, "hPa", largest > 1100 ? "Pa" : largest > 137 ? "hPa" : "").scale;
  const levels = stored.map((value) => roundedLevel(value * scale));
  if (new Set(levels).size < levels.length || !(isModel || levels.every((p) => p > 0 && p <= 1100))) {
    const expected = isModel ? "levels" : "pressures of up to 1100 hPa";
    throw new ContentError(`its ${coordinate.name} axis does not hold distinct ${expected}. Check its units`);
  }
  return { levelType: isModel ? "model" : "pressure", levels };
}
