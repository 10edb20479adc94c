// What a profile may hold, what is derived for it, and how it comes to the levels. The limits are those of the docs.
import { describe, expect, test } from "vitest";
import { layoutOf } from "../../../src/science/grid/layout.js";
import { withDryQuantities } from "../../../src/science/profiles/dry-quantities.js";
import { findUnmatchableReceivers, groupByOccultation } from "../../../src/science/profiles/identity.js";
import { supplementRow, toLevels } from "../../../src/science/profiles/levelled.js";
import { profileFromMoistState, specificHumidity } from "../../../src/science/profiles/moist-state.js";
import { cleanProfile } from "../../../src/science/profiles/profile.js";
import { expectNear, NONE } from "../../support/near.js";

const NAMES = { id: "a", receiver: "CHAMP", transmitter: "G01", processing: "1", simulated: true };
const SOURCE = { ...NAMES, timeMs: 0, latitudeDeg: 0, longitudeDeg: 0, qualityFlag: 0 };
const clean = (altitudes, columns, more) => cleanProfile({ ...SOURCE, ...more }, altitudes, columns);
const known = (values) => Array.from(values, (value) => !Number.isNaN(value));
const steps = (count, step, from = 0) => Array.from({ length: count }, (_, k) => from + k * step);
/** The lower limit, a value just above it, the upper limit and a value just above that. */
const around = (low, high) => [low, low + 1e-5 * (high - low), high * (1 - 1e-7), high * 1.001];
const INNER_TWO = [false, true, true, false];

describe("possible values", () => {
  test("of the dry quantities", () => {
    const { values, impossibleValues } = clean([1, 2, 3, 4], [around(80, 450), around(0, 600), around(0, 1500)]);
    expect([...values.map(known), impossibleValues]).toEqual([INNER_TWO, INNER_TWO, INNER_TWO, 6]);
    expect(clean([1], [[450], [600], [1500]]).impossibleValues).toBe(0);
  });

  test.each([
    ["temperature_K", 80, 2000],
    ["specific_humidity", -0.001, 0.1],
    ["pressure_hPa", 0, 1200],
    ["dry_density_kg_m3", 0, 3],
    ["geopotential_height_m", -900, 200_000],
    ["refractivity_uncertainty", 0, 500],
    ["dry_temperature_uncertainty_K", 0, 2000],
    ["background_share", -1, 1],
  ])("of %s are above %d and at most %d", (column, low, high) => {
    expect(known(clean([1, 2, 3, 4], [], { extras: { [column]: around(low, high) } }).extras[column])).toEqual(
      INNER_TWO,
    );
  });

  test("of a place", () => {
    const placeOf = ([latitudeDeg, longitudeDeg]) => {
      const profile = clean([1], [], { latitudeDeg, longitudeDeg });
      return [profile.latitudeDeg, profile.longitudeDeg];
    };
    expectNear(
      [
        [-90, 360],
        [-90.1, -360.1],
        [90, 190],
      ].map(placeOf),
      [
        [-90, 0],
        [NONE, NONE],
        [90, -170],
      ],
    );
  });

  test.each([
    [
      [-900, -899, 200_000, 200_001],
      [-899, 200_000],
      [201, 202],
    ],
    [
      [1, 2, 200_001],
      [1, 2],
      [200, 201],
    ],
    [
      [4, 3, 2, 1],
      [1, 2, 3, 4],
      [203, 202, 201, 200],
    ],
    [
      [2, 1, 4, 3],
      [1, 2, 3, 4],
      [201, 200, 203, 202],
    ],
    [
      [3, 1, 1],
      [1, 1, 3],
      [201, 202, 200],
    ],
  ])("of altitude, in order: %j", (given, altitudes, kelvins) => {
    const { altitudeM, values } = clean(given, [steps(given.length, 1, 200)]);
    expect([[...altitudeM], [...values[0]]]).toEqual([altitudes, kelvins]);
  });

  test("of rays", () => {
    const angleRad = [0.5, 0.501, 0, -0.501, -0.5, 0];
    const impactParameterM = [6e6 + 4, 8e6 - 1, 8e6, 6e6 + 1, 6e6 + 2, 6e6];
    const given = { impactParameterM, angleRad, optimisedRad: angleRad, errorRad: [0.5, 0.501, 0, -1e-9, 0, 0] };
    const bendingOf = (more, diagnostics) =>
      clean([1], [], { bending: { ...given, curvatureRadiusM: 6.4e6, undulationM: -150, ...more }, diagnostics })
        .bending;
    const found = bendingOf();
    expectNear(found.impactParameterM, [6e6 + 1, 6e6 + 2, 6e6 + 4, 8e6 - 1]);
    expectNear([...found.angleRad, ...found.optimisedRad], [NONE, -0.5, 0.5, NONE, NONE, -0.5, 0.5, NONE]);
    expectNear([...found.errorRad, found.curvatureRadiusM, found.undulationM], [NONE, 0, 0.5, NONE, 6.4e6, -150]);
    expect(bendingOf({ curvatureRadiusM: 6400, undulationM: -151 })).toMatchObject({
      curvatureRadiusM: NONE,
      undulationM: NONE,
    });
    expect(bendingOf({ angleRad: [9], optimisedRad: undefined })).toBeUndefined();
    expect(known(bendingOf({ angleRad: [9] }).angleRad)).not.toContain(true);
    const noise = (mean, deviation) =>
      bendingOf({}, { high_noise_mean_rad: mean, high_noise_deviation_rad: deviation }).highNoise;
    expect([noise(-1e-6, 2e-6), noise(-0.5, 2e-6), noise(0, 0)]).toEqual([
      { meanRad: -1e-6, deviationRad: 2e-6 },
      undefined,
      undefined,
    ]);
  });
});

