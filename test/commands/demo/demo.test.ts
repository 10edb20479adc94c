import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { mean } from "simple-statistics";
import { expect, test } from "vitest";
import { demo, inspect } from "../../../dist/index.js";
import { openProduct } from "../../support/products.js";
import { range } from "../../support/profiles.js";
import { scratch } from "../../support/scratch.js";

const out = scratch();
const result = await demo({ out });
const [report] = result.reports;
const [zonal, binned] = await Promise.all(
  ["zonal-18", "equal-area-18x24"].map((grid) => openProduct(join(out, `champclim_${grid}_JJA2003.zarr`))),
);

const over = (name, levels, lats = range(-85, 85, 10)) =>
  levels.flatMap((level) => lats.map((lat) => zonal.at(name, level, lat)));
const CORE = range(10_000, 30_000, 500);

test("the planted bias and noise come back", () => {
  // Chance gives 0.01 K. Interpolating the reference across 2.5° rows adds up to 0.05 K where the temperature curves.
  expect(Math.abs(mean(over("dry_temperature_bias", CORE)) - 0.5)).toBeLessThan(0.05);
  expect(Math.abs(mean(over("dry_temperature_random_error", CORE)) - 1)).toBeLessThan(0.03);
  // A band has 360 profiles or more, so four standard errors are 0.2 K.
  const inVortex = (level, lat) => lat < -60 && level > 23_000;
  for (const level of CORE) {
    for (const lat of range(-85, 85, 10)) {
      // Over the vortex the air warms by 17 K from 20 to 10 hPa, linearly in log-pressure. `build` interpolates linearly
      // in altitude, which makes the reference up to ΔT²/8T = 0.18 K too cold there.
      const excess = zonal.at("dry_temperature_bias", level, lat) - 0.5;
      expect(excess).toBeGreaterThan(-0.25);
      expect(excess).toBeLessThan(0.25 + (inVortex(level, lat) ? 0.18 : 0));
    }
  }
});

test("the tropical troposphere has a warm sampling error, which nothing plants", () => {
  const moist = mean(over("dry_temperature_sampling_error", range(2000, 5000, 500), [-15, -5, 5, 15]));
  const polar = mean(over("dry_temperature_sampling_error", range(2000, 5000, 500), [-85, -75, 75, 85]));
  expect(moist).toBeGreaterThan(1);
  expect(Math.abs(polar)).toBeLessThan(0.3);
  expect(zonal.at("dry_temperature_count", 3000, 5)).toBeLessThan(zonal.at("dry_temperature_count", 12_000, 5) / 3);
});

test("the sampling is CHAMP's: about 150 a day, some 25 a bin at the equator and over 150 near the poles", () => {
  expect(Math.abs(report.profiles.used / 92 - 150)).toBeLessThan(10);
  const perBin = (lat) => mean(range(-165, 180, 15).map((lon) => binned.at("dry_temperature_count", 20_000, lat, lon)));
  expect(Math.abs(perBin(5) - 25)).toBeLessThan(6);
  expect(Math.min(perBin(85), perBin(-85))).toBeGreaterThan(150);
});

test("the atmosphere has a cold tropical tropopause and a southern vortex", () => {
  const tropics = CORE.map((level) => zonal.at("dry_temperature", level, 5));
  expect(Math.abs(CORE[tropics.indexOf(Math.min(...tropics))] - 16_500)).toBeLessThanOrEqual(1000);
  expect(zonal.at("dry_temperature", 22_000, 85) - zonal.at("dry_temperature", 22_000, -85)).toBeGreaterThan(30);
});

test("inputs, products and report all say that they are simulated", async () => {
  const found = await inspect(
    ["*.nc", "*.zarr", "*/reference", "*/profiles/2003.200"].map((pattern) => join(out, pattern)),
  );
  expect(new Set(found.map(({ kind, simulated }) => `${kind} ${simulated}`))).toEqual(
    new Set(["product true", "reference true", "profiles true"]),
  );
  expect([report.simulated, zonal.attributes.title]).toEqual([true, expect.stringMatching(/simulated/)]);
});

test("it ends with an atlas and a site of both products, which say that they are simulated", () => {
  for (const page of [result.atlas, join(result.site, "index.html")]) {
    expect(readFileSync(page, "utf8")).toMatch(/simulated/i);
  }
  expect(readFileSync(result.atlasPdf, "latin1")).toMatch(/^%PDF/);
  expect(readdirSync(join(result.site, "products"))).toEqual(
    expect.arrayContaining(["champclim_equal-area-18x24_JJA2003.nc", "champclim_zonal-18_JJA2003.nc"]),
  );
});
