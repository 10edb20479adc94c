// Other instruments' soundings made like occultations, and a model's marked cells, on numbers that can be worked by hand.
import { describe, expect, test } from "vitest";
import {
  occultationMember,
  sidesOf,
  soundingMember,
  workingLevelsM,
} from "../../../src/science/validation/compared.js";
import { featuresOf, sectionOf } from "../../../src/science/validation/evaluation.js";
import { evaluationNotes, featureRow, shareRow } from "../../../src/science/validation/evaluation-summary.js";
import { comparableAir } from "../../../src/science/validation/like-with-like.js";
import { PlaceIndex } from "../../../src/science/validation/place-index.js";
import { gaussian, kernelWidthM } from "../../../src/science/validation/smoothing.js";
import { middlePlace, saturationPressureHPa } from "../../../src/science/validation/sounding.js";
import { levelsOf } from "../../../src/science/validation/sounding-levels.js";
import { bandOf, Differences } from "../../../src/science/validation/statistics.js";
import { coreRows } from "../../../src/science/validation/summary.js";
import { expectNear, NONE } from "../../support/near.js";

const steps = (count, step, from = 0) => Array.from({ length: count }, (_, k) => from + k * step);
const pressureAt = (z) => 1013.25 * Math.exp(-z / 7000);
const vapourOf = (kgPerKg, hPa) => (kgPerKg * hPa) / (0.622 + 0.378 * kgPerKg);
const PLACE = { id: "a", timeMs: 0, latitudeDeg: 90, longitudeDeg: 0 };

/** At the pole, where air is dry from 10 km up. */
const soundingOf = (altitudeM, { kelvin = () => 250, humidity = () => NONE, ...more } = {}) => ({
  ...PLACE,
  resolutionM: 1000,
  altitudeM,
  temperatureK: altitudeM.map(kelvin),
  pressureHPa: altitudeM.map(pressureAt),
  vapourPressureHPa: altitudeM.map((z) => vapourOf(humidity(z), pressureAt(z))),
  ...more,
});

test("water's vapour pressure is that of the steam tables, within 0.03 %", () => {
  const ratios = [
    [273.16, 6.11657],
    [293.15, 23.392],
    [323.15, 123.51],
    [373.124, 1013.25],
  ].map(([kelvin, hPa]) => saturationPressureHPa(kelvin) / hPa);
  for (const ratio of ratios) expect(Math.abs(ratio - 1)).toBeLessThan(3e-4);
});

test("an ascent is placed at the middle of its located samples", () => {
  expect(middlePlace([1, 2, 3, 4, NONE], [NONE, 20, 30, 40, 50], [0, 179, -179, -178, 0])).toEqual({
    timeMs: 3,
    latitudeDeg: 30,
    longitudeDeg: -179,
  });
  expect(middlePlace([1], [1], [NONE]).timeMs).toBeNaN();
});

describe("a sounding's levels", () => {
  test.each([
    ["temperatureK", "temperatureK", [80, 80.1, 449, 450]],
    ["pressureHPa", "pressureHPa", [0, 0.5, 1199, 1200]],
    ["altitudeM", "heightM", [-900, -899, 100_000, 1e6]],
  ])("lose an impossible %s", (given, kept, values) => {
    const { levels, impossibleValues } = levelsOf(soundingOf([1, 2, 3, 4], { [given]: values }));
    expect([...levels.map((level) => level[kept]).filter(Number.isFinite), impossibleValues]).toEqual([
      values[1],
      values[2],
      2,
    ]);
  });

  test("without any height lie at 7 km × ln(1013.25 hPa / p)", () => {
    const { levels, onPressure } = levelsOf({ ...soundingOf([9000, 2000]), altitudeM: [NONE, NONE] });
    expectNear([...levels.map(({ heightM }) => heightM), Number(onPressure)], [2000, 9000, 1]);
  });

  test("end at 100 km, and are in order without repeats", () => {
    const { levels, impossibleValues } = levelsOf(soundingOf([100_001, 5, 999_999, 3, 5], { pressureHPa: undefined }));
    expect([...levels.map(({ heightM }) => heightM), impossibleValues]).toEqual([3, 5, 0]);
  });

  test("without a height get one from virtual temperature, and share the misfit between two that have", () => {
    // Each layer is e times less in pressure, and R·Tv/g0 thick. The reported top is 90 m higher than they add up to.
    const kelvins = [300, 280, 260, 220, 200];
    const thickness = [290, 270, 240, 210].map((kelvin) => (287.05 * kelvin * 1.00608) / 9.80665);
    const pressureHPa = kelvins.map((_, k) => 1000 * Math.exp(-k));
    const second = 8000 + thickness[1] + (90 * 270) / 510;
    const third = 8090 + thickness[1] + thickness[2];
    const { levels } = levelsOf({
      latitudeDeg: 0,
      temperatureK: kelvins.toReversed(),
      pressureHPa: pressureHPa.toReversed(),
      vapourPressureHPa: pressureHPa.toReversed().map((hPa) => vapourOf(0.01, hPa)),
      geopotentialHeightM: [NONE, third, NONE, 8000, NONE],
    });
    const R = 6_378_137 / 1.006803;
    const altitudes = [8000 - thickness[0], 8000, second, third, third + thickness[3]].map(
      (Z) => (R * Z) / ((R * 9.7803253359) / 9.80665 - Z),
    );
    expectNear(
      levels.map(({ heightM }) => heightM),
      altitudes,
      6,
    );
  });
});

