import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { trends } from "../../../dist/index.js";
import { readProduct } from "../../../src/io/products/read.js";
import { plantedProduct, regionRows } from "../../support/record.js";
import { scratch } from "../../support/scratch.js";

// Ten years. The north warms by 1 K a decade at 10 km, and everything cools by 2 K a decade at 20 km.
const products = scratch();
const WIGGLE = [1, -1, -1, 1, 0, 0, 1, -1, -1, 1];
for (const [year, wiggle] of WIGGLE.entries()) {
  const trend = ({ level, lat }) => (level > 10_000 ? -2 : Number(lat > 0));
  await plantedProduct(products, String(2007 + year), {
    dry_temperature: (cell) => 220 + (trend(cell) * year) / 10,
    dry_temperature_effective_count: 2.5,
    // The residuals give a standard error of √(8 / 8 / 82.5) a year, and the trends are 1.9 and 2 of them.
    ta: ({ lat }) => 220 + wiggle + ((lat > 0 ? 2 : 1.9) * year) / Math.sqrt(82.5),
  });
}

test("regional trends, anomalies from a base period, and figures that go with them", async () => {
  const out = scratch();
  const result = await trends({ products, out, base: "2007/2009", autocorrelation: false, jobs: 1 });
  expect(readFileSync(join(out, "regions.csv"), "utf8")).toMatch(/^quantity,region,layer,statistic,value,uncertainty,/);
  const [row] = regionRows(out, { quantity: "dry_temperature", region: "global", layer: "8-18km" });
  expect(row).toMatchObject({
    statistic: "trend",
    value: expect.closeTo(0.7 * 0.5 + 0.3 * -2, 3),
    units: "K/decade",
    period: "2007/2016",
    simulated: "true",
  });
  expect(
    regionRows(out, { quantity: "dry_temperature", region: "north-mid", layer: "10km" }, "_profiles")[0].value,
  ).toBeCloseTo(1, 3);
  const series = regionRows(out, { quantity: "dry_temperature", region: "tropics", layer: "18-25km" }, "_series");
  expect(series.map(({ period, value }) => [period, value])).toEqual(
    WIGGLE.map((_, year) => [2007 + year, expect.closeTo(-0.2 * (year - 1), 3)]),
  );

  const { fields } = await readProduct(result.file);
  expect(fields.get("dry_temperature_anomaly").values[2]).toBeCloseTo(0.2, 3);
  expect(fields.get("dry_temperature_effective_count").values[0]).toBe(2.5);
  expect(result.quantities.find(({ name }) => name === "ta")).toMatchObject({ fitted: 4, significant: 2 });
  expect(readFileSync(join(out, "regions_planted_dry_temperature_anomaly_series.svg"), "utf8")).toMatch(
    /simulated.*Anomalies are from 2007\/2009/s,
  );

  writeFileSync(join(out, "regions_mine.svg"), "<svg/>");
  await trends({ products, out, layers: ["30-40"], jobs: 1 });
  expect(readdirSync(out).filter((name) => /ta_|mine/.test(name))).toEqual([
    "regions_mine.svg",
    "regions_planted_ta_trend.svg",
  ]);
});

test("a base outside the record, and a stranger's regions.csv, are refused", async () => {
  const out = scratch();
  await expect(trends({ products, out, base: "1981/2000", jobs: 1 })).rejects.toThrow(
    /--base 1981\/2000 does not hold a product; the record runs from 2007-01-01/,
  );
  writeFileSync(join(out, "regions.csv"), "mine");
  await expect(trends({ products, out, jobs: 1 })).rejects.toThrow(/regions.csv: it exists/);
  expect(readdirSync(out)).toEqual(["regions.csv"]);
});
