import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { build, trends } from "../../../dist/index.js";
import { readProduct } from "../../../src/io/products/read.js";
import { Random } from "../../../src/science/simulation/random.js";
import { champclim, inRepository } from "../../support/products.js";
import { csvTable, range, textFile } from "../../support/profiles.js";
import { monthNames, plantedProduct } from "../../support/record.js";
import { scratch } from "../../support/scratch.js";

const valuesOf = (record, name) => [...record.fields.get(name).values];
const near = (values, digits = 3) => values.map((value) => expect.closeTo(value, digits));
const SEASONS = range(2002, 2005, 1).flatMap((year) => ["DJF", "MAM", "JJA", "SON"].map((name) => name + year));

async function planted(periods, fieldsAt, optionsAt = () => ({})) {
  const folder = scratch();
  for (const [step, period] of periods.entries()) {
    if (period) await plantedProduct(folder, period, fieldsAt(step), optionsAt(step));
  }
  return folder;
}

async function recordOf(products, options = {}) {
  const warnings = [];
  const result = await trends({
    products,
    out: scratch(),
    jobs: 1,
    onWarning: (text) => warnings.push(text),
    ...options,
  });
  return { ...(await readProduct(result.file)), result, warnings };
}

test("0.5 K a decade, planted in profiles under an annual cycle and noise, comes back within 0.1 in every band", async () => {
  // 0.2 K of noise in each of 3 profiles a month leaves a standard error of 0.028 K a decade over 12 years.
  const random = new Random(1);
  const months = monthNames(144);
  const profiles = months.flatMap((month, step) =>
    range(-85, 85, 10).flatMap((lat) =>
      [5, 15, 25].map((day) => ({
        time: `${month}-${String(day).padStart(2, "0")}T00:00:00Z`,
        lat,
        kelvin: 220 + (lat / 9) * Math.sin((Math.PI * step) / 6) + (0.5 * step) / 120 + 0.2 * random.normal(),
        altitudes: [19_500, 20_500],
      })),
    ),
  );
  const [out, product] = [scratch(), textFile("level.json", '{ "altitude_m": { "from": 20000, "to": 20000 } }')];
  await build({
    profiles: csvTable(profiles),
    period: "months",
    grids: ["zonal-18"],
    formats: ["netcdf"],
    product,
    minCount: 1,
    out,
    jobs: 1,
  });
  const record = await recordOf(out, { out });
  const found = valuesOf(record, "dry_temperature_trend");
  if (process.env.SHOW_FIGURES) console.log(Math.min(...found), Math.max(...found));
  expect(found).toHaveLength(18);
  for (const trend of found) expect(Math.abs(trend - 0.5)).toBeLessThan(0.1);
  expect(record.result.file).toBe(join(out, "champclim_zonal-18_record.nc"));
  expect(record.result.quantities[0]).toEqual({
    name: "dry_temperature",
    mean: "measured",
    cells: 18,
    fitted: 18,
    significant: 18,
  });
  expect(record.warnings).toEqual([]);
});