describe("comparable air", () => {
  const valueAt = (air, column, z) => air[column][air.heightM.indexOf(z)];

  test("is filled in every 250 m where it is moist, across 2 km at most", () => {
    const air = comparableAir(
      soundingOf([0, 2000, 4001, 4300], { kelvin: (z) => 280 - z / 100, humidity: (z) => 0.008 / 2 ** (z / 1000) }),
    );
    expectNear(air.heightM, [...steps(9, 250), 4001, 4150.5, 4300]);
    const refractivity = (77.6 * pressureAt(1000)) / 270 + (3.73e5 * vapourOf(0.004, pressureAt(1000))) / 270 ** 2;
    expectNear([valueAt(air, "temperatureK", 1000), valueAt(air, "refractivity", 1000)], [270, refractivity], 3);
  });

  test("joins a retrieval's neighbours across 6.5 km, in steps of 1.8 km at most, and ends below 60 km", () => {
    const heightsOf = (...altitudes) => comparableAir(soundingOf(altitudes, { retrieved: true })).heightM;
    expectNear(heightsOf(26_500, 20_000), steps(5, 1625, 20_000));
    expectNear(heightsOf(20_000, 26_501, 59_999, 60_000), [20_000, 26_501, 59_999]);
    expect([3599, 3601].map((gapM) => heightsOf(20_000, 20_000 + gapM).length)).toEqual([3, 4]);
  });

  test("bridges humidity across 2 km and pressure across 6.5 km, in their logarithms", () => {
    const humidity = (gapM) => (z) => (z === 1000 ? NONE : 0.008 / 2 ** (z / gapM));
    const refractivityAt1km = (gapM) =>
      valueAt(comparableAir(soundingOf([0, 1000, gapM], { humidity: humidity(gapM) })), "refractivity", 1000);
    const expected =
      (77.6 * pressureAt(1000)) / 250 + (3.73e5 * vapourOf(0.008 / Math.SQRT2, pressureAt(1000))) / 250 ** 2;
    expectNear([2000, 2001].map(refractivityAt1km), [expected, NONE], 3);
    const withoutPressure = (top) =>
      comparableAir(soundingOf([12_000, 15_000, top], { pressureHPa: [pressureAt(12_000), NONE, pressureAt(top)] }))
        .refractivity[1];
    expectNear([18_500, 18_501].map(withoutPressure), [(77.6 * pressureAt(15_000)) / 250, NONE], 4);
  });

  /** Whether dry temperature is known at the ground, under a humidity that is measured up to `humidToM`. */
  function isKnownBelow(kgPerKg, humidToM, topM = 12_000) {
    const altitudes = [...new Set([...steps(Math.floor(humidToM / 1000), 1000), humidToM, topM])];
    const air = comparableAir(soundingOf(altitudes, { humidity: (z) => (z <= humidToM ? kgPerKg : NONE) }));
    expect(air.humid).toBe(!Number.isNaN(air.dryTemperatureK[0]));
    return air.humid;
  }

  test("has no dry temperature under 2 km of unmeasured air above 3 g/kg, or 4 km above 0.3 g/kg", () => {
    expect([isKnownBelow(0.00301, 8000), isKnownBelow(0.00301, 7999), isKnownBelow(0.00299, 7999)]).toEqual([
      true,
      false,
      true,
    ]);
    expect([isKnownBelow(0.000301, 6000), isKnownBelow(0.000301, 5999), isKnownBelow(0.000299, 5999)]).toEqual([
      true,
      false,
      true,
    ]);
  });

  test("has none under a top that is moister than 0.1 g/kg, where unmeasured vapour thins e times in 1.5 km", () => {
    expect([0.99e-4, 1.01e-4].map((kgPerKg) => isKnownBelow(kgPerKg, 9000, 9000))).toEqual([true, false]);
    expect([0.99e-4, 1.01e-4].map((kgPerKg) => isKnownBelow(Math.E * kgPerKg, 6500, 8000))).toEqual([true, false]);
  });

  test("without humidity below 10 km starts there, or higher by the margin", () => {
    const lowest = (marginM, humidity) => {
      const air = comparableAir(soundingOf(steps(5, 250, 9750), { humidity }), marginM);
      return [air.dryTemperatureK, air.refractivity].map((values) => air.heightM[values.findIndex(Number.isFinite)]);
    };
    expect([lowest(0), lowest(500), lowest(500, (z) => (z < 10_000 ? NONE : 0))].flat()).toEqual([
      10_000, 10_000, 10_500, 10_500, 10_500, 10_500,
    ]);
    expect(lowest(500, (z) => (z < 10_000 ? 0 : NONE))).toEqual([9750, 9750]);
  });
});

