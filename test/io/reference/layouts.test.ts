// How other centres and programs lay out the same fields.
import { expect, test } from "vitest";
import { catalogueOf, columnsOfFiles, worst } from "../../support/model-values.js";
import { variable } from "../../support/profiles.js";
import { hours, modelFile } from "../../support/reference.js";

const WEATHER = {
  t: ({ time, level, lat, lon }) => 240 + (time % 86_400_000) / 1e7 + level / 100 + lat / 9 + lon / 90,
  q: ({ level }) => level / 2 ** 17,
};
const find = (dataset, name) => dataset.variables.find((one) => one.name === name);

/** Edits that rename variables and dimensions, and replace attributes. */
const restyled = (changes) => (dataset) => {
  const nameOf = (name) => changes[name]?.[0] ?? name;
  return {
    ...dataset,
    dimensions: Object.fromEntries(Object.entries(dataset.dimensions).map(([name, size]) => [nameOf(name), size])),
    variables: dataset.variables.map(({ name, dimensions, data, attributes }) => {
      const [, replaced = attributes, map = (x) => x] = changes[name] ?? [];
      return variable(nameOf(name), dimensions.map(nameOf), Float64Array.from(data, map), replaced);
    }),
  };
};
const inMetres = (z) => z / 9.80665;
const withTime = (values, attributes, name = "time") => restyled({ time: [name, attributes, (_, i) => values[i]] });
const adding =
  (extra, edit = (dataset) => dataset) =>
  (dataset) =>
    edit({ ...dataset, variables: [...dataset.variables, ...extra(dataset)] });
const numbers = (columns) => columns.flatMap((column) => Object.values(column).flat());
const dates = async (file, choice) =>
  (await catalogueOf(await modelFile(file), choice)).steps.map(({ timeMs, bounds }) =>
    (bounds ? [bounds.startMs, bounds.endMs] : [timeMs]).map((ms) => new Date(ms).toISOString().slice(0, 13)).join("/"),
  );

test.each([
  [
    "MERRA-2",
    {
      time: ["time", { units: "minutes since 2003-07-01 00:00:00" }, (_, i) => 360 * i],
      level: ["lev", { units: "hPa", long_name: "vertical level" }],
      t: ["T"],
      q: ["QV", { units: "kg kg-1" }],
      z: ["H", { units: "m", standard_name: "edge_heights" }, inMetres],
    },
  ],
  [
    "JRA-55",
    {
      time: ["initial_time0_hours"],
      level: ["lv_ISBL1"],
      latitude: ["g0_lat_2"],
      longitude: ["g0_lon_3"],
      t: ["TMP_GDS0_ISBL"],
      q: ["SPFH_GDS0_ISBL"],
      z: ["HGT_GDS0_ISBL", { units: "gpm" }, inMetres],
    },
  ],
  [
    "CMIP",
    {
      time: ["time", { units: "days since 1850-1-1", calendar: "noleap" }, (_, i) => 153 * 365 + 181 + i / 4],
      level: ["plev", { units: "Pa" }, (p) => 100 * p],
      t: ["ta"],
      q: ["hus", { units: "1" }],
      z: ["zg", { units: "m" }, inMetres],
    },
  ],
  [
    "standard names in other units",
    {
      t: ["a", { standard_name: "air_temperature", units: "degC" }, (t) => t - 273.15],
      q: ["b", { standard_name: "specific_humidity", units: "g kg-1" }, (q) => 1000 * q],
      z: ["c", { standard_name: "geopotential_height", units: "dam" }, (z) => z / 98.0665],
    },
  ],
  ["ARCO-ERA5", { level: ["level", { units: "Hectopascal(hPa)" }] }],
  ["a packed epoch", { time: ["t0", { units: "hours since 20030701T000000Z" }, (_, i) => 6 * i] }],
  ["CDO's absolute time", { time: ["time", { units: "day as %Y%m%d.%f" }, (_, i) => 20030701 + i / 4] }],
])("%s gives the same columns", async (_, changes) => {
  const expected = await columnsOfFiles(await modelFile(WEATHER));
  const actual = await columnsOfFiles(await modelFile({ ...WEATHER, edit: restyled(changes) }));
  expect(worst(numbers(actual), numbers(expected))).toBeLessThan(1e-9);
});

