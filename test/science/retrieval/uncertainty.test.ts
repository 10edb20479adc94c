import { mean, sampleStandardDeviation } from "simple-statistics";
import { describe, expect, test } from "vitest";
import { builtInLibrary } from "../../../src/science/retrieval/background/library.js";
import { dryAirOf } from "../../../src/science/retrieval/dry-air.js";
import { varianceOf } from "../../../src/science/retrieval/errors/correlated.js";
import { likelySizes } from "../../../src/science/retrieval/errors/likely-sizes.js";
import { uncertaintyOf } from "../../../src/science/retrieval/errors/propagation.js";
import { byEstimation } from "../../../src/science/retrieval/estimation.js";
import { emptyGrid } from "../../../src/science/retrieval/impact-grid.js";
import { initialise } from "../../../src/science/retrieval/initialisation.js";
import { MISSIONS } from "../../../src/science/retrieval/missions.js";
import { observe, retrieveProfile } from "../../../src/science/retrieval/retrieve.js";
import { SCHEME_DEFINITIONS } from "../../../src/science/retrieval/schemes.js";
import { RECEIVERS, received } from "../../../src/science/simulation/receivers.js";
import { errorsOf, largest, seeded, simulateEvent, withNoise } from "../../support/excess-phase.js";
import { correlatedNoise, exactAngles, withAdded } from "../../support/noisy-top.js";
import { copyOf, DAMAGES } from "../../support/phase-damage.js";

const { event, air } = simulateEvent();
const noisy = (seed) => withNoise(event, seeded(seed));
const MODERN = { scheme: "modern", optics: "geometric" };
const at = (profile, values, km) => values[profile.altitudeM.indexOf(1000 * km)];

test.each([0, 1, -1])("the running sums give the double sum over a correlation of form %d", (form) => {
  const random = seeded(1);
  const [weights, sizeRad] = [emptyGrid().map(random.normal), emptyGrid().map(() => random())];
  let dense = 0;
  for (let i = 100; i < 200; i++) {
    for (let j = 100; j < 200; j++) {
      const d = Math.abs(i - j) / 15;
      dense += weights[i] * sizeRad[i] * weights[j] * sizeRad[j] * (1 + form * d) * Math.exp(-d);
    }
  }
  expect(varianceOf([{ sizeRad, lengthM: 1500, form }], weights, 100, 200) / dense).toBeCloseTo(1, 10);
});

test("the likely sizes tell an offset from white noise", () => {
  const [count, random] = [60, seeded(2)];
  const white = new Float64Array(count * count).map((_, i) => +(i % (count + 1) === 0));
  const unknowns = [white.map(() => 1), white].map((unit) => ({ unit, least: 1 / 9 }));
  const sizesOf = (offset) =>
    likelySizes(
      new Float64Array(count).map(() => offset + 3 * random.normal()),
      white.map(() => 0),
      unknowns,
      1,
    );
  expect(sizesOf(0)[0]).toBeLessThan(1);
  const [offset, noise] = sizesOf(27);
  // One draw of an offset fixes its size only to a factor of 3.
  expect(Math.abs(Math.log(offset / 27))).toBeLessThan(Math.log(3));
  expect(noise).toBeCloseTo(3, 0);
});

// The change is too small to alter the searched profile. The estimated errors are held.
test.each(["exponential", "inverse-variance", "igam-basic", "igam-msis", "modern"])(
  "the weights of %s on the observed angles predict its response to a change of them",
  (name) => {
    const observation = observe(noisy(1));
    const method = { scheme: SCHEME_DEFINITIONS[name], mission: MISSIONS.generic, library: builtInLibrary() };
    const optimise = (angleRad) => initialise(observation, { angleRad, flag: 0 }, method);
    const weights = emptyGrid().map((_, k) => (k < 250 ? 0 : Math.sqrt(k - 250)));
    const change = emptyGrid().map((_, k) => 1e-10 * (1.5 + Math.sin(k / 20)));
    const before = optimise(observation.angleRad);
    const changed = observation.angleRad.map((angle, k) => angle + change[k]);
    const after =
      name === "modern" ? byEstimation(changed, before.background.angleRad, before.errors()) : optimise(changed);
    const onObserved = emptyGrid();
    before.weighObserved(weights, onObserved);
    const found = weights.reduce((sum, w, k) => sum + (w && w * (after.angleRad[k] - before.angleRad[k])), 0);
    // A fitted factor also changes the background's error, which the weights leave out.
    expect(Math.abs(onObserved.reduce((sum, w, k) => sum + w * change[k], 0) / found - 1)).toBeLessThan(0.05);
  },
);

