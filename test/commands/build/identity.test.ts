import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ingest, validate } from "../../../dist/index.js";
import { writeClassic } from "../../../src/io/containers/netcdf/classic-writer.js";
import { built } from "../../support/products.js";
import { awsDataset, cdaacDataset } from "../../support/profile-formats.mjs";
import { csvTable, pressureAt, range } from "../../support/profiles.js";
import { hours, modelFile } from "../../support/reference.js";
import { scratch } from "../../support/scratch.js";

const ALTITUDES = range(8000, 12_000, 1000);
const each = (value) => ALTITUDES.map((z) => (typeof value === "function" ? value(z) : value));
const refractivityAt = (kelvin) => each((z) => (77.6 * pressureAt(z)) / kelvin);

function folderOf(datasets) {
  const folder = scratch("profiles");
  mkdirSync(folder);
  for (const [i, dataset] of datasets.entries()) writeClassic(join(folder, `${i}.nc`), dataset);
  return folder;
}

/** Dry temperature is 220 K in the dry file and 225 K in the moist one, whose physical temperature is 230 K. */
function cdaacHalves(i) {
  // The last one's moist half is dated on the next day, which is in another part of a build.
  const time = i < 39 ? { day: 10, minute: i } : { day: 10, hour: 23, minute: 59 };
  const stated = { ...time, fileStamp: `CHAM.2003.191.03.02.G${10 + i}`, rfict: 6371, rgeoid: 0 };
  const MSL_alt = [each((z) => z / 1000), "km"];
  const dry = { Ref: [refractivityAt(220)], Temp: [each(220), "K"], Bend_ang: [each(0.007)] };
  const moist = { ref: [refractivityAt(225)], temp_dry: [each(225), "K"], Temp: [each(230), "K"] };
  return [
    cdaacDataset({ MSL_alt, ...dry, Impact_parm: [each((z) => 6371 + z / 1000)] }, stated),
    cdaacDataset(
      { MSL_alt, ...moist, Pres: [each(pressureAt)], Vp: [each(0.01)] },
      { ...stated, ...(i === 39 && { day: 11, hour: 0, minute: 0 }) },
    ),
  ];
}

const halves = folderOf(range(0, 39, 1).flatMap(cdaacHalves));
const BOTH = { period: "2003-07-10/2003-07-12", quantities: ["dry_temperature", "temperature", "bending_angle"] };

function expectJoined({ values, at, report, warnings }) {
  const level = values.impact_altitude.indexOf(10_000) * 18 + values.lat.indexOf(5);
  const names = ["dry_temperature", "dry_temperature_count", "temperature", "temperature_count"];
  expect([...names.map((name) => at(name, 10_000, 5)), values.bending_angle_count[level]]).toEqual([
    220, 40, 230, 40, 40,
  ]);
  expect(report.profiles).toMatchObject({
    used: 40,
    left_out: { other_half: 40, duplicate: 0 },
    centres: { UCAR: 40 },
  });
  expect(warnings.join()).not.toMatch(/centre|twice/);
}

test("the dry and the moist file of an occultation are its two halves, also in parts", async () => {
  expectJoined(await built({ profiles: halves, ...BOTH }));
  expectJoined(await built({ profiles: halves, ...BOTH, parts: 2 }));
});

test("a table keeps the halves apart, so that its dry quantities are those of the dry files", async () => {
  const out = scratch("table.arrow");
  expect(await ingest({ profiles: halves, out, jobs: 1 })).toMatchObject({ profiles: 80, centres: { UCAR: 80 } });
  const { at } = await built({ profiles: out, period: "2003-07" });
  expect([at("dry_temperature", 10_000, 5), at("dry_temperature_count", 10_000, 5)]).toEqual([220, 40]);
});

test("validate joins the halves too", async () => {
  const { differences, altitudesM } = await validate({ profiles: halves, against: halves, out: scratch(), jobs: 1 });
  const counts = differences
    .filter(({ band }) => band === "global")
    .map(({ count }) => count[altitudesM.indexOf(10_000)]);
  expect(counts).toEqual([40, 40, 40]);
});

