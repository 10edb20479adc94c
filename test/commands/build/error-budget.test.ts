// Perfect profiles against references that are coarse, dry, or without weather.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { evaluate, validate } from "../../../dist/index.js";
import { airTable } from "../../support/air.js";
import { built, champclim } from "../../support/products.js";
import { csvTable, range, textFile } from "../../support/profiles.js";
import { hours, modelFile } from "../../support/reference.js";
import { scratch } from "../../support/scratch.js";

const JULY = [Date.parse("2003-07-01T00:00Z"), Date.parse("2003-08-01T00:00Z")];
const pressureOf = (geopotentialM) => 1000 * Math.exp(-geopotentialM / 7000);
const inJuly = (day, hour = 0) => new Date(JULY[0] + (24 * day + hour) * 3_600_000).toISOString();

/** The altitude at 45° of a geopotential height, by step 1 of the method. */
const altitudeOf = (heightM) => {
  const radiusM = 6378137 / (1.006803 - 0.006706 / 2);
  return (radiusM * heightM) / ((radiusM * 9.8061978) / 9.80665 - heightM);
};

test("matched resolution puts a tropopause that the reference misses into the resolution error", async () => {
  // The air has its cold point at 17.5 km, between the model's levels. The measurements are 0.5 K too warm.
  const truth = (z) => 195 + 0.004 * Math.abs(z - 17_500);
  const heightsM = range(1250, 49_250, 3000).reverse();
  const reference = await modelFile({
    levels: heightsM.map(pressureOf),
    t: ({ level }) => truth(altitudeOf(7000 * Math.log(1000 / level))),
  });
  const impactParameterM = Float64Array.from(range(3000, 45_000, 500), (z) => 6_378_000 + z);
  const angleRad = impactParameterM.map((radiusM) => 0.03 * Math.exp((6_378_000 - radiusM) / 7000));
  const bending = { impactParameterM, angleRad, curvatureRadiusM: 6_378_000, undulationM: 0 };
  const profiles = await airTable([{ kelvin: (z) => truth(z) + 0.5, bending }]);
  const options = {
    profiles,
    reference,
    quantities: ["dry_temperature", "refractivity", "temperature", "bending_angle", "tropopause"],
  };
  const [plain, matched] = [await built(options), await built({ ...options, matchResolution: true, parts: 1 })];

  const [below, above] = [altitudeOf(16_250), altitudeOf(19_250)];
  const unresolved = 195 - (truth(below) + ((truth(above) - truth(below)) * (17_500 - below)) / (above - below));
  expect(unresolved).toBeLessThan(-5);
  for (const name of ["dry_temperature", "temperature"]) {
    expect(matched.at(`${name}_resolution_error`, 17_500, 45)).toBeCloseTo(unresolved, 2);
    for (const z of [10_000, 17_500, 30_000]) expect(matched.at(`${name}_bias_matched`, z, 45)).toBeCloseTo(0.5, 2);
  }
  // Half a kelvin in 200 is 0.25 % of refractivity, and so of the angle.
  const share = (name) => matched.at(`${name}_bias_matched`, 17_500, 45) / matched.at(`${name}_collocated`, 17_500, 45);
  expect(share("refractivity")).toBeCloseTo(-0.0025, 3);
  expect(share("bending_angle")).toBeCloseTo(-0.0025, 3);
  expect(matched.values.cold_point_temperature_bias_matched[13]).toBeCloseTo(0.5, 2);

  expect(matched.values).toMatchObject(plain.values);
  expect(Object.keys(matched.values).length - Object.keys(plain.values).length).toBe(2 * 8);
  expect(plain.warnings.join()).toMatch(/1\.5 km apart.*--match-resolution/);
  expect(matched.warnings.join()).not.toMatch(/apart/);
});

test("a reference with levels 1.4 km apart gets no warning, and a gap in a profile is not thinned across", async () => {
  const reference = await modelFile({ levels: range(0, 42_000, 1400).reverse().map(pressureOf) });
  const profiles = csvTable([{ altitudes: [...range(1000, 12_000, 500), ...range(16_000, 40_000, 500)] }]);
  expect((await built({ profiles, reference })).warnings).toEqual([]);
  const { at } = await built({ profiles, reference, matchResolution: true });
  expect([11_000, 12_000, 16_500, 17_000].map((z) => at("dry_temperature_bias_matched", z, 5))).toEqual([
    expect.closeTo(0, 6),
    Number.NaN,
    Number.NaN,
    expect.closeTo(0, 6),
  ]);
});

test("a sudden warming survives a monthly mean, in build, evaluate and validate", async () => {
  const kelvinOn = (day) => (day >= 24 ? 240 : 210);
  const monthly = 210 + (30 * 7) / 31;
  const reference = await modelFile({ times: [JULY[0]], bounds: [JULY], t: () => monthly });
  const profiles = csvTable(
    range(0, 185, 1).map((i) => ({ time: inJuly(0, 4 * i), lat: 75, kelvin: kelvinOn(i / 6) })),
  );
  const { at, report, files } = await built({ profiles, reference, period: "2003-07" });
  expect(report.profiles.used).toBe(186);
  expect(at("dry_temperature_corrected", 20_000, 75)).toBeCloseTo(monthly, 3);
  expect((await evaluate({ products: files[0], out: scratch(), jobs: 1 })).features).toEqual([]);
  const { files: results } = await validate({ profiles, against: reference, out: scratch(), jobs: 1 });
  const [, count, bias] = /dry_temperature,global,20000,(\d+),([^,]+)/.exec(
    readFileSync(
      results.find((file) => file.endsWith("validation.csv")),
      "utf8",
    ),
  );
  expect([Number(count), Math.abs(bias)]).toEqual([186, expect.closeTo(0, 3)]);
});

