// Dates the steps of a NetCDF or Zarr variable.

import { ContentError } from "../../../base/errors.js";
import { HOUR_MS } from "../../../base/time.js";
import type { StepTime } from "../../../science/colocation/timeline.js";
import { calendarOf, hasTimeUnits, readModelTimes, unitLengthMs } from "../../containers/cf-time.js";
import { type Dataset, elementCount, textAttribute, type Variable } from "../../containers/dataset.js";
import type { FieldTime } from "../fields.js";
import { type Dimension, listedScalar, readCoordinate } from "./axes.js";

/** ERA5, hourly from 1900 to 2050, has 1.3 million. */
const MAX_STEPS = 2 ** 22;

/** A variable without a time dimension is one step, dated by a scalar coordinate. */
function scalarTime(dataset: Dataset): Variable | undefined {
  const candidates = [...dataset.variables.values()].filter(
    (variable) => elementCount(variable.shape) === 1 && hasTimeUnits(variable),
  );
  const named = ["time", "forecast_reference_time", "valid_time"].flatMap((wanted) =>
    candidates.filter(({ name }) => name === wanted),
  );
  return named[0] ?? (candidates.length === 1 ? candidates[0] : undefined);
}

async function readSteps(dataset: Dataset, time: Variable): Promise<StepTime[]> {
  if (time.attributes.climatology !== undefined) {
    throw new ContentError("it is a multi-year climatology. Give fields for the dates of the profiles");
  }
  const count = elementCount(time.shape);
  if (count === 0) throw new ContentError(`its ${time.name} axis is empty. Download it again`);
  if (count > MAX_STEPS) throw new ContentError(`its ${time.name} axis is beyond the limit of ${MAX_STEPS} steps`);
  const times = await readModelTimes(time);
  const names = [textAttribute(time, "bounds"), `${time.name}_bnds`, `${time.name}_bounds`, "time_bnds"];
  const [bounds] = names.flatMap((name) => dataset.variables.get(name) ?? []);
  if (!bounds) return Array.from(times, (timeMs) => ({ timeMs }));
  if (elementCount(bounds.shape) !== 2 * count) {
    throw new ContentError(`${bounds.name} does not hold two bounds for each time`);
  }
  const edges = await readModelTimes(bounds, time);
  const timeFirst = bounds.shape.length < 2 || bounds.dimensions[0] === time.dimensions[0];
  return Array.from(times, (timeMs, i) => {
    const pair = timeFirst ? [edges[2 * i], edges[2 * i + 1]] : [edges[i], edges[count + i]];
    return pair[0] === pair[1]
      ? { timeMs }
      : { timeMs, bounds: { startMs: Math.min(...pair), endMs: Math.max(...pair) } };
  });
}

async function readLeadsMs(period: Variable): Promise<number[]> {
  const lengthMs = unitLengthMs(textAttribute(period, "units"));
  if (lengthMs) return (await readCoordinate(period)).map((value) => value * lengthMs);
  throw new ContentError(`${period.name} is not in hours or another unit of time. Correct its units attribute`);
}

export interface Dating {
  time: Variable;
  calendar: string;
  /** The times along the time dimension: one list, or one for each index along a dimension of forecast periods. */
  series: FieldTime[][];
}

/** Undefined if nothing dates the variable. */
export async function readDating(
  dataset: Dataset,
  variable: Variable,
  dimensions: Dimension[],
): Promise<Dating | undefined> {
  const along = (meaning: string): Variable | undefined =>
    dimensions.find((one) => one.meaning === meaning)?.coordinate;
  const time = along("time") ?? scalarTime(dataset);
  if (!time) return undefined;
  const calendar = calendarOf(time);
  const periods = along("forecast");
  // Forecasts have their start along the axis, and the time for which they are valid beside it.
  const valid = dataset.variables.get("valid_time");
  if (!periods && valid && valid !== time && hasTimeUnits(valid) && valid.shape.join() === time.shape.join()) {
    const [steps, starts] = [await readSteps(dataset, valid), await readModelTimes(time)];
    return {
      time,
      calendar,
      series: [steps.map((step, i) => ({ ...step, forecastHours: (step.timeMs - starts[i]) / HOUR_MS }))],
    };
  }
  const steps = await readSteps(dataset, time);
  const period = periods ?? listedScalar(dataset, variable, "forecast");
  if (!period) return { time, calendar, series: [steps] };
  const isStart = /reference_time/.test(`${time.name} ${textAttribute(time, "standard_name")}`);
  const addsLead = time !== valid && (isStart || periods !== undefined);
  const leadsMs = await readLeadsMs(period);
  if (leadsMs.length * steps.length > MAX_STEPS) throw new ContentError(`it is beyond the limit of ${MAX_STEPS} steps`);
  const series = leadsMs.map((leadMs) => {
    const addMs = addsLead ? leadMs : 0;
    return steps.map(({ timeMs, bounds }) => ({
      timeMs: timeMs + addMs,
      bounds: bounds && { startMs: bounds.startMs + addMs, endMs: bounds.endMs + addMs },
      forecastHours: leadMs / HOUR_MS,
    }));
  });
  return { time, calendar, series };
}
