// The retrieval's limits from both sides, as docs/retrieval.md states them, and its short steps on exact inputs.
import { describe, expect, test } from "vitest";
import { rejectOutliers } from "../../../src/science/retrieval/bending/outliers.js";
import { derivative, regularised, SMOOTHING_S } from "../../../src/science/retrieval/bending/smoothing.js";
import { dryAirOf } from "../../../src/science/retrieval/dry-air.js";
import { graver } from "../../../src/science/retrieval/flags.js";
import { emptyGrid, putOnGrid } from "../../../src/science/retrieval/impact-grid.js";
import { missionFor } from "../../../src/science/retrieval/missions.js";
import { withMoistAir } from "../../../src/science/retrieval/moist.js";
import { biasFlag, misfitRad, noiseOf } from "../../../src/science/retrieval/noise.js";
import { byExtrapolation } from "../../../src/science/retrieval/optimisation.js";
import { screened } from "../../../src/science/retrieval/screening.js";
import { expectNear, NONE } from "../../support/near.js";

const [CHAMP, OTHER] = ["CHAMP", "MTPA"].map(missionFor);
/** Angles in radians on the impact grid, from µrad as a function of km and of the node. */
const anglesOf = (microradians) => emptyGrid().map((_, k) => 1e-6 * microradians(k / 10, k));
const steps = (count, step, from = 0) => Array.from({ length: count }, (_, k) => from + k * step);

test("the graver flag wins, and the provider's 1 outranks only 2", () => {
  expect([graver(0, 2), graver(2, 1), graver(1, 2), graver(1, 6), graver(9, 7)]).toEqual([2, 1, 1, 6, 9]);
});

test("the background is sought and fitted where the thesis does it, 10 km lower for CHAMP", () => {
  expect([CHAMP, OTHER].map(({ searchM, fitM }) => [...searchM, ...fitM].map((heightM) => heightM / 1000))).toEqual([
    [35, 55, 45, 65],
    [45, 65, 55, 75],
  ]);
});

describe("screening", () => {
  const spoilt = (atKm, value, mission = OTHER, strict = false) =>
    screened(
      anglesOf((km) => (km === atKm ? value : 1)),
      mission,
      strict,
    );
  const flagsAt = (heightsKm, ...rest) => heightsKm.map((km) => spoilt(km, ...rest).flag);

  test("needs 20 to 35 km whole, and suspects a gap below 50 km", () => {
    expect(flagsAt([19.9, 20, 35, 35.1, 49.9, 50], NONE)).toEqual([0, 6, 6, 2, 2, 0]);
  });

  test("refuses a negative angle up to 35 km, and suspects one below 55 km, or 65 km if strict", () => {
    expect(flagsAt([19.9, 20, 35, 35.1, 54.9, 55], -1)).toEqual([0, 9, 9, 2, 2, 0]);
    expect([...flagsAt([64.9, 65], -1, OTHER, true), spoilt(30, 0).flag]).toEqual([2, 0, 0]);
  });

  test("cuts below 20 km at an angle that is not positive, and for CHAMP above 50 km too", () => {
    const ends = ({ angleRad }) => [angleRad.findIndex(Number.isFinite), angleRad.findLastIndex(Number.isFinite)];
    const all = [spoilt(0.1, 1), spoilt(12, 0), spoilt(50.1, -1), spoilt(50.1, -1, CHAMP), spoilt(50, -1, CHAMP)];
    expect(all.flatMap(ends)).toEqual([0, 1200, 121, 1200, 0, 1200, 0, 500, 0, 1200]);
    expect(all[4].angleRad[500]).toBe(1e-12);
  });
});