test("a reference without humidity keeps the moist tropics", async () => {
  const dryKelvin = (z) => 240 - (z < 9000 ? 35 : 0);
  const profiles = await airTable([{ lat: 5, dryKelvin }, { lat: 5 }]);
  const { at } = await built({ profiles, reference: await modelFile({ q: null }) });
  expect(at("dry_temperature", 5000, 5)).toBe((205 + 240) / 2);
});

test("a table of dry temperature alone is used", async () => {
  const rows = range(5000, 30_000, 1000).map((z) => `a,2003-07-01T00:00Z,5,0,${z},241`);
  const profiles = textFile(
    "dry.csv",
    `profile,time,latitude,longitude,altitude_m,dry_temperature_K\n${rows.join("\n")}\n`,
  );
  expect((await built({ profiles, reference: await modelFile() })).at("dry_temperature_bias", 10_000, 5)).toBe(1);
});

test("a band that loses more than a tenth is named in a warning, the report and the product", async () => {
  const band = (lat, others) => [
    ...range(1, 9, 1).map((lon) => ({ lat, lon })),
    ...others.map((other) => ({ lat, ...other })),
  ];
  // One of them was flagged already, by its retrieval.
  const profiles = csvTable([...band(5, [{ kelvin: 270 }]), ...band(-65, [{ kelvin: 270 }, { flag: 10 }])]);
  const reference = await modelFile();
  const { warnings, report, attributes } = await built({ profiles, reference, parts: 1 });
  expect(attributes.quality_control_losses).toBe("2 of 11 from 70° S to 60° S");
  expect(report.quality_control_losses).toEqual({
    "zonal-18": [{ south_deg: -70, north_deg: -60, left_out: 2, tested: 11 }],
  });
  expect(warnings.join()).toMatch(/more than a tenth.*2 of 11/);
  const { notes } = await validate({
    profiles: csvTable([{}, { kelvin: 270 }]),
    against: reference,
    out: scratch(),
    jobs: 1,
  });
  expect(notes.join()).toMatch(/1 of 2 from 0° to 10° N/);
});

test("the corrected mean is that of the paired profiles alone", async () => {
  // The model has no 1000 hPa at 180°, so the profile there has no partner at 2 km.
  const reference = await modelFile({ t: ({ level, lon }) => (level === 1000 && lon === 180 ? Number.NaN : 240) });
  const { at } = await built({ profiles: csvTable([{ kelvin: 241 }, { kelvin: 251, lon: 180 }]), reference });
  expect(["", "_paired_count", "_corrected"].map((name) => at(`dry_temperature${name}`, 2000, 5))).toEqual([
    246, 1, 241,
  ]);
});

test("equal months keep the effective count, and a month in part counts by its part", async () => {
  const month = (date, count, kelvin) => range(1, count, 1).map((lon) => ({ time: `${date}T00:00:00Z`, lon, kelvin }));
  const profiles = csvTable([
    ...month("2003-06-25", 100, 200),
    ...month("2003-07-15", 40, 230),
    ...month("2003-08-15", 5, 230),
  ]);
  const whole = await built({ profiles, period: "JJA2003", equalMonths: true });
  expect(whole.at("dry_temperature_effective_count", 10_000, 5)).toBeCloseTo(9 / (1 / 100 + 1 / 40 + 1 / 5), 4);
  const { at } = await built({ profiles, period: "2003-06-21/2003-08-01", equalMonths: true });
  expect(at("dry_temperature", 10_000, 5)).toBeCloseTo((200 / 3 + 230) / (4 / 3), 4);
});

test("the residual sampling uncertainty follows the size of a negative error, and has a floor where there is none", async () => {
  const reference = await modelFile({
    times: hours("2003-07-01T00:00Z", 4),
    t: ({ time, lat }) => (time === JULY[0] && lat === 0 ? 236 : 240),
  });
  const profiles = csvTable([0, 45, 85, -85].map((lat) => ({ lat })));
  const { at } = await built({ profiles, reference, uncertainty: true });
  const residual = (lat, z = 15_000) => at("dry_temperature_sampling_uncertainty", z, lat);
  expect(at("dry_temperature_sampling_error", 15_000, 5)).toBeCloseTo(-3, 5);
  expect(residual(5)).toBeCloseTo(0.9, 5);
  // 30 % of 0.3 K, times 1 + (φ − 40°) / 50° × (2 ∓ 0.96): 1 July is 16 days from the middle of northern summer.
  expect([45, 85, -85].map((lat) => residual(lat))).toEqual(
    [0.0993, 0.1742, 0.3298].map((value) => expect.closeTo(value, 3)),
  );
  expect([5000, 35_000].map((z) => residual(85, z) / residual(85))).toEqual(
    [2, Math.exp(0.4)].map((value) => expect.closeTo(value, 5)),
  );
});

test.each([
  ["monthly-record", /main fields of the recipe monthly-record are absent.*--reference/],
  ["obs4mips", /main fields are empty: no profile gives temperature.*moist/],
])("%s says first and last that its main fields are absent", (product, words) => {
  const { stdout, stderr } = champclim([
    "build",
    csvTable([{}]),
    "--product",
    product,
    "--format",
    "zarr",
    "--jobs",
    "1",
    "--out",
    scratch(),
  ]);
  const lines = stdout.trimEnd().split("\n");
  expect([lines[0], lines.at(-1), stderr].map((text) => words.test(text) || text)).toEqual([true, true, true]);
});
