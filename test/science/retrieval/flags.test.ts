import { describe, expect, test } from "vitest";
import { MISSIONS } from "../../../src/science/retrieval/missions.js";
import { invert, observe, retrieveProfile } from "../../../src/science/retrieval/retrieve.js";
import { errorsOf, largest, randomEvent, seeded, simulateEvent } from "../../support/excess-phase.js";
import { copyOf, DAMAGES, keepSamples } from "../../support/phase-damage.js";

const { event, air } = simulateEvent({ noise: [0.001, 0.002] });
const observation = observe(event);
const undamaged = retrieveProfile(event);

/** The event sets at 50 Hz: its ray is near 56 km at sample 1000, 23 km at 1700, 16 km at 1950 and 9 km at 2400. */
function damaged(change, settings = {}) {
  const copy = copyOf(event);
  change(copy, ...copy.signals.map(({ excessPhaseM }) => excessPhaseM));
  return retrieveProfile(copy, settings);
}

const addFrom = (phase, from, amount) =>
  phase.set(phase.map((value, i) => (i < from ? value : value + amount(i - from))));
const withAngles = (change, settings = {}, more = {}) =>
  invert(
    { ...observation, ...more, angleRad: observation.angleRad.map((angle, k) => change(angle, k / 10)) },
    settings,
  );
const kelvinsFrom = (profile, other) =>
  largest(errorsOf(profile, air).kelvin.map((error, k) => error - errorsOf(other, air).kelvin[k]));

describe("each internal flag has an input that raises it", () => {
  const flagOf = (...args) => withAngles(...args).qualityFlag;

  test("0 and 1", () => {
    expect(undamaged.qualityFlag).toBe(0);
    expect(retrieveProfile({ ...event, rejected: true }).qualityFlag).toBe(1);
  });

  test("2: a negative angle below 55 km, or below 65 km in the strict mode, sets the error to 50 µrad", () => {
    const negativeAt = (at) => (angle, km) => (km === at ? -1e-6 : angle);
    expect(withAngles(negativeAt(53))).toMatchObject({ qualityFlag: 2, diagnostics: { observation_error_rad: 50e-6 } });
    expect(flagOf(negativeAt(60))).toBe(0);
    expect(flagOf(negativeAt(60), { strict: true })).toBe(2);
  });

  test("2: too few angles to estimate the error. Where they reach 60 km, the file's estimate is used", () => {
    const short = (angle, km) => (km > 60 ? Number.NaN : angle);
    expect(withAngles((angle, km) => (km > 46 ? Number.NaN : angle))).toMatchObject({
      qualityFlag: 2,
      diagnostics: { observation_error_rad: 50e-6 },
    });
    expect(withAngles(short, {}, { statedErrorRad: 1.2e-6 })).toMatchObject({
      qualityFlag: 0,
      diagnostics: { observation_error_rad: 1.2e-6 },
    });
  });

  test("2: an error under 0.5 µrad is too good for CHAMP, but not for COSMIC", () => {
    const short = (angle, km) => (km > 60 ? Number.NaN : angle);
    expect(flagOf(short, {}, { statedErrorRad: 0.42e-6, receiver: "CHAM" })).toBe(2);
    expect(flagOf(short, {}, { statedErrorRad: 0.42e-6, receiver: "C002" })).toBe(0);
  });

  test("6: nothing above 35 km, nothing below 20 km, or no second frequency", () => {
    expect(flagOf((angle, km) => (km > 34 ? Number.NaN : angle))).toBe(6);
    expect(flagOf((angle, km) => (km < 21 ? Number.NaN : angle))).toBe(6);
    expect(damaged((_, __, second) => second.fill(Number.NaN))).toMatchObject({
      qualityFlag: 6,
      altitudeM: { length: 0 },
    });
    expect(damaged((copy) => keepSamples(copy, () => false)).qualityFlag).toBe(6);
  });

  test("7: a bias larger than the noise", () => expect(flagOf((angle, km) => angle + (km > 65 ? 6e-6 : 0))).toBe(7));

  test("8: noise above 50 µrad", () => {
    expect(flagOf((angle, km) => angle + (km > 65 ? 1e-4 * Math.sin(4 * km) : 0))).toBe(8);
  });

  test("9: impact parameters that climb for over a second high up", () => {
    // The ray sinks by 2.6 km/s, and 1 m/s of Doppler shift lifts it by about 1 km.
    const accelerating = (i) => (i < 100 ? 2 * (i / 50) ** 2 : 8 * (i / 50 - 1));
    const profile = damaged((_, ...phases) => phases.map((phase) => addFrom(phase, 400, accelerating)));
    expect(profile.qualityFlag).toBe(9);
  });
});