describe("noise", () => {
  // The air is all but absent, and the noise changes sign at each node, so its size is plain and no fit can follow it.
  const climate = anglesOf((km) => 1e-6 * Math.exp(-km / 7));
  const sign = (k) => 1 - 2 * (k % 2);
  /** Noise of one size from 40 to 60 km, and of another from 65 to 80 km. */
  const noisy = (top, high) =>
    anglesOf((km, k) => sign(k) * (km >= 40 && km <= 60 ? top : km >= 65 && km <= 80 ? high : NONE));

  function judged(angleRad, mission = OTHER, more = {}) {
    const { errorRad, flag } = noiseOf({ angleRad, ...more }, climate, mission);
    return [1e6 * errorRad, flag];
  }
  /** The flags just under and just over a limit. */
  const flagsAround = (limit, flagOf) => [0.995 * limit, 1.005 * limit].map(flagOf);

  test.each([
    ["CHAMP's least error", CHAMP, 0.5, [2, 0]],
    ["CHAMP's largest error", CHAMP, 50, [0, 8]],
    ["the others' least error", OTHER, 0.05, [2, 0]],
    ["the others' suspect error", OTHER, 10, [0, 2]],
    ["the others' largest error", OTHER, 50, [2, 8]],
  ])("%s", (_, mission, limit, flags) => {
    expect(flagsAround(limit, (size) => judged(noisy(0, size), mission)[1])).toEqual(flags);
  });

  test("is the scatter about the mean from 65 to 80 km, and 50 µrad if it is too small or unknown", () => {
    const angles = anglesOf((km, k) => (km >= 65 && km <= 80 ? 7 + 3 * sign(k) : km > 60 ? 99 : NONE));
    expectNear(
      [angles, noisy(0, 0.01), emptyGrid()].map((each) => judged(each)),
      [
        [3, 0],
        [50, 2],
        [50, 2],
      ],
      3,
    );
  });

  test("is the larger of the provider's estimates where under 25 angles lie there", () => {
    const stated = (statedErrorRad, deviationRad) => ({ statedErrorRad, highNoise: { deviationRad } });
    const upTo = (topKm) => anglesOf((km, k) => (km >= 65 && km <= topKm ? sign(k) : NONE));
    expectNear(
      [judged(upTo(67.3), OTHER, stated(2e-6, 3e-6)), judged(upTo(67.3), OTHER, stated(4e-6, 3e-6))],
      [
        [3, 0],
        [4, 0],
      ],
    );
    expectNear(judged(upTo(67.4), OTHER, stated(4e-6, 3e-6)), [Math.sqrt(1 - 1 / 25 ** 2), 0]);
  });

  test("is that from 45 to 60 km if this is over 1.5 µrad and over twice the other", () => {
    expectNear(
      flagsAround(1.5, (top) => judged(noisy(top, 0.2))[0]),
      [0.2, 1.5075],
      3,
    );
    expectNear(
      flagsAround(2, (top) => judged(noisy(top, 1))[0]),
      [1, 2.01],
      3,
    );
    expectNear(
      judged(anglesOf((km, k) => (km >= 45 && km <= 60 ? 0.7 * sign(k) : km >= 40 && km < 45 ? 1.4 * sign(k) : NONE))),
      [0.7, 0],
      3,
    );
    expectNear(1e6 * noiseOf({ angleRad: noisy(1, 8) }, climate, OTHER).fitErrorRad, 2, 3);
  });

  test.each([
    [CHAMP, 5],
    [OTHER, 2.5],
  ])("at the top raises flag 8 from a mission's limit, or from running means of 0.675 times that", (mission, limit) => {
    expect(flagsAround(limit, (top) => judged(noisy(top, NONE), mission)[1])).toEqual([0, 8]);
    // Quick noise averages out, and an offset does not.
    const offsetBy = (size) =>
      anglesOf((km, k) => (km >= 40 && km < 45 ? 0 : km > 60 && km <= 80 ? size + 4 * sign(k) : NONE));
    expect(flagsAround(0.675 * limit, (size) => judged(offsetBy(size), mission)[1])).toEqual([0, 8]);
  });

  test("is not what a climatology of another size and scale height explains", () => {
    const air = anglesOf((km) => 60 * Math.exp((40 - km) / 7));
    const noise = noisy(0.1, NONE);
    const angleRad = air.map((angle, k) => angle * (1.1 - k / 2000) + noise[k]);
    expectNear(1e6 * noiseOf({ angleRad }, air, OTHER).errorRad, 0.1, 3);
  });

  test("of the thesis's first schemes is the departure from 70 to 80 km", () => {
    const observed = anglesOf((km, k) => (km >= 70 && km <= 80 ? 5 + (k === 700 || k === 800 ? 10 : 0) : 99));
    expectNear(
      1e6 *
        misfitRad(
          observed,
          anglesOf(() => 5),
        ),
      Math.sqrt(200 / 101),
    );
  });

  describe("and bias", () => {
    function flagOf(microradians, { mission = OTHER, error = 0.1, scale = 1, air = 0, highNoise } = {}) {
      const angleRad = anglesOf(() => air);
      const observed = anglesOf((km) => air + microradians(km));
      return biasFlag({ angleRad: observed, highNoise }, { scale, angleRad }, angleRad, 1e-6 * error, mission);
    }
    const from65To = (topKm, size) => (km) => (km >= 65 && km <= topKm ? size : NONE);

    test("a background may be scaled by 2/3 to 1.5", () => {
      expect([0.666, 0.667, 1.499, 1.5].map((scale) => flagOf(() => 0, { scale }))).toEqual([7, 0, 0, 7]);
    });

    test.each([
      [CHAMP, 0.1, 0.1],
      [OTHER, 0.1, 2],
      [OTHER, 3, 3],
    ])("the mean departure may be the error, or what the mission tolerates", (mission, error, limit) => {
      expect(flagsAround(-limit, (size) => flagOf(from65To(72, size), { mission, error }))).toEqual([0, 7]);
      const provided = (size) => flagOf(() => NONE, { mission, error, highNoise: { meanRad: 1e-6 * size } });
      expect(flagsAround(limit, provided)).toEqual([0, 7]);
    });

    test("a steady offset in three layers of 5 km raises flag 2 from 0.35 µrad, and 7 from 0.7", () => {
      const flags = [-0.35, 0.7].flatMap((limit) => flagsAround(limit, (size) => flagOf(from65To(77.4, size))));
      expect([...flags, flagOf(from65To(77.3, 1))]).toEqual([0, 2, 2, 7, 0]);
    });

    test("it must be three standard errors: of the noise, of the layers' scatter, and of a fifth of the air", () => {
      // Four layers, so an offset of 0.6 µrad bears a standard error of 0.2, and a scatter of 0.4.
      const steady = from65To(85, 0.6);
      expect(flagsAround(1, (error) => flagOf(steady, { error }))).toEqual([2, 0]);
      expect(flagsAround(1, (air) => flagOf(steady, { air, error: 0 }))).toEqual([2, 0]);
      const patchy = (size) => (km) => steady(km) + size * Math.sign(km - 75);
      // The middle two layers share the node at 75 km, so their median deviation is 101/102 of the size.
      expect(flagsAround((0.4 / 1.86) * (102 / 101), (size) => flagOf(patchy(size)))).toEqual([2, 0]);
    });
  });
});

