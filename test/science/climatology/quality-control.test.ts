import { expect, test } from "vitest";
import { externalControl } from "../../../src/science/climatology/quality-control.js";
import { range } from "../../support/profiles.js";

const levels = range(0, 40_000, 500);
const flagOf = externalControl(levels);
const profile = (kelvin = () => 240, refractivity = () => 100) =>
  Float64Array.from([...levels.map(kelvin), ...levels.map(refractivity), ...levels.map(() => 1)]);
const spike = (usual, at, value) => (level) => (level === at ? value : usual);

test.each([
  ["agreement", profile(), 0],
  ["exactly 20 K", profile(spike(240, 8000, 260)), 0],
  ["over 20 K at 8 km", profile(spike(240, 8000, 260.1)), 10],
  ["over 20 K too cold at 25 km", profile(spike(240, 25_000, 219)), 10],
  ["over 20 K outside 8 to 25 km", profile((z) => (z < 8000 || z > 25_000 ? 300 : 240)), 0],
  ["9.9 % of the reference", profile(undefined, spike(100, 20_000, 90.1)), 0],
  ["over 10 % at 5 km", profile(undefined, spike(100, 5000, 110.5)), 20],
  ["over 10 % at 35 km", profile(undefined, spike(100, 35_000, 89)), 20],
  ["over 10 % outside 5 to 35 km", profile(undefined, (z) => (z < 5000 || z > 35_000 ? 200 : 100)), 0],
  ["both", profile(spike(240, 9000, 270), spike(100, 30_000, 120)), 30],
  ["no temperature below 26 km", profile((z) => (z < 26_000 ? Number.NaN : 240)), 50],
  ["no refractivity at all", profile(undefined, () => Number.NaN), 0],
  ["no refractivity, and over 20 K", profile(spike(240, 9000, 270), () => Number.NaN), 10],
  ["nothing below 36 km", profile(...[240, 100].map((value) => (z) => (z < 36_000 ? Number.NaN : value))), 50],
])("%s", (_, measured, flag) => {
  expect(flagOf(measured, profile())).toBe(flag);
});

test("no reference is flag 40", () => {
  expect(flagOf(profile(), profile().fill(Number.NaN))).toBe(40);
});

test.each([
  ["moist air", profile(spike(240, 8000, 215), spike(100, 5000, 120)), 0],
  ["the sign that vapour cannot give", profile(spike(240, 8000, 265), spike(100, 5000, 85)), 30],
  ["dry air above it", profile(spike(240, 16_000, 215), spike(100, 16_000, 115)), 30],
])("a reference without humidity, and %s", (_, measured, flag) => {
  expect(externalControl(levels, { hasHumidity: false, hasWeather: true })(measured, profile(), 0)).toBe(flag);
});

test.each([
  ["a sudden warming", 75, profile(spike(240, 25_000, 285), spike(100, 35_000, 160)), 0],
  ["more than any weather", -75, profile(spike(240, 25_000, 291), spike(100, 12_000, 126)), 30],
  ["the quiet tropical stratosphere", 10, profile(spike(240, 20_000, 261), spike(100, 20_000, 111)), 30],
  ["a moist day in the tropics", 10, profile(undefined, spike(100, 5000, 115)), 0],
])("a monthly mean, and %s", (_, latitudeDeg, measured, flag) => {
  expect(externalControl(levels, { hasHumidity: true, hasWeather: false })(measured, profile(), latitudeDeg)).toBe(
    flag,
  );
});
