import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { beforeAll, expect, test } from "vitest";
import { build } from "../../dist/commands/build/build.js";
import { ingest } from "../../dist/commands/ingest/ingest.js";
import { describeSoundings } from "../../dist/commands/inspect/describe-soundings.js";
import { validate } from "../../dist/commands/validate/validate.js";
import { readProduct } from "../../dist/io/products/read.js";
import { memorySource } from "../../src/io/containers/bytes.js";
import { readProfileFile } from "../../src/io/profiles/read-files.js";
import { openIgra } from "../../src/io/soundings/igra.js";
import { dryAboveM } from "../../src/science/physics/moist-air.js";
import { occultationMember, REPORTED_LEVELS_M } from "../../src/science/validation/compared.js";
import { levelsOf } from "../../src/science/validation/sounding-levels.js";
import { shared, tool } from "../support/external.js";
import { csvTable, HEADER, textFile } from "../support/profiles.js";
import { scratch } from "../support/scratch.js";

const IGRA = shared("data/soundings/AUM00011035-data.txt.gz");
const GRUAN = shared("data/soundings/LIN-RS-01_2_RS92-GDP_002_20110101T120000_1-000-001.nc");
const ICE = shared("data/soundings/MLS-Aura_L2GP-IWC_v02-21-c02_2007d210.he5");
const WEGC = shared("data/profiles/wegc-ops/METOP-A_GPS_2020-01-01_OPSv5.6.2_UCAR-2016.0120_L2.nc");

const run = (profiles, against, options = {}) => validate({ profiles, against, out: scratch(), jobs: 1, ...options });
const globalOf = ({ differences }, name) =>
  differences.find(({ quantity, band }) => quantity === name && band === "global");
const largest = (values) => Math.max(...values.filter(Number.isFinite).map(Math.abs));

const asTemperature = scratch("MLS.he5");
let numpy = { levels: [], refractivity: [], dry_temperature: [] };
beforeAll(() => {
  numpy = tool("soundings_by_numpy", GRUAN, ICE, asTemperature);
});

test("the GRUAN ascent agrees with a dry retrieval from the maker's own altitude and mixing ratio", async () => {
  const rows = numpy.levels.map(
    (z, m) => `a,2011-01-01T12:00:00Z,52.21,14.12,0,${z},${numpy.refractivity[m]},${numpy.dry_temperature[m]},`,
  );
  const result = await run(textFile("retrieved.csv", `${HEADER}\n${rows.join("\n")}\n`), GRUAN);
  const onLevels = (name) => numpy.levels.map((z) => globalOf(result, name).bias[z / 500]);
  expect(onLevels("dry_temperature").filter(Number.isFinite)).toHaveLength(33);
  expect(largest(onLevels("dry_temperature"))).toBeLessThan(0.3);
  expect(largest(onLevels("refractivity"))).toBeLessThan(0.1);
});

test("Vienna's 321 soundings are read, and their reported heights can be recovered from their pressures", async () => {
  expect(await describeSoundings({ path: IGRA, named: true })).toMatchObject({
    profiles: 321,
    start: "2015-01-23T11:34:00Z",
  });
  const misses = [...openIgra(memorySource(gunzipSync(readFileSync(IGRA)))).soundings].flatMap((sounding) => {
    const at = sounding.pressureHPa.indexOf(150);
    const hidden = { ...sounding, geopotentialHeightM: sounding.geopotentialHeightM.with(at, NaN) };
    const [reported, filled] = [sounding, hidden].map((one) => levelsOf(one).levels.find(({ index }) => index === at));
    return reported ? [filled.heightM - reported.heightM] : [];
  });
  // Heights are reported to 10 m.
  expect(misses.length).toBeGreaterThan(300);
  expect(Math.sqrt(misses.reduce((sum, miss) => sum + miss ** 2, 0) / misses.length)).toBeLessThan(10);
  // The first sounding reports −1.5 °C at 1,441 m, so it is moist and much colder than that when taken as dry.
  const result = await run(csvTable([{ time: "2015-01-23T12:00:00Z", lat: 48, lon: 16, kelvin: 271.65 }]), IGRA);
  expect([result.pairs.mid, globalOf(result, "dry_temperature").bias[3] > 15]).toEqual([1, true]);
});

test("the real MLS file is refused for holding ice, and its layout and times are read", async () => {
  await expect(run(WEGC, ICE)).rejects.toThrow(/IWC \(ice water content\).*not of temperature/);
  const found = await describeSoundings({ path: asTemperature, named: true });
  expect(found).toMatchObject({ profiles: 3495, flagged: 1398 });
  // The file covers one day, and its first count of seconds is 7 past midnight, of which 6 are leap seconds.
  expect([found.start.slice(0, 19), found.end.slice(0, 15)]).toEqual(["2007-07-29T00:00:01", "2007-07-29T23:5"]);
});

test("the real WEGC day pairs with its own table by identity, with no difference", async () => {
  const table = scratch("day.arrow");
  await ingest({ profiles: WEGC, out: table, jobs: 1 });
  const result = await run(WEGC, table);
  expect([result.match, result.pairs.global, result.profiles.leftOut.flagged_by_provider]).toEqual([
    "identity",
    416,
    19,
  ]);
  for (const name of ["dry_temperature", "refractivity", "temperature"]) {
    expect(globalOf(result, name).count[50]).toBe(416);
    expect(largest(globalOf(result, name).bias)).toBe(0);
  }
});

test("that day against a real ERA5 field, restamped, has the bias of its product", async () => {
  const reference = scratch("restamped.nc");
  tool("restamp", shared("data/reference/era5-pl/era5_tl31_19590102T00.nc"), reference);
  const settings = { period: "2020-01-01/2020-01-02", grids: ["zonal-18"], formats: ["netcdf"], minCount: 1, jobs: 1 };
  const { files, reports } = await build({ profiles: WEGC, reference, out: scratch(), ...settings });
  const { fields } = await readProduct(files[0]);
  const result = await run(WEGC, reference);
  expect([result.match, result.pairs.global]).toEqual(["model", reports[0].profiles.used]);
  const { bias, count } = globalOf(result, "dry_temperature");
  for (let m = 10; m <= 70; m++) {
    const [n, b] = ["paired_count", "bias"].map((name) =>
      fields.get(`dry_temperature_${name}`).values.subarray(18 * m, 18 * m + 18),
    );
    expect(bias[m]).toBeCloseTo(n.reduce((sum, pairs, band) => sum + (pairs && pairs * b[band]), 0) / count[m], 4);
  }
});

test("on that day, vapour hardly changes dry temperature at the lowest level that is taken for dry", async () => {
  const { items } = await readProfileFile({ path: WEGC, named: true, everything: true }, (profile) =>
    occultationMember(profile, REPORTED_LEVELS_M),
  );
  const effects = items
    .filter(({ qualityFlag }) => qualityFlag === 0)
    .map(({ latitudeDeg, values, physical }) => {
      const level = Math.ceil(dryAboveM(latitudeDeg) / 500);
      return physical[level] - values[level];
    })
    .filter(Number.isFinite);
  expect(effects.length).toBeGreaterThan(400);
  expect(effects.reduce((sum, effect) => sum + effect) / effects.length).toBeLessThan(0.03);
  expect(largest(effects)).toBeLessThan(0.15);
});
