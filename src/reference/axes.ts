// Finds out what each dimension of a model variable is.
import { hasTimeUnits, readTimes } from "../containers/cf-time.js";
import { type Dataset, elementCount, textAttribute, type Variable } from "../containers/dataset.js";
import { readValues } from "../containers/packing.js";
import { conversionOf } from "../containers/units.js";
import { ContentError } from "../errors.js";
import type { TimeSpan } from "../physics/time.js";

export type Axis = "time" | "level" | "latitude" | "longitude" | "expver" | "other";

const SIGNS: [Axis, { name: RegExp; standardName: RegExp; units?: RegExp }][] = [
  ["latitude", { name: /^lat(itude)?$/i, standardName: /^latitude$/, units: /^degrees?_?n(orth)?$/i }],
  ["longitude", { name: /^lon(gitude)?$/i, standardName: /^longitude$/, units: /^degrees?_?e(ast)?$/i }],
  ["time", { name: /^(valid_)?time$|^date$/i, standardName: /^time$/, units: /\ssince\s/i }],
  [
    "level",
    {
      name: /^(p|pressure_|model_)?lev(el)?s?$|^isobaric|^hybrid$/i,
      standardName: /^air_pressure$|hybrid/,
      units: /^(h?pa|mb|mbar|millibars?)$/i,
    },
  ],
  ["expver", { name: /^expver$/, standardName: /^expver$/ }],
];

export function axisOf(dataset: Dataset, dimension: string): Axis {
  const coordinate = dataset.variables.get(dimension);
  if (!coordinate) return "other";
  const standardName = textAttribute(coordinate, "standard_name");
  const units = textAttribute(coordinate, "units");
  const match = SIGNS.find(
    ([, sign]) => sign.name.test(dimension) || sign.standardName.test(standardName) || sign.units?.test(units),
  );
  return match?.[0] ?? "other";
}

function complete(values: Float64Array, coordinate: Variable): number[] {
  if (values.length === 0) throw new ContentError(`its ${coordinate.name} axis is empty. Download it again`);
  if (!values.every(Number.isFinite)) throw new ContentError(`its ${coordinate.name} axis has missing values`);
  return Array.from(values);
}

export async function readDegrees(coordinate: Variable, limit: number): Promise<number[]> {
  const degrees = complete(await readValues(coordinate), coordinate);
  const units = textAttribute(coordinate, "units");
  if (!/^$|^deg/i.test(units) || degrees.some((value) => Math.abs(value) > limit + 1e-4)) {
    throw new ContentError(`its ${coordinate.name} axis is not in degrees. Regrid it to latitude and longitude`);
  }
  return degrees;
}

export async function readPressuresHPa(coordinate: Variable): Promise<number[]> {
  const stored = complete(await readValues(coordinate), coordinate);
  const units = textAttribute(coordinate, "units");
  const words = ["long_name", "standard_name"].map((name) => textAttribute(coordinate, name)).join(" ");
  const bare = units === "" || units === "1";
  const numbered = stored.length > 1 && stored.every((value, k) => k === 0 || Math.abs(value - stored[k - 1]) === 1);
  if (/model.level|hybrid|sigma/i.test(`${coordinate.name} ${words}`) || (bare && numbered)) {
    throw new ContentError("it is on model levels, which are not read. Download the fields on pressure levels");
  }
  const largest = Math.max(...stored);
  // Bare numbers are taken as hPa only if they reach the troposphere: 1 to 137 could be model levels.
  const { scale } = conversionOf(coordinate, "hPa", largest > 1100 ? "Pa" : largest > 137 ? "hPa" : "");
  const pressures = stored.map((value) => Number((value * scale).toPrecision(6)));
  if (!pressures.every((p) => p > 0 && p <= 1100) || new Set(pressures).size < pressures.length) {
    throw new ContentError(
      `its ${coordinate.name} axis does not hold distinct pressures of up to 1100 hPa. Check its units`,
    );
  }
  return pressures;
}

/** A variable without a time dimension is one step, dated by a scalar coordinate. */
export function scalarTime(dataset: Dataset): Variable {
  const candidates = [...dataset.variables.values()].filter(
    (variable) => elementCount(variable.shape) === 1 && hasTimeUnits(variable),
  );
  const time = candidates.find(({ name }) => name === "valid_time") ?? candidates.find(({ name }) => name === "time");
  if (!time && candidates.length !== 1) throw new ContentError("it has no time coordinate, so it cannot be dated");
  return time ?? candidates[0];
}

export interface StepTime {
  timeMs: number;
  bounds?: TimeSpan;
}

export async function readStepTimes(dataset: Dataset, axis: Variable): Promise<StepTime[]> {
  // Forecasts have their start along the axis, and the time for which they are valid beside it.
  const valid = dataset.variables.get("valid_time");
  const time = valid && hasTimeUnits(valid) && valid.dimensions.join() === axis.dimensions.join() ? valid : axis;
  const times = complete(await readTimes(time), time);
  if (time.attributes.climatology !== undefined) {
    throw new ContentError("it is a multi-year climatology. Give fields for the dates of the profiles");
  }
  const bounds = dataset.variables.get(textAttribute(time, "bounds")) ?? dataset.variables.get("time_bnds");
  if (!bounds) return times.map((timeMs) => ({ timeMs }));
  const edges = complete(await readTimes(bounds, time), bounds);
  if (edges.length !== 2 * times.length)
    throw new ContentError(`${bounds.name} does not hold two bounds for each time`);
  const timeFirst = bounds.shape.length < 2 || bounds.dimensions[0] === time.dimensions[0];
  return times.map((timeMs, i) => {
    const pair = timeFirst ? [edges[2 * i], edges[2 * i + 1]] : [edges[i], edges[times.length + i]];
    return pair[0] === pair[1]
      ? { timeMs }
      : { timeMs, bounds: { startMs: Math.min(...pair), endMs: Math.max(...pair) } };
  });
}