describe("derived quantities", () => {
  test.each([0, 1, 2])("follow from N = 77.6 p / T when column %i is absent, and gaps stay", (absent) => {
    const columns = [
      [194, 194],
      [40, 40],
      [100, 100],
    ];
    columns[(absent + 1) % 3][1] = NONE;
    const { values } = withDryQuantities(clean([1, 2], columns.with(absent, undefined)));
    expectNear(
      values.map(([value]) => value),
      [194, 40, 100],
      4,
    );
    expect(values.map(([, value]) => Number.isNaN(value))).toEqual(columns.map((_, q) => q !== (absent + 2) % 3));
  });

  test("are counted if impossible, like those that were read", () => {
    expect(withDryQuantities(clean([1, 2], [undefined, [1, 700], [100, 100]])).impossibleValues).toBe(2);
  });

  test("a vapour pressure of 20 hPa in 1000 is 12.535 g/kg", () => {
    // A mole of air holds 0.02 × 0.622 of vapour and 0.98 of dry air, in units of the latter's molar mass.
    expectNear(specificHumidity(20, 1000), (0.02 * 0.622) / (0.02 * 0.622 + 0.98), 12);
  });

  const state = { temperatureK: [280, 280, 280], humidity: [0.01, 0.01, NONE], pressureHPa: [900, 500, 100] };
  const fromState = (changes, everything = false) =>
    profileFromMoistState(SOURCE, Float64Array.of(1, 2, 3), { ...state, ...changes }, everything);

  test("a moist state is dry above the top of its humidity, and its vapour weighs on what lies below", () => {
    const wetness = 1 + (3.73e5 * 0.01) / (77.6 * 280 * 0.62578);
    const factor = 1.00608 * wetness;
    const pressures = [100 + 200 * (1 + factor) + 400 * factor, 100 + 200 * (1 + factor), 100];
    const refractivities = [900 * wetness, 500 * wetness, 100].map((hPa) => (77.6 * hPa) / 280);
    const kelvins = pressures.map((hPa, k) => (77.6 * hPa) / refractivities[k]);
    expectNear(
      fromState().values.map((column) => [...column]),
      [kelvins, refractivities, pressures],
      3,
    );
    expect(fromState().extras).toBeUndefined();
  });

  test("a moist state keeps what was measured, and counts what is impossible", () => {
    expectNear(fromState({ refractivity: [300, NONE, 30], temperatureK: [NONE, 280, 280] }).values[1], [300, NONE, 30]);
    expect(known(fromState({ refractivity: [NONE, NONE, NONE] }).values[1])).toEqual([true, true, true]);
    const spoilt = (...pressureHPa) => fromState({ pressureHPa, humidity: [0, 0, 0] });
    expect(
      [spoilt(1200, 0.5, 0), spoilt(1199, NONE, 100)].map(({ altitudeM, impossibleValues }) => [
        ...altitudeM,
        impossibleValues,
      ]),
    ).toEqual([
      [2, 2],
      [1, 3, 0],
    ]);
    const dry = fromState({ humidity: [NONE, NONE, NONE], temperatureK: [280, NONE, 260] }, true);
    expectNear([...dry.extras.temperature_K, ...dry.values[0]], [280, 260, NONE, NONE]);
  });
});