describe("a seasonal record with a gap, whose measured means drift and whose corrected ones do not", async () => {
  const index = SEASONS.map((_, step) => [1, 0, -1][step % 3]);
  const corrected = (step, { level, lat }) =>
    200 + level / 1000 + [4, 0, -4, 0][step % 4] + ((lat / 45) * (step - 7.5)) / 40;
  const folder = await planted(SEASONS.with(5, ""), (step) => ({
    dry_temperature: (cell) => corrected(step, cell) + step / 4,
    dry_temperature_corrected: (cell) => corrected(step, cell),
    dry_temperature_count: 9,
    refractivity: ({ level }) => (2e6 / level) * (1 + (0.02 * (step - 7.5)) / 40),
    lapse_rate_tropopause_temperature: ({ lat }) => (lat < 0 && step > 6 ? Number.NaN : 200 + 3 * index[step]),
  }));

  test("the series, cycle, anomalies and trends", async () => {
    const record = await recordOf(folder, { out: folder });
    const at = (name, step) => valuesOf(record, name).slice(4 * step, 4 * step + 4);
    expect(record.times).toHaveLength(16);
    expect(record.times[5]).toEqual({ startMs: Date.UTC(2003, 2), endMs: Date.UTC(2003, 5) });
    expect(valuesOf(record, "dry_temperature_trend")).toEqual(near([-1, 1, -1, 1]));
    expect(at("dry_temperature_annual_cycle", 4)).toEqual(near([214, 214, 224, 224]));
    expect(at("dry_temperature_anomaly", 15)).toEqual(near([-0.1875, 0.1875, -0.1875, 0.1875]));
    expect(at("dry_temperature", 15)).toEqual(near([213.5625, 213.9375, 223.5625, 223.9375]));
    expect([
      at("dry_temperature_anomaly", 5)[0],
      at("dry_temperature_count", 5)[0],
      at("dry_temperature_count", 6)[0],
    ]).toEqual([Number.NaN, 0, 9]);
    expect(valuesOf(record, "refractivity_trend")).toEqual(near([4, 4, 2, 2]));
    expect(valuesOf(record, "refractivity_trend_relative")).toEqual(near([2, 2, 2, 2]));
    expect(valuesOf(record, "lapse_rate_tropopause_temperature_trend_count")).toEqual([0, 15]);
    expect(valuesOf(record, "lapse_rate_tropopause_temperature_trend")[0]).toBeNaN();
    expect(record.fields.get("dry_temperature_trend")).toMatchObject({
      dimensions: ["altitude", "lat"],
      attributes: { source_variable: "dry_temperature_corrected", units: "K (10 year)-1" },
    });
    expect(record.attributes).toMatchObject({
      champclim_record_version: [1],
      periods_with_products: "15 of 16",
      title: expect.stringContaining("simulated"),
    });
    expect(record.warnings).toEqual([expect.stringContaining("shorter than 10 years")]);
  });

  test("the command says which mean it took, and passes over and replaces its earlier record", async () => {
    await trends({ products: folder, out: folder, jobs: 1, mean: "measured" });
    const { stdout, status } = champclim(["trends", folder, "--out", folder, "--jobs", "1"]);
    expect(status).toBe(0);
    expect(stdout).toMatch(
      /15 seasons from DJF2002 to SON2005, with 1 missing \(simulated\)\n.*dry_temperature, sampling-corrected mean.*\n.*refractivity, measured mean/,
    );
  });

  test("the measured mean and a regressor, when they are asked for", async () => {
    const regressors = textFile(
      "indices.csv",
      `period,QBO\n${SEASONS.map((name, step) => `${name},${index[step]}`).join("\n")}`,
    );
    const record = await recordOf(folder, { mean: "measured", regressors });
    expect(valuesOf(record, "dry_temperature_trend")).toEqual(near([9, 11, 9, 11]));
    expect(valuesOf(record, "lapse_rate_tropopause_temperature_qbo_response")[1]).toBeCloseTo(3, 5);
    expect(valuesOf(record, "lapse_rate_tropopause_temperature_trend")[1]).toBeCloseTo(0, 5);
  });

  test("a season with a month missing is a gap", async () => {
    const partial = await plantedProduct(
      scratch(),
      "MAM2003",
      { dry_temperature: 300 },
      { attributes: { months_with_profiles: "1 of 3" } },
    );
    const record = await recordOf([folder, partial]);
    expect(record.result.periods.gaps).toBe(1);
    expect(record.warnings[0]).toMatch(/Left out.*MAM2003/);
  });

  const FIELDS = { dry_temperature: 1, dry_temperature_corrected: 1 };
  test.each([
    ["another grid", "MAM2003", FIELDS, { grid: "other" }, /grids differ \(.*other.*--grid/],
    ["other bands", "MAM2003", FIELDS, { edges: [-90, 10, 90] }, /bins differ/],
    ["other levels", "MAM2003", FIELDS, { levels: [10_000, 21_000] }, /levels of altitude differ/],
    ["another axis", "MAM2003", FIELDS, { vertical: "plev" }, /differs in its axes/],
    ["a month", "2003-04", FIELDS, {}, /one is a season and the other a month/],
    ["a range of days", "2003-04-01/2003-04-11", FIELDS, {}, /not a month, a season or a year/],
    ["three other months", "2003-04-01/2003-07-01", FIELDS, {}, /start in different months/],
    ["a second product of a period", "JJA2003", FIELDS, {}, /both start on 2003-06-01/],
    [
      "a product that is not corrected",
      "MAM2003",
      { dry_temperature: 1 },
      {},
      /MAM2003.nc: dry_temperature is not corrected.*--mean measured/,
    ],
  ])("%s is refused, and nothing is written", async (_, period, fields, options, cause) => {
    const [other, out] = [await plantedProduct(scratch(), period, fields, options), scratch()];
    await expect(trends({ products: [folder, other], out, jobs: 1 })).rejects.toThrow(cause);
    expect(readdirSync(out)).toEqual([]);
  });

  test("so are a short record, a regressor that is a trend, and a stranger's file in the way", async () => {
    const out = scratch();
    await expect(recordOf(join(folder, "*200[45].nc"))).rejects.toThrow(
      /8 seasons from 2003-12-01 to 2005-11-30 is too short/,
    );
    const regressors = textFile(
      "indices.csv",
      `period,co2\n${SEASONS.map((name, step) => `${name},${370 + step}`).join("\n")}`,
    );
    await expect(recordOf(folder, { regressors })).rejects.toThrow(
      /indices.csv: in this record co2 cannot be told from/,
    );
    await expect(recordOf(folder, { mean: "median" })).rejects.toMatchObject({ kind: "usage" });
    writeFileSync(join(out, "champclim_planted_record.nc"), "mine");
    await expect(recordOf(folder, { out })).rejects.toThrow(/is not a record of champclim/);
    expect(readFileSync(join(out, "champclim_planted_record.nc"), "utf8")).toBe("mine");
  });
});

test("each of many cells keeps its own trend, on pressure levels and with longitudes", async () => {
  const options = {
    vertical: "plev",
    levels: range(1000, 12_000, 1000),
    edges: range(-90, 90, 10),
    lons: range(0, 330, 30),
  };
  const trendAt = ({ level, lat, lon }) => level / 1000 + lat / 10 + lon / 100;
  const years = range(2002, 2009, 1).map(String);
  const record = await recordOf(
    await planted(
      years,
      (year) => ({ ta: (cell) => 200 + (trendAt(cell) * year) / 10 }),
      () => options,
    ),
    { jobs: 2 },
  );
  const { plev, lat: lats, lon: lons } = record.axes;
  const expected = plev.flatMap((level) => lats.flatMap((lat) => lons.map((lon) => trendAt({ level, lat, lon }))));
  expect(expected.length).toBeGreaterThan(2048);
  expect(valuesOf(record, "ta_trend")).toEqual(near(expected));
});

test("a record of version 1 opens", async () => {
  const record = await readProduct(inRepository("test/stored/record-v1/champclim_planted_record.nc"));
  expect(record.times).toHaveLength(12);
  expect(valuesOf(record, "dry_temperature_trend")).toEqual(near([0.5, 0.5, 0.5, 0.5]));
  expect(valuesOf(record, "dry_temperature_anomaly")[0]).toBeCloseTo((-0.5 * 5.5) / 40, 3);
});
