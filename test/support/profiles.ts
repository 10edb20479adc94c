import { writeFileSync } from "node:fs";
import { writeClassic } from "../../src/io/containers/netcdf/classic-writer.js";
import { readProfileFile } from "../../src/io/profiles/read-files.js";
import { scratch } from "./scratch.js";

export const HEADER =
  "profile,time,latitude,longitude,quality_flag,altitude_m,refractivity,dry_temperature_K,dry_pressure_hPa";

export const range = (from, to, step) =>
  Array.from({ length: Math.round((to - from) / step) + 1 }, (_, i) => from + i * step);

export function textFile(name, content) {
  const path = scratch(name);
  writeFileSync(path, content);
  return path;
}

/** The pressure of all test air, in hPa, at an altitude in metres. */
export const pressureAt = (altitudeM) => 1000 * Math.exp(-altitudeM / 7000);

/** A CSV table of isothermal profiles. */
export function csvTable(profiles) {
  const rows = profiles.flatMap((profile, i) => {
    const { id = `p${i}`, time = "2003-07-01T00:00:00Z", lat = 5, lon = 0, flag = 0, kelvin = 240 } = profile;
    const { receiver = "", transmitter = "", processing = "", altitudes = range(1000, 40_000, 1000) } = profile;
    return altitudes.map((z) => [
      id,
      time,
      lat,
      lon,
      flag,
      z,
      (77.6 * pressureAt(z)) / kelvin,
      kelvin,
      pressureAt(z),
      receiver,
      transmitter,
      processing,
    ]);
  });
  return textFile("table.csv", `${HEADER},receiver,transmitter,processing\n${rows.join("\n")}\n`);
}

/** A variable for `writeClassic`. */
export const variable = (name, dimensions, data, attributes = {}) => ({ name, dimensions, data, attributes });

/** An atmPrf file. `columns` go by the file's own names and units. */
export function atmPrf({ path = scratch("atmPrf_nc"), columns = {}, ...attributes } = {}) {
  const all = {
    MSL_alt: [12, 11, 10],
    Temp: [-57.15, -55.15, -53.15],
    Ref: [70, 80, 90],
    Pres: [195, 225, 255],
    ...columns,
  };
  const units = { MSL_alt: "km", Temp: "C", Ref: "N", Pres: "mb" };
  const stated = {
    year: 2003,
    month: 7,
    day: 1,
    hour: 3,
    minute: 2,
    second: 40,
    lat: 5,
    lon: 26,
    bad: "0",
    fileStamp: "CHAM.2003.182.03.02.G13",
    ...attributes,
  };
  writeClassic(path, {
    dimensions: { MSL_alt: all.MSL_alt.length },
    attributes: Object.fromEntries(Object.entries(stated).filter(([, value]) => value !== undefined)),
    variables: Object.entries(all).map(([name, values]) =>
      variable(name, ["MSL_alt"], Float32Array.from(values), {
        units: units[name] ?? "1",
        _FillValue: Float32Array.of(-999),
      }),
    ),
  });
  return path;
}

export const read = (path, named = true) => readProfileFile({ path, named }, (profile) => profile);

export const readEverything = (path) => readProfileFile({ path, named: true, everything: true }, (profile) => profile);
