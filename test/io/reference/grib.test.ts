// The files are written by ecCodes, with test/tools/make_grib_fixtures.py.
import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { zipSync } from "fflate";
import { expect, test } from "vitest";
import { describeReferenceFile } from "../../../src/io/reference/describe.js";
import { cornerFinder, ringOf } from "../../../src/science/colocation/mesh.js";
import { catalogueOf, columnsOfFiles, worst } from "../../support/model-values.js";
import { built, inRepository } from "../../support/products.js";
import { csvTable, textFile } from "../../support/profiles.js";

const fixture = (name) => inRepository(`test/fixtures/grib/${name}`);
const bytes = (name) => readFileSync(fixture(name));
const kelvin = ({ lat, lon }) => 240 + lat / 9 + ((lon + 360) % 360) / 45;
const JULY = Date.UTC(2003, 6, 1);

async function expectFields(path, choice = {}, t = kelvin) {
  const columns = await columnsOfFiles(path, choice);
  const error = (key, of) =>
    worst(
      columns.flatMap((column) => column[key]),
      columns.flatMap(of),
    );
  expect(error("temperatureK", (column) => [t(column), t(column)])).toBeLessThan(0.003);
  expect(error("geopotentialHeightM", ({ lat }) => [7000 * Math.log(100) + lat / 9.80665, lat / 9.80665])).toBeLessThan(
    0.02,
  );
  expect(new Set(columns.map(({ time }) => time))).toEqual(new Set([JULY]));
  return columns;
}

test.each([
  ...["simple.grib1", "simple.grib2", "ccsds.grib2", "complex.grib2", "differenced.grib2", "ieee.grib2"],
  ...["backward.grib1", "by-column.grib2", "alternating.grib2"],
])("%s has the values that were written", async (name) => {
  expect(await expectFields(fixture(name))).toHaveLength(40);
});

test.each(["bitmap.grib1", "bitmap.grib2"])("what %s leaves out is missing", async (name) => {
  await expectFields(fixture(name), {}, (at) => (at.lat === 45 && at.lon === 90 ? Number.NaN : kelvin(at)));
});

test.each(["octahedral.grib1", "octahedral.grib2"])("%s is read on its own points", async (name) => {
  expect(await expectFields(fixture(name))).toHaveLength(2 * (20 + 24));
  const { mesh } = await catalogueOf(fixture(name));
  // The roots of the fourth Legendre polynomial are ±0.33998104 and ±0.86113631.
  const [inner, outer] = [0.33998104, 0.86113631].map((x) => (Math.asin(x) * 180) / Math.PI);
  expect(worst(mesh.latitudesDeg, [-outer, -inner, inner, outer])).toBeLessThan(1e-6);
  const corners = cornerFinder(mesh)((inner + outer) / 2, -4.5);
  expect(
    corners.map(({ row, column, weight }) => [row, ringOf(mesh, row).longitudesDeg[column], +weight.toFixed(6)]),
  ).toEqual([
    [2, 345, 0.15],
    [2, 0, 0.35],
    [3, 342, 0.125],
    [3, 0, 0.375],
  ]);
});

test("a product from a reduced grid weights each row's own cells", async () => {
  const { at } = await built({
    profiles: csvTable([{ lat: 25, lon: 100 }]),
    reference: fixture("octahedral.grib2"),
    allowPartialReference: true,
  });
  expect(at("dry_temperature_collocated", 20_000, 25)).toBeCloseTo(kelvin({ lat: 25, lon: 100 }), 2);
  // The longitudes of a row of n points average 180° − 180° / n.
  expect(at("dry_temperature_reference", 20_000, 25)).toBeCloseTo(kelvin({ lat: 19.876, lon: 180 - 180 / 24 }), 2);
  expect(at("dry_temperature_reference", 20_000, 75)).toBeCloseTo(kelvin({ lat: 59.444, lon: 180 - 180 / 20 }), 2);
});

test("a message may hold several fields, and follow a bulletin's header", async () => {
  const file = bytes("simple.grib2");
  const length = Number(file.readBigUInt64BE(8));
  let product = 16;
  while (file[product + 4] !== 4) product += file.readUInt32BE(product);
  const rest = [1, 2, 3].map((n) => file.subarray(n * length + product, (n + 1) * length - 4));
  const joined = Buffer.concat([file.subarray(0, length - 4), ...rest, Buffer.from("7777")]);
  joined.writeBigUInt64BE(BigInt(joined.length), 8);
  await expectFields(
    textFile("bulletin", Buffer.concat([Buffer.from("\x01\r\r\nHTXA50 ECMF 010000\r\r\n"), joined, Buffer.alloc(40)])),
  );
});

