// Which steps of a Zarr store a period needs, and each of them as a NetCDF file of its own.
import { DAY_MS, type TimeSpan } from "../../base/time.js";
import type { StepTime } from "../../science/colocation/timeline.js";
import {
  type Attributes,
  type Dataset,
  elementCount,
  type NumberArray,
  type OutputAttributes,
  type OutputVariable,
  type Variable,
} from "../containers/dataset.js";
import { writeClassic } from "../containers/netcdf/classic-writer.js";
import { withDataset } from "../containers/open.js";
import { packingOf } from "../containers/packing.js";
import { dimensionsOf, readLevels } from "../reference/cf/axes.js";
import { readDating } from "../reference/cf/steps.js";
import { findVariable, parseFieldNames } from "../reference/cf/variables.js";
import { ROLES } from "../reference/fields.js";

const LONGEST_STEP_MS = 31 * DAY_MS;
const MOST_VALUES_AT_ONCE = 2 ** 25;

export interface StoreStep {
  index: number;
  timeMs: number;
  /** It lies just outside the period, and serves the profiles at its edge. */
  isEdge: boolean;
}

export interface StoreInventory {
  /** The model's variables, and the dimension along which most of them change. */
  variables: string[];
  dimension: string;
  steps: StoreStep[];
  /** Of all the store's steps. */
  firstMs: number;
  lastMs: number;
}

export interface StepChoice {
  /** All steps, if there are none. */
  spans: TimeSpan[];
  /** Keeps only the steps at multiples of this. */
  stepMs?: number;
  fieldNames?: readonly string[];
}

async function modelVariables(dataset: Dataset, { fieldNames }: StepChoice): Promise<Variable[]> {
  const names = parseFieldNames(fieldNames);
  const [aloft, others] = [ROLES.slice(0, 3), ROLES.slice(3)].map(
    (roles) => () => roles.flatMap((role) => findVariable(dataset, role, names[role]) ?? []),
  );
  const variables = aloft();
  const level = variables[0] && dimensionsOf(dataset, variables[0]).find(({ meaning }) => meaning === "level");
  const onModelLevels = level?.coordinate && (await readLevels(level.coordinate)).levelType === "model";
  return onModelLevels ? [...new Set([...variables, ...others()])] : variables;
}

function stepsFor(times: StepTime[], { spans, stepMs }: StepChoice): Map<number, boolean> {
  const usable = [...times.keys()].filter((i) => times[i].timeMs % (stepMs ?? 1) === 0);
  const isEdge = new Map(spans.length > 0 ? [] : usable.map((i) => [i, false]));
  for (const { startMs, endMs } of spans) {
    let [before, after] = [-1, -1];
    for (const i of usable) {
      const { timeMs, bounds } = times[i];
      if (bounds ? bounds.startMs < endMs && bounds.endMs > startMs : timeMs >= startMs && timeMs < endMs) {
        isEdge.set(i, false);
      }
      if (bounds) continue;
      if (timeMs <= startMs && !(times[before]?.timeMs > timeMs)) before = i;
      if (timeMs >= endMs && !(times[after]?.timeMs < timeMs)) after = i;
    }
    const reachMs = stepMs ?? LONGEST_STEP_MS;
    if (startMs - times[before]?.timeMs < reachMs && !isEdge.has(before)) isEdge.set(before, true);
    if (times[after]?.timeMs - endMs < reachMs && !isEdge.has(after)) isEdge.set(after, true);
  }
  return isEdge;
}

/** Reads a skeleton. Undefined if the store is not a series of model fields. */
export function inventoryOfStore(folder: string, choice: StepChoice): Promise<StoreInventory | undefined> {
  return withDataset(folder, async (dataset) => {
    if ("champclim_version" in dataset.attributes) return undefined;
    const variables = await modelVariables(dataset, choice);
    const dimensions = variables.length > 0 ? dimensionsOf(dataset, variables[0]) : [];
    const time = dimensions.find(({ meaning }) => meaning === "time");
    const series = time && (await readDating(dataset, variables[0], dimensions))?.series;
    if (!series) return undefined;
    const steps = new Map<number, StoreStep>();
    for (const times of series) {
      for (const [index, isEdge] of stepsFor(times, choice)) {
        steps.set(index, {
          index,
          timeMs: series[0][index].timeMs,
          isEdge: isEdge && steps.get(index)?.isEdge !== false,
        });
      }
    }
    const extreme = (pick: (a: number, b: number) => number): number =>
      series[0]
        .map(({ timeMs }) => timeMs)
        .filter(Number.isFinite)
        .reduce((a, b) => pick(a, b));
    return {
      variables: variables.map(({ name }) => name),
      dimension: time.name,
      steps: [...steps.values()].sort((a, b) => a.index - b.index),
      firstMs: extreme(Math.min),
      lastMs: extreme(Math.max),
    };
  });
}

