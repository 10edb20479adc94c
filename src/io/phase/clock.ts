// The times of an event's samples, in CDAAC's and the AWS archive's files.

import { ContentError } from "../../base/errors.js";
import { utcFromGpsSeconds } from "../../base/leap-seconds.js";
import { utcMs } from "../../base/time.js";
import { type Dataset, numberAttribute, requireVariable, textAttribute } from "../containers/dataset.js";
import { readValues } from "../containers/packing.js";

export const CDAAC_FILL = -999;
/** An hour at 1 kHz. */
export const MOST_SAMPLES = 3_600_000;

export interface Clock {
  /** After the start. */
  timeS: Float64Array;
  /** NaN if only a date is given. */
  gpsStartS: number;
  startMs: number;
}

const isGpsTime = (seconds: number): boolean => seconds > 1e8 && seconds < 1e10;

export async function readSeconds(dataset: Dataset, name: string): Promise<Float64Array> {
  const variable = requireVariable(dataset, name);
  const units = textAttribute(variable, "units");
  if (!/^(|(gps[ _]?)?(s|secs?|seconds?)\b.*)$/i.test(units)) {
    throw new ContentError(`${name} is in "${units}", not in seconds. Correct its units attribute`);
  }
  if (variable.shape.length > 1 || variable.shape[0] > MOST_SAMPLES) {
    throw new ContentError(`${name} has the shape (${variable.shape.join(", ")}), which is not one occultation's`);
  }
  return (await readValues(variable)).map((seconds) => (seconds === CDAAC_FILL ? Number.NaN : seconds));
}

/** `start` names the variable or attribute that holds the start in GPS seconds. */
export async function clockOf(dataset: Dataset, start: string): Promise<Clock> {
  const times = await readSeconds(dataset, "time");
  const first = times.find(Number.isFinite) ?? 0;
  const stated = dataset.variables.has(start)
    ? (await readSeconds(dataset, start))[0]
    : numberAttribute(dataset, start);
  if (isGpsTime(first))
    return { timeS: times.map((t) => t - first), gpsStartS: first, startMs: utcFromGpsSeconds(first) };
  if (isGpsTime(stated)) return { timeS: times, gpsStartS: stated, startMs: utcFromGpsSeconds(stated) };
  const [year, month, day, hour, minute, second] = ["year", "month", "day", "hour", "minute", "second"].map((name) =>
    numberAttribute(dataset, name),
  );
  const startMs = utcMs(year, month, day, hour, minute, second);
  if (Number.isNaN(startMs))
    throw new ContentError(`it has neither a valid ${start} nor a date, so it cannot be placed`);
  return { timeS: times, gpsStartS: Number.NaN, startMs };
}
