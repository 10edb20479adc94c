// JPL's GENESIS level 2 text: `key = value` lines, then rows of the occultation interleaved with rows of analyses.

import { ContentError } from "../../base/errors.js";
import { parseTime } from "../../base/time.js";
import { K1_K_PER_HPA, K4_K2_PER_HPA } from "../../science/physics/constants.js";
import { extrasOf, profileFromMoistState, specificHumidity } from "../../science/profiles/moist-state.js";
import { ascendingOrder, type Occultation, type Profile } from "../../science/profiles/profile.js";
import { type ByteSource, cutShort, damaged, readBytes } from "../containers/bytes.js";
import { transmitterOfVehicle } from "./gps-vehicles.js";

/** Real files are below 200 kB. */
const MAX_BYTES = 16 * 2 ** 20;
const FILL = -9999;
const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const ANALYSIS = /^(ECMWF|NCEP|ERA|GFS|UKMO|MERRA)/i;
const FIELDS = ["Height", "Lat", "Lon", "Refractivity", "Temperature", "Pressure", "WV Pressure"];

type Header = Map<string, string>;

function listOf(header: Header, key: string): string[] {
  const value = header.get(key);
  if (value === undefined) throw damaged(`its header has no ${key}`);
  return value.split(",").map((item) => item.replace(/[{}"]/g, "").trim());
}

/** The occultation's own type id, which is the one that names no weather analysis. */
function typeIdOf(header: Header): string {
  const names = listOf(header, "DataTypeName");
  const ids = listOf(header, "DataTypeID").filter((_, i) => !ANALYSIS.test(names[i] ?? ""));
  if (ids.length === 1) return ids[0];
  const platform = header.get("PlatformShortName")?.toUpperCase();
  const own = names.findIndex((name) => platform && name.toUpperCase().startsWith(platform));
  if (own < 0)
    throw new ContentError(`none of its profiles (${names.join(", ")}) is known to be the occultation's own`);
  return listOf(header, "DataTypeID")[own];
}

/** Each of `FIELDS`, all NaN if the file lacks it. */
function columnsOf(header: Header, lines: string[], first: number): Float64Array[] {
  const id = typeIdOf(header);
  const names = listOf(header, `Fields(${id})`);
  const absent = FIELDS.slice(0, 4).filter((name) => !names.includes(name));
  if (absent.length > 0) throw new ContentError(`it has no field ${absent.join(", ")}`);
  const rows: number[][] = [];
  for (let i = first; i < lines.length; i++) {
    const [type, ...cells] = lines[i].trim().split(/\s+/);
    if (type === "") continue;
    const isOwn = type === id;
    if (
      !/^\d+$/.test(type) ||
      (isOwn && (cells.length !== names.length || !cells.every((cell) => NUMBER.test(cell) || /^nan$/i.test(cell))))
    ) {
      throw damaged(`line ${i + 1} is not a row of ${names.length + 1} numbers`);
    }
    if (isOwn) rows.push(cells.map((cell) => (Number(cell) === FILL ? Number.NaN : Number(cell))));
  }
  if (rows.length === 0) throw damaged("it has no row of the occultation");
  return FIELDS.map((name) => names.indexOf(name)).map((i) => Float64Array.from(rows, (row) => row[i] ?? Number.NaN));
}

function occultationOf(header: Header, fileName: string, latitudeDeg: number, longitudeDeg: number): Occultation {
  const text = (key: string): string => header.get(key) ?? "";
  const timeMs = header.has("RangeBeginningTime")
    ? parseTime(`${text("RangeBeginningDate")} ${text("RangeBeginningTime")}`)
    : Number.NaN;
  const vehicle = /^gps(\d{1,3})$/i.exec(text("Transmitter"));
  // A receiver sees a transmitter set behind it.
  const angleDeg = Math.abs(Number.parseFloat(text("AngleToVelocity")));
  return {
    id: text("DataSetID") || fileName,
    timeMs,
    latitudeDeg,
    longitudeDeg,
    qualityFlag: 0,
    receiver: text("Receiver") || text("PlatformShortName"),
    transmitter: vehicle ? transmitterOfVehicle(Number(vehicle[1]), timeMs) : text("Transmitter"),
    processing: text("VersionID"),
    centre: "JPL",
    simulated: /^(true|yes|1)$/i.test(text("simulated")),
    direction: Number.isNaN(angleDeg) ? undefined : Math.cos((angleDeg * Math.PI) / 180) < 0 ? "setting" : "rising",
  };
}

/** The root of N = k1·p/T + k4·e/T². */
function temperatureOf(refractivity: number, pressureHPa: number, vapourHPa: number): number {
  const dry = K1_K_PER_HPA * pressureHPa;
  return (dry + Math.sqrt(dry ** 2 + 4 * refractivity * K4_K2_PER_HPA * vapourHPa)) / (2 * refractivity);
}

function vapourOf(refractivity: number, pressureHPa: number, temperatureK: number): number {
  return ((refractivity - (K1_K_PER_HPA * pressureHPa) / temperatureK) * temperatureK ** 2) / K4_K2_PER_HPA;
}

export function openJpl(
  source: ByteSource,
  fileName: string,
  everything: boolean,
): { fields: string[]; profile: Profile } {
  if (source.size > MAX_BYTES) throw damaged("it is over 16 MB, a hundred times the size of a JPL profile");
  const text = readBytes(source, 0, source.size).toString("latin1");
  if (!/\n\s*$/.test(text.slice(-100))) throw cutShort(source.size);
  const lines = text.split("\n");
  const header: Header = new Map();
  let first = 0;
  for (; first < lines.length && !/^\s*\d+\s/.test(lines[first]); first++) {
    const equals = lines[first].indexOf("=");
    if (equals > 0) header.set(lines[first].slice(0, equals).trim(), lines[first].slice(equals + 1).trim());
  }
  const [heightKm, latitudes, longitudes, refractivity, temperatureK, pressureHPa, vapourHPa] = columnsOf(
    header,
    lines,
    first,
  );
  const altitudeM = heightKm.map((km) => 1000 * km);
  const lowest = ascendingOrder(altitudeM).find((k) => !Number.isNaN(latitudes[k] + longitudes[k])) ?? -1;
  const occultation = occultationOf(
    header,
    fileName,
    latitudes[lowest] ?? Number.NaN,
    longitudes[lowest] ?? Number.NaN,
  );

  // Version 2 gives vapour pressure low down and temperature higher up. Refractivity tells the one that is left out.
  const orElse = (values: Float64Array, derive: (k: number) => number): Float64Array =>
    values.map((value, k) => (Number.isNaN(value) ? derive(k) : value));
  const humidityOf = (vapour: Float64Array): Float64Array => vapour.map((e, k) => specificHumidity(e, pressureHPa[k]));
  const state = {
    temperatureK: orElse(temperatureK, (k) => temperatureOf(refractivity[k], pressureHPa[k], vapourHPa[k])),
    humidity: humidityOf(orElse(vapourHPa, (k) => vapourOf(refractivity[k], pressureHPa[k], temperatureK[k]))),
    pressureHPa,
    refractivity,
  };
  const extras = extrasOf({ temperatureK, humidity: humidityOf(vapourHPa), pressureHPa });
  return {
    fields: listOf(header, `Fields(${typeIdOf(header)})`),
    profile: profileFromMoistState({ ...occultation, extras }, altitudeM, state, everything),
  };
}
