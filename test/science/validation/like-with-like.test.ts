import { expect, test } from "vitest";
import { comparedValues, REPORTED_LEVELS_M, soundingMember } from "../../../src/science/validation/compared.js";
import { gaussian } from "../../../src/science/validation/smoothing.js";
import { levelsOf } from "../../../src/science/validation/sounding-levels.js";
import { bandOf, Differences } from "../../../src/science/validation/statistics.js";
import { range } from "../../support/profiles.js";

const LEVELS = REPORTED_LEVELS_M.length;
const SCALE_M = (287.05 * 240) / 9.80665;

/** An ascent through air of 240 K. `kelvin`, `q` and `height` are functions of geopotential height. */
function ascent({
  heights = range(0, 35_000, 100),
  kelvin = () => 240,
  q = undefined,
  height = (z) => z,
  ...rest
} = {}) {
  const pressure = (z) => 1000 * Math.exp(-z / SCALE_M);
  return {
    ...{ id: "a", timeMs: 0, latitudeDeg: 45, longitudeDeg: 0, resolutionM: 10, retrieved: false },
    temperatureK: Float64Array.from(heights, kelvin),
    pressureHPa: Float64Array.from(heights, pressure),
    geopotentialHeightM: Float64Array.from(heights, height),
    vapourPressureHPa: q && Float64Array.from(heights, (z) => (q(z) * pressure(z)) / (0.622 + 0.378 * q(z))),
    ...rest,
  };
}

function levelled(sounding, smoothing = undefined) {
  const { values } = soundingMember(sounding, smoothing);
  const [dry, refractivity, physical] = [0, 1, 2].map((q) => (km) => values[q * LEVELS + 2 * km]);
  return { dry, refractivity, physical };
}

test("30 km at 45° N is read at a geopotential height of 29.86 km", () => {
  expect(-SCALE_M * Math.log((levelled(ascent()).refractivity(30) * 240) / 77_600)).toBeCloseTo(29_858, -1);
});

test("levels that report only pressure get hypsometric heights, also beyond the reported ones", () => {
  const full = levelsOf(ascent()).levels;
  const filled = levelsOf(ascent({ height: (z) => (z === 5000 || z === 20_000 ? z : NaN) })).levels;
  expect(filled.map(({ heightM }) => heightM)).toEqual(full.map(({ heightM }) => expect.closeTo(heightM, 3)));
});

test("dry temperature follows from humidity as it does analytically", () => {
  // With q = q0 (p / p0)³ and c = 7728 K / T, dry temperature is T (1 + (c + 0.608) q / 4) / (1 + c q) to first order.
  const q = (z) => 2e-4 * Math.exp((-3 * z) / SCALE_M);
  const c = 3.73e5 / 77.6 / 0.622 / 240;
  for (const step of [100, 1500]) {
    const { dry, physical } = levelled(ascent({ q, heights: range(0, 30_000, step) }));
    expect(dry(1)).toBeCloseTo((240 * (1 + ((c + 0.608) * q(1000)) / 4)) / (1 + c * q(1000)), 1);
    expect([dry(1) < 239.4, physical(1)]).toEqual([true, 240]);
  }
});

test("without humidity, moist air is masked, and higher up in the tropics", () => {
  const lowest = (latitudeDeg) => range(0, 20, 0.5).find((km) => levelled(ascent({ latitudeDeg })).dry(km) === 240);
  expect(lowest(0)).toBe(15.5);
  expect(lowest(90)).toBe(10.5);
  expect([levelled(ascent()).refractivity(5), levelled(ascent()).physical(5)]).toEqual([NaN, 240]);
});

test("a sonde's humidity in the stratosphere is not believed", () => {
  expect(levelled(ascent({ q: () => 5e-4 })).dry(30)).toBe(240);
});

test("a mask is not bridged, and unmeasured moist air spoils dry temperature but not refractivity below it", () => {
  const high = levelled(ascent({ q: (z) => (z <= 11_200 ? 1e-5 : NaN) }));
  expect([11, 12, 13].map((km) => Number.isNaN(high.dry(km)))).toEqual([false, true, false]);
  for (const low of [
    ascent({ q: (z) => (z <= 3000 ? 2e-3 : NaN) }),
    ascent({ q: () => 2e-3, heights: range(0, 3000, 100) }),
  ]) {
    expect([levelled(low).dry(2), levelled(low).refractivity(2) > 0]).toEqual([NaN, true]);
  }
});

test("a retrieval's levels are joined across 3 km, but not across a missing one, and a sonde's are not", () => {
  const sparse = { heights: range(15_000, 33_000, 3000), kelvin: (z) => (z === 27_000 ? NaN : 240) };
  const { dry } = levelled(ascent({ ...sparse, retrieved: true }));
  expect([dry(20), dry(26), levelled(ascent(sparse)).dry(20)]).toEqual([240, NaN, NaN]);
});

test("a sonde's significant levels are joined as far up as it reports them", () => {
  const { dry } = levelled(ascent({ heights: range(15_000, 33_000, 3000), significantToHPa: 30 }));
  expect([dry(20), dry(26)]).toEqual([240, NaN]);
});

test("smoothing damps a wave as a Gaussian does, keeps an exponential, and never fills a gap", () => {
  const damping = (widthM, wavelengthM) => Math.exp(-((Math.PI * widthM) ** 2) / (4 * Math.LN2 * wavelengthM ** 2));
  // Cutting the Gaussian off at one width leaves out 2 % of its weight.
  expect(
    Math.abs(gaussian(3000, 500)((z) => Math.cos((2 * Math.PI * z) / 6000), 0, false) - damping(3000, 6000)),
  ).toBeLessThan(0.025);
  const wave = levelled(ascent({ kelvin: (z) => 240 + Math.cos((2 * Math.PI * z) / 2000) }), {});
  const swing = Math.hypot(wave.dry(20) - 240, wave.dry(20.5) - 240);
  expect(Math.abs(swing - damping(1000, 2000))).toBeLessThan(0.025);

  const columns = [(z) => (z === 20_000 ? NaN : 220), (z) => 300 * Math.exp(-z / 7000), () => NaN];
  const smooth = comparedValues(
    { values: Float64Array.from(columns.flatMap((of) => REPORTED_LEVELS_M.map(of))) },
    2000,
  );
  expect([smooth[0], smooth[36], smooth[44]]).toEqual([NaN, NaN, NaN]);
  expect(smooth[35]).toBeCloseTo(220, 9);
  expect(smooth[LEVELS + 28]).toBeCloseTo(300 * Math.exp(-2), 9);
});

test("percentages are of the mean reference, not a mean of percentages, and bands hold their southern edges", () => {
  const differences = new Differences(1);
  differences.add(0, Float64Array.of(221, 110, NaN), Float64Array.of(220, 100, NaN));
  differences.add(70, Float64Array.of(223, 300, NaN), Float64Array.of(220, 300, NaN));
  differences.add(70, Float64Array.of(225, NaN, NaN), Float64Array.of(220, 900, NaN));
  const of = (quantity, band) => differences.profiles(1).find((one) => one.quantity === quantity && one.band === band);
  expect(of("dry_temperature", "global")).toMatchObject({ count: [3], bias: [3], stddev: [2] });
  expect(of("refractivity", "global")).toMatchObject({ count: [2], bias: [2.5] });
  expect(of("dry_temperature", "low")).toMatchObject({ bias: [1], stddev: [NaN] });
  expect([-61, -60, -30, 29.9, 30, 60].map(bandOf)).toEqual(["high", "mid", "low", "low", "mid", "high"]);
});
