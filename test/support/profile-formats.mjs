// Small files in the providers' formats, laid out from their specifications. The unit tests and the fuzzer share them.

/** A BUFR field as [value, bits, scale, reference]. An undefined value is missing. */
const blank = (...widths) => widths.map((width) => [undefined, width]);

function fieldsOf({
  satellite = 41,
  flags = 0,
  constellation = 401,
  transmitter = 5,
  rays = [],
  levels = [],
  states = [],
}) {
  const place = [
    [45.5, 25, 5, -9_000_000],
    [-120.25, 26, 5, -18_000_000],
  ];
  const orbit = blank(31, 31, 31, 31, 31, 31);
  const angle = (hertz, impact, value, error) => [
    ...[
      [hertz, 7, -8],
      [impact, 22, 1, 62_000_000],
      [value, 23, 8, -100_000],
    ],
    ...[[13, 6], [error, 20, 8, -100_000], ...blank(6)],
  ];
  return [
    ...[[satellite, 10], ...blank(11, 8, 8), [7, 14], [17, 5]],
    ...[
      [2003, 12],
      [7, 4],
      [1, 6],
      [3, 5],
      [2, 6],
      [40.5, 16, 3],
      [flags, 16],
      [100, 7],
    ],
    ...[...orbit, [constellation, 9], [transmitter, 17], ...orbit, ...blank(18), ...place, ...blank(31, 31, 31)],
    ...[[6_371_000, 22, 1, 62_000_000], ...blank(16), [50, 15, 2, -15_000]],
    [rays.length, 16],
    ...rays.flatMap(([impact, value, error]) => [
      ...[...place, ...blank(16), [2, 8]],
      ...[...angle(1.5e9, impact, 0.05, error), ...angle(0, impact, value, error), [100, 7]],
    ]),
    [levels.length, 16],
    ...levels.flatMap(([height, n]) => [[height, 17, 0, -1000], [n, 19, 3], ...blank(6, 14, 6, 7)]),
    [states.length, 16],
    ...states.flatMap(([height, pascals, kelvin, q]) => [
      ...[
        [height, 17, 0, -1000],
        [pascals, 14, -1],
        [kelvin, 12, 1],
        [q, 14, 5],
      ],
      ...blank(6, 6, 6, 9, 6, 7),
    ]),
    ...blank(6, 17, 14, 6, 6, 6, 7),
  ].map(([value, width, scale = 0, reference = 0]) => ({
    stored: value === undefined ? undefined : Math.round(value * 10 ** scale) - reference,
    width,
  }));
}

const bitsOf = (stored, width) => (stored === undefined ? "1".repeat(width) : stored.toString(2).padStart(width, "0"));

function compressedBits(subsets) {
  return subsets[0].map(({ stored, width }, i) => {
    const all = subsets.map((fields) => fields[i].stored);
    if (all.every((value) => value === stored)) return `${bitsOf(stored, width)}000000`;
    const known = all.filter((value) => value !== undefined);
    const least = Math.min(...known);
    const size = (Math.max(...known) - least + 1).toString(2).length;
    const increments = all.map((value) => bitsOf(value === undefined ? value : value - least, size));
    return bitsOf(least, width) + bitsOf(size, 6) + increments.join("");
  });
}

const threeBytes = (value) => [value >> 16, (value >> 8) & 255, value & 255];

/** One message of template 3 10 026, with a subset for each occultation. An element of 16 bits may stand `before`. */
export function bufrMessage(
  occultations,
  { edition = 4, compressed = false, category = 3, descriptor = [3, 10, 26], before } = {},
) {
  const subsets = occultations.map((one) => [...(before ? [{ stored: 117, width: 16 }] : []), ...fieldsOf(one)]);
  const bits = compressed ? compressedBits(subsets) : subsets.flat().map(({ stored, width }) => bitsOf(stored, width));
  const data = bits
    .join("")
    .match(/.{1,8}/g)
    .map((byte) => Number.parseInt(byte.padEnd(8, "0"), 2));
  const descriptors = [...(before ? [before] : []), descriptor].flatMap(([f, x, y]) => [(f << 6) | x, y]);
  const sections = [
    edition === 4
      ? [0, 0, 60, 0, 0, 0, 0, category, 50, 14, 12, 0, 7, 211, 7, 1, 3, 2, 40]
      : [0, 0, 60, 0, 0, category, 14, 12, 0, 3, 7, 1, 3, 2, 0],
    [0, 0, subsets.length, compressed ? 0xc0 : 0x80, ...descriptors, 0],
    [0, ...data],
  ].flatMap((section) => [...threeBytes(section.length + 3), ...section]);
  return Buffer.from([
    ...Buffer.from("BUFR"),
    ...threeBytes(sections.length + 12),
    edition,
    ...sections,
    ...Buffer.from("7777"),
  ]);
}

