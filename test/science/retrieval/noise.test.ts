import { describe, expect, test } from "vitest";
import { loadMissionSettings } from "../../../src/io/definitions/mission-file.js";
import { invert, observe, retrieveProfile } from "../../../src/science/retrieval/retrieve.js";
import { SCHEMES } from "../../../src/science/retrieval/schemes.js";
import { errorsOf, largest, randomEvent, seeded } from "../../support/excess-phase.js";
import { correlatedNoise, exactAngles, withAdded, withNoisyTop } from "../../support/noisy-top.js";

const casesOf = (count, options) => Array.from({ length: count }, (_, seed) => exactAngles(seeded(seed), options));
const cases = casesOf(20, { statedRad: 3.5e-6 });
const isUsed = ({ qualityFlag }) => qualityFlag === 0 || qualityFlag === 2;
const kelvinsOff = (profile, air) => largest(errorsOf(profile, air, 10_000, 25_000).kelvin);

function withNoise(event, random, sizeRad, aboveKm = 45) {
  const noise = correlatedNoise(random, event.bending.angleRad.length, 1);
  return withAdded(event, (km, k) => (km > aboveKm ? sizeRad * noise[k] : 0));
}

describe("a noisy top that the file does not own up to", () => {
  const wrongAndUsed = (some, seed, shape, scheme) => {
    const random = seeded(seed);
    return some.flatMap(({ event, air }) => {
      const profile = retrieveProfile(withNoisyTop(event, random, shape), { scheme });
      return isUsed(profile) && !(kelvinsOff(profile, air) < 3) ? kelvinsOff(profile, air) : [];
    });
  };

  test.each([[{}], [{ smooth: true }], [{ lengthKm: 0.3 }], [{ lengthKm: 3 }]])(
    "of 60 profiles, those that build would use are within 3 K from 10 to 25 km: %j",
    (shape) => expect(wrongAndUsed([...cases, ...cases, ...cases], 1, shape)).toEqual([]),
  );

  test.each(SCHEMES)("so with %s", (scheme) => expect(wrongAndUsed(cases.slice(0, 8), 2, {}, scheme)).toEqual([]));

  test("so if the angles go on to 80 km", () => expect(wrongAndUsed(casesOf(10, { topKm: 80 }), 3)).toEqual([]));

  test("a burst under quiet air is found, and its size is the error", () => {
    const [{ event }] = casesOf(1, { topKm: 90 });
    const burst = withAdded(event, (km) => (km > 45 && km < 60 ? 6e-6 : 0.3e-6) * Math.SQRT2 * Math.sin(4 * km));
    const { qualityFlag, diagnostics } = retrieveProfile(burst);
    expect(qualityFlag).toBe(8);
    expect(diagnostics.observation_error_rad / 6e-6).toBeCloseTo(1, 1);
  });

  test("a mission's file sets the limit", () => {
    const mission = loadMissionSettings(`${import.meta.dirname}/../../stored/mission-settings-v2/settings.json`);
    const event = withAdded(cases[0].event, (km) => (km > 45 ? 3e-6 * Math.SQRT2 * Math.sin(4 * km) : 0));
    expect([retrieveProfile(event).qualityFlag, retrieveProfile(event, { mission }).qualityFlag]).toEqual([8, 0]);
  });
});

describe("a quiet top", () => {
  test.each([[3.5e-6], [undefined]])(
    "with 1 µrad of noise and %s stated, it has flag 0 and is within 3 K",
    (stated) => {
      const random = seeded(4);
      for (const { event, air } of stated ? cases : casesOf(20)) {
        const profile = retrieveProfile(withNoise(event, random, 1e-6));
        expect(profile.qualityFlag).toBe(0);
        expect(kelvinsOff(profile, air)).toBeLessThan(3);
      }
    },
  );

  test("a receiver's own noise of 3 µrad is harmless, and raises no flag for noise", () => {
    for (const seed of [1, 2, 3]) {
      const { event, air } = randomEvent(seed, { noise: [0.003, 0.006] });
      const profile = retrieveProfile(event);
      expect(profile.diagnostics.observation_error_rad).toBeGreaterThan(2.5e-6);
      expect(isUsed(profile)).toBe(true);
      expect(kelvinsOff(profile, air)).toBeLessThan(3);
    }
  });
});

test("the more noise there is, the lower the background is fitted, so that an offset at the top moves it less", () => {
  const [{ event }] = casesOf(1, { topKm: 80 });
  const movedBy = (noiseRad) => {
    const [plain, offset] = [0, 1e-6].map((offsetRad) =>
      retrieveProfile(withAdded(event, (km) => noiseRad * Math.sin(20 * km) + (km > 66 ? offsetRad : 0))),
    );
    return offset.diagnostics.background_scale - plain.diagnostics.background_scale;
  };
  expect(movedBy(1e-6)).toBeGreaterThan(0.01);
  expect(Math.abs(movedBy(6e-6))).toBeLessThan(0.001);
});

test("the provider's deviation and mean from 60 to 80 km count where the angles end lower", () => {
  const stating = (meanRad, deviationRad) =>
    retrieveProfile({
      ...cases[0].event,
      bending: { ...cases[0].event.bending, highNoise: { meanRad, deviationRad } },
    });
  expect(stating(0, 1e-6)).toMatchObject({ qualityFlag: 0, diagnostics: { observation_error_rad: 3.5e-6 } });
  expect(stating(0, 6e-6)).toMatchObject({ qualityFlag: 0, diagnostics: { observation_error_rad: 6e-6 } });
  expect([stating(0, 60e-6).qualityFlag, stating(-5e-6, 1e-6).qualityFlag]).toEqual([8, 7]);
});

test("a slow drift of one signal raises a flag: 2 for half a microradian, and 7 for one", () => {
  for (const seed of [1, 2, 3, 4]) {
    const { event } = randomEvent(seed);
    const plain = observe(event).angleRad;
    const drifting = (metresASecond) => {
      const [first, second] = event.signals;
      const excessPhaseM = second.excessPhaseM.map((phase, i) => phase + metresASecond * event.timeS[i]);
      return observe({ ...event, signals: [first, { ...second, excessPhaseM }] });
    };
    const radAMetreASecond = (drifting(0.001).angleRad[700] - plain[700]) / 0.001;
    const flags = [0, 0.55e-6, 1e-6, -1e-6].map((rad) => invert(drifting(rad / radAMetreASecond)).qualityFlag);
    expect(flags).toEqual([0, 2, 7, 7]);
  }
});