function storable(attributes: Attributes): OutputAttributes {
  return Object.fromEntries(
    Object.entries(attributes).flatMap(([name, value = ""]) =>
      name === "_ARRAY_DIMENSIONS" ? [] : [[name, typeof value === "string" ? value : Float64Array.from(value)]],
    ),
  );
}

/** NetCDF-3 has no unsigned types. The fill is stated, as a wider type would imply another. */
function outputOf(variable: Variable, values: NumberArray): OutputVariable {
  const data = variable.type.startsWith("uint") ? Float64Array.from(values) : values;
  const Stored = data.constructor as Float64ArrayConstructor;
  const { fill } = packingOf(variable);
  const statesFill = "_FillValue" in variable.attributes || variable.type.startsWith("uint");
  const { _FillValue: _, ...attributes } = storable(variable.attributes);
  if (statesFill && (!Number.isNaN(fill) || /float/i.test(Stored.name))) attributes._FillValue = Stored.of(fill);
  return { name: variable.name, dimensions: variable.dimensions, attributes, data };
}

function isEmpty(variable: Variable, values: NumberArray): boolean {
  const { fill, missing } = packingOf(variable);
  return values.every((value) => Number.isNaN(value) || value === fill || value === missing);
}

/** The values at each of `indices` along a dimension, which are read at once. */
async function readAt(variable: Variable, dimension: string, indices: number[]): Promise<NumberArray[]> {
  const axis = variable.dimensions.indexOf(dimension);
  if (axis < 0) return Array(indices.length).fill(await variable.read());
  const [first, length] = [indices[0], indices[indices.length - 1] - indices[0] + 1];
  const all = await variable.read({
    start: variable.shape.map((_, i) => (i === axis ? first : 0)),
    count: variable.shape.with(axis, length),
  });
  const inner = elementCount(variable.shape.slice(axis + 1));
  return indices.map((index) => {
    const values = all.slice(0, all.length / length);
    for (let at = 0, from = (index - first) * inner; at < values.length; at += inner, from += length * inner) {
      values.set(all.subarray(from, from + inner), at);
    }
    return values;
  });
}

/**
 * Writes the steps of a store that has their chunks, with the stored numbers unchanged. A step in which one of the
 * model's variables has no value is not written, and its index is returned.
 */
export function writeSteps(
  folder: string,
  { variables: fields, dimension }: Pick<StoreInventory, "variables" | "dimension">,
  steps: { index: number; path: string }[],
): Promise<number[]> {
  return withDataset(folder, async (dataset) => {
    const variables = [...dataset.variables.values()].filter(({ type }) => type !== "text" && type !== "other");
    const sizesOf = ({ dimensions, shape }: Variable) =>
      dimensions.map((name, i): [string, number] => [name, name === dimension ? 1 : shape[i]]);
    const dimensions = Object.fromEntries(variables.flatMap(sizesOf));
    const stepValues = Math.max(...variables.map((one) => elementCount(sizesOf(one).map(([, size]) => size))));
    const empty: number[] = [];
    for (let left = steps; left.length > 0; ) {
      const run = left.filter(({ index }) => (index - left[0].index) * stepValues < MOST_VALUES_AT_ONCE);
      left = left.slice(run.length);
      const values: NumberArray[][] = [];
      for (const variable of variables)
        values.push(
          await readAt(
            variable,
            dimension,
            run.map(({ index }) => index),
          ),
        );
      for (const [i, { index, path }] of run.entries()) {
        if (variables.some((one, v) => fields.includes(one.name) && isEmpty(one, values[v][i]))) empty.push(index);
        else {
          const written = variables.map((one, v) => outputOf(one, values[v][i]));
          writeClassic(path, { dimensions, attributes: storable(dataset.attributes), variables: written });
        }
      }
    }
    return empty;
  });
}