test("fills below the ground are missing, and humidity may stop at 300 hPa in a file of its own", async () => {
  const t = ({ level }) => (level === 1000 ? 1e15 : 240);
  const files = [
    await modelFile({ t, q: null, edit: restyled({ t: ["T", { units: "K", _FillValue: Math.fround(1e15) }] }) }),
    await modelFile({ t: null, z: null, q: () => 0.5, levels: [1000, 500, 300], edit: restyled({ q: ["shum"] }) }),
  ];
  const [column] = await columnsOfFiles(files);
  expect([column.temperatureK, column.humidity]).toEqual([
    [240, 240, 240, 240, Number.NaN],
    [Number.NaN, Number.NaN, Number.NaN, 0.5, 0.5],
  ]);
});

test("each level may be a file, with a scalar coordinate", async () => {
  const scalar = (dataset) => ({
    ...dataset,
    dimensions: { time: 4, latitude: 5, longitude: 4 },
    variables: dataset.variables.map((one) => ({
      ...one,
      dimensions: one.dimensions.filter((name) => name !== "level"),
      attributes: { ...one.attributes, coordinates: "level" },
    })),
  });
  const files = await Promise.all(
    [1, 10, 100, 500, 1000].map((level) => modelFile({ ...WEATHER, levels: [level], edit: scalar })),
  );
  expect(await columnsOfFiles(files)).toEqual(await columnsOfFiles(await modelFile(WEATHER)));
});

// The dates of model calendars are those that cftime gives.
test.each([
  ["days since 2004-02-28", "365_day", [0, 1.25], ["2004-02-28T00", "2004-03-01T06"]],
  ["days since 2003-02-28", "all_leap", [0, 1, 2], ["2003-02-28T00", "2003-03-01T00"]],
  ["days since 2003-02-30 12:00", "360_day", [-2, -1, 1, 31], ["2003-02-28T12", "2003-03-01T12", "2003-04-01T12"]],
  ["hours since 0001-01-01", "360_day", [2002 * 8640 + 4320], ["2003-07-01T00"]],
  ["days since 1900-02-28", "julian", [2, 366], ["1900-03-01T00", "1901-02-28T00"]],
  ["days since 20030230T1200", "360_day", [1], ["2003-03-01T12"]],
  ["months since 2003-01-01", "standard", [1, 13], ["2003-02-01T00", "2004-02-01T00"]],
])("%s in the %s calendar", async (units, calendar, values, expected) => {
  expect(
    await dates({ times: values, edit: withTime(values, { units, calendar }) }, { timeStamps: "instant" }),
  ).toEqual(expected);
});

test("months of 30 days serve whole real months, and the run says so", async () => {
  const edit = restyled({
    time: ["time", { units: "days since 2003-01-01", calendar: "360_day" }, (_, i) => 15 + 30 * i],
    time_bnds: ["time_bnds", {}, (_, i) => [0, 30, 30, 60][i]],
  });
  const file = {
    times: [0, 1],
    bounds: [
      [0, 0],
      [0, 0],
    ],
    edit,
  };
  expect(await dates(file)).toEqual(["2003-01-01T00/2003-02-01T00", "2003-02-01T00/2003-03-01T00"]);
  expect((await catalogueOf(await modelFile(file))).warnings.join()).toMatch(/360_day calendar/);
});

test("the date axis of the Climate Data Store's monthly means gives months", async () => {
  expect(await dates({ times: [0, 1], edit: withTime([20031201, 20040101], { units: "" }, "date") })).toEqual([
    "2003-12-01T00/2004-01-01T00",
    "2004-01-01T00/2004-02-01T00",
  ]);
});

test.each([
  ["NCEP", { time: { avg_period: "0000-01-00 00:00:00" } }],
  ["ERA5", { t: { GRIB_stepType: "avgua" } }],
  ["MERRA-2", { global: { RangeBeginningDate: "2003-07-01", RangeEndingDate: "2003-07-31" } }],
])("a monthly mean of %s says what it is without bounds", async (_, added) => {
  const edit = (dataset) => {
    for (const [name, more] of Object.entries(added)) Object.assign((find(dataset, name) ?? dataset).attributes, more);
    return dataset;
  };
  expect(await dates({ times: [Date.UTC(2003, 6)], edit })).toEqual(["2003-07-01T00/2003-08-01T00"]);
});

const TWICE = { order: ["time", "number", "level", "lat", "lon"], t: ({ number }) => 240 + number };
const firstKelvins = async (file, choice) => [
  ...new Set((await columnsOfFiles(file, choice)).map(({ temperatureK }) => temperatureK[0])),
];

