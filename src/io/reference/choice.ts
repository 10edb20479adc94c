import type { OptionNames } from "../../base/option-names.js";

export const TIME_STAMPS = ["instant", "start", "middle", "end"] as const;
export type TimeStamps = (typeof TIME_STAMPS)[number];

/** Settles what reference files leave open. Each key is named after its flag, so a job's options can extend this. */
export interface ReferenceChoice {
  /** One member of an ensemble: its number, or its label, such as `r1i1p1f1`. */
  member?: number | string;
  /** One of ECMWF's experiment versions. The default is final ERA5 (1) where there is any, else preliminary (5). */
  expver?: number | string;
  /** Only forecasts for this many hours ahead. The default is the shortest forecast for each time. */
  forecastHour?: number;
  /** Which to use where the files have both. */
  levelType?: "pressure" | "model";
  /** The coefficients of model levels: `60`, `91`, `137`, or the path of a table. */
  hybridLevels?: number | string;
  /** The variables to use, each as `role=name`, such as `temperature=T_an`. */
  fieldNames?: readonly string[];
  /** One position along any other dimension, each as `dimension=index`, counted from 0. */
  pick?: readonly string[];
  /** What a time stamp without bounds marks: an instant, or the start, middle or end of a mean. */
  timeStamps?: TimeStamps;
  /** How long the means without bounds are: `month`, or days or hours, as `1d` or `6h`. */
  meanLength?: string;
}

export const REFERENCE_OPTIONS: OptionNames<ReferenceChoice> = {
  member: true,
  expver: true,
  forecastHour: true,
  levelType: true,
  hybridLevels: true,
  fieldNames: true,
  pick: true,
  timeStamps: true,
  meanLength: true,
};

/** The choice alone, out of options that may hold functions, which cannot be sent to a thread. */
export function choiceOf(options: ReferenceChoice): ReferenceChoice {
  const { member, expver, forecastHour, levelType, hybridLevels, fieldNames, pick, timeStamps, meanLength } = options;
  return { member, expver, forecastHour, levelType, hybridLevels, fieldNames, pick, timeStamps, meanLength };
}