test("a Gaussian has half its height at half its width, and widths add in squares", () => {
  // Two steps to each side have the weights 1/16, 1/2, 1, 1/2 and 1/16.
  const spike = (z) => (z === 500 ? 17 : 0);
  expectNear(
    [0, 500, 1500, 2000].map((z) => gaussian(1000, 500)(spike, z, false)),
    [4, 8, 0.5, 0],
  );
  expect([kernelWidthM(3000, 5000), kernelWidthM(5000, 3000)]).toEqual([4000, 0]);
});

describe("the sides of a pair", () => {
  const altitudes = steps(221, 250);
  const [DRY, REFRACTIVITY, PHYSICAL] = [0, 81, 162].map((first) => first + 40);
  /** A parabola, which a smoothing lifts at 20 km by the variance of its kernel in km². */
  const curved = (z) => 220 + Math.min(100, (z / 1000 - 20) ** 2);
  const refractivityAt = (z) => (77.6 * pressureAt(z)) / 220;

  function occultation(smoothing, kelvin = curved, qualityFlag = 0) {
    const column = (of) => Float32Array.from(altitudes, of);
    const extras = { temperature_K: column((z) => kelvin(z) + 1), pressure_hPa: column((z) => pressureAt(z + 1000)) };
    const values = [kelvin, refractivityAt, pressureAt].map(column);
    return occultationMember(
      { ...PLACE, qualityFlag, altitudeM: column((z) => z), values, extras },
      workingLevelsM(smoothing),
    );
  }
  const at20km = (side) => [DRY, REFRACTIVITY, PHYSICAL].map((cell) => side[cell]);

  test("are as measured without smoothing, and flag 2 ends at 25 km", () => {
    const sonde = soundingMember(soundingOf(altitudes, { kelvin: curved, resolutionM: 10 }));
    const [ours, theirs] = sidesOf(occultation(undefined, curved, 12), sonde);
    expectNear(
      [ours, theirs].map(at20km),
      [
        [220, refractivityAt(20_000), 221],
        [220, refractivityAt(20_000), 220],
      ],
      4,
    );
    expectNear([ours.length, ours[PHYSICAL + 10], ours[PHYSICAL + 11]], [243, 246, NONE]);
  });

  test("are smoothed to the coarser of them", () => {
    // For √2 km the kernel is 1 km wide: Σw·z² / Σw = 2 (¼ · ½ + 1/16) / (17/8) = 3/17 km². An exponential keeps its value.
    const smoothing = { resolutionM: 1000 * Math.SQRT2 };
    const [ours, theirs] = sidesOf(occultation(smoothing), occultation(smoothing), smoothing);
    expectNear(at20km(ours), [220 + 3 / 17, refractivityAt(20_000), 221 + 3 / 17], 4);
    expectNear([theirs[DRY], ours[1], ours[80]], [220, NONE, 320], 4);

    // For 600 m it is 800 m wide, and sampled every 50 m. The sonde is straight between its levels.
    const sonde = soundingMember(
      soundingOf(altitudes, { kelvin: (z) => 220 + Math.abs(z - 20_000) / 100, resolutionM: 600 }),
      {},
    );
    const weights = steps(33, 50, -800).map((z) => [Math.exp((-4 * Math.LN2 * z * z) / 800 ** 2), Math.abs(z) / 100]);
    const lift = weights.reduce((sum, [w, kelvin]) => sum + w * kelvin, 0) / weights.reduce((sum, [w]) => sum + w, 0);
    expectNear(
      sidesOf(occultation({}), sonde, {}).map((side) => side[DRY]),
      [220, 220 + lift],
      4,
    );
  });

  test("leave out half a kernel above moist air, and take no resolution beyond 10 km", () => {
    const { values, sounding } = soundingMember(soundingOf(altitudes), { resolutionM: 11_000 });
    // √(10² − 1²) / 2 km above 10 km is 14,975 m.
    expectNear([sounding.resolutionM, values[29], values[30], workingLevelsM({}).at(-1)], [10_000, NONE, 250, 50_000]);
  });

  test("meet at the occultation's dry and physical pressures if the sounding has no heights", () => {
    const limb = soundingMember({ ...soundingOf(altitudes, { kelvin: (z) => 200 + z / 1000 }), altitudeM: undefined });
    expectNear(at20km(sidesOf(occultation(), limb)[1]), [220, NONE, 221], 4);
  });

  test("are not joined across a masked level", () => {
    // Dry temperature needs humidity below 10 km, and this sounding has it up to 9.1 km. Its next levels are masked, then dry.
    const humidity = (z) => (z < 9200 ? 0 : NONE);
    const { values } = soundingMember(soundingOf([8900, 9100, 9400, 10_100, 10_600], { humidity }));
    expectNear(values.subarray(18, 22), [250, NONE, NONE, 250], 4);
  });

  test("need a place on the globe", () => {
    const members = [
      [-90, 360],
      [-90.1, -360.1],
    ].map(([latitudeDeg, longitudeDeg]) => soundingMember(soundingOf([1], { latitudeDeg, longitudeDeg })));
    expectNear(
      members.flatMap(({ latitudeDeg, longitudeDeg }) => [latitudeDeg, longitudeDeg]),
      [-90, 0, NONE, NONE],
    );
  });
});

