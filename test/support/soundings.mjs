// Simulated files of other instruments, in the layouts of their makers. The fuzzer runs this without a compiler.
import { writeClassic } from "../../dist/io/containers/netcdf/classic-writer.js";
import { loadHdf5 } from "../../dist/io/containers/netcdf/hdf5-library.js";

const right = (value, width) => String(value).padStart(width);

/** One IGRA 2 sounding. A level is in the file's own units: { pa, gph, temp, rh, dpd }. */
export function igraText({ date = "2003 07 01 00", release = "9999", lat = 450000, lon = 100000, levels }) {
  const header = `#ZZM00012345 ${date} ${release} ${right(levels.length, 4)} ncdc-gts ncdc-gts ${right(lat, 7)} ${right(lon, 8)}`;
  const lines = levels.map(
    ({ pa = -9999, gph = -9999, temp = -9999, rh = -9999, dpd = -9999 }) =>
      `20 -9999 ${right(pa, 6)}B${right(gph, 5)}A${right(temp, 5)}B${right(rh, 5)} ${right(dpd, 5)} -9999 -9999 `,
  );
  return `${[header, ...lines].join("\n")}\n`;
}

/** NetCDF-3 from { name: [dimensions, values, units] }. */
export function netcdfFile(path, dimensions, attributes, variables) {
  writeClassic(path, {
    dimensions,
    attributes: { ...attributes, simulated: "true" },
    variables: Object.entries(variables)
      .filter(([, given]) => given)
      .map(([name, [along, values, units]]) => ({
        name,
        dimensions: along,
        data: Float64Array.from(values),
        attributes: units ? { units } : {},
      })),
  });
  return path;
}

/** A profile is { seconds, lat, lon, kelvin(hPa), precision(hPa), status, quality, convergence }. */
export async function mlsFile(path, profiles, { swath = "Temperature", version = "V05-01" } = {}) {
  const file = new (await loadHdf5()).File(path, "w");
  const nested = (...names) =>
    names.reduce((parent, name) => (parent.keys().includes(name) ? parent.get(name) : parent.create_group(name)), file);
  const about = nested("HDFEOS", "ADDITIONAL", "FILE_ATTRIBUTES");
  for (const [name, text] of Object.entries({ InstrumentName: "MLS Aura", PGEVersion: version, simulated: "true" }))
    about.create_attribute(name, text, [], `S${text.length}`);
  const pressures = Float32Array.from({ length: 37 }, (_, k) => 1000 * 10 ** (-k / 12));
  const put = (group, name, data, shape, units = "NoUnits") => {
    const field = nested("HDFEOS", "SWATHS", swath, group).create_dataset({ name, data, shape });
    field.create_attribute("Units", units, [], `S${units.length}`);
    field.create_attribute("MissingValue", Float32Array.of(-999.99));
  };
  const each = (Type, key, fallback) => [Type.from(profiles, (one) => one[key] ?? fallback), [profiles.length]];
  const grid = (key, fallback) => [
    Float32Array.from(profiles.flatMap((one) => [...pressures].map(one[key] ?? (() => fallback)))),
    [profiles.length, pressures.length],
  ];
  put("Data Fields", "L2gpValue", ...grid("kelvin", 240), "K");
  put("Data Fields", "L2gpPrecision", ...grid("precision", 0.6), "K");
  put("Data Fields", "Status", ...each(Int32Array, "status", 0));
  put("Data Fields", "Quality", ...each(Float32Array, "quality", 1.2));
  put("Data Fields", "Convergence", ...each(Float32Array, "convergence", 1));
  // 2003-07-01T00:00Z is 3,833 days and 5 leap seconds after the start of 1993.
  put("Geolocation Fields", "Time", ...each(Float64Array, "seconds", 3833 * 86_400 + 5), "s");
  put("Geolocation Fields", "Latitude", ...each(Float32Array, "lat", 5), "deg");
  put("Geolocation Fields", "Longitude", ...each(Float32Array, "lon", 0), "deg");
  put("Geolocation Fields", "Pressure", pressures, [pressures.length], "hPa");
  file.close();
  return path;
}
