// Level 2 temperature of the Microwave Limb Sounder on Aura (L2GP, HDF-EOS5), with the product's screening.
import type * as H5 from "h5wasm";
import { ContentError } from "../../base/errors.js";
import { utcFromGpsSeconds } from "../../base/leap-seconds.js";
import { utcMs } from "../../base/time.js";
import { someOf } from "../../base/words.js";
import type { Sounding, SoundingFile } from "../../science/validation/sounding.js";
import { type ByteSource, damaged } from "../containers/bytes.js";
import { elementCount } from "../containers/dataset.js";
import { callHdf5, type Hdf5, loadHdf5 } from "../containers/netcdf/hdf5-library.js";
import { asFile } from "../containers/temporary.js";

/** `Time` counts from the start of 1993 UTC, leap seconds included. GPS time was 8 s ahead by then. */
const EPOCH_GPS_S = (utcMs(1993, 1, 1) - utcMs(1980, 1, 6)) / 1000 + 8;
export const MLS_RESOLUTION_M = 4000;
/** A day has about 3,500 profiles of 55 levels. */
const MAX_VALUES = 10_000_000;
const DATA_FIELDS = ["L2gpValue", "L2gpPrecision", "Status", "Quality", "Convergence"];
const GEOLOCATION_FIELDS = ["Time", "Latitude", "Longitude", "Pressure"];

type Swath = Record<string, Float64Array>;

const guarded = <T>(call: () => T): T => callHdf5(call, (detail) => damaged(`HDF5: ${detail}`));

function textOf(owner: H5.Group | H5.Dataset, name: string): string {
  return guarded(() => String(owner.attrs[name]?.value ?? "")).trim();
}

/** Each call into the library is guarded by itself, so that a refusal of ours does not count as its failure. */
function readSwath(h5: Hdf5, file: H5.File): { swath: Swath; simulated: boolean } | undefined {
  const at = (...names: string[]): unknown =>
    names.reduce<unknown>(
      (parent, name) => guarded(() => parent instanceof h5.Group && parent.keys().includes(name) && parent.get(name)),
      file,
    );
  const [swaths, about] = [at("HDFEOS", "SWATHS"), at("HDFEOS", "ADDITIONAL", "FILE_ATTRIBUTES")];
  if (!(swaths instanceof h5.Group && about instanceof h5.Group && /MLS/.test(textOf(about, "InstrumentName"))))
    return undefined;
  const names = guarded(() => swaths.keys());
  if (!names.includes("Temperature")) {
    const held = someOf(names.map((name) => (name === "IWC" ? "IWC (ice water content)" : name))) || "nothing";
    throw new ContentError(`it is an Aura MLS file of ${held}, not of temperature. Give the L2GP-Temperature product`);
  }
  const version = textOf(about, "PGEVersion");
  if (!(Number(/\d+/.exec(version)?.[0]) >= 4)) {
    throw new ContentError(
      `its MLS version is "${version}", and only the screening of version 4 and later is known. Give a newer version`,
    );
  }
  const read = (group: string, name: string): [string, Float64Array] => {
    const field = at("HDFEOS", "SWATHS", "Temperature", group, name);
    if (!(field instanceof h5.Dataset)) throw damaged(`its temperature has no ${name}`);
    const units = { L2gpValue: "K", Pressure: "hPa" }[name];
    if (units && textOf(field, "Units") !== units)
      throw new ContentError(`its ${name} is not in ${units}. Give the file as it was published`);
    if (elementCount(guarded(() => field.shape) ?? []) > MAX_VALUES) throw damaged(`${name} is impossibly large`);
    const values = guarded(() => field.value);
    if (!ArrayBuffer.isView(values)) throw damaged(`${name} does not hold numbers`);
    const missing = Math.fround(Number(textOf(field, "MissingValue") || Number.NaN));
    const numbers = Float64Array.from(values as Iterable<number>, Number);
    return [name, numbers.map((value) => (Math.fround(value) === missing ? Number.NaN : value))];
  };
  const swath = Object.fromEntries([
    ...DATA_FIELDS.map((name) => read("Data Fields", name)),
    ...GEOLOCATION_FIELDS.map((name) => read("Geolocation Fields", name)),
  ]);
  for (const [name, { length }] of Object.entries(swath)) {
    const expected = swath.Time.length * (name.startsWith("L2gp") ? swath.Pressure.length : 1);
    if (name !== "Pressure" && length !== expected) throw damaged(`${name} has ${length} values, not ${expected}`);
  }
  return { swath, simulated: textOf(about, "simulated") === "true" };
}

/** The thresholds are those of the version 4 data quality document. A precision that is not positive marks a priori. */
function* screened(swath: Swath, simulated: boolean): Generator<Sounding> {
  const { L2gpValue, L2gpPrecision, Status, Quality, Convergence, Time, Latitude, Longitude, Pressure } = swath;
  for (const [i, seconds] of Time.entries()) {
    const first = i * Pressure.length;
    const isGood = (pressureHPa: number, k: number): boolean =>
      pressureHPa < 262 &&
      pressureHPa > 0.00099 &&
      L2gpPrecision[first + k] > 0 &&
      (pressureHPa < 90 || Quality[i] > 0.9);
    yield {
      id: `MLS.${Math.round(seconds)}`,
      timeMs: seconds >= 0 && seconds < 1e10 ? utcFromGpsSeconds(EPOCH_GPS_S + seconds) : Number.NaN,
      latitudeDeg: Latitude[i],
      longitudeDeg: Longitude[i],
      simulated,
      rejected: !(Status[i] % 2 === 0 && Quality[i] > 0.2 && Convergence[i] < 1.03),
      resolutionM: MLS_RESOLUTION_M,
      retrieved: true,
      pressureHPa: Pressure,
      temperatureK: Pressure.map((pressureHPa, k) => (isGood(pressureHPa, k) ? L2gpValue[first + k] : Number.NaN)),
    };
  }
}

/** `undefined` if the HDF5 file is not from MLS. */
export async function readMls(source: ByteSource): Promise<SoundingFile | undefined> {
  const h5 = await loadHdf5();
  const { path, release } = asFile(source);
  let file: H5.File | undefined;
  try {
    file = guarded(() => new h5.File(path, "r"));
    const content = readSwath(h5, file);
    if (!content) return undefined;
    const { swath, simulated } = content;
    return {
      format: "Aura MLS temperature, HDF-EOS5",
      variables: Object.keys(swath),
      soundings: screened(swath, simulated),
    };
  } finally {
    release();
    guarded(() => file?.close());
  }
}