test("the nearest place is within the distance along the great circle, up to the antipode", () => {
  const finds = (maxDistanceKm, latitudeDeg) =>
    new PlaceIndex([PLACE], { maxDistanceKm, maxTimeMs: 0 }).nearest({ ...PLACE, latitudeDeg }) === 0;
  // A quarter of a great circle is 10,007.5 km.
  expect([finds(10_008, 0), finds(10_007, 0), finds(30_000, -90)]).toEqual([true, false, true]);
});

test("differences have their bands, and the core from 10 to 30 km is averaged by count", () => {
  expect([-60.1, -60, -30.1, -30, 29.9, 30, 59.9, 60].map(bandOf).join()).toBe("high,mid,mid,low,low,mid,mid,high");
  const differences = new Differences(4);
  const row = (...kelvins) => Float64Array.from([...kelvins, ...new Array(8).fill(NONE)]);
  for (const ours of [row(9, 1, 2, 9), row(9, 3, 6, 9), row(9, 5, NONE, 9), row(NONE, NONE, NONE, NONE)])
    differences.add(70, ours, row(0, 0, 0, 0));
  const validation = {
    differences: differences.profiles(2),
    altitudesM: [9999, 10_000, 30_000, 30_001],
    pairs: differences.pairs,
  };
  // The biases 3 and 4, and the deviations 2 and √8, have the counts 3 and 2.
  expect(coreRows(validation)).toEqual(
    ["global", "high"].map((band) => ["dry temperature", band, "3", "3.40 K", "2.33 K"]),
  );
});

