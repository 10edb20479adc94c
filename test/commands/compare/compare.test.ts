import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, test } from "vitest";
import { compare } from "../../../dist/index.js";
import { readProduct } from "../../../src/io/products/read.js";
import { champclim, inRepository } from "../../support/products.js";
import { plantedProduct } from "../../support/record.js";
import { scratch } from "../../support/scratch.js";

const named = (quantity, fields) =>
  Object.fromEntries(
    Object.entries(fields).map(([ending, value]) => [ending === "mean" ? quantity : `${quantity}_${ending}`, value]),
  );
const product = (fields, options = {}, period = "2003-07", folder = scratch()) =>
  plantedProduct(folder, period, named("dry_temperature", fields), options);

const MEASURED = [
  { mean: 223, stddev: 6, count: 4 },
  { mean: 220, stddev: 16, count: 16 },
];
const CORRECTED = [
  { ...MEASURED[0], corrected: ({ lat }) => (lat < 0 ? 220.5 : 222), standard_error: 0.3 },
  { ...MEASURED[1], corrected: 220, standard_error: 0.4 },
];
const parts = (statistical_uncertainty, sampling_uncertainty, systematic_uncertainty) => ({
  statistical_uncertainty,
  sampling_uncertainty,
  systematic_uncertainty,
  uncertainty: Math.hypot(statistical_uncertainty, sampling_uncertainty, systematic_uncertainty),
});
const WITH_PARTS = [
  { ...CORRECTED[0], ...parts(0.09, 0.12, 0.6) },
  { ...CORRECTED[1], ...parts(0.12, 0.16, 0.8) },
];

async function compared([a, b], options = {}) {
  const warnings = [];
  const [result] = await compare({
    a: await product(a),
    b: await product(b),
    out: scratch(),
    jobs: 1,
    onWarning: (text) => warnings.push(text),
    ...options,
  });
  const { fields } = await readProduct(result.file);
  return { ...result, warnings, first: (ending) => fields.get(`dry_temperature_${ending}`)?.values[0] };
}

test.each([
  ["measured means: the scatter over the root of the count", MEASURED, {}, 3, 5],
  ["corrected means: the standard errors", CORRECTED, {}, 0.5, 0.5],
  [
    "an uncertainty without parts: all of it",
    CORRECTED.map((each, i) => ({ ...each, uncertainty: 0.6 + 0.2 * i })),
    {},
    0.5,
    1,
  ],
  ["parts: not the systematic one", WITH_PARTS, {}, 0.5, 0.25],
  ["the same profiles: nor that of sampling", WITH_PARTS, { sameProfiles: true }, 0.5, 0.15],
  ["measured means when they are asked for", WITH_PARTS, { mean: "measured" }, 3, 5],
  ["measured means when only one is corrected", [WITH_PARTS[0], MEASURED[1]], {}, 3, 5],
])("%s", async (_, pair, options, difference, uncertainty) => {
  const { first, warnings } = await compared(pair, options);
  expect([first("difference"), first("difference_uncertainty"), first("count")]).toEqual([
    difference,
    expect.closeTo(uncertainty, 6),
    4,
  ]);
  expect(warnings).toHaveLength("corrected" in pair[0] && !("corrected" in pair[1]) ? 1 : 0);
});

test("the summary, the uncorrected and systematic fields, and the figure", async () => {
  const { first, quantities, figures } = await compared(
    CORRECTED.map((each, i) => ({ ...each, ...parts(0.3 + 0.1 * i, 0, 0.6 + 0.2 * i) })),
  );
  expect([first("uncorrected_difference"), first("difference_systematic_uncertainty")]).toEqual([
    3,
    expect.closeTo(1, 6),
  ]);
  expect(quantities).toEqual([
    {
      name: "dry_temperature",
      mean: "corrected",
      units: "K",
      cells: 4,
      meanDifference: 1.25,
      rmsDifference: Math.sqrt(2.125),
      rmsUncorrected: 3,
      agreeing: 0.5,
    },
  ]);
  expect(readFileSync(figures[0], "utf8")).toMatch(
    /simulated.*Uncorrected difference of dry temperature.*Uncertainty of the difference.*Dots: not significant/s,
  );
});