function aws(centre, version, kelvin, occGnss = "G05") {
  const dataset = awsDataset({
    altitude: [["level"], ALTITUDES, "m"],
    refractivity: [["level"], refractivityAt(kelvin), "N-units"],
    dryPressure: [["level"], each(pressureAt), "hPa"],
  });
  Object.assign(dataset.attributes, { processing_center: centre, processing_center_version: version, occGnss });
  return dataset;
}

const centres = folderOf([
  ...[aws("ucar", "2021.0390", 220), aws("romsaf", "2305.0010", 224), aws("jpl", "v2.6", 228)],
  aws("jpl", "v2.6", 230, "G06"),
]);

test("AWS's two level 2 files are halves too, each thinned from its own levels", async () => {
  const moist = awsDataset({
    altitude: [["level"], ALTITUDES, "m"],
    temperature: [["level"], each(230), "K"],
    pressure: [["level"], each(pressureAt), "hPa"],
    waterVaporPressure: [["level"], each(1), "Pa"],
  });
  moist.attributes.processing_center = "ucar";
  const reference = await modelFile({ times: hours("2008-01-31T00:00Z", 5), levels: [400, 300, 250, 200, 150] });
  const { at } = await built({
    ...{ profiles: folderOf([moist, aws("ucar", "2021.0390", 236)]), period: "2008-01-31", reference },
    ...{ quantities: ["dry_temperature", "temperature"], matchResolution: true, externalQc: false },
  });
  // The model has 240 K.
  const biases = ["dry_temperature", "temperature"].map((name) => at(`${name}_bias_matched`, 10_500, 45));
  expect(biases.map(Math.round)).toEqual([-4, -10]);
});

test("of three centres one is used, and a product that mixes centres says so", async () => {
  const { at, report, warnings, attributes } = await built({ profiles: centres, period: "2008-01-31" });
  expect(at("dry_temperature", 10_000, 45)).toBeCloseTo(225, 3);
  expect(report.profiles.centres).toEqual({ JPL: 1, UCAR: 1 });
  expect(report.profiles.copies_from_other_centres).toEqual({ JPL: 1, "ROM SAF": 1 });
  expect(attributes.processing_centres).toBe("JPL (1), UCAR (1)");
  expect(warnings).toEqual([expect.stringMatching(/mixed .*--centre/), expect.stringMatching(/order of preference/)]);
});

test("a chosen centre is the only one, in build, ingest and validate", async () => {
  const { at, warnings } = await built({ profiles: centres, period: "2008-01-31", centres: ["ROMSAF"] });
  expect([Math.round(at("dry_temperature", 10_000, 45)), warnings]).toEqual([224, []]);
  const table = await ingest({ profiles: centres, out: scratch("t.csv"), centres: ["jpl"], jobs: 1 });
  expect(table).toMatchObject({ profiles: 2, notSelected: 2, centres: { JPL: 2 } });
  const sides = { profiles: centres, centres: ["jpl"], against: centres, againstCentres: ["ucar"] };
  const { differences, altitudesM } = await validate({ ...sides, out: scratch(), jobs: 1 });
  expect(differences[0].bias[altitudesM.indexOf(10_000)]).toBeCloseTo(8, 3);
});

test("a mission that is not there is named, with those that are", async () => {
  const options = { profiles: centres, period: "2008-01-31", centres: ["ucar"] };
  const said = "matches no profile. The missions in the input are COSMIC-1.";
  await expect(built({ ...options, missions: ["CHAMP"] })).rejects.toThrow(`--mission CHAMP ${said}`);
  expect((await built({ ...options, missions: ["COSMIC", "Metpo"] })).warnings).toEqual([`--mission Metpo ${said}`]);
});

test("profiles far apart are never one occultation, whatever stands for their transmitter", async () => {
  for (const transmitter of ["NA", "G05"]) {
    const three = [0, 1, 2].map((i) => ({ time: `2003-07-01T00:0${3 * i}Z`, lon: 40 * i, kelvin: 220 + 3 * i }));
    const { at } = await built({ profiles: csvTable(three.map((one) => ({ ...one, receiver: "MTPA", transmitter }))) });
    expect([at("dry_temperature_count", 10_000, 5), at("dry_temperature", 10_000, 5)]).toEqual([3, 223]);
  }
});
