import { describe, expect, test } from "vitest";
import { bendingFromRefractivity } from "../../../../../src/science/physics/abel.js";
import { invert, observe } from "../../../../../src/science/retrieval/retrieve.js";
import { airOf, largest, seeded, simulateEvent, weather } from "../../../../support/excess-phase.js";
import { samplesFrom } from "../../../../support/phase-files.js";
import { moistAir, phaseScreens, withThermalNoise } from "../../../../support/phase-screens.js";
import { range } from "../../../../support/profiles.js";

const HALF_CYCLE_M = 299792458 / 1575.42e6 / 2;
const dry = airOf(weather(45), 45);
// Refractivity falls by 20 N-units across 300 m at 3 km: at up to 100 N-units a kilometre, where 157 would be a duct.
// The tests run this layer alone. Over it and three others, the largest errors of refractivity from 2 to 8 km are:
//
//   drop, across, at          geometric optics   wave optics without noise, at 600 V/V, at 100 V/V
//   20 N-units, 300 m, 3 km   3.1 %              0.10, 0.28, 0.25 %
//   20, 200 m, 4 km           4.5 %              0.15, 0.14, 0.21 %
//   10, 100 m, 5 km           2.8 %              0.33, 0.33, 0.44 %
//   50, 600 m, 2.6 km         ends at 2.9 km     0.75, 1.0, 1.3 %, and 0.19 % without noise if the record is 13 s longer
const air = moistAir(dry, { dropN: 20 });
const fly = phaseScreens(air);
const setting = fly();
const noisy = withThermalNoise(setting, 600);
const rays = simulateEvent({ air, ionosphere: 0, afterS: 42 });
/** The samples at which the ray is near 18, 8 and 5.5 km. Multipath starts after the last. */
const [STRATOSPHERE, TROPOSPHERE, LAST_SINGLE_RAY] = [1900, 2500, 2800];

function retrieved(event, optics = "wave") {
  const observation = observe(event, { optics });
  const profile = invert(observation, { background: dry });
  const percent = Array.from(profile.altitudeM, (z, k) => 100 * (profile.values[1][k] / air.refractivity[z / 5] - 1));
  const worst = (lowM, highM) =>
    largest(percent.filter((_, k) => profile.altitudeM[k] >= lowM && profile.altitudeM[k] <= highM));
  return { ...observation, profile, bottomM: profile.altitudeM[0], worst };
}

function changed(change) {
  const event = structuredClone(noisy);
  change(event.signals[0], event.signals[1]);
  return event;
}

describe("the phase screens, where there is a single ray", () => {
  const [{ excessPhaseM, amplitude }, rayM] = [setting.signals[0], rays.event.signals[0].excessPhaseM];
  const samples = range(1500, LAST_SINGLE_RAY, 10);

  test("give the path of the ray to 1e-4, the order of 1 − cos of its slope, which they neglect", () => {
    expect(rayM[LAST_SINGLE_RAY]).toBeGreaterThan(300);
    expect(largest(samples.map((i) => Math.abs(excessPhaseM[i] - rayM[i]) / (rayM[i] + 10)))).toBeLessThan(1e-4);
  });

  test("give the ray's defocusing: the intensity is da/dt over that of the straight line", () => {
    // Both impact parameters follow from the path's rate of change, a·θ′, on these circular orbits.
    const { receiverOrbit, transmitterOrbit } = rays.event;
    const straightM = (i) =>
      Math.hypot(
        ...[0, 1, 2].map((axis) => receiverOrbit.positionM[3 * i + axis] - transmitterOrbit.positionM[3 * i + axis]),
      );
    const vector = ({ positionM }, i) => [...positionM.subarray(3 * i, 3 * i + 3)];
    const angle = (i) => {
      const [r, s] = [vector(receiverOrbit, i), vector(transmitterOrbit, i)];
      return Math.acos((r[0] * s[0] + r[1] * s[1] + r[2] * s[2]) / Math.hypot(...r) / Math.hypot(...s));
    };
    const impact = (path, i) => (path(i + 10) - path(i - 10)) / (angle(i + 10) - angle(i - 10));
    const sinking = (path, i) => impact(path, i - 10) - impact(path, i + 10);
    const expected = (i) => Math.sqrt(sinking((j) => straightM(j) + rayM[j], i) / sinking(straightM, i));
    // Rays and the straight line differ a little in their lever, and the test's difference smooths over 0.8 s.
    expect(largest(samples.slice(0, -10).map((i) => amplitude[i] / expected(i) - 1))).toBeLessThan(0.03);
  });
});

describe("under a sharp moist layer", () => {
  test("geometric optics is off by percents", () => {
    expect(retrieved(setting, "geometric").worst(2000, 8000)).toBeGreaterThan(2);
  });

  const rising = fly({ rising: true, eccentricity: 0.02 });
  test.each([
    ["setting", setting],
    ["rising, with radii that change by 150 and 80 m/s", rising],
    ["setting, at 600 V/V", noisy],
    ["rising, at 200 V/V", withThermalNoise(rising, 200)],
    ["at 25 Hz", samplesFrom(noisy, range(0, 4198, 2))],
  ])("wave optics is within 0.5 %% from 2 to 8 km: %s", (_, event) => {
    const { profile, bottomM, worst, cautions } = retrieved(event);
    expect(profile).toMatchObject({ qualityFlag: 0, processing: expect.stringContaining("wave optics") });
    expect(cautions).toEqual([]);
    expect(bottomM).toBeLessThan(1000);
    expect(worst(2000, 8000)).toBeLessThan(0.5);
  });
});

