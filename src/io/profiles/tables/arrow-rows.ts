// From the rows of an Arrow table to profiles, whether it lies in a file or in memory.
import { ContentError } from "../../../base/errors.js";
import { extrasToRead } from "../../../science/profiles/details.js";
import { cleanProfile, type Details, type Occultation, type Profile } from "../../../science/profiles/profile.js";
import {
  bendingFrom,
  directionOf,
  flagOf,
  halfOf,
  LEVEL_COLUMNS,
  RAY_COLUMNS,
  REQUIRED_COLUMNS,
  rayColumnName,
} from "./table.js";

/** A null, or a column that is absent, gives NaN, empty text or an empty list. Times are in milliseconds. */
export interface Rows {
  rows: number;
  numbers(name: string): ArrayLike<number>;
  texts(name: string): string[];
  /** The lists may be changed. */
  lists<Values extends Float32Array | Float64Array>(
    name: string,
    Type: new (from: ArrayLike<number>) => Values,
  ): ((row: number) => Values) | undefined;
}

export function requireColumns(columns: readonly string[]): void {
  const absent = REQUIRED_COLUMNS.filter((name) => !columns.includes(name));
  if (absent.length > 0) throw new ContentError(`it is not a profile table: it has no column ${absent.join(", ")}`);
}

/** The largest time that a date can hold. */
const LAST_MS = 8.64e15;

/** A list that a profile lacks is empty, and any other must be as long as its axis. */
function along<Values extends { length: number }>(
  axis: Values,
  values: Values | undefined,
  id: string,
): Values | undefined {
  if (!values || values.length === 0) return undefined;
  if (values.length !== axis.length) throw new ContentError(`the lists of profile ${id} differ in length`);
  return values;
}

function detailsReader(
  batch: Rows,
  diagnosticNames: readonly string[],
  everything: boolean,
): ((row: number, altitudeM: Float32Array, id: string) => Details) | undefined {
  const extras = extrasToRead(everything).map(({ column }) => [column, batch.lists(column, Float32Array)] as const);
  if (!everything && extras.every(([, list]) => !list)) return undefined;
  const rays = RAY_COLUMNS.map((column) => (everything ? batch.lists(rayColumnName(column), Float64Array) : undefined));
  const [radii, undulations] = ["curvature_radius_m", "undulation_m"].map((name) => batch.numbers(name));
  const diagnostics = diagnosticNames.map((name) => [name, batch.numbers(name)] as const);
  return (row, altitudeM, id) => {
    const axis = rays[0]?.(row);
    return {
      extras: Object.fromEntries(extras.map(([column, list]) => [column, along(altitudeM, list?.(row), id)])),
      bending: axis && bendingFrom((_, i) => along(axis, rays[i]?.(row), id), radii[row], undulations[row]),
      diagnostics: Object.fromEntries(diagnostics.map(([name, values]) => [name, values[row]])),
    };
  };
}

interface RowOptions {
  everything: boolean;
  diagnostics?: readonly string[];
  /** For each row, how many impossible values went before it was stored. */
  dropped?: ArrayLike<number>;
}

/** What is done for each row is apart from what is done once, so that V8 compiles only the former. */
function rowReader(batch: Rows, { everything, diagnostics = [], dropped }: RowOptions): (row: number) => Profile {
  const [times, latitudes, longitudes, flags, simulated] = [
    "time",
    "latitude",
    "longitude",
    "quality_flag",
    "simulated",
  ].map((name) => batch.numbers(name));
  const [ids, receivers, transmitters, processings, directions, centres, halves] = [
    "profile",
    "receiver",
    "transmitter",
    "processing",
    "direction",
    "centre",
    "half",
  ].map((name) => batch.texts(name));
  const [altitudes, ...quantities] = LEVEL_COLUMNS.map((name) => batch.lists(name, Float32Array));
  const detailsOf = detailsReader(batch, everything ? diagnostics : [], everything);
  return (row) => {
    const id = ids[row];
    const altitudeM = altitudes?.(row) ?? new Float32Array(0);
    const occultation: Occultation = {
      id,
      timeMs: Math.abs(times[row]) <= LAST_MS ? Math.round(times[row]) : Number.NaN,
      latitudeDeg: latitudes[row],
      longitudeDeg: longitudes[row],
      qualityFlag: flagOf(flags[row]),
      receiver: receivers[row],
      transmitter: transmitters[row],
      processing: processings[row],
      centre: centres[row],
      half: halfOf(halves[row]),
      simulated: simulated[row] === 1,
      direction: directionOf(directions[row]),
    };
    const source = detailsOf ? { ...occultation, ...detailsOf(row, altitudeM, id) } : occultation;
    const columns: (Float32Array | undefined)[] = [];
    for (let q = 0; q < quantities.length; q++) columns.push(along(altitudeM, quantities[q]?.(row), id));
    const profile = cleanProfile(source, altitudeM, columns);
    if (dropped) profile.impossibleValues += dropped[row] || 0;
    return profile;
  };
}

export function* profilesOfRows(batch: Rows, options: RowOptions): Generator<Profile> {
  const profileOf = rowReader(batch, options);
  for (let row = 0; row < batch.rows; row++) yield profileOf(row);
}
