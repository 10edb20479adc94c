// The constants and closed formulas of the physics, against published figures and hand calculations.
import { describe, expect, test } from "vitest";
import { abelWeights, bendingFromRefractivity, refractivityFromBending } from "../../../src/science/physics/abel.js";
import { ZERO_CELSIUS_K } from "../../../src/science/physics/constants.js";
import * as earth from "../../../src/science/physics/earth.js";
import { undulationM } from "../../../src/science/physics/geoid.js";
import { accelerationMS2, geopotentialHeightFromAltitude, gravityAt } from "../../../src/science/physics/gravity.js";
import { quantitiesNamed } from "../../../src/science/physics/gridded-quantities.js";
import { hydrostaticDryPressureHPa } from "../../../src/science/physics/hydrostatic.js";
import { valueAtLevel } from "../../../src/science/physics/interpolation.js";
import { wrapDegrees } from "../../../src/science/physics/longitude.js";
import { dryAboveM, isPossibleHumidity, isPossibleTemperature } from "../../../src/science/physics/moist-air.js";
import { exponential, logRatio } from "../../../src/science/physics/series.js";
import { standardAltitudeM } from "../../../src/science/physics/standard-pressure.js";
import { findTropopause } from "../../../src/science/physics/tropopause.js";
import { expectNear, NONE } from "../../support/near.js";

const steps = (count, step, from = 0) => Array.from({ length: count }, (_, k) => from + k * step);

describe("the Earth", () => {
  const [a, b] = [6_378_137, 6_356_752.314245];

  test("has WGS-84's radii of curvature", () => {
    // At 45° the prime vertical's is a² / √((a² + b²) / 2), and the meridian's is its cube times b² / a⁴.
    const prime = a ** 2 / Math.sqrt((a ** 2 + b ** 2) / 2);
    const meridian = (prime ** 3 * b ** 2) / a ** 4;
    const { curvatureRadiusM: at } = earth;
    expectNear([at(0, 90), at(0, 180), at(-90, 17)], [a, b ** 2 / a, a ** 2 / b], 3);
    expectNear([at(45, 0), at(45, 270), at(45, 60)], [meridian, prime, 1 / (0.25 / meridian + 0.75 / prime)], 3);
    expectNear(earth.STRETCH, a / b, 11);
    expectNear(earth.MEAN_RADIUS_M, (2 * a + b) / 3, -2);
  });

  test("turns once in a sidereal day, as a satellite does at 42,164 km", () => {
    expectNear((2 * Math.PI) / earth.ROTATION_RAD_S, 86_164.0905, 3);
    expectNear(Math.cbrt(earth.GM_M3_S2 / earth.ROTATION_RAD_S ** 2), 42_164_170, -1);
  });

  test.each(["2000-01-02", "2003-07-01", "2020-01-01"])("has the IAU's sidereal time of 1982 on %s", (date) => {
    const centuries = (Date.parse(date) - Date.parse("2000-01-01T12:00Z")) / 864e5 / 36_525;
    const seconds = (24_110.54841 + 8_640_184.812866 * centuries) % 86_400;
    expectNear(earth.siderealAngleRad(Date.parse(date)), (2 * Math.PI * seconds) / 86_400, 7);
  });

  test("has the free-air gradient: 0.3088 mGal/m at the equator, and 0.3083 at the poles", () => {
    const gradient = (gravity) => 1e5 * (accelerationMS2(gravity, -0.5) - accelerationMS2(gravity, 0.5));
    expectNear([0, 90].map(gravityAt).map(gradient), [0.30877, 0.30834], 5);
  });

  test("has the US Standard Atmosphere's geopotential heights, at its latitude", () => {
    const heights = [10_000, 30_000, 50_000].map((z) => geopotentialHeightFromAltitude(gravityAt(45.5425), z));
    expectNear(heights, [9984, 29_859, 49_610], 0);
  });

  test("has no geoid beyond a pole, and longitudes from −180° up to but not at 180°", () => {
    expectNear([undulationM(90.1, 0), undulationM(-90.1, 0), undulationM(0, NONE)], [NONE, NONE, NONE]);
    expect([-180, 180, 181, -181, 539, -540, 0.1].map(wrapDegrees)).toEqual([-180, -180, -179, 179, 179, -180, 0.1]);
  });
});