test.each([
  [3, 4],
  [7, 7],
  [20, 12],
])("angles that fall with %d km from 50 to 60 km are extrapolated with %d km", (givenKm, usedKm) => {
  const observedRad = anglesOf((km) => (km >= 50 && km <= 60 ? Math.exp((55 - km) / givenKm) : 99));
  const { angleRad, halfWeightM } = byExtrapolation({ observedRad });
  expectNear(
    [1e6 * angleRad[601], 1e6 * angleRad[700], halfWeightM],
    [Math.exp(-5.1 / usedKm), Math.exp(-15 / usedKm), 60_000],
  );
});

describe("rays on the impact grid", () => {
  function nodesOf(heightsM, microradians, widestGapM) {
    const grid = emptyGrid();
    putOnGrid(
      grid,
      heightsM,
      microradians.map((angle) => 1e-6 * angle),
      widestGapM,
    );
    return grid.subarray(0, 4).map((angle) => 1e6 * angle);
  }

  test("are exponential between angles over 20 µrad, and linear between smaller ones", () => {
    expectNear(nodesOf([100, 300], [80.4, 20.1]), [NONE, 80.4, 40.2, 20.1], 6);
    expectNear(nodesOf([50, 250], [79.9, 19.9]), [NONE, 64.9, 34.9, NONE]);
    expectNear(
      [200, 199].map((widestGapM) => nodesOf([50, 250], [1, 1], widestGapM)[1]),
      [1, NONE],
    );
  });

  test("are averaged over a cell where they are under 90 m apart", () => {
    // A triangle of height 10 and half-width w has the mean 10 (1 − 25 m / w) over the 100 m at its peak.
    const peakOf = (halfWidthM) => nodesOf([100 - halfWidthM, 100, 100 + halfWidthM], [0, 10, 0])[1];
    expectNear([50, 89, 90, 49].map(peakOf), [5, 10 - 250 / 89, 10, 10]);
    expectNear(nodesOf([40, 70, 80, 100, 120, 160], [0, 0, 9, 0, 0, 0])[1], (9 * 30) / 2 / 100);
  });
});

