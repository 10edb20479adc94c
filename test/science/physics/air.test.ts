import fc from "fast-check";
import { expect, test } from "vitest";
import { altitudeFromGeopotentialHeight, gravityAt } from "../../../src/science/physics/gravity.js";
import { hydrostaticDryPressureHPa } from "../../../src/science/physics/hydrostatic.js";
import { valueAtLevel } from "../../../src/science/physics/interpolation.js";
import { MoistColumn } from "../../../src/science/physics/moist-air.js";
import { exponential, logRatio } from "../../../src/science/physics/series.js";
import { range } from "../../support/profiles.js";

test("normal gravity has the published WGS-84 values", () => {
  expect(gravityAt(0).surfaceMS2).toBeCloseTo(9.7803253359, 9);
  expect(gravityAt(-90).surfaceMS2).toBeCloseTo(9.8321849378, 8);
});

test("30 km is the US Standard Atmosphere's 29,859 geopotential metres, at its latitude", () => {
  expect(Math.abs(altitudeFromGeopotentialHeight(gravityAt(45.5425), 29_859) - 30_000)).toBeLessThan(0.5);
});

test("uniformly moist air has its dry quantities in closed form", () => {
  const [t, q] = [280, 0.01];
  const column = new MoistColumn(3);
  column.pressureHPa.set([100, 400, 1000]);
  column.temperatureK.fill(t);
  column.humidity.fill(q);
  column.deriveDry(3);
  const vapourHPa = (q * 1000) / (0.622 + 0.378 * q);
  const refractivity = (77.6 * 1000) / t + (3.73e5 * vapourHPa) / t ** 2;
  const dryPressure = 100 + 900 * (1 + 0.608 * q) * (refractivity / ((77.6 * 1000) / t));
  expect(column.refractivity[2]).toBeCloseTo(refractivity, 9);
  expect(column.dryPressureHPa[2]).toBeCloseTo(dryPressure, 9);
  expect(column.dryTemperatureK[2]).toBeCloseTo((77.6 * dryPressure) / refractivity, 9);
});

test("refractivity alone gives an isothermal atmosphere back, except within 15 km of a top", () => {
  // At the equator the geopotential is g·R·h / (R + h).
  const geopotential = (h) => (9.7803253359 * 6_335_040 * h) / (6_335_040 + h);
  const refractivityAt = (h) => ((77.6 * 1000) / 240) * Math.exp(-geopotential(h) / (287.05 * 240));
  const kelvinOn = (altitudes) => {
    const pressure = hydrostaticDryPressureHPa(altitudes, altitudes.map(refractivityAt), 0);
    return (h) => (77.6 * pressure[altitudes.indexOf(h)]) / refractivityAt(h);
  };
  const whole = kelvinOn(range(0, 60_000, 500));
  // The guess at the top neglects the fall of gravity, 0.2 %, and a ninth of that is left 15 km lower.
  expect(Math.abs(whole(44_500) - 240)).toBeLessThan(0.15);
  expect(whole(10_000)).toBeCloseTo(240, 2);
  expect(whole(45_000)).toBeNaN();
  const broken = kelvinOn([...range(0, 25_000, 500), ...range(28_000, 60_000, 500)]);
  expect(broken(12_000)).toBeNaN();
  expect(Math.abs(broken(5000) - 240)).toBeLessThan(0.15);
});

test("interpolation is linear or logarithmic, and neither extrapolates nor bridges over 2 km", () => {
  const altitudes = Float32Array.of(10_000, 11_000, 12_000, 14_500);
  const values = Float32Array.of(100, Number.NaN, 25, 10);
  const at = (level, logarithmic = false) => valueAtLevel(altitudes, values, level, logarithmic);
  expect(at(11_000)).toBe(62.5);
  expect(at(11_000, true)).toBeCloseTo(50, 9);
  expect([at(10_000), at(12_000), at(14_500)]).toEqual([100, 25, 10]);
  expect([at(9999), at(13_000), at(14_501)]).toEqual([Number.NaN, Number.NaN, Number.NaN]);
});

test("the fast series are as exact as they claim", () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 2000 }), (n) => {
      const x = (n - 1000.5) / 1000;
      expect(Math.abs(logRatio(300 * Math.exp(x), 300) / x - 1)).toBeLessThan(1e-9);
      expect(Math.abs(exponential(x / 4) / Math.exp(x / 4) - 1)).toBeLessThan(1e-11);
    }),
    { seed: 1, numRuns: 4000 },
  );
});
