import { asDamage, ContentError } from "../../../base/errors.js";
import { checkFormatVersion } from "../../../base/format-version.js";
import { EXTRAS } from "../../../science/profiles/details.js";
import { cleanProfile, type Details, type Occultation, type Profile } from "../../../science/profiles/profile.js";
import { type ArrowBatch, ArrowFile } from "../../containers/arrow/file.js";
import type { ByteSource } from "../../containers/bytes.js";
import {
  bendingFrom,
  DROPPED_COLUMN,
  directionOf,
  flagOf,
  halfOf,
  isDiagnosticName,
  LEVEL_COLUMNS,
  ORIGIN_KEY,
  type Origin,
  RAY_COLUMNS,
  REQUIRED_COLUMNS,
  rayColumnName,
  TABLE_FORMAT_VERSION,
  TABLE_VERSION_KEY,
} from "./table.js";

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
  file: ArrowFile,
  batch: ArrowBatch,
): (row: number, altitudeM: Float32Array, id: string) => Details {
  const extras = EXTRAS.map(({ column }) => [column, batch.lists(column, Float32Array)] as const);
  const rays = RAY_COLUMNS.map((column) => batch.lists(rayColumnName(column), Float64Array));
  const [radii, undulations] = ["curvature_radius_m", "undulation_m"].map((name) => batch.numbers(name));
  const diagnostics = file.fields
    .filter(({ name, kind, dictionary }) => kind === "float" && !dictionary && isDiagnosticName(name))
    .map(({ name }) => [name, batch.numbers(name)] as const);
  return (row, altitudeM, id) => {
    const axis = rays[0]?.(row);
    return {
      extras: Object.fromEntries(extras.map(([column, list]) => [column, along(altitudeM, list?.(row), id)])),
      bending: axis && bendingFrom((_, i) => along(axis, rays[i]?.(row), id), radii[row], undulations[row]),
      diagnostics: Object.fromEntries(diagnostics.map(([name, values]) => [name, values[row]])),
    };
  };
}

function* profilesOf(file: ArrowFile, everything: boolean): Generator<Profile> {
  for (const batch of file.batches()) {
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
    const dropped = file.metadata.has(ORIGIN_KEY) ? batch.numbers(DROPPED_COLUMN) : [];
    const detailsOf = everything ? detailsReader(file, batch) : undefined;
    for (let row = 0; row < batch.rows; row++) {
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
      const profile = cleanProfile(
        detailsOf ? { ...occultation, ...detailsOf(row, altitudeM, id) } : occultation,
        altitudeM,
        quantities.map((list) => along(altitudeM, list?.(row), id)),
      );
      profile.impossibleValues += dropped[row] || 0;
      yield profile;
    }
  }
}

function originOf({ metadata }: ArrowFile): Origin | undefined {
  if (!metadata.has(ORIGIN_KEY)) return undefined;
  try {
    const { filesRead, unreadable, passedOver }: Origin = JSON.parse(metadata.get(ORIGIN_KEY) as string);
    if (!Number.isSafeInteger(filesRead)) throw new RangeError("no count");
    const named = unreadable.map(({ file, cause }) => ({ file: String(file), cause: String(cause) }));
    return { filesRead, unreadable: named, passedOver: passedOver.map(String) };
  } catch (error) {
    throw asDamage(error, "its record of the files that it was made from is damaged");
  }
}

/** Opens a profile table. Its batches are read one at a time, and of each only the columns that are wanted. */
export function openArrowTable(
  source: ByteSource,
  everything: boolean,
): { columns: string[]; profiles: Iterable<Profile>; origin?: Origin } {
  const file = new ArrowFile(source);
  checkFormatVersion(Number(file.metadata.get(TABLE_VERSION_KEY) ?? 1), TABLE_FORMAT_VERSION);
  const columns = file.fields.map(({ name }) => name);
  const absent = REQUIRED_COLUMNS.filter((name) => !columns.includes(name));
  if (absent.length > 0) throw new ContentError(`it is not a profile table: it has no column ${absent.join(", ")}`);
  if (file.fields[columns.indexOf("time")].kind !== "timestamp") {
    throw new ContentError("its time column must hold timestamps");
  }
  return { columns, profiles: profilesOf(file, everything), origin: originOf(file) };
}