describe("what is mended, and what is cut", () => {
  test("an ambiguity of the impact parameter low down ends the profile there, without a flag", () => {
    const profile = damaged((_, first) => addFrom(first, 2400, (i) => Math.min(i, 50) * 0.02));
    expect(profile.qualityFlag).toBe(0);
    expect(profile.altitudeM[0]).toBeGreaterThan(undamaged.altitudeM[0] + 5000);
    expect(largest(errorsOf(profile, air, 0, 30_000).kelvin)).toBeLessThan(1);
  });

  test.each([
    ["a half-cycle slip", (_, first) => addFrom(first, 1700, () => 0.1902937 / 2)],
    ["a spike", (_, first) => first.fill(first[1700] + 3, 1700, 1701)],
    ["a fill that the file does not declare", (_, first) => first.fill(-999, 1700, 1705)],
    ["a short gap", (copy) => keepSamples(copy, (i) => i < 1700 || i > 1706)],
    ["the loss of L2 at 23 km", (_, __, second) => second.fill(Number.NaN, 1700)],
  ])("%s changes the temperature by less than 0.3 K", (_, change) => {
    const profile = damaged(change);
    expect(profile.qualityFlag).toBe(0);
    expect(kelvinsFrom(profile, undamaged)).toBeLessThan(0.3);
  });

  test("a signal that starts to drift raises a flag, or low down ends the profile", () => {
    const drifting = (from, metresASecond) =>
      damaged((_, __, second) => addFrom(second, from, (i) => (metresASecond * i) / 50));
    // From 56 km down the drift spoils 25 km too. From 40 km down it does not.
    const flags = [drifting(1000, 0.03), drifting(1300, 0.03), drifting(1700, 0.1)].map((one) => one.qualityFlag);
    expect(flags).toEqual([9, 2, 9]);
    const low = drifting(1920, 0.1);
    expect(low.qualityFlag).toBe(0);
    expect(low.altitudeM[0]).toBeGreaterThan(15_000);
  });

  test("phases are forced positive for CHAMP only", () => {
    const lowered = (_, ...phases) => phases.map((phase) => addFrom(phase, 0, () => -5));
    expect(kelvinsFrom(damaged(lowered), undamaged)).toBeLessThan(0.001);
    expect(damaged(lowered, { mission: MISSIONS.champ }).qualityFlag).not.toBe(0);
  });

  test("for CHAMP the first negative angle above 50 km ends the observations", () => {
    const optimised = (above) =>
      withAngles((angle, km) => (km === 58 ? -1e-6 : km > 60 && km < 65 ? above * angle : angle), {
        mission: MISSIONS.champ,
      }).bending.optimisedRad;
    expect(optimised(2)).toEqual(optimised(1));
  });
});

// Undamaged, the largest of these errors is about 1.3 K and 0.4 %. The external control's limits are 20 K and 10 %.
test("2,000 seeded damaged events each end as a flag, or within 5 K and 2 % of the truth from 10 to 30 km", () => {
  const bases = Array.from({ length: 10 }, (_, seed) =>
    randomEvent(100 + seed, { receiver: seed % 5 ? "C001" : "CHAM" }),
  );
  const kinds = Object.keys(DAMAGES);
  const [wild, unflagged] = [[], new Set()];
  for (let seed = 0; seed < Number(process.env.DAMAGED_EVENTS ?? 2000); seed++) {
    const [random, base] = [seeded(seed), bases[Math.floor(seed / kinds.length) % bases.length]];
    const copy = copyOf(base.event);
    const chosen = [
      kinds[seed % kinds.length],
      ...(random() < 0.3 ? [kinds[Math.floor(random() * kinds.length)]] : []),
    ];
    for (const kind of chosen) DAMAGES[kind](copy, random);
    const profile = retrieveProfile(copy);
    expect([0, 2, 6, 7, 8, 9]).toContain(profile.qualityFlag);
    if (profile.qualityFlag !== 0) continue;
    unflagged.add(chosen[0]);
    const [kelvin, percent] = Object.values(errorsOf(profile, base.air)).map(largest);
    if (!(kelvin < 5 && percent < 2)) wild.push(`${seed} (${chosen}): ${kelvin.toFixed(1)} K, ${percent.toFixed(1)} %`);
  }
  expect(wild).toEqual([]);
  expect(unflagged.size).toBe(kinds.length);
}, 120_000);