test("forecasts are dated by their start plus their period", async () => {
  const file = await modelFile({
    ...TWICE,
    times: hours("2003-07-01T00:00Z", 2),
    edit: restyled({ number: ["step", { units: "hours" }, (n) => 6 * n] }),
  });
  const kelvins = async (choice) =>
    (await columnsOfFiles(file, choice))
      .filter((_, i) => i % 20 === 0)
      .map((column) => [new Date(column.time).getUTCHours(), column.temperatureK[0]]);
  expect(await kelvins()).toEqual([
    [0, 240],
    [6, 240],
    [12, 241],
  ]);
  expect(await kelvins({ forecastHour: 6 })).toEqual([
    [6, 241],
    [12, 241],
  ]);
});

const twin = (name) => (dataset) => [
  {
    ...find(dataset, "t"),
    name,
    data: find(dataset, "t").data.map((t) => t + 1),
    attributes: { units: "K", standard_name: "air_temperature" },
  },
];
const labelled = (variant_label) => (dataset) => ({ ...dataset, attributes: { variant_label } });

test.each([
  ["--member 0", [TWICE], { member: 1 }],
  [
    "--member r1i1p1f1",
    [{ edit: labelled("r1i1p1f1") }, { edit: labelled("r2i1p1f1"), t: () => 241 }],
    { member: "r2i1p1f1" },
  ],
  ["--pick run=0", [{ ...TWICE, edit: restyled({ number: ["run"] }) }], { pick: ["run=1"] }],
  ["--expver", [{ ...TWICE, edit: restyled({ number: ["expver", {}, (n) => 70 + n] }) }], { expver: "0071" }],
  [
    "--field-names temperature=an",
    [{ edit: adding(twin("fg"), restyled({ t: ["an", { units: "K", standard_name: "air_temperature" }] })) }],
    { fieldNames: ["temperature=fg"] },
  ],
])("what is ambiguous names %s, which settles it", async (option, variants, choice) => {
  const files = await Promise.all(variants.map(modelFile));
  await expect(catalogueOf(files)).rejects.toThrow(option);
  expect(await firstKelvins(files, choice)).toEqual([241]);
});

test("a misspelt --field-names is not taken for dry air", async () => {
  await expect(catalogueOf(await modelFile(), { fieldNames: ["humidity=qq"] })).rejects.toThrow(/no variable qq/);
  await expect(catalogueOf(await modelFile(), { fieldNames: ["q"] })).rejects.toMatchObject({ kind: "usage" });
});

const [start, end] = [Date.UTC(2003, 6), Date.UTC(2003, 7)];

test("a monthly mean is one step, wherever each file stamps it", async () => {
  const files = [
    await modelFile({ times: [start], bounds: [[start, end]], z: null }),
    await modelFile({ times: [(start + end) / 2], bounds: [[start, end]], t: null, q: null }),
  ];
  expect((await catalogueOf(files)).steps).toHaveLength(1);
});

test.each([
  [
    { edit: restyled({ t: ["T", { units: "K", standard_name: "air_potential_temperature" }] }) },
    /no temperature on pressure levels/,
  ],
  [
    {
      edit: restyled({
        latitude: ["lat", { units: "degrees", standard_name: "grid_latitude" }],
        longitude: ["lon", { units: "degrees", standard_name: "grid_longitude" }],
      }),
    },
    /projected or unstructured/,
  ],
  [
    {
      times: hours("2003-07-01T00:00Z", 2),
      bounds: [
        [start, end],
        [start, end],
      ],
    },
    /by hour of day/,
  ],
  [{ edit: withTime([0, 1, 2, 3], { units: "days since 2003-07-01", calendar: "none" }) }, /none calendar/],
  [{ edit: withTime([0, 1, 2, 3], { units: "days since 2003-02-30" }) }, /are not read/],
  [{ edit: withTime([731763, 731764, 731765, 731766], { units: "days since 0000-01-01" }) }, /from the year 0/],
  [
    { edit: withTime([0, 1, 2, 3], { units: "days since 0001-01-01", calendar: "noleap" }) },
    /not between 1583 and 9999/,
  ],
])("what would be misread is refused (%#)", async (file, cause) => {
  await expect(catalogueOf(await modelFile(file))).rejects.toThrow(cause);
});