/** Rows of height (km), refractivity, temperature, pressure and vapour pressure, each after a row of an analysis. */
export function jplText(rows) {
  const fields = '{ "Height", "Lat", "Lon", "Refractivity", "Temperature", "Pressure" , "WV Pressure"}';
  const body = rows.flatMap(([km, ...rest], k) => [
    [82, km, 0, 0, 111, 199, 99, 0].join("\t"),
    [65, km, `-.${60 + k}E+02`, 10 + k, ...rest].join("\t"),
  ]);
  return `ShortName = GPS-OCC-L2
DataSetID = 20030101_1803sac_g54_2p4
VersionID = 2.4
RangeBeginningDate = 2003-01-01
RangeBeginningTime = 18:03:40.500
Transmitter = gps54
Receiver = sacc${" "}
AngleToVelocity = 174.5
DataTypeName = { "ECMWF-Profile", "SACC-Profile" }
DataTypeID = { 82, 65 }
Fields(82) = ${fields}
Fields(65) = ${fields}
${body.join("\n")}
`;
}

/** GFZ's `.dat`, from rows of height (km), refractivity, dry pressure, dry temperature (°C) and the level's flag. */
export function gfzText(rows) {
  const labels = {
    "number of header lines": 12,
    "number of data   lines": rows.length,
    "data format version": 2,
    occnr: 1,
    "starttime(UTC)": "2009-08-28 01:10:08",
    "endtime(UTC)": "2009-08-28 01:11:10",
    "occsat(PRN)": 7,
    "refsat(PRN)": 0,
    gs_nr: 0,
    "occultation direction": 171.5,
  };
  const names =
    "Alt_MSL(km)|Latitude(deg)|Longitude(deg)|Refractivity|Density(kg/m3)|Pressure(mbar)|Temperature(C)|Bending angle(rad)|" +
    "Impact parameter(km)|alpha|beta|gamma|SNR1|SNR2|Quality flag|Geopotential height(m)|BA raw (rad)";
  const body = rows.map(([km, n, hPa, celsius, flag], k) => {
    const impactKm = (1 + 1e-6 * n) * (6371.05 + km);
    return ` ${[km, -60 - k, 350, n, 0.4, hPa, celsius, "0.71E-02", impactKm, 0, 0, 1, 600, 300, flag, 1000 * km - 20, 0.007].join("  ")}`;
  });
  const header = Object.entries(labels).map(([label, value]) => `#${label.padEnd(29)}${String(value).padStart(20)}`);
  return `${[...header, `#${names}`, "#(17G14.6)", ...body].join("\n")}\n`;
}

export const gfzDescription = (flag = 0) => `[ GENERAL ]
PRODUCT_ID=GA-AI-3-NRT+2009_240_01_0110_zdif_006;
mission=CHAMP;
revision=6;
quality flag=${flag};
setting(1)/rising occultation=0;
local radius of curvature=6371.0;
geoid undulation EGM96=50.0;
`;

/** A dataset for `writeClassic`, from `{ name: [dimensions, values, units] }`. Whole numbers are given as Int32Arrays. */
function datasetOf(attributes, variables) {
  const dimensions = {};
  const described = Object.entries(variables).filter(([, given]) => given);
  for (const [, [names, values]] of described) {
    const others = names.slice(0, -1).reduce((product, name) => product * dimensions[name], 1);
    if (names.length > 0) dimensions[names.at(-1)] = values.length / others;
  }
  return {
    dimensions,
    attributes,
    variables: described.map(([name, [names, values, units]]) => ({
      name,
      dimensions: names,
      data: Array.isArray(values) ? Float64Array.from(values) : values,
      attributes: units ? { units } : {},
    })),
  };
}