test("GPS L1 is 19.029367 cm long, and water's triple point is 0.01 °C", () => {
  expectNear([earth.LIGHT_SPEED_M_S / 1575.42e6, ZERO_CELSIUS_K + 0.01], [0.19029367, 273.16], 8);
});

test.each([
  [1013.25, 0],
  [540.48, 5000],
  [226.3206, 11_019],
  [121.118, 15_000],
  [54.74889, 20_063],
  [11.9703, 30_000],
  [8.680187, 32_162],
  [2.87142, 40_000],
  [1.109063, 47_350],
  [0.79779, 50_000],
  [0.6693887, 51_412],
  [0.21958, 60_000],
  [0.0395642, 71_802],
  [0.0037338, 86_000],
])("the US Standard Atmosphere of 1976 has %d hPa at %d m", (pressureHPa, altitudeM) => {
  // Its gas constant is larger than ours by 1 in 100,000.
  expect(Math.abs(standardAltitudeM(pressureHPa) - altitudeM)).toBeLessThan(1.5);
});

test("air is dry above 15 km at the equator and 10 km at the poles", () => {
  expectNear([0, -45, 60, 90].map(dryAboveM), [15_000, 12_500, 11_250, 10_000]);
});

test("a model's air is possible between 80 and 2000 K, and between −1 and 100 g/kg", () => {
  expect([80, 80.1, 1999, 2000].map(isPossibleTemperature)).toEqual([false, true, true, false]);
  expect([-0.001, -0.00099, 0.0999, 0.1].map(isPossibleHumidity)).toEqual([false, true, true, false]);
});

test("a quantity is named by itself, and the tropopause's four together", () => {
  expect(["pressure", "tropopause", "wind"].map((name) => quantitiesNamed(name).length)).toEqual([1, 4, 0]);
});

test("the series keep their stated accuracy on both sides of where they hand over", () => {
  for (const ratio of [0.48, 0.49, 2.06, 2.07, 2.1, 9])
    expect(Math.abs(logRatio(ratio, 1) / Math.log(ratio) - 1)).toBeLessThan(1e-9);
  for (const x of [-0.1414, 0.1414, 0.1415, 3]) expect(Math.abs(exponential(x) / Math.exp(x) - 1)).toBeLessThan(1e-11);
});

test("interpolation bridges 2 km and no more, and finds the samples beyond missing ones", () => {
  const at = (altitudes, values, z) => valueAtLevel(Float32Array.from(altitudes), Float32Array.from(values), z, false);
  expectNear([at([0, 2000], [1, 5], 500), at([0, 2001], [1, 5], 500)], [2, NONE]);
  expectNear(at([0, 100, 300, 400], [1, NONE, NONE, 5], 200), 3);
  expectNear([at([0, 100], [NONE, 5], 50), at([0, 100], [1, NONE], 50)], [NONE, NONE]);
});

describe("the hydrostatic integral", () => {
  /** The refractivity of air whose weight is `hPaPerM`, at the equator: N = k1·R·w / g. */
  const pressures = (altitudes, hPaPerM) =>
    hydrostaticDryPressureHPa(
      altitudes,
      altitudes.map((z) => (77.6 * 287.05 * hPaPerM(z)) / (9.7803253359 / (1 + (z * 1.006803) / 6_378_137) ** 2)),
      0,
    );
  const weight = (z) => 0.1 * Math.exp(-z / 7000);

  test("is exact for an exponential, across 2 km and past values that are not positive", () => {
    const found = pressures(steps(21, 1000), (z) => (z === 20_000 || z === 2000 ? 0 : weight(z)));
    expectNear(found.subarray(0, 5), [700, 7000 * weight(1000), NONE, 7000 * weight(3000), NONE], 7);
  });

  test("starts 15 km below the top, which it guesses from the highest 10 km", () => {
    // Below those the weight is constant, so the pressure rises linearly.
    const found = pressures(steps(201, 100), (z) => weight(Math.max(z, 10_000)));
    expectNear([found[0], found[49], found[50]], [17_000 * weight(10_000), 12_100 * weight(10_000), NONE], 7);
  });

  test("gives nothing under a top whose density grows upward", () => {
    expectNear(pressures(steps(21, 1000), (z) => weight(-z))[0], NONE);
  });
});

