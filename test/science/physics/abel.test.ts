import { expect, test } from "vitest";
import { bendingFromRefractivity, refractivityFromBending } from "../../../src/science/physics/abel.js";

// For ln n = c·exp(−(x − R)/H) the bending angle is 2·(a/H)·c·exp(R/H)·K0(a/H), with K0 by its asymptotic series.
const [R, H, C] = [6371e3, 7000, 3e-4];
const logIndex = (x) => C * Math.exp(-(x - R) / H);
const angle = (a) => logIndex(a) * Math.sqrt((2 * Math.PI * a) / H) * (1 - H / (8 * a) + (9 / 128) * (H / a) ** 2);
const radii = (step, top) => Array.from({ length: top / step + 1 }, (_, k) => R + 2000 + k * step);
const worst = (found, expected) => Math.max(...expected.map((value, k) => Math.abs(found[k] / value - 1)));

test("the inverse Abel transform of an exponential atmosphere holds within 0.01 % up to 60 km", () => {
  const found = refractivityFromBending(R + 2000, 100, radii(100, 150_000).map(angle));
  const expected = radii(100, 58_000).map((x) => 1e6 * Math.expm1(logIndex(x)));
  expect(worst(found, expected)).toBeLessThan(1e-4);
});

test.each([100, 500, 4000])("the forward transform holds within 0.01 %, from levels %d m apart to 42 km", (step) => {
  const x = radii(step, 40_000);
  const altitude = x.map((value) => value / Math.exp(logIndex(value)) - R);
  const refractivity = x.map((value) => 1e6 * Math.expm1(logIndex(value)));
  const rays = radii(130, 39_000).map((a) => a + 1);
  expect(worst(bendingFromRefractivity(altitude, refractivity, R, rays), rays.map(angle))).toBeLessThan(1e-4);
});

test("no angle is given outside the profile, or under a super-refracting layer", () => {
  const rays = [2000, 3500, 9000].map((height) => R + height);
  const angles = bendingFromRefractivity([0, 900, 1000, 3000, 5000], [310, 300, 260, 210, 165], R, rays);
  expect([...angles].map(Number.isNaN)).toEqual([true, false, true]);
});
