import { readFileSync, writeFileSync } from "node:fs";
import { NetCDFReader } from "netcdfjs";
import { expect, test } from "vitest";
import { ContentError } from "../../../src/base/errors.js";
import { memorySource } from "../../../src/io/containers/bytes.js";
import { readTimes } from "../../../src/io/containers/cf-time.js";
import { openClassic } from "../../../src/io/containers/netcdf/classic-reader.js";
import { writeClassic } from "../../../src/io/containers/netcdf/classic-writer.js";
import { writeNetcdf4 } from "../../../src/io/containers/netcdf/netcdf4-writer.js";
import { withDataset } from "../../../src/io/containers/open.js";
import { readValues } from "../../../src/io/containers/packing.js";
import { range, textFile, variable } from "../../support/profiles.js";
import { scratch } from "../../support/scratch.js";

function recordFile() {
  const path = scratch("records.nc");
  const variables = [
    variable("x", ["x"], Float64Array.of(0.5, 1.5, 2.5)),
    variable("a", ["time", "y", "x"], new Float32Array(0), { units: "°C" }),
    variable("b", ["time", "x"], new Int16Array(0)),
  ];
  const records = [0, 1].map((t) => [
    Float32Array.from(range(0, 5, 1), (i) => 10 * t + i),
    Int16Array.of(-t - 1, 7, 8),
  ]);
  writeClassic(
    path,
    { dimensions: { time: 2, y: 2, x: 3 }, unlimited: "time", attributes: { n: 4 }, variables },
    records,
  );
  return path;
}

async function decoded(data, attributes, decode = readValues) {
  const path = scratch("one.nc");
  writeClassic(path, {
    dimensions: { n: data.length },
    attributes: {},
    variables: [variable("v", ["n"], data, attributes)],
  });
  return withDataset(path, async ({ variables }) => Array.from(await decode(variables.get("v"))));
}

test("netcdfjs reads the NetCDF-3 that is written here", () => {
  const reader = new NetCDFReader(readFileSync(recordFile()));
  expect(reader.getDataVariable("x")).toEqual([0.5, 1.5, 2.5]);
  expect(reader.getDataVariable("a").flat()).toEqual([0, 1, 2, 3, 4, 5, 10, 11, 12, 13, 14, 15]);
  expect(reader.getAttribute("n")).toBe(4);
});

test("slabs of record variables come without their padding", async () => {
  await withDataset(recordFile(), async ({ variables }) => {
    expect([...(await variables.get("a").read({ start: [0, 1, 1], count: [2, 1, 2] }))]).toEqual([4, 5, 14, 15]);
    expect([...(await variables.get("b").read())]).toEqual([-1, 7, 8, -2, 7, 8]);
    expect(variables.get("a").attributes.units).toBe("°C");
  });
});

test("a NetCDF-3 file cut anywhere before its last value is refused on opening", () => {
  const bytes = readFileSync(recordFile());
  for (let length = 4; length < bytes.length - 2; length++) {
    expect(() => openClassic(memorySource(bytes.subarray(0, length))), `${length} bytes`).toThrow(ContentError);
  }
});

test("a short or corrupt NetCDF-4 file is an error, never other values", async () => {
  const path = scratch("cube.nc");
  const data = Float32Array.from({ length: 27_000 }, (_, i) => Math.sin(i));
  await writeNetcdf4(path, {
    dimensions: { a: 30, b: 30, c: 30 },
    attributes: {},
    variables: [variable("v", ["a", "b", "c"], data)],
  });
  const readAll = (file = path) => withDataset(file, ({ variables }) => variables.get("v").read());
  expect(await readAll()).toEqual(data);
  const bytes = readFileSync(path);
  writeFileSync(path, bytes.fill(7, bytes.length / 2, bytes.length / 2 + 64));
  await expect(readAll()).rejects.toThrow(/damaged/);
  await expect(readAll(textFile("cut.nc", bytes.subarray(0, 20_000)))).rejects.toThrow(/cut short \(20000 bytes of/);
});

test("fill values are tested before unpacking, in whatever type they are stated", async () => {
  const packed = { scale_factor: 0.5, add_offset: 200, _FillValue: Int16Array.of(-32767) };
  expect(await decoded(Int16Array.of(10, -32767), packed)).toEqual([205, Number.NaN]);
  expect(await decoded(Float32Array.of(1, -999.9), { missing_value: -999.9 })).toEqual([1, Number.NaN]);
  expect(await decoded(Float32Array.of(1, -999), { missing_value: "-999" })).toEqual([1, Number.NaN]);
  expect(await decoded(Float32Array.of(1, 9.96921e36), {})).toEqual([1, Number.NaN]);
  expect(await decoded(Int8Array.of(-2, -1), { _Unsigned: "true", _FillValue: Int8Array.of(-1) })).toEqual([
    254,
    Number.NaN,
  ]);
});

test.each([
  [947040, "hours since 1900-01-01 00:00:00.0", "gregorian", "2008-01-15"],
  [1200355200, "seconds since 1970-01-01", "proleptic_gregorian", "2008-01-15"],
  [0.25, "days since 2020-01-01T00:00:00+06:00", "standard", "2020-01-01"],
  // The first step of the NCEP reanalysis, whose epoch is in the Julian calendar.
  [17067072, "hours since 1-1-1 00:00:0.0", "standard", "1948-01-01"],
])("%d %s (%s) is %s", async (value, units, calendar, date) => {
  expect(await decoded(Float64Array.of(value), { units, calendar }, readTimes)).toEqual([Date.parse(date)]);
});

test("a model calendar or a unit of months is refused, not taken for something else", async () => {
  await expect(
    decoded(Float64Array.of(1), { units: "days since 1850-01-01", calendar: "360_day" }, readTimes),
  ).rejects.toThrow(/360_day/);
  await expect(decoded(Float64Array.of(1), { units: "months since 1850-01-01" }, readTimes)).rejects.toThrow(
    /months since/,
  );
});
