// What our three table formats share.
import { ContentError } from "../../../base/errors.js";
import { QUANTITIES } from "../../../science/physics/quantities.js";
import { EXTRAS } from "../../../science/profiles/details.js";
import type { Bending, ExtraColumn, Occultation, Profile } from "../../../science/profiles/profile.js";

export const TABLE_VERSION_KEY = "champclim_table_version";
/** Version 2 adds the direction, the extra columns, the bending angles and the diagnostics; 3, centre and half. */
export const TABLE_FORMAT_VERSION = 3;

export const REQUIRED_COLUMNS: readonly string[] = ["profile", "time", "latitude", "longitude", "altitude_m"];

/** The columns that every table has with a value at each level, altitude first. */
export const LEVEL_COLUMNS: readonly string[] = ["altitude_m", ...QUANTITIES.map(({ column }) => column)];

export interface RayColumn {
  member: "impactParameterM" | "angleRad" | "optimisedRad" | "errorRad";
  /** Its name in a NetCDF table. Elsewhere the units follow, after an underscore. */
  variable: string;
  units: "m" | "rad";
  label: string;
}

export const RAY_COLUMNS: readonly RayColumn[] = [
  { member: "impactParameterM", variable: "impact_parameter", units: "m", label: "impact parameter" },
  { member: "angleRad", variable: "bending_angle", units: "rad", label: "ionosphere-corrected bending angle" },
  { member: "optimisedRad", variable: "optimised_bending_angle", units: "rad", label: "optimised bending angle" },
  { member: "errorRad", variable: "bending_angle_error", units: "rad", label: "error of the bending angle" },
];

export const rayColumnName = ({ variable, units }: RayColumn): string => `${variable}_${units}`;

const RESERVED = new Set([
  ...REQUIRED_COLUMNS,
  ...[
    "quality_flag",
    "receiver",
    "transmitter",
    "processing",
    "simulated",
    "direction",
    "format_version",
    "centre",
    "half",
  ],
  ...["profile_id", "altitude", "obs", "row_size", "ray", "ray_count"],
  ...["curvature_radius", "curvature_radius_m", "undulation", "undulation_m"],
  ...QUANTITIES.flatMap(({ name, column }) => [name, column]),
  ...EXTRAS.flatMap(({ variable, column }) => [variable, column]),
  ...RAY_COLUMNS.flatMap((column) => [column.variable, rayColumnName(column)]),
]);

/** Any further column with one number for each profile is a diagnostic. */
export function isDiagnosticName(name: string): boolean {
  return /^[A-Za-z]\w*$/.test(name) && !RESERVED.has(name);
}

/** A flag that is missing is 0. */
export function flagOf(value: number): number {
  if (Number.isNaN(value) || value === (value | 0)) return value || 0;
  throw new ContentError(`quality_flag is ${value}. Give a whole number`);
}

export function directionOf(text: string): Occultation["direction"] {
  if (text === "") return undefined;
  const word = text.toLowerCase();
  if (word === "rising" || word === "setting") return word;
  throw new ContentError(`direction is "${text.slice(0, 40)}". Write rising, setting or nothing`);
}

export function halfOf(text: string): Occultation["half"] {
  if (text === "" || /^dry$/i.test(text)) return undefined;
  if (/^moist$/i.test(text)) return "moist";
  throw new ContentError(`half is "${text.slice(0, 40)}". Write moist or nothing`);
}

/** Bending angles from the columns that `read` gives, if it gives the impact parameters. */
export function bendingFrom(
  read: (column: RayColumn, index: number) => Float64Array | undefined,
  curvatureRadiusM: number,
  undulationM: number,
): Bending | undefined {
  const [impactParameterM, angleRad = new Float64Array(0), optimisedRad, errorRad] = RAY_COLUMNS.map(read);
  return impactParameterM && { impactParameterM, angleRad, optimisedRad, errorRad, curvatureRadiusM, undulationM };
}

/** What became of the files that a table stands in for. It is reported whenever the table is read. */
export interface Origin {
  filesRead: number;
  unreadable: { file: string; cause: string }[];
  passedOver: string[];
}

/** How many of a table's input files were read and skipped, by the names of its attributes. */
export type Losses = Record<"files_read" | "files_skipped", number>;

const MOST_SKIPPED = 1e7;

/** The origin of a table that has only counted its losses, if it has any. */
export function originByCounts(countOf: (name: keyof Losses) => number, table: string): Origin | undefined {
  const [read, skipped] = [countOf("files_read"), countOf("files_skipped")];
  if (!(skipped >= 1)) return undefined;
  if (skipped > MOST_SKIPPED) throw new ContentError(`its files_skipped is ${skipped}. Make the table again`);
  const cause = "it could not be read when the table was made";
  const unreadable = Array.from({ length: skipped }, (_, i) => ({ file: `${table}, lost input ${i + 1}`, cause }));
  return { filesRead: Number.isSafeInteger(read) && read > 0 ? read : 1, unreadable, passedOver: [] };
}

export const ORIGIN_KEY = "champclim_origin";
/** In a table with an origin: how many values were dropped from each profile. */
export const DROPPED_COLUMN = "impossible_values";

/** Profiles that are about to be written, and the optional columns that any of them fills. */
export interface TableContent {
  extras: ExtraColumn[];
  rays: RayColumn[];
  diagnostics: string[];
  /** Given if any input file was skipped as unreadable. The formats that have attributes record it. */
  losses?: Losses;
  /** Only Arrow holds it. */
  origin?: Origin;
  /** It may be called more than once. */
  batches(): Iterable<Profile[]>;
}

/** `LEVEL_COLUMNS` and then `extras`. */
export function levelColumnsOf(profile: Profile, extras: readonly ExtraColumn[]): (Float32Array | undefined)[] {
  return [profile.altitudeM, ...profile.values, ...extras.map((name) => profile.extras?.[name])];
}

export const rayCountOf = ({ bending }: Profile): number => bending?.impactParameterM.length ?? 0;

/** Many profiles' parts of one column, end to end. A part that is absent leaves NaN over its `length`. */
export function joined<Values extends Float32Array | Float64Array>(
  Type: new (length: number) => Values,
  lengths: readonly number[],
  parts: readonly (Values | undefined)[],
): Values {
  const all = new Type(lengths.reduce((sum, length) => sum + length, 0));
  let offset = 0;
  for (const [i, length] of lengths.entries()) {
    const part = parts[i];
    if (part && length > 0) all.set(part, offset);
    else all.fill(Number.NaN, offset, offset + length);
    offset += length;
  }
  return all;
}

export type TableWriter = (path: string, content: TableContent) => Promise<void>;