test("the merge leaves no seam, and changes nothing above it", () => {
  const [wave, geometric] = [retrieved(setting), retrieved(setting, "geometric")];
  expect(wave.worst(8000, 25_000)).toBeLessThan(0.03);
  expect(wave.angleRad.slice(220)).toEqual(geometric.angleRad.slice(220));
});

test("the stated error is the angles' own scatter", () => {
  const nodes = range(60, 199, 1);
  const truth = bendingFromRefractivity(
    air.altitudeM,
    air.refractivity,
    rays.seaLevel,
    nodes.map((k) => rays.seaLevel + 100 * k),
  );
  const scores = [1, 2, 3, 4].flatMap((seed) => {
    const { angleRad, waveOptics } = observe(withThermalNoise(setting, 300, seed), { optics: "wave" });
    return nodes.map((k, i) => (angleRad[k] - truth[i]) / waveOptics.errorRad[k]);
  });
  // Each error is estimated from 11 cells, which alone widens the scores by a tenth.
  expect(Math.hypot(...scores) / Math.sqrt(scores.length)).toSatisfy((rms) => rms > 0.8 && rms < 1.3);
});

describe("faults of the record", () => {
  const from =
    (first, add) =>
    ({ excessPhaseM }) =>
      excessPhaseM.set(excessPhaseM.map((phase, i) => phase + (i >= first ? add() : 0)));
  const without = (first, count) =>
    samplesFrom(
      noisy,
      [...noisy.timeS.keys()].filter((i) => i < first || i >= first + count),
    );

  test.each([
    ["a slip of half a cycle", () => changed(from(STRATOSPHERE, () => HALF_CYCLE_M))],
    ["a jump of the clock", () => changed(from(TROPOSPHERE, () => 3.3))],
    ["a gap of 0.4 s", () => without(STRATOSPHERE, 20)],
    ["a spike of the amplitude", () => changed(({ amplitude }) => amplitude.fill(3e4, 2200, 2201))],
    [
      "a second frequency that goes astray at 17 km",
      () =>
        changed((_, second) =>
          second.excessPhaseM.set(second.excessPhaseM.map((phase, i) => phase + 1e-4 * Math.max(i - 1950, 0) ** 2)),
        ),
    ],
  ])("%s does no harm", (_, make) => {
    const { profile, bottomM, worst } = retrieved(make());
    expect([profile.qualityFlag, bottomM < 1000]).toEqual([0, true]);
    expect(worst(2000, 25_000)).toBeLessThan(0.15);
  });

  const random = seeded(5);
  test.each([
    ["navigation bits", () => changed(from(2200, () => (random() < 0.5 ? HALF_CYCLE_M : 0)))],
    ["a record that stops", () => without(3300, 900)],
    ["a long gap", () => without(3300, 60)],
    ["a gap just before the most strongly bent rays", () => without(3413, 28)],
    ["a jump of the clock among several rays", () => changed(from(3300, () => 1.22))],
  ])("with %s the profile ends above the layer, and is right", (_, make) => {
    const { bottomM, worst } = retrieved(make());
    expect(bottomM).toSatisfy((z) => z > 3000 && z < 4500);
    expect(worst(0, 25_000)).toBeLessThan(0.15);
  });

  test.each([
    ["there are no amplitudes", () => changed((signal) => Object.assign(signal, { amplitude: undefined }))],
    ["there are no amplitudes", () => changed(({ amplitude }) => amplitude.fill(-999))],
    ["there are no amplitudes", () => changed(({ amplitude }) => amplitude.fill(1000))],
    ["the sampling is too slow", () => samplesFrom(noisy, range(0, 4195, 5))],
    ["the signal is too weak or too broken", () => changed(({ amplitude }) => amplitude.fill(0, 2200))],
  ])("geometric optics is used, and it is said that %s (%#)", (reason, make) => {
    const [wave, geometric] = [retrieved(make()), retrieved(make(), "geometric")];
    expect(wave.cautions).toEqual([expect.stringContaining(reason)]);
    expect(wave.profile).toEqual(geometric.profile);
  });
});

test("the second frequency still serves from 15 to 20 km, where a shift of both by the ionosphere must cancel", () => {
  // A drift of the phase that goes as 1/f² shifts the first frequency's impact parameters by about 10 m.
  const signals = setting.signals.map((signal) => ({
    ...signal,
    excessPhaseM: signal.excessPhaseM.map(
      (phase, i) => phase + 0.01 * setting.timeS[i] * (1575.42e6 / signal.frequencyHz) ** 2,
    ),
  }));
  expect(retrieved({ ...setting, signals }).worst(15_000, 20_000)).toBeLessThan(0.03);
});
