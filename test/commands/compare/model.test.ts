import { mkdirSync, readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { describe, expect, test } from "vitest";
import { build, compare, trends } from "../../../dist/index.js";
import { parsePeriod } from "../../../src/base/period.js";
import { readProduct } from "../../../src/io/products/read.js";
import { champclim } from "../../support/products.js";
import { csvTable } from "../../support/profiles.js";
import { monthNames, plantedProduct, regionRows } from "../../support/record.js";
import { hours, modelFile } from "../../support/reference.js";
import { scratch } from "../../support/scratch.js";

const LEVELS = [10, 50, 100, 200, 500];
const ON_PRESSURES = { vertical: "plev", levels: [50_000, 20_000, 10_000, 5000, 1000], edges: [-90, -60, 60, 90] };
const corrected = (value) => ({
  dry_temperature: 300,
  dry_temperature_count: 9,
  dry_temperature_corrected: value,
  dry_temperature_standard_error: 0.1,
});

/** Monthly means of temperature alone, as CMIP's. */
function monthly(months, t, { attributes = {}, ...options } = {}) {
  const bounds = months.map(parsePeriod).map(({ startMs, endMs }) => [startMs, endMs]);
  const times = bounds.map(([start, end]) => (start + end) / 2);
  return modelFile({
    times,
    bounds,
    levels: LEVELS,
    z: null,
    q: null,
    t: (point) => t({ ...point, step: times.indexOf(point.time) }),
    edit: (dataset) => ({ ...dataset, attributes }),
    ...options,
  });
}

async function compared(a, b, options = {}) {
  const [out, warnings] = [scratch(), []];
  const result = await compare({ a, b, out, jobs: 1, onWarning: (text) => warnings.push(text), ...options });
  const { fields, attributes } = await readProduct(result[0].file);
  return { result, out, warnings, attributes, values: (name) => [...fields.get(name).values] };
}

describe("one month", async () => {
  const product = await plantedProduct(
    scratch(),
    "2003-07",
    corrected(({ level }) => 200 + level / 1000),
    ON_PRESSURES,
  );
  const truth = ({ level }) => 200 + level / 10;

  test("temperature alone is compared with the corrected mean, whichever way its levels run, above the moisture", async () => {
    const { values, warnings, result } = await compared(
      product,
      await monthly(["2003-07"], (point) => truth(point) + 0.5),
    );
    const [none, half] = [Number.NaN, expect.closeTo(-0.5, 3)];
    expect(values("dry_temperature_difference")).toEqual([none, none, none, half, none, half, ...Array(9).fill(half)]);
    expect(values("dry_temperature_difference_uncertainty")[8]).toBeCloseTo(0.1, 6);
    expect([basename(result[0].file), result[0].quantities[0].mean]).toEqual([
      "champclim_planted_2003-07_difference.nc",
      "corrected",
    ]);
    expect(warnings).toEqual([expect.stringContaining("only where moisture no longer matters")]);
  });

  test("dry temperature is compared with the model's dry temperature, and ta with its temperature", async () => {
    const fields = { dry_temperature: 250, ta: 250 };
    const onAltitudes = await plantedProduct(scratch(), "2003-07", fields, { levels: [6000, 12_000] });
    const model = await monthly(["2003-07"], () => 250, { z: undefined, q: () => 0.001 });
    const { values, warnings } = await compared(onAltitudes, model);
    expect(values("ta_difference")).toEqual(Array(4).fill(expect.closeTo(0, 3)));
    // Under a constant q, dry pressure gains what refractivity does but for Tv/T = 1 + 0.608 q, and for the air above 10 hPa.
    const wet = (3.73e5 * 0.001) / (0.622 + 0.378e-3) / 77.6 / 250;
    const hPa = 1000 * Math.exp(-11_950 / 7000);
    const dry = (250 * (10 + (hPa - 10) * 1.000608 * (1 + wet))) / (hPa * (1 + wet));
    expect(values("dry_temperature_difference")[3]).toBeCloseTo(250 - dry, 1);
    expect(250 - dry).toBeGreaterThan(0.2);
    expect(warnings).toEqual([expect.stringMatching(/^The measured means of dry_temperature, ta are compared/)]);
  });

  test.each([
    [
      "models that name themselves, and their members",
      async (folder, file) => {
        await file("a.nc", 1, { attributes: { source_id: "A", variant_label: "r1" } });
        await file("b.nc", 2, { attributes: { source_id: "A", variant_label: "r2" } });
        await file("c.nc", 3, { attributes: { source_id: "B", variant_label: "r1" } });
        return [[folder], ["A r1", "A r2", "B r1"]];
      },
    ],
    [
      "files of the same times",
      async (folder, file) => {
        for (const warmer of [1, 2, 3]) await file(`m${warmer}.nc`, warmer);
        return [[join(folder, "*.nc")], ["m1", "m2", "m3"]];
      },
    ],
    [
      "folders of several files",
      async (folder, file) => {
        for (const warmer of [1, 2, 3]) {
          mkdirSync(join(folder, `m${warmer}`));
          await file(`m${warmer}/ta.nc`, warmer);
          await file(`m${warmer}/zg.nc`, warmer, { t: null, z: undefined });
        }
        return [[folder], ["m1", "m2", "m3"]];
      },
    ],
    [
      "arguments, one with a dimension of members",
      async (_, file) => [
        [await file("one.nc", 1), await file("two.nc", 2, { order: ["number", "time", "level", "lat", "lon"] })],
        ["one", "two 0", "two 1"],
      ],
    ],
  ])("several runs give their mean and spread: %s", async (_, plant) => {
    const folder = scratch();
    const [[b, ...others], names] = await plant(folder, (name, warmer, options) =>
      monthly(["2003-07"], (point) => truth(point) + warmer + (point.number ?? 0), {
        path: join(folder, name),
        ...options,
      }),
    );
    const { values, out } = await compared(product, b, { others });
    expect([values("dry_temperature_difference")[8], values("dry_temperature_difference_stddev")[8]]).toEqual([
      expect.closeTo(-2, 3),
      expect.closeTo(1, 3),
    ]);
    expect(
      regionRows(out, { region: "global", layer: "18-25km" }).map(({ statistic, subject, value }) => [
        statistic,
        subject,
        value,
      ]),
    ).toEqual([
      ["difference", "the mean of 3 runs", expect.closeTo(-2, 3)],
      ...names.map((name, i) => ["difference", name, expect.closeTo(-1 - i, 3)]),
      ["difference_spread", "runs", expect.closeTo(1, 3)],
    ]);
    expect(readFileSync(join(out, "regions_planted_dry_temperature_difference.svg"), "utf8")).toContain("single runs");
  });

  test("what a model cannot give is refused with the way out, and nothing is written", async () => {
    const [model, out] = [await monthly(["2003-07"], truth), scratch()];
    const refused = async (a, b) => expect(compare({ a: await a, b: await b, out, jobs: 1 })).rejects;
    await (await refused(plantedProduct(scratch(), "2003-07", corrected(220)), model)).toThrow(
      /without the model's geopotential.*pressure levels/,
    );
    await (await refused(plantedProduct(scratch(), "JJA2003", corrected(220), ON_PRESSURES), model)).toThrow(
      /the model covers only 33.6 % of JJA2003/,
    );
    await (await refused(product, monthly(["2003-07"], truth, { lons: [0, 10] }))).toThrow(
      /model.nc: it is a cut-out of .* -5 to 15° E and 500 to 10 hPa, which holds no whole bin of planted/,
    );
    // Neither geopotential nor another standard grid would help here.
    await (
      await refused(
        plantedProduct(scratch(), "2003-07", corrected(220)),
        monthly(["2003-07"], truth, { lons: [0, 10] }),
      )
    ).toThrow(/it is a cut-out/);
    await (await refused(product, monthly(["2003-07"], truth, { levels: [925, 1000] }))).toThrow(
      /values on the product's levels for none of 2003-07.*1000 to 925 hPa/,
    );
    expect(readdirSync(out)).toEqual([]);
  });
});

test("against its own reference a product differs by its bias, in overlapping bins and in percent too", async () => {
  const reference = await modelFile({
    t: ({ lat, lon, time }) => 240 + lat / 30 + lon / 200 + new Date(time).getUTCHours() / 12,
  });
  const [products, profiles] = [scratch(), csvTable([10, 11, 12].map((lon) => ({ lat: 75, lon, kelvin: 241 })))];
  const grids = ["equal-area-18x24"];
  const { files } = await build({
    profiles,
    reference,
    period: "2003-07-01",
    grids,
    formats: ["netcdf"],
    externalQc: false,
    out: products,
    jobs: 1,
  });
  const [{ values }, { fields }] = [await compared(products, reference), await readProduct(files[0])];
  const near = (name, of = (value) => value) =>
    Array.from(fields.get(name).values, (value, cell) =>
      Number.isNaN(value) ? value : expect.closeTo(of(value, cell), 3),
    );
  expect(values("dry_temperature_difference").filter(Number.isFinite).length).toBeGreaterThan(20);
  expect(values("dry_temperature_difference")).toEqual(near("dry_temperature_bias"));
  const model = fields.get("refractivity_reference").values;
  expect(values("refractivity_difference_relative")).toEqual(
    near("refractivity_bias", (bias, cell) => (100 * bias) / model[cell]),
  );
});

test("a season of equal months meets the model's months equally, from files that are pieces of one run", async () => {
  const season = (settings) =>
    plantedProduct(scratch(), "DJF2003", corrected(220), {
      ...ON_PRESSURES,
      attributes: { champclim_settings: settings },
    });
  const daily = (start, days, kelvin) =>
    modelFile({ times: hours(start, days, 24), levels: LEVELS, z: null, q: null, t: () => kelvin });
  const [b, ...others] = [await daily("2002-12-01T12:00Z", 62, 210), await daily("2003-02-01T12:00Z", 28, 240)];
  const difference = async (settings) =>
    (await compared(await season(settings), b, { others })).values("dry_temperature_difference")[8];
  expect(await difference('{"equal_months":true}')).toBeCloseTo(0, 3);
  expect(await difference("{}")).toBeCloseTo(220 - (62 * 210 + 28 * 240) / 90, 3);
});

describe("eight years", async () => {
  const years = Array.from({ length: 8 }, (_, year) => String(2002 + year));
  const record = async (trend, name) => {
    const folder = scratch();
    for (const [year, period] of years.entries()) {
      const options = { ...ON_PRESSURES, attributes: { platform: name } };
      await plantedProduct(
        folder,
        period,
        corrected(({ lat }) => 220 + lat / 5 + (trend * (year - 3.5)) / 10),
        options,
      );
    }
    return folder;
  };
  const ours = await record(-0.3, "CHAMP");
  const at = { region: "north-polar", layer: "18-25km" };

  test("a model that is 0.5 K too warm, with 0.2 K a decade too much warming, gives those back", async () => {
    const model = await monthly(
      monthNames(96),
      ({ step, lat }) => 220 + (Math.abs(lat) > 60 ? 15 * Math.sign(lat) : 0) + 0.5 - (0.1 * (step - 47.5)) / 120,
      { lats: [-75, -45, 45, 75] },
    );
    const out = scratch();
    const { stdout } = champclim(["compare", ours, model, "--out", out, "--jobs", "1"]);
    expect(regionRows(out, at).map(({ statistic, subject, value }) => [statistic, subject, value])).toEqual([
      ["difference_trend", "model", expect.closeTo(-0.2, 3)],
      ["difference", "model", expect.closeTo(-0.5, 3)],
      ["trend", "model", expect.closeTo(-0.1, 3)],
      ["trend", "occultations", expect.closeTo(-0.3, 3)],
    ]);
    expect(regionRows(out, { ...at, statistic: "difference" }, "_series").map(({ value }) => value)).toEqual(
      years.map((_, year) => expect.closeTo(-0.5 - 0.02 * (year - 3.5), 3)),
    );
    expect(stdout).toMatch(
      /dry_temperature \(corrected\).*trend of .* minus model \(K\/decade\).*global +-0\.200.* minus model \(K\).*global +-0\.500/s,
    );
  });

  test("three records give the spread of their trends", async () => {
    const { out, result } = await compared(ours, await record(-0.2, "GRACE"), {
      others: [await record(-0.1, "Metop")],
    });
    expect(result.slice(0, 2).map(({ file }) => basename(file))).toEqual(
      ["GRACE", "Metop"].map((name) => `champclim_planted_2002_${name}_difference.nc`),
    );
    expect(
      regionRows(out, { ...at, statistic: "difference_trend" }).map(({ subject, value }) => [subject, value]),
    ).toEqual([
      ["GRACE", expect.closeTo(-0.1, 3)],
      ["Metop", expect.closeTo(-0.2, 3)],
    ]);
    expect(regionRows(out, { ...at, statistic: "structural_uncertainty" })).toMatchObject([
      { value: expect.closeTo(0.1, 3), units: "K/decade" },
    ]);
  });
});

test("a record from trends is compared as its products are, over its gaps", async () => {
  const [products, out, months] = [scratch(), scratch(), monthNames(38)];
  const options = { ...ON_PRESSURES, levels: [5000, 1000], edges: [-90, 90] };
  for (const [step, month] of months.entries())
    if (step !== 5) await plantedProduct(products, month, corrected(220 + step / 10), options);
  await trends({ products, out, jobs: 1 });
  // 0.1 K more each month is 12 K a decade.
  const model = await monthly(months, ({ step }) => 220 + step / 5, { lats: [90, 0, -90] });
  const { result, out: differences } = await compared(join(out, "champclim_planted_record.nc"), model);
  expect(result.map(({ file }) => basename(file))).toEqual(
    months.toSpliced(5, 1).map((month) => `champclim_planted_${month}_difference.nc`),
  );
  const { times, fields, attributes } = await readProduct(result[9].file);
  const { startMs, endMs } = parsePeriod("2002-11");
  expect([times, attributes.champclim_record_version]).toEqual([[{ startMs, endMs }], undefined]);
  expect(fields.get("dry_temperature_difference").values[0]).toBeCloseTo(-1, 3);
  expect(fields.get("dry_temperature_difference_uncertainty").values[0]).toBeCloseTo(0.1, 6);
  const [row] = regionRows(differences, { region: "global", layer: "25-35km", statistic: "difference_trend" });
  expect(row.value).toBeCloseTo(-12, 2);
});
