import { expect, test } from "vitest";
import { MoistColumn } from "../../../src/science/physics/moist-air.js";
import { withMoistAir } from "../../../src/science/retrieval/moist.js";
import { CostFunction } from "../../../src/science/retrieval/variational.js";
import { largest, seeded } from "../../support/excess-phase.js";

const altitudeM = Float32Array.from({ length: 301 }, (_, k) => 100 * k);

/** Tropical air in hydrostatic balance, with the dry quantities that an occultation would find in it. */
function tropical(warmer = () => 0, wetter = () => 1) {
  const temperatureK = altitudeM.map((z) => Math.max(300 - 0.0065 * z, 200 + 0.002 * (z - 15_400)) + warmer(z));
  const humidity = altitudeM.map((z) => (3e-6 + 0.016 * Math.exp(-((z / 3000) ** 1.4))) * wetter(z));
  const virtual = (k) => temperatureK[k] * (1 + 0.608 * humidity[k]);
  let p = 1010;
  const pressureHPa = altitudeM.map((z, k) => {
    if (k > 0)
      p *= Math.exp((-9.7803 * (6335e3 / (6335e3 + z - 50)) ** 2 * 200) / (287.05 * (virtual(k) + virtual(k - 1))));
    return p;
  });
  const column = new MoistColumn(altitudeM.length);
  for (const [key, values] of Object.entries({ temperatureK, humidity, pressureHPa }))
    column[key].set(values.toReversed());
  column.deriveDry(altitudeM.length);
  const [dryTemperatureK, refractivity, dryPressureHPa] = ["dryTemperatureK", "refractivity", "dryPressureHPa"].map(
    (key) => Float32Array.from(column[key]).reverse(),
  );
  return { altitudeM, temperatureK, humidity, pressureHPa, dryTemperatureK, refractivity, dryPressureHPa };
}

const truth = tropical();
const profile = {
  altitudeM,
  latitudeDeg: 0,
  values: [truth.dryTemperatureK, truth.refractivity, truth.dryPressureHPa],
};
const rms = (lowKm, highKm, error) =>
  Math.sqrt(
    [...altitudeM.keys()]
      .slice(10 * lowKm, 10 * highKm)
      .reduce((sum, k, _, all) => sum + error(k) ** 2 / all.length, 0),
  );

test.each([1, 2, 3])("1D-Var recovers a known moist state better than its background does (case %d)", (seed) => {
  const random = seeded(seed);
  const wave =
    (length, phase = random.between(0, 7)) =>
    (z) =>
      Math.sin(z / length + phase);
  const [warm, wet] = [wave(900), wave(700)];
  const background = tropical(
    (z) => 2 * warm(z),
    (z) => Math.exp(0.4 * wet(z)),
  );
  const noisy = truth.refractivity.map((n) => n * (1 + 0.001 * random.normal()));
  const { extras, diagnostics } = withMoistAir(
    { ...profile, values: profile.values.with(1, noisy) },
    background,
    "1dvar",
  );
  const kelvin = (values, low, high) => rms(low, high, (k) => values[k] - truth.temperatureK[k]);
  const share = (values) => rms(0, 7, (k) => Math.log(values[k] / truth.humidity[k]));
  expect(diagnostics.variational_converged).toBe(1);
  expect(diagnostics.variational_cost).toBeLessThan(1);
  expect(kelvin(extras.temperature_K, 0, 16)).toBeLessThan(kelvin(background.temperatureK, 0, 16));
  expect(kelvin(extras.temperature_K, 11, 30)).toBeLessThan(kelvin(background.temperatureK, 11, 30) / 2);
  expect(share(extras.specific_humidity)).toBeLessThan(share(background.humidity) / 2);
});

test("the gradient of the cost passes a finite-difference check", () => {
  const levels = [0, 3, 8, 15, 30, 50, 80, 120];
  const at = (values) => Float64Array.from(levels, (k) => values[k]);
  const background = Float64Array.from([...at(truth.temperatureK), ...at(truth.humidity).map(Math.log)]);
  const problem = { altitudeM: at(altitudeM), refractivity: at(truth.refractivity), background, latitudeDeg: 0 };
  const costFunction = new CostFunction({ ...problem, topPressureHPa: truth.pressureHPa[120] });
  const random = seeded(9);
  const state = background.map((value, k) => value + (k < levels.length ? 2 : 0.3) * random.normal());
  const costAt = (k, step) => costFunction.evaluate(state.with(k, state[k] + step)).cost;
  const { gradient } = costFunction.evaluate(state);
  expect(
    largest([...gradient].map((slope, k) => (costAt(k, 1e-4) - costAt(k, -1e-4)) / 2e-4 / slope - 1)),
  ).toBeLessThan(1e-6);
});

test("the direct method gives the humidity from the true temperature, and the temperature from the true humidity", () => {
  const humid = withMoistAir(profile, { ...truth, humidity: truth.humidity.map((q) => q / 2) }, "direct").extras;
  expect(rms(0, 8, (k) => humid.specific_humidity[k] / truth.humidity[k] - 1)).toBeLessThan(1e-4);
  const warm = withMoistAir(profile, { ...truth, temperatureK: truth.temperatureK.map((t) => t + 5) }, "direct").extras;
  expect(rms(0, 30, (k) => warm.temperature_K[k] - truth.temperatureK[k])).toBeLessThan(0.01);
  expect(truth.temperatureK[0] - truth.dryTemperatureK[0]).toBeGreaterThan(40);
});

test("a model without humidity gives no physical temperature", () => {
  expect(
    withMoistAir(profile, { ...truth, humidity: altitudeM.map(() => Number.NaN) }, "1dvar").extras,
  ).toBeUndefined();
});
