import { expect, test } from "vitest";
import { climatology } from "../../../src/core.js";
import { heldInputs } from "../../support/held.js";

const { rows, options } = heldInputs();
const withFields = (changes) => ({ ...options, reference: { ...options.reference, ...changes } });

test("rows and fields in memory give the known errors", async () => {
  const { coordinates, variables, report } = await climatology(rows, options);
  expect([coordinates.altitude, coordinates.lat]).toEqual([Float64Array.of(10_000, 20_000), Float64Array.of(-5, 5)]);
  expect(variables.dry_temperature).toMatchObject({
    dimensions: ["time", "altitude", "lat"],
    shape: [1, 2, 2],
    units: "K",
    values: Float32Array.of(Number.NaN, 245, Number.NaN, 245),
  });
  const errors = ["reference", "sampling_error", "bias", "random_error", "total_error", "corrected"];
  expect(errors.map((name) => variables[`dry_temperature_${name}`].values[3])).toEqual([241, 3, 1, 1, 4, 242]);
  expect(report.profiles).toMatchObject({ read: 3, used: 3 });
});

test("a null in a list is a missing value, and a time may be a date or text", async () => {
  const [first, second] = rows;
  const gappy = first.dry_temperature_K.map((kelvin, k) => (k < 15 ? null : kelvin));
  const changed = [
    { ...first, time: new Date(first.time), dry_temperature_K: gappy },
    { ...second, time: "2003-07-01T00:00:00Z" },
  ];
  const { variables, report } = await climatology(changed, { ...options, reference: undefined });
  expect([[...variables.dry_temperature_count.values], report.profiles.impossible_values]).toEqual([[0, 1, 0, 2], 0]);
});

const scaled = (name, factor) => withFields({ [name]: options.reference[name].map((value) => factor * value) });

test.each([
  ["no rows", [], options, /The table: it holds no profiles/],
  ["a path for a table", "champ/", options, /The table: it is neither/],
  ["a row a level", [{ ...rows[0], altitude_m: 1000 }], options, /altitude_m must hold a list/],
  ["seconds for milliseconds", [{ ...rows[0], time: rows[0].time / 1000 }], options, /they run from 1970-01-13/],
  ["many periods", rows, { ...options, period: "months" }, /makes one product/],
  ["a grid by name", rows, { ...options, grid: "zonal-18" }, /reads no files/],
  [
    "a grid in kilometres",
    rows,
    { ...options, grid: { ...options.grid, altitude_m: [10] } },
    /The grid: .*not kilometres/,
  ],
  ["a misspelt option", rows, { ...options, mincount: 1 }, /Did you mean "minCount"/],
  ["a misspelt field", rows, withFields({ humidity: [] }), /unknown key "humidity"/],
  ["a short field", rows, withFields({ temperatureK: [240] }), /temperatureK has 1 values. Give 4 × 5 × 5 × 4/],
  ["geopotential", rows, scaled("geopotentialHeightM", 9.80665), /at 500 hPa. Give metres/],
  ["pascals", rows, scaled("pressuresHPa", 100), /in hPa/],
  ["degrees Celsius", rows, scaled("temperatureK", -0.1), /steps hold no values/],
  [
    "months without bounds",
    rows,
    withFields({ timesMs: [4, 5, 6, 7].map((month) => Date.UTC(2003, month)) }),
    /Give timeBoundsMs/,
  ],
])("%s is refused", (_, table, given, words) =>
  expect(climatology(table, given)).rejects.toMatchObject({
    name: "ChampclimError",
    message: expect.stringMatching(words),
  }),
);

test("an abort from outside stops it, with the signal's reason", async () => {
  const controller = new AbortController();
  const running = climatology(rows, { ...options, signal: controller.signal });
  setTimeout(() => controller.abort(new Error("enough")));
  await expect(running).rejects.toThrow("enough");
});
