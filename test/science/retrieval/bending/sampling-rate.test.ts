import { expect, test } from "vitest";
import { atOneRate } from "../../../../src/science/retrieval/bending/sampling-rate.js";
import { retrieveProfile } from "../../../../src/science/retrieval/retrieve.js";
import { errorsOf, largest, seeded, simulateEvent } from "../../../support/excess-phase.js";
import { samplesFrom } from "../../../support/phase-files.js";
import { range } from "../../../support/profiles.js";

const [setting, rising] = [false, true].map((rises) => simulateEvent({ rateHz: 1000, rising: rises }));
/** The samples from one second to another, at a rate in hertz. */
const at = (hertz, fromS, toS) => range(1000 * fromS, 1000 * toS - 1, 1000 / hertz);

test.each([
  ["50 Hz, then 1 kHz with 3 s in common", setting, at(50, 0, 44), at(1000, 41, 64), 7.3],
  ["the same when rising, where the 1 kHz come first in time", rising, at(50, 20, 64), at(1000, 0, 23), -41.7],
  ["50 Hz, then 1 kHz with nothing in common", setting, at(50, 0, 44), at(1000, 44, 64), 0],
  ["50 Hz, then 100 Hz", setting, at(50, 0, 30), at(100, 30, 64), 0],
  ["two stretches at 50 Hz with 3 s in common", setting, at(50, 0, 44), at(50, 41, 64), 0.05],
])("%s: the profile reaches as low as at one rate", (_, { event, air }, first, second, offsetM) => {
  const mixed = samplesFrom(event, [...first, ...second]);
  for (let i = first.length; i < mixed.timeS.length; i++) mixed.signals[0].excessPhaseM[i] += offsetM;
  const [whole, profile] = [samplesFrom(event, at(50, 0, 64)), mixed].map((one) =>
    retrieveProfile(one, { background: air }),
  );
  expect(profile.qualityFlag).toBe(whole.qualityFlag);
  expect(profile.altitudeM[0]).toBeLessThanOrEqual(whole.altitudeM[0] + 100);
  expect(largest(errorsOf(profile, air, 0).percent)).toBeLessThan(0.03);
});

test("an open loop of pure noise leaves what the closed loop gives alone", () => {
  const [closed, random] = [at(50, 0, 44), seeded(3)];
  const mixed = samplesFrom(setting.event, [...closed, ...at(1000, 41, 64)]);
  for (let i = closed.length; i < mixed.timeS.length; i++) mixed.signals[0].excessPhaseM[i] += random.normal();
  const [alone, profile] = [samplesFrom(setting.event, closed), mixed].map((one) =>
    retrieveProfile(one, { background: setting.air }),
  );
  expect(profile.altitudeM[0]).toBeLessThanOrEqual(alone.altitudeM[0]);
  expect(largest(errorsOf(profile, setting.air, 0).percent)).toBeLessThan(0.03);
});

test("with amplitudes, a cycle that slips within a block leaves no fraction of one in its mean", () => {
  const event = samplesFrom(setting.event, at(1000, 40, 50));
  event.signals[0].amplitude = event.timeS.map(() => 1);
  const clean = atOneRate(event).signals[0].excessPhaseM;
  const cycleM = 299792458 / 1575.42e6;
  for (let i = 5003; i < 5008; i++) event.signals[0].excessPhaseM[i] += cycleM;
  const cycles = atOneRate(event).signals[0].excessPhaseM.map((phase, i) => (phase - clean[i]) / cycleM);
  expect(largest(cycles.map((count) => count - Math.round(count)))).toBeLessThan(1e-3);
});