describe("a profile on the levels", () => {
  const levels = [10_050, 25_000, 25_050];
  const layout = layoutOf(levels, [
    { quantity: "temperature", axis: "altitude", levels },
    { quantity: "bending_angle", axis: "impact_altitude", levels },
  ]);
  const altitudes = steps(301, 100);
  const [linear, falling] = [(z) => 200 + z / 1000, (z) => Math.exp(-z / 1000) / 4];

  function levelled(qualityFlag) {
    const bending = {
      impactParameterM: altitudes.map((z) => 6.4e6 + 30 + z),
      angleRad: altitudes.map(falling),
      curvatureRadiusM: 6.4e6,
      undulationM: 30,
    };
    const extras = { temperature_K: altitudes.map((z) => linear(z) + 5) };
    const columns = [linear, falling, (z) => 3 * falling(z)].map((of) => altitudes.map(of));
    return toLevels(clean(altitudes, columns, { qualityFlag, bending, extras }), layout);
  }
  const expected = [linear, falling, (z) => 3 * falling(z), (z) => linear(z) + 5, falling].flatMap((of) =>
    levels.map(of),
  );
  const ratios = ({ values }) => values.map((value, i) => value / expected[i]);

  test("is linear or exponential between its samples, with rays placed above the geoid", () => {
    expectNear(ratios(levelled(0)), new Array(15).fill(1), 6);
    expect([levelled(0).gives, toLevels(clean([1], []), layout).gives]).toEqual([7, 0]);
  });

  test("counts up to 25 km with flag 2", () => {
    expectNear(ratios(levelled(12)), new Array(5).fill([1, 1, NONE]).flat(), 6);
  });

  test.each([
    [1, "111111111000000"],
    [2, "000000000111000"],
    [4, "000000000000111"],
  ])("takes from another record only what that gives: %i", (gives, taken) => {
    const row = new Float64Array(15);
    supplementRow(row, new Float64Array(15).fill(1), gives, layout);
    expect(row.join("")).toBe(taken);
  });
});

describe("two records", () => {
  const KM = 1 / 111.19493;

  test.each([
    ["of one receiver and transmitter", {}, { processing: "2" }, 600, 1000],
    ["of two processings, without a transmitter", { transmitter: "" }, { processing: "2", id: "b" }, 180, 300],
    ["of one processing and name, without a transmitter", { transmitter: "" }, {}, 1, 1],
  ])("%s are one occultation within their window", (_, both, second, seconds, km) => {
    const count = (lagMs, apartKm) => {
      const first = { ...SOURCE, ...both, timeMs: 1e12 + 77 };
      return groupByOccultation([
        first,
        { ...first, ...second, timeMs: first.timeMs + lagMs, latitudeDeg: apartKm * KM },
      ]).length;
    };
    for (const sign of [1, -1])
      expect([
        count(sign * 1000 * seconds, 0.999 * km),
        count(sign * (1000 * seconds + 1), 0),
        count(0, 1.001 * km),
      ]).toEqual([1, 2, 2]);
  });

  test("of a receiver cannot be matched if they are of one day and two sources, and one lacks a transmitter", () => {
    const found = (other) =>
      findUnmatchableReceivers([
        { ...SOURCE, timeMs: 1, transmitter: "" },
        { ...SOURCE, ...other },
      ]);
    const others = [{ processing: "2", timeMs: 864e5 - 1 }, { centre: "GFZ" }, { processing: "2", timeMs: 864e5 }, {}];
    expect(others.map(found)).toEqual([["CHAMP"], ["CHAMP"], [], []]);
  });
});
