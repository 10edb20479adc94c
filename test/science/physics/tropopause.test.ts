import { expect, test } from "vitest";
import { findTropopause } from "../../../src/science/physics/tropopause.js";
import { range } from "../../support/profiles.js";

/** Straight lines between [km, K] corners, every 100 m. */
function tropopause(corners, latitude, keep = () => true) {
  const altitudeM = range(1000 * corners[0][0], 1000 * corners.at(-1)[0], 100).filter(keep);
  const temperatureK = altitudeM.map((z) => {
    const i = Math.max(
      1,
      corners.findIndex(([km]) => 1000 * km >= z),
    );
    const [[z0, t0], [z1, t1]] = [corners[i - 1], corners[i]];
    return t0 + ((t1 - t0) * (z / 1000 - z0)) / (z1 - z0);
  });
  return Object.values(findTropopause({ altitudeM, temperatureK }, latitude, 2000)).map((value) =>
    Number(value.toFixed(6)),
  );
}

const STANDARD = [
  [0, 288.15],
  [11, 216.65],
  [20, 216.65],
  [32, 228.65],
];
const TROPICS = [
  [0, 300],
  [16, 196],
  [17.5, 194.5],
  [30, 230],
];
const NONE = [Number.NaN, Number.NaN];

test("the US Standard Atmosphere", () => expect(tropopause(STANDARD, 45)).toEqual([11_000, 216.65, 11_000, 216.65]));

test("a cold point above the lapse-rate tropopause", () =>
  expect(tropopause(TROPICS, 0)).toEqual([16_000, 196, 17_500, 194.5]));

test("a stable layer under 2 km deep, and an inversion at the ground, are not the tropopause", () => {
  const corners = [
    [0, 240],
    [2, 255],
    [6, 229],
    [7, 229],
    [9, 215],
    [30, 236],
  ];
  expect(tropopause(corners, 80)).toEqual([9000, 215, 9000, 215]);
});

/** 6.5 K/km up to `km`, and isothermal above. */
const kinkedAt = (km) => [
  [0, 260],
  [km, 260 - 6.5 * km],
  [30, 260 - 6.5 * km],
];

test.each([
  [90, 4],
  [45, 6.2],
  [20, 8],
])("at %d° a tropopause at %d km, below the start of the search, is found", (latitude, km) =>
  expect(tropopause(kinkedAt(km), latitude).slice(0, 2)).toEqual([1000 * km, expect.closeTo(260 - 6.5 * km, 5)]),
);

test("stable air that goes down to the ground, to the end of the profile or into a gap has no tropopause", () => {
  expect(
    tropopause(
      [
        [0, 215],
        [0.5, 230],
        [30, 215],
      ],
      -80,
    ).slice(0, 2),
  ).toEqual(NONE);
  expect(tropopause(kinkedAt(4), 90, (z) => z >= 4500).slice(0, 2)).toEqual(NONE);
  expect(tropopause(kinkedAt(4), 45, (z) => z <= 3000 || z >= 6000).slice(0, 2)).toEqual(NONE);
});

test.each([
  [1.9, 11_000],
  [2.1, 15_000],
])("the WMO's 2 K/km: with %d K/km from 11 to 15 km, it lies at %d m", (lapse, altitudeM) => {
  const corners = [
    [0, 288],
    [11, 217],
    [15, 217 - 4 * lapse],
    [30, 230],
  ];
  expect(tropopause(corners, 45)[0]).toBe(altitudeM);
});

test.each([
  [1.3, 13_000],
  [1.5, 9000],
])("the WMO's 2 km: above an isothermal layer %d km deep at 9 km, it lies at %d m", (km, altitudeM) => {
  // Beyond the layer the air cools by 6.5 K/km: 4.55 K within 2 km of its base for the thin one, 3.25 K for the thick one.
  const top = 230 - 6.5 * (4 - km);
  expect(
    tropopause(
      [
        [0, 288.5],
        [9, 230],
        [9 + km, 230],
        [13, top],
        [30, top],
      ],
      45,
    )[0],
  ).toBe(altitudeM);
});

test("a polar night that cools all the way up has neither", () =>
  expect(
    tropopause(
      [
        [0, 250],
        [30, 175],
      ],
      -80,
    ),
  ).toEqual([...NONE, ...NONE]));

test("a profile that starts above it, ends too soon or has a gap there gives none", () => {
  expect(
    tropopause(
      [
        [0, 250],
        [6, 220],
        [30, 220],
      ],
      90,
      (z) => z >= 6500,
    ),
  ).toEqual([...NONE, ...NONE]);
  expect(tropopause(STANDARD, 45, (z) => z >= 13_000)).toEqual([...NONE, ...NONE]);
  expect(tropopause(STANDARD, 45, (z) => z <= 12_000)).toEqual([...NONE, ...NONE]);
  expect(tropopause(STANDARD, 45, (z) => z <= 10_000 || z >= 13_000)).toEqual([...NONE, ...NONE]);
  expect(tropopause(TROPICS, 0, (z) => z <= 19_000)).toEqual([16_000, 196, ...NONE]);
});