describe("the Abel transform", () => {
  const R = 6371e3;
  /** Levels of ln n against x − R, as the altitudes and refractivities that the transform takes. */
  const anglesOf = (heights, logIndex, rays) =>
    bendingFromRefractivity(
      heights.map((h) => (R + h) / Math.exp(logIndex(h)) - R),
      heights.map((h) => 1e6 * Math.expm1(logIndex(h))),
      R,
      rays.map((h) => R + h),
    );
  /** Of a ray at the foot of an exponential: ln n · √(2πa/H) · (1 − H/8a). */
  const angle = (logIndex, a, scaleM) => logIndex * Math.sqrt((2 * Math.PI * a) / scaleM) * (1 - scaleM / (8 * a));

  test.each([
    [2000, 3000],
    [5000, 5000],
    [30_000, 15_000],
  ])("continues a top whose scale height is %d m with %d m", (givenM, usedM) => {
    const [found] = anglesOf([0, 4000], (h) => 1e-5 * Math.exp((4000 - h) / givenM), [4000 - 1e-6]);
    expect(Math.abs(found / angle(1e-5, R + 4000, usedM) - 1)).toBeLessThan(3e-4);
  });

  test("takes that scale height from the first level that is more than 2 km down", () => {
    // ln n falls by e^0.3 from 2,010 m below the top, and far faster beneath.
    const falls = { 0: 1, 990: 0.3, 1010: 0.2, 3000: 0 };
    const [found] = anglesOf([0, 990, 1010, 3000], (h) => 1e-6 * Math.exp(falls[h]), [3000 - 1e-6]);
    expect(Math.abs(found / angle(1e-6, R + 3000, 6700) - 1)).toBeLessThan(3e-4);
  });

  test("passes over missing levels, and needs two", () => {
    const logIndex = (h) => 3e-4 * Math.exp(-h / 7000);
    const withGap = (h) => (h === 3000 ? NONE : logIndex(h));
    const [found] = anglesOf([0, 3000, 6000], withGap, [1]);
    expect(Math.abs(found / angle(logIndex(1), R, 7000) - 1)).toBeLessThan(5e-5);
    expectNear(bendingFromRefractivity([0, 1000], [1e6 / 2 ** 12, 0], 2 ** 22, [2 ** 22 + 2 ** 10]), [NONE]);
  });

  test("weighs each ray by the integral of its hat function over √u", () => {
    // Those are 4/3, (4/3)(2^1.5 − 2) and (4/3)(3^1.5 − 2·2^1.5 + 1), times 10⁶ √(step / 2R) / π.
    const hats = [4 / 3, 1.1045695, 0.7190642];
    const expected = hats.map((hat) => (1e6 * hat * Math.sqrt(100 / (2 * R))) / Math.PI);
    expectNear(abelWeights(R, 100, 3), expected, 3);
    const ofTopRay = refractivityFromBending(R, 100, [0, 0, 1e-6]).map((value) => 1e6 * value);
    expectNear(ofTopRay, expected.toReversed(), 1);
  });
});