test("an ensemble needs --member", async () => {
  await expect(catalogueOf(fixture("members.grib2"))).rejects.toThrow(/2 ensemble members \(1, 2\).* --member 1/);
  await expect(catalogueOf(fixture("members.grib2"), { member: 7 })).rejects.toThrow(/none is 7/);
  await expectFields(fixture("members.grib2"), { member: 2 }, (at) => kelvin(at) + 2);
});

test("final ERA5 goes before preliminary in edition 2", async () => {
  await expectFields(fixture("versions.grib2"));
  await expectFields(fixture("versions.grib2"), { expver: "0005" }, (at) => kelvin(at) + 4);
});

test("model levels may count from the ground", async () => {
  const [{ pressureHPa, geopotentialHeightM }] = await columnsOfFiles(fixture("from-ground.grib2"));
  expect(worst([...pressureHPa, ...geopotentialHeightM], [10, 1000, 7000 * Math.log(100), 0])).toBeLessThan(0.01);
});

test("the shortest forecast is used, unless --forecast-hour says otherwise", async () => {
  await expectFields(fixture("forecasts.grib1"));
  expect((await catalogueOf(fixture("forecasts.grib1"))).warnings.join()).toMatch(/repeats .* --forecast-hour/);
  await expectFields(fixture("forecasts.grib1"), { forecastHour: 12 }, (at) => kelvin(at) + 12);
  await expect(catalogueOf(fixture("forecasts.grib1"), { forecastHour: 6 })).rejects.toThrow(/only for 0, 12 h/);
});

test.each(["monthly.grib1", "monthly.grib2"])("%s serves its whole month", async (name) => {
  expect((await catalogueOf(fixture(name))).steps).toMatchObject([
    { bounds: { startMs: JULY, endMs: Date.UTC(2003, 7, 1) } },
  ]);
});

test("downloads may be zipped or gzipped", async () => {
  const zip = textFile(
    "download.zip",
    zipSync({ "../notes.txt": Buffer.from("hello"), "data.grib": bytes("ccsds.grib2") }),
  );
  await expectFields(zip);
  await expectFields(textFile("data.gz", gzipSync(bytes("simple.grib1"))));
  expect(await describeReferenceFile(zip)).toMatchObject({
    format: "model fields on pressure levels, GRIB 2 in zip",
    variables: ["t", "z"],
    start: "2003-07-01T00:00:00Z",
    levelRange: [10, 1000],
    grid: "5 × 8 points, global",
  });
  const { at } = await built({
    profiles: csvTable([{ lat: 9, lon: 45 }]),
    reference: zip,
    allowPartialReference: true,
  });
  expect(at("dry_temperature_collocated", 20_000, 5)).toBeCloseTo(242, 2);
  const cut = textFile("cut.zip", zipSync({ "data.grib": bytes("simple.grib1").subarray(0, -9) }));
  await expect(catalogueOf(cut)).rejects.toThrow(/cut\.zip: in data\.grib, it is cut short/);
});

const edited = (name, edit) => {
  const file = bytes(name);
  return edit(file) ?? file;
};
const section = (file, number, at = 16) =>
  file[at + 4] === number ? at : section(file, number, at + file.readUInt32BE(at));

test.each([
  ["JPEG", bytes("jpeg.grib2"), /JPEG 2000 packing.* grib_set -r -s packingType=grid_simple/],
  ["a cut", bytes("simple.grib2").subarray(0, -100), /cut short/],
  ["a cut in the next message's name", Buffer.concat([bytes("simple.grib1"), Buffer.from("GR")]), /cut short/],
  [
    "a lost start",
    edited("simple.grib1", (file) => file.fill(0, file.length / 4, file.length / 4 + 4)),
    /not a GRIB message/,
  ],
  ["a lost end", edited("simple.grib1", (file) => file.fill(0, file.length - 4)), /does not end in 7777/],
  [
    "a vast grid",
    edited("simple.grib2", (file) => void file.writeUInt32BE(2 ** 30, section(file, 3) + 30)),
    /beyond the limit/,
  ],
  ["a wrong width", edited("simple.grib2", (file) => void file.writeUInt8(14, section(file, 5) + 19)), /do not match/],
])("GRIB with %s is refused by name", async (_, content, cause) => {
  const file = textFile("bad.grib", content);
  await expect(columnsOfFiles(file)).rejects.toMatchObject({ message: expect.stringMatching(cause), file });
});