test("the angles of an exponential atmosphere give its refractivity, and the weight of the air above", () => {
  // For ln n = c·exp(−(x − R)/H), the angle is ln n · √(2πx/H) · (1 − H/8x).
  const [R, H] = [6_371_000, 7000];
  const logIndex = (heightM) => 3e-4 * Math.exp(-heightM / H);
  const angleOf = (h) => logIndex(h) * Math.sqrt((2 * Math.PI * (R + h)) / H) * (1 - H / (8 * (R + h)));
  const air = dryAirOf(
    anglesOf((km) => (km < 5 ? NONE : 1e6 * angleOf(1000 * km))),
    R,
    0,
    110_050,
  );
  const refractivityAt = (z) => 1e6 * Math.expm1(steps(9, 0).reduce((log) => logIndex((R + z) * Math.exp(log) - R), 0));
  const gravityAt = (z) => 9.7803253359 / (1 + z / 6_335_040) ** 2;
  const densityAt = (z) => (100 * refractivityAt(z)) / (77.6 * 287.05);
  for (const z of [10_000, 30_000, 110_000]) {
    const hPa = steps(1000, 100, z + 50).reduce((sum, above) => sum + densityAt(above) * gravityAt(above), 0);
    const geopotentialM = (z * Math.sqrt(gravityAt(0) * gravityAt(z))) / 9.80665;
    const expected = [refractivityAt(z), hPa, (77.6 * hPa) / refractivityAt(z), densityAt(z), geopotentialM];
    const found = [air.refractivity, air.pressureHPa, air.temperatureK, air.densityKgM3, air.geopotentialHeightM];
    // The angles end at 145 km. That takes erfc √(35/7) = 0.16 % from the refractivity at 110 km, and 0.75 % at 120 km.
    const tolerance = z > 100_000 ? 5e-3 : 1e-4;
    for (const [i, values] of found.entries())
      expect(Math.abs(values[air.altitudeM.indexOf(z)] / expected[i] - 1)).toBeLessThan(tolerance);
  }
  // The lowest ray, at 5 km, is 936 m above its tangent point.
  expect([air.altitudeM[0], air.altitudeM.at(-1)]).toEqual([4100, 110_000]);
});

test("uniformly moist, isothermal air comes back from its refractivity, with humidity up to 16 km", () => {
  const [kelvin, humidity] = [270, 0.004];
  const altitudeM = Float32Array.from(steps(91, 200));
  const geopotential = (z) => (9.7803253359 * z) / (1 + z / 6_335_040);
  const pressureHPa = altitudeM.map((z) => 1000 * Math.exp(-geopotential(z) / (287.05 * kelvin * 1.002432)));
  const refractivity = pressureHPa.map((p) => (77.6 * p) / kelvin + (3.73e5 * p * humidity) / 0.623512 / kelvin ** 2);
  const dryPressureHPa = pressureHPa.map((p) => 1.1 * p);
  const uniform = (value) => altitudeM.map(() => value);
  const column = { altitudeM, dryPressureHPa, pressureHPa, temperatureK: uniform(kelvin), humidity: uniform(humidity) };
  const { extras } = withMoistAir(
    { altitudeM, latitudeDeg: 0, values: [[], refractivity, dryPressureHPa] },
    column,
    "direct",
  );
  const at = (values) => [0, 80, 81].map((k) => values[k]);
  expectNear(at(extras.temperature_K), [kelvin, kelvin, kelvin], 1);
  expectNear(at(extras.specific_humidity), [humidity, humidity, NONE], 7);
  expectNear(at(extras.pressure_hPa), at(pressureHPa), 0);
});

