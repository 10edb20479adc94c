// What a NetCDF or Zarr variable says of its steps other than by time bounds: whether they are means, and over what.

import { ContentError } from "../../../base/errors.js";
import { DAY_MS, HOUR_MS, MINUTE_MS, parseTime } from "../../../base/time.js";
import { type Dataset, textAttribute, type Variable } from "../../containers/dataset.js";
import type { FieldTime, MeanLength, TimeHint } from "../fields.js";

/** The last method along time in `cell_methods` (CF 7.3), as in "area: time: mean (interval: 6 hours)". */
function cellMethodOf(variable: Variable, time: Variable): string | undefined {
  const text = textAttribute(variable, "cell_methods").replace(/\(.*?\)/g, " ");
  const isTime = (name: string): boolean => name === "time" || name === time.name;
  return [...text.slice(0, 500).matchAll(/((?:\w+:\s*)+)(\w+)/g)]
    .findLast(([, names]) => names.split(/:\s*/).some(isTime))?.[2]
    .toLowerCase();
}

/** NOAA's spelling of a duration: "0000-00-01 00:00:00" is a day. */
function noaaLength(text: string): MeanLength | undefined {
  const [months, days, hours, minutes] = (/^0+-(\d+)-(\d+)(?: (\d+):(\d+))?/.exec(text) ?? []).slice(1).map(Number);
  if (months > 0) return months === 1 ? "month" : undefined;
  return days * DAY_MS + (hours * HOUR_MS + minutes * MINUTE_MS || 0) || undefined;
}

function lengthInWords(text: string): MeanLength | undefined {
  const [, before, after] = /\b(monthly|daily)[ _-](?:mean|average)|\bmean (monthly|daily)/i.exec(text) ?? [];
  return ({ monthly: "month", daily: DAY_MS } as const)[(before ?? after)?.toLowerCase()];
}

/** The values of CMIP's `frequency` and CESM's `time_period_freq` that stand for means. */
const FREQUENCIES: Record<string, MeanLength> = { mon: "month", month_1: "month", day: DAY_MS, day_1: DAY_MS };

/** Undefined if it says nothing. A statistic other than the mean is refused. */
export function timeHintOf(
  dataset: Dataset,
  variable: Variable,
  time: Variable,
  steps: FieldTime[],
): TimeHint | undefined {
  const method = cellMethodOf(variable, time);
  if (method === "point") return { stamps: "instant", evidence: "cell_methods" };
  if (method && /^(m(ax|in)imum|sum|variance|standard_deviation|range)/.test(method)) {
    throw new ContentError(`${variable.name} is a ${method} over time, by its cell_methods. Give instants or means`);
  }
  const global = (name: string): string => textAttribute(dataset, name);
  const monthIf = (holds: boolean): MeanLength | undefined => (holds ? "month" : undefined);
  const onFirsts = steps.every(({ timeMs }) => new Date(timeMs).getUTCDate() === 1);
  const stepType = textAttribute(variable, "GRIB_stepType");
  const rangeDays = (parseTime(global("RangeEndingDate")) - parseTime(global("RangeBeginningDate"))) / DAY_MS;
  const period = noaaLength(textAttribute(time, "avg_period"));
  const lengths: [string, MeanLength | undefined][] = [
    ["avg_period", period],
    ["frequency", FREQUENCIES[global("frequency")]],
    ["time_period_freq", method ? FREQUENCIES[global("time_period_freq")] : undefined],
    ["long_name", lengthInWords(textAttribute(variable, "long_name"))],
    ["GRIB_stepType", monthIf(/^avg(ua|ad|id|fc)$/.test(stepType) && onFirsts)],
    ["its date axis", monthIf(time.name === "date" && onFirsts)],
    ["its range of dates", monthIf(steps.length === 1 && onFirsts && rangeDays >= 27 && rangeDays <= 31)],
    ["its variable's name", monthIf(variable.name.endsWith("-mn"))],
  ];
  const means: [string, boolean][] = [
    ["cell_methods", method === "mean" || method === "average"],
    ["GRIB_stepType", stepType.startsWith("avg")],
    ["statistic", /^mean$/i.test(textAttribute(variable, "statistic"))],
  ];
  const [stated, length] = lengths.find(([, found]) => found) ?? [];
  const evidence = stated ?? means.find(([, says]) => says)?.[0];
  if (!evidence) return undefined;
  // CAM's own history files, and the valid time of a GRIB mean, mark where a mean ends. NOAA marks where it starts.
  const marksEnd = global("source") === "CAM" || stepType === "avg";
  return { evidence, length, stamps: marksEnd ? "end" : period ? "start" : undefined };
}