describe("over 50 draws of white phase noise", () => {
  const profiles = Array.from({ length: 50 }, (_, seed) => retrieveProfile(noisy(seed), MODERN));
  // 50 draws fix a spread to 10 %, and the mean over five heights to 5 %.
  const spreadOverStated = (heightsKm, valueAt, statedAt) =>
    mean(
      heightsKm.map(
        (km) =>
          sampleStandardDeviation(profiles.map((one) => valueAt(one, km))) /
          mean(profiles.map((one) => statedAt(one, km))),
      ),
    );

  test.each([[[7, 9, 10, 11, 12]], [[14, 14.5, 15, 15.5, 16]], [[19, 25, 33, 47, 70]]])(
    "the bending angles scatter as stated at %j km",
    (heightsKm) => {
      const ray = ({ bending }, km) => bending.angleRad.length - 1201 + 10 * km;
      const ratio = spreadOverStated(
        heightsKm,
        (one, km) => one.bending.angleRad[ray(one, km)],
        (one, km) => one.bending.errorRad[ray(one, km)],
      );
      expect(Math.abs(ratio - 1)).toBeLessThan(0.2);
    },
  );

  // The whole uncertainty is wider, as it holds the slow errors that an event cannot rule out, and these draws have none.
  test("so does refractivity, by the part that is stated for that noise", () => {
    const observation = observe(noisy(0), MODERN);
    const method = { scheme: SCHEME_DEFINITIONS.modern, mission: MISSIONS.generic, library: builtInLibrary() };
    const optimised = initialise(observation, { angleRad: observation.angleRad, flag: 0 }, method);
    const place = { ...observation, seaLevelRadiusM: observation.curvatureRadiusM + observation.undulationM };
    const dry = dryAirOf(optimised.angleRad, place.seaLevelRadiusM, place.latitudeDeg, 60_000);
    const model = { ...optimised.errors(), slow: [] };
    const { refractivity } = uncertaintyOf(dry, place, optimised, optimised.background.angleRad, model);
    const ratio = spreadOverStated(
      [16, 19, 22, 25, 28],
      (one, km) => at(one, one.values[1], km),
      (_, km) => at(dry, refractivity, km),
    );
    expect(Math.abs(ratio - 1)).toBeLessThan(0.2);
  });

  test("the background's share rises from nothing", () => {
    const shares = [10, 25, 40, 60].map((km) => at(profiles[0], profiles[0].extras.background_share, km));
    expect(shares).toEqual(shares.toSorted());
    expect(shares[0]).toBeLessThan(0.01);
    expect(shares[3]).toBeGreaterThan(0.1);
  });
});

test("the intervals hold for a noisy receiver with a wandering clock and reflections, under the generic settings", () => {
  const record = { ...event, amplitudes: event.signals.map(() => event.timeS.map(() => 1)) };
  const held = Array.from({ length: 100 }, (_, seed) => {
    const random = seeded(seed);
    const draw = received(record, RECEIVERS.champ, { normal: random.normal, uniform: random });
    const profile = retrieveProfile(draw, { ...MODERN, mission: MISSIONS.generic });
    const errorK = errorsOf(profile, air, 20_000, 20_000).kelvin[0];
    return +(Math.abs(errorK) < 1.96 * at(profile, profile.extras.dry_temperature_uncertainty_K, 20));
  });
  // 100 draws fix 95 % to 2.2 %, and this is three times that below.
  expect(mean(held)).toBeGreaterThan(0.88);
});

test("where a provider's angles have the noise that they state, the temperature scatters as stated", () => {
  const random = seeded(3);
  const { event: exact } = exactAngles(random, { statedRad: 1.5e-6 });
  const profiles = Array.from({ length: 50 }, () => {
    const noise = correlatedNoise(random, 600, 1);
    return retrieveProfile(
      withAdded(exact, (_, k) => 1.5e-6 * noise[k]),
      MODERN,
    );
  });
  const spread = sampleStandardDeviation(profiles.map((one) => at(one, one.values[0], 25)));
  const ratio = spread / mean(profiles.map((one) => at(one, one.extras.dry_temperature_uncertainty_K, 25)));
  // What is stated also holds the error of the background above 60 km, which is the same in every draw.
  expect(ratio).toBeGreaterThan(0.6);
  expect(ratio).toBeLessThan(1.1);
});

test("a damaged event that keeps flag 0 is within 5 K, and has an uncertainty at every level", () => {
  const kinds = Object.values(DAMAGES);
  for (let seed = 0; seed < Number(process.env.DAMAGED_MODERN ?? 30); seed++) {
    const copy = copyOf(noisy(seed));
    kinds[seed % kinds.length](copy, seeded(seed));
    const profile = retrieveProfile(copy, MODERN);
    if (profile.qualityFlag !== 0) continue;
    expect(largest(errorsOf(profile, air).kelvin), `seed ${seed}`).toBeLessThan(5);
    expect(
      profile.extras.dry_temperature_uncertainty_K.every((kelvin) => kelvin > 0),
      `seed ${seed}`,
    ).toBe(true);
  }
}, 120_000);