test("folders are paired by period, and refractivity is compared in percent", async () => {
  const [a, b, out] = [scratch(), scratch(), scratch()];
  const plant = (folder, period, mean, platform) =>
    plantedProduct(folder, period, named("refractivity", { mean, stddev: 1, count: 2 }), {
      lons: [0, 180],
      attributes: { platform },
    });
  await Promise.all([
    plant(a, "2003-06", 1, "CHAMP"),
    plant(a, "2003-07", 51, "CHAMP"),
    plant(b, "2003-07", 50, "<GRACE>"),
    plant(b, "2003-08", 1, ""),
  ]);
  const { stdout, stderr } = champclim(["compare", a, b, "--out", out, "--jobs", "1"]);
  expect(stdout).toContain("refractivity, measured: mean 2 %, rms 2 %; 100 % of 8 cells agree");
  expect(stderr).toContain("no partner for 2 products");
  const [file, figure] = readdirSync(out).sort();
  expect([file, figure]).toEqual([
    "champclim_planted_2003-07_difference.nc",
    "champclim_planted_2003-07_difference_refractivity.svg",
  ]);
  expect(readFileSync(join(out, figure), "utf8")).toContain("CHAMP minus &lt;GRACE&gt;");
});

test("two periods can be compared, with a warning", async () => {
  const { file, warnings } = await compared(MEASURED, { b: await product(MEASURED[1], {}, "2004-07") });
  expect([basename(file), warnings]).toEqual([
    "champclim_planted_2003-07_2004-07_difference.nc",
    [expect.stringContaining("periods differ")],
  ]);
});

test("what cannot be compared is refused, and a stranger's file is kept", async () => {
  const against = async (b) => compared(MEASURED, { b: await b });
  await expect(against(product(MEASURED[1], { edges: [-90, 5, 90] }))).rejects.toThrow(/bins differ/);
  await expect(against(product({ mean: Number.NaN }))).rejects.toThrow(/no cell has a mean in both/);
  await expect(against(plantedProduct(scratch(), "2003-07", { ta: 1 }))).rejects.toThrow(/no quantity in common/);
  await expect(
    against(inRepository("test/stored/comparison-v1/champclim_planted_2003-07_difference.nc")),
  ).rejects.toThrow(/it is a record or a comparison/);
  await expect(compared(MEASURED, { mean: "corrected" })).rejects.toThrow(/not corrected for sampling/);
  for (const ending of [".nc", "_dry_temperature.svg"]) {
    const out = scratch();
    writeFileSync(join(out, `champclim_planted_2003-07_difference${ending}`), "mine");
    await expect(compared(MEASURED, { out })).rejects.toThrow(/it exists/);
    expect(readdirSync(out).map((name) => readFileSync(join(out, name), "utf8"))).toEqual(["mine"]);
  }
});

test("a comparison of version 1 opens", async () => {
  const { fields } = await readProduct(
    inRepository("test/stored/comparison-v1/champclim_planted_2003-07_difference.nc"),
  );
  expect(
    ["difference", "difference_uncertainty"].map((ending) => fields.get(`dry_temperature_${ending}`).values[0]),
  ).toEqual([3, 5]);
});

test("a record without standard deviations is compared, and says that it has none", async () => {
  const [record, warnings] = [inRepository("test/stored/record-v1/champclim_planted_record.nc"), []];
  const { regions } = await compare({
    a: record,
    b: record,
    out: scratch(),
    jobs: 1,
    onWarning: (text) => warnings.push(text),
  });
  const differences = regions.filter(({ statistic }) => statistic === "difference");
  expect(new Set(differences.map(({ value }) => Math.abs(value)))).toEqual(new Set([0]));
  expect(warnings).toContainEqual(expect.stringContaining("Run trends again"));
});
