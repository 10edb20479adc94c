// One model variable of one file, whatever its format: all that is known of it before its values are read.

import type { StepTime } from "../../science/colocation/timeline.js";
import type { Packing } from "../containers/packing.js";
import type { Axis } from "./cf/axes.js";
import type { TimeStamps } from "./choice.js";

/** The last four serve model levels only. */
export const ROLES = [
  "temperature",
  "geopotential",
  "humidity",
  "pressure",
  "thickness",
  "surfacePressure",
  "surfaceGeopotential",
] as const;
export type Role = (typeof ROLES)[number];

export type LevelType = "pressure" | "model" | "surface";

export const ROLE_WORDS: Record<Role, string> = {
  temperature: "temperature",
  geopotential: "geopotential",
  humidity: "humidity",
  pressure: "pressure",
  thickness: "layer thickness",
  surfacePressure: "surface pressure",
  surfaceGeopotential: "surface geopotential",
};

/** The pressure a + b × surface pressure, with a in hPa. */
export type Term = [a: number, b: number];

/** A hybrid level, and the half levels around it where they are known. */
export interface HybridLevel {
  full: Term;
  halves?: [above: Term, below: Term];
}

/** In a NetCDF or Zarr variable. */
export interface ArrayStorage {
  kind: "array";
  axes: Axis[];
  chunks?: number[];
  valueBytes: number;
  /** For each axis that is "other", the index along it. */
  picked: number[];
  /** Indices along the `expver` dimension, final ERA5 before preliminary. */
  versionOrder: number[];
}

export interface GribStorage {
  kind: "grib";
  /** For each time and level, where its message starts and which of the message's fields it is. */
  starts: Float64Array;
  ordinals: Uint16Array;
  /** Some rows can be decoded without the others. */
  seekable: boolean;
}

export interface FieldTime extends StepTime {
  forecastHours?: number;
  expver?: string;
}

/** In milliseconds, or a month of the calendar. */
export type MeanLength = number | "month";

/** What a file says of steps that have no bounds. They are means unless `stamps` is `instant`. */
export interface TimeHint {
  /** What says so, for a message. */
  evidence: string;
  length?: MeanLength;
  stamps?: TimeStamps;
}

/** Its coordinates are in the file's own order. */
export interface Field {
  path: string;
  /** Where its file was put, if `path` is an archive. */
  unpackedPath?: string;
  name: string;
  role: Role;
  storage: ArrayStorage | GribStorage;
  /** Unpacks to K, geopotential metres, kg/kg or hPa. */
  packing: Packing;
  /** It unpacks to the logarithm of a pressure in Pa instead. */
  isLogarithm: boolean;
  latitudesDeg: number[];
  longitudesDeg: number[];
  /** The points in each row of a reduced grid. */
  ringSizes?: number[];
  levelType: LevelType;
  /** Pressures in hPa, the numbers or coordinates of model levels, or a single 0 for the surface. */
  levels: number[];
  /** Of temperature on model levels: the coefficients of each level, or else the model's number of levels. */
  hybrid?: HybridLevel[];
  modelLevelCount?: number;
  /** Where the order of model levels is in doubt: the values at one place on the first and the last. */
  probes?: { level: number; value: number }[];
  /** NaN for a date of a model's calendar that the real one lacks. An undated orography has none. */
  times: FieldTime[];
  timeHint?: TimeHint;
  /** Its valid range excludes all the values that were sampled, and is ignored. */
  hasStaleRange?: boolean;
  calendar: string;
  member?: string;
  /** The name of the model, where a file gives it as CMIP's do. */
  model?: string;
  simulated: boolean;
}

/** Experiment versions are four characters in GRIB and numbers in NetCDF: "0001" is "1". */
export function versionName(version: string | number): string {
  return String(version)
    .trim()
    .replace(/^0+(?=\d+$)/, "");
}