describe("the tropopause", () => {
  /** Takes [metres, K] levels, and gives the altitudes of the lapse-rate tropopause and the cold point. */
  function altitudesOf(levels, latitudeDeg = 90, maxGapM = Number.POSITIVE_INFINITY) {
    const column = { altitudeM: levels.map(([z]) => z), temperatureK: levels.map(([, kelvin]) => kelvin) };
    const found = findTropopause(column, latitudeDeg, maxGapM);
    return [found.lapse_rate_tropopause_altitude, found.cold_point_altitude];
  }
  /** A sharp minimum, with one level on each side. */
  const minimumAt = (z) => [
    [0, 400],
    [z, 200],
    [30_000, 230],
  ];
  const flat = (from, to, kelvin = 220) => steps((to - from) / 1000 + 1, 1000, from).map((z) => [z, kelvin]);

  test.each([
    [0, 10_000],
    [30, 8750],
    [-45, 7500],
    [90, 5000],
  ])("is sought at %d° from %d m to 22 km", (latitudeDeg, floorM) => {
    const coldPoints = [floorM - 1, floorM + 1, 21_999, 22_001].map((z) => altitudesOf(minimumAt(z), latitudeDeg)[1]);
    expect(coldPoints).toEqual([NONE, floorM + 1, 21_999, NONE]);
    expect([21_999, 22_001].map((z) => altitudesOf(minimumAt(z), latitudeDeg)[0])).toEqual([21_999, NONE]);
  });

  test.each([
    [4, 9000],
    [4.01, 14_000],
  ])("with %d K lost in the 2 km above 9 km lies at %d m", (kelvin, altitudeM) => {
    // The levels at 10 and 14 km give the temperature at 11 km.
    const [lower, upper] = [flat(9000, 10_000), flat(14_000, 17_000, 220 - 4 * kelvin)];
    expect(altitudesOf([[0, 280], ...lower, ...upper])[0]).toBe(altitudeM);
  });

  test("needs 2 km of profile above it, and the cold point needs 22 km", () => {
    const endingAt = (z) => altitudesOf([...minimumAt(9000).slice(0, 2), [z, 201]]);
    expect([10_999, 11_000, 21_999, 22_000].map(endingAt)).toEqual([
      [NONE, NONE],
      [9000, NONE],
      [9000, NONE],
      [9000, 9000],
    ]);
  });

  test.each([
    ["1 km at 2.01 K/km", [[3000, 222.01]], 4000],
    ["less than 1 km", [[3001, 230]], NONE],
    [
      "2 km that cool by 4.01 K",
      [
        [0, 200],
        [2000, 224.01],
        [3000, 223],
      ],
      4000,
    ],
    [
      "2 km that cool by 4 K, above cold air",
      [
        [2000, 224],
        [3000, 225],
      ],
      NONE,
    ],
  ])("below the start of the search, above %s", (_, beneath, altitudeM) => {
    expect(altitudesOf([...beneath, ...flat(4000, 9000)])[0]).toBe(altitudeM);
  });

  test("below the start of the search needs air beneath that cools by more than 2 K/km", () => {
    // The level at 3 km is not stable, and the next is at the ground, 4 km below.
    const above = (groundK) => altitudesOf([[0, groundK], [3000, 225], ...flat(4000, 9000)])[0];
    expect([228, 228.01].map(above)).toEqual([NONE, 4000]);
  });

  test.each([
    [2000, 2000],
    [1999, NONE],
  ])("is followed down across an unstable level by 2 km at most: to %d m", (z, altitudeM) => {
    // The warm level at 3.5 km is not stable. Without it the air is isothermal from z up, so 4 km has no troposphere beneath.
    const levels = [[0, 250], [z, 220], [3500, 230], ...flat(4000, 9000)];
    expect(altitudesOf(levels)[0]).toBe(altitudeM);
  });

  test("has no cold point in air that is as cold below the start of the search", () => {
    expect(altitudesOf([[0, 250], ...flat(4000, 23_000)])).toEqual([4000, NONE]);
  });

  test("bridges a gap of 2 km, up to 2 km above it, and the cold point one up to 22 km", () => {
    const withGap = (from, gapM) => {
      const levels = steps(26, 1000).map((z) => [z > from ? z + gapM - 1000 : z, 200 + Math.abs(z - 9000) / 100]);
      return altitudesOf(levels, 90, 2000);
    };
    expect([withGap(10_000, 2000), withGap(10_000, 2001), withGap(11_000, 2001), withGap(22_000, 2001)]).toEqual([
      [9000, 9000],
      [NONE, NONE],
      [9000, NONE],
      [9000, 9000],
    ]);
    expect([withGap(2000, 2001), withGap(3000, 2001)]).toEqual([
      [10_001, 10_001],
      [NONE, NONE],
    ]);
    const from = (z) => altitudesOf([[z, 230], [8000, 215], ...flat(9000, 23_000, 200)], 90, 2000)[0];
    expect([7000, 7001].map(from)).toEqual([9000, NONE]);
  });
});