describe("a model's section", () => {
  /** Three bands on three levels, between two that are outside the core. Every standard error is ½ K. */
  function section(modelLessMeasured, periodName = "JJA2003", count = 4) {
    const all = (value) => new Array(15).fill(value);
    const bias = [9, 9, 9, ...modelLessMeasured, 9, 9, 9].map((value) => -value);
    const values = { bias, random_error: all(Math.sqrt(count) / 2), paired_count: all(count), collocated: all(220) };
    const dimensions = ["time", "altitude", "lat"];
    return sectionOf({
      periodName,
      attributes: {},
      axes: { altitude: [9999, 10_000, 20_000, 30_000, 30_001], lat: [-20, 0, 20] },
      latitudeEdgesDeg: [-30, -10, 10, 30],
      fields: new Map(
        Object.entries(values).map(([name, each]) => [`dry_temperature_${name}`, { dimensions, values: each }]),
      ),
    });
  }
  const BIASES = [1, NONE, 5, 2, -1.5, 0, 1.01, -2.5, -2];

  test("marks beyond two standard errors, as chance does in 13.9 % of cells with four pairs", () => {
    const found = section(BIASES);
    expect(found.marked.map(Number).join("")).toBe("001110111");
    // The chance is SciPy's, for Student's t with 3 degrees of freedom.
    expectNear(
      [found.occultation[2], found.count[2], found.tested, found.markedShare, found.chanceShare],
      [215, 4, 8, 0.75, 0.139326],
      5,
    );
    expect(shareRow(found)).toEqual(["JJA2003", "8", "+0.38 K", "75.0 %", "13.9 %"]);
    expectNear([section(BIASES, "", 2).chanceShare, section(BIASES, "", 1).tested], [0.295167, 0], 5);
    expect([0.055, 0.0551].map((chanceShare) => evaluationNotes([{ chanceShare }]).length)).toEqual([0, 1]);
  });

  test("joins cells downward and southward too, and ranks by the sum of any sign", () => {
    const found = section([6, 0, -1.5, -1.5, 0, -1.5, -1.5, -1.5, -1.5]);
    expect(featuresOf(found, []).map(({ cells }) => cells)).toEqual([6, 1]);
  });

  test("has features of one sign that touch, the largest in sum first", () => {
    const all = [section(BIASES), section([0, 0, 3, -3, 0, 0, 0, -0.5, 0], "DJF2004")];
    const features = featuresOf(all[0], [...all, { ...all[0], grid: "other" }]);
    expect(features.map((feature) => featureRow(feature).slice(1).join("; "))).toEqual([
      "cold; 10°S to 30°N; 20 to 30 km; 3; -2.50 ± 0.50 K; 0°, 30 km; 1",
      "warm; 10°N to 30°N; 10 to 10 km; 1; +5.00 ± 0.50 K; 20°N, 10 km; 2",
      "warm; 30°S to 10°S; 20 to 30 km; 2; +2.00 ± 0.50 K; 20°S, 20 km; 1",
    ]);
    expectNear(
      features.map(({ meanK }) => meanK),
      [-2, 5, 1.505],
    );
  });
});

test("the nearest of 200 places is the one that a search of all finds", () => {
  const placeOf = (i) => ({
    timeMs: (i * 37) % 100,
    latitudeDeg: 80 * Math.sin(i * i),
    longitudeDeg: (i * 137.5) % 360,
  });
  const places = steps(200, 1).map(placeOf);
  const index = new PlaceIndex(places, { maxDistanceKm: 2500, maxTimeMs: 20 });
  /** By the spherical law of cosines. */
  const kmBetween = (...ends) => {
    const [[lat1, lon1], [lat2, lon2]] = ends.map((end) =>
      [end.latitudeDeg, end.longitudeDeg].map((x) => (x * Math.PI) / 180),
    );
    return 6371 * Math.acos(Math.sin(lat1) * Math.sin(lat2) + Math.cos(lat1) * Math.cos(lat2) * Math.cos(lon1 - lon2));
  };
  const targets = steps(60, 1, 1000.5).map(placeOf);
  const nearest = targets.map((target) => {
    const kms = places.map((place) => (Math.abs(place.timeMs - target.timeMs) > 20 ? 1e9 : kmBetween(place, target)));
    return Math.min(...kms) > 2500 ? -1 : kms.indexOf(Math.min(...kms));
  });
  expect(targets.map((target) => index.nearest(target))).toEqual(nearest);
});