/** `columns` are `{ name: [values, units] }`. */
export function cdaacDataset(columns, attributes = {}) {
  const stated = { year: 2003, month: 7, day: 1, hour: 3, minute: 2, second: 40, lat: 5, lon: 26, bad: "0" };
  return datasetOf(
    { ...stated, fileStamp: "C2E3.2003.182.03.02.R18", ...attributes },
    Object.fromEntries(Object.entries(columns).map(([name, column]) => [name, [["MSL_alt"], ...column]])),
  );
}

export function awsDataset(variables) {
  return datasetOf(
    { leo: "cosmic1c1", occGnss: "G05", processing_center_version: "2021.0390" },
    {
      refTime: [[], [885_859_210], "GPS seconds"],
      refLatitude: [[], [45], "degrees north"],
      refLongitude: [[], [315], "degrees east"],
      setting: [[], Int8Array.of(0)],
      ...variables,
    },
  );
}

/** A record for each of `pcd`. `columns` are `{ name: [level dimension, values, units] }`. */
export function romSafDataset(pcd, columns, { id, ...attributes } = {}) {
  const each = (value) => [["dim_unlim"], pcd.map(() => value)];
  const text = (value) => [["dim_unlim", "dim_char04"], Int8Array.from(Buffer.from(`${value}\0`.repeat(pcd.length)))];
  return datasetOf(
    { software_version: "ROPP 8.1", ...attributes },
    {
      lat: each(45),
      lon: each(-10),
      time: [...each(86_400.5), "seconds since 2000-01-01 00:00:00"],
      pcd: [["dim_unlim"], Int32Array.from(pcd)],
      roc: each(6_371_000),
      undulation: each(50),
      leo_id: text("META"),
      gns_id: text("G005"),
      occ_id: id && text(id),
      ...Object.fromEntries(
        Object.entries(columns).map(([name, [dimension, ...rest]]) => [name, [["dim_unlim", dimension], ...rest]]),
      ),
    },
  );
}

export function wegcDataset() {
  const field = (values, units) => [["n_event", "altitude"], values, units];
  return datasetOf(
    { receiver_id: "METOP-A" },
    {
      time: [["n_event"], [90], "seconds since 2020-01-01"],
      ...Object.fromEntries(["latitude", "longitude", "qc_total"].map((name) => [name, [["n_event"], [0]]])),
      altitude: [["altitude"], [1000, 2000], "m"],
      temperature: field([290, 280], "K"),
      specific_humidity: field([0.01, 0], "1"),
      density: field([1.07, 0.99], "kg/m3"),
    },
  );
}

/** Our own table, as NetCDF-3. */
export function tableDataset() {
  const each = (names, values, dimensions = ["profile"]) =>
    Object.fromEntries(names.map((name) => [name, [dimensions, values]]));
  return datasetOf(
    { champclim_table_version: 2 },
    {
      time: [["profile"], [0, 1], "seconds since 2003-07-01"],
      ...each(["latitude", "longitude", "quality_flag", "simulated", "undulation", "noise"], [0, 1]),
      ...each(["row_size", "ray_count"], [2, 1]),
      ...each(["curvature_radius"], [6_371_000, 6_371_000]),
      ...each(TEXT_VARIABLES.slice(3), Int8Array.of(97, 98), ["profile", "width"]),
      altitude: [["obs"], [1000, 2000, 1000], "m"],
      dry_temperature: [["obs"], [250, 240, 250], "K"],
      refractivity: [["obs"], [300, 220, 300], "1"],
      dry_pressure: [["obs"], [900, 800, 900], "hPa"],
      temperature: [["obs"], [290, 280, 290], "K"],
      impact_parameter: [["ray"], [6_381_000, 6_382_000, 6_381_000], "m"],
      bending_angle: [["ray"], [0.007, 0.006, 0.007], "rad"],
    },
  );
}

const TEXT_VARIABLES = ["occ_id", "leo_id", "gns_id", "profile_id", "receiver", "transmitter", "processing"];

/** `writeClassic` writes no text variables, so the byte variables that hold names are relabelled. */
export function withTextNames(bytes) {
  for (const name of TEXT_VARIABLES) {
    // The padded name is followed by a rank, two dimensions, an empty list of attributes and the type.
    const at = bytes.indexOf(String.fromCharCode(name.length) + name);
    if (at >= 0) bytes.writeUInt32BE(2, at + 1 + 4 * Math.ceil(name.length / 4) + 20);
  }
  return bytes;
}