describe("excess phase", () => {
  const parabola = (t) => 5 + 30 * t + 4 * t * t;
  const uneven = [0, 0.02, 0.04, 0.1, 0.12, 0.16, 0.18, 0.2];

  test("that is a parabola passes the smoother unchanged and has its exact rate, across missing samples", () => {
    const phase = Float64Array.from(uneven, parabola);
    expectNear(regularised(uneven, phase, 0.02), phase, 8);
    expectNear(derivative(uneven, phase), [NONE, ...uneven.slice(1, -1).map((t) => 30 + 8 * t), NONE]);
  });

  test.each([0.02, 0.01])("sampled every %d s keeps half of a wave of 7.339 rad/s", (stepS) => {
    // The response is 1 / (1 + 10⁵ (ω · 0.02 s)⁶), where a difference has 2 sin(ω·step / 2) / step for ω.
    const omega = (2 * Math.sin((7.339 * stepS) / 2)) / stepS;
    const timeS = steps(10 / stepS + 1, stepS, -5);
    const smooth = regularised(
      timeS,
      Float64Array.from(timeS, (t) => Math.cos(7.339 * t)),
      stepS,
    );
    expectNear(smooth[5 / stepS], 1 / (1 + 1e5 * (0.02 * omega) ** 6), 5);
    expectNear(1 / SMOOTHING_S, 7.339, 3);
  });

  test("loses to the smoother nothing that a parabola could hold", () => {
    const phase = Float64Array.of(3, -1, 4, 1, -5, 9, 2, -6);
    const removed = regularised(uneven, phase, 0.02).map((smooth, k) => phase[k] - smooth);
    const moment = (power) => removed.reduce((sum, value, k) => sum + value * uneven[k] ** power, 0);
    expectNear([0, 1, 2].map(moment), [0, 0, 0], 6);
  });

  test("is tested second by second, with the rest joined to the last, at uneven times too", () => {
    // Each second has its own parabola. Its fit follows a spike in the middle of 30 samples or more by under a tenth.
    const timeS = steps(75, 1).map((k) => 100 + (k + (k % 30) ** 2 / 200) / 30);
    const truth = timeS.map((t, k) => parabola(t) + (k < 30 ? 0 : 50));
    const phase = Float64Array.from(truth, (value, k) => value + ({ 15: 1, 62: -1 }[k] ?? 0));
    rejectOutliers(timeS, phase, 1 / 30);
    expect(Math.max(...phase.map((value, k) => Math.abs(value - truth[k])))).toBeLessThan(0.1);
  });

  test("is put back on its second's parabola from three standard deviations", () => {
    // These patterns have no part in any parabola. Of 25 samples, 22 degrees of freedom are left.
    const leftOfSpike = (size) => {
      const residuals = new Array(25).fill(0);
      residuals.splice(2, 5, 1, -4, 6, -4, 1);
      residuals.splice(15, 4, size, -3 * size, 3 * size, -size);
      const timeS = steps(25, 0.04, 100);
      const phase = Float64Array.from(timeS, (t, k) => parabola(t) + residuals[k]);
      rejectOutliers(timeS, phase, 0.04);
      return phase[4] - parabola(timeS[4]);
    };
    // 6 = 3 √((70 + 20 size²) / 22) at size² = 0.9.
    expectNear([0.89, 0.91].map(Math.sqrt).map(leftOfSpike), [0, 6], 6);
  });
});
