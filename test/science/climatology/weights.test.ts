import { expect, test } from "vitest";
import { parsePeriod } from "../../../src/base/period.js";
import { Accumulator } from "../../../src/science/climatology/accumulator.js";
import { errorBudget, USUAL_UNCERTAINTY, withUncertainty } from "../../../src/science/climatology/error-budget.js";
import { Moments } from "../../../src/science/climatology/moments.js";
import { parseGrid } from "../../../src/science/grid/definition.js";
import { Random } from "../../../src/science/simulation/random.js";
import { built } from "../../support/products.js";
import { csvTable } from "../../support/profiles.js";
import { hours, modelFile } from "../../support/reference.js";

const sine = (degrees) => Math.sin((degrees * Math.PI) / 180);

test.each([1, 10])("four profiles of weight %d with 1 K of error each give 0.5 K", (weight) => {
  const moments = new Moments(1, true);
  for (const sign of [1, -1, 1, -1]) moments.add(0, Float64Array.of(220 + sign * Math.sqrt(0.75)), weight);
  expect(moments.standardDeviation(3)[0]).toBeCloseTo(1, 12);
  expect(moments.standardError(3)[0]).toBeCloseTo(0.5, 12);
});

test("cosine and sub-band weights", async () => {
  const places = [
    [61, 200],
    [62, 200],
    [63, 200],
    [68, 240],
  ];
  const profiles = csvTable(places.map(([lat, kelvin]) => ({ lat, kelvin })));
  const mean = async (latitudeWeights) =>
    (await built({ profiles, latitudeWeights })).at("dry_temperature", 10_000, 65);
  const cosines = places.map(([lat]) => sine(90 - lat));
  expect(await mean(undefined)).toBe(210);
  expect(await mean("cosine")).toBeCloseTo(200 + (40 * cosines[3]) / cosines.reduce((a, b) => a + b), 4);
  expect(await mean("sub-bands")).toBeCloseTo(200 + (40 * (sine(70) - sine(65))) / (sine(70) - sine(60)), 4);
});

test("equal months weight the measurements and the reference alike", async () => {
  const kelvinAt = (timeMs) => [210, 220, 260][new Date(timeMs).getUTCMonth() - 5];
  const days = ["06-02", "06-12", "06-22", "06-23", "07-15", "08-15"].map((day) => `2003-${day}T00:00:00Z`);
  const profiles = csvTable(days.map((time) => ({ time, kelvin: kelvinAt(Date.parse(time)) + 1 })));
  const reference = await modelFile({ times: hours("2003-06-01T00:00Z", 92, 24), t: ({ time }) => kelvinAt(time) });
  const { at, attributes } = await built({ profiles, reference, period: "JJA2003", equalMonths: true });
  const fields = ["", "_reference", "_sampling_error", "_bias", "_count"].map((name) =>
    at(`dry_temperature${name}`, 10_000, 5),
  );
  for (const [i, value] of [231, 230, 0, 1, 6].entries()) expect(fields[i]).toBeCloseTo(value, 4);
  expect(JSON.parse(attributes.champclim_settings).equal_months).toBe(true);
});

test("the uncertainty is the root of its squared parts, and the systematic one grows above 20 km", async () => {
  const reference = await modelFile({ t: ({ time }) => (new Date(time).getUTCHours() === 0 ? 244 : 240) });
  const profiles = csvTable([243, 244, 245].map((kelvin) => ({ kelvin })));
  const { at } = await built({ profiles, reference, uncertainty: true });
  const part = (name, levelM = 10_000) => at(`dry_temperature_${name}uncertainty`, levelM, 5);
  expect(part("statistical_")).toBeCloseTo(1 / Math.sqrt(3), 5);
  expect(part("sampling_")).toBeCloseTo(0.3 * 3, 5);
  expect([part("systematic_"), part("systematic_", 35_000)]).toEqual([0.1, 0.1 * Math.E].map(Math.fround));
  expect(part("")).toBeCloseTo(Math.sqrt(1 / 3 + 0.81 + 0.01), 5);
  expect(at("refractivity_systematic_uncertainty_relative", 10_000, 5)).toBeCloseTo(0.05, 6);
});

/**
 * How often 95 % intervals hold the truth. Each trial is a month of 60 profiles, crowded towards the south of the band,
 * in weather of 4 K and on a slope of 1 K a degree. They have 1 K of noise, and an offset drawn at the stated 0.1 K.
 * The model misjudges the slope by a share drawn at the stated 30 %, and `weatherError` gives its error in the weather.
 */
function coverage(latitudeWeights, weatherError) {
  const grid = parseGrid({ altitude_m: [15_000], latitude_edges_deg: [70, 80] }, "band");
  const channels = [{ quantity: "dry_temperature", axis: "altitude", levels: [15_000] }];
  const random = new Random(2011);
  const trials = 3000;
  let [held, heldWithoutFloor] = [0, 0];
  for (let trial = 0; trial < trials; trial++) {
    const accumulator = new Accumulator(grid, Int32Array.of(0), { latitudeWeights, equalMonths: false });
    const [misjudged, offset] = [0.3 * random.normal(), 0.1 * random.normal()];
    for (let i = 0; i < 60; i++) {
      const latitude = 70 + 10 * random.uniform() ** 1.5;
      // The band's area has its centre at 74.46°.
      const [slope, weather] = [74.46 - latitude, 4 * random.normal()];
      const truth = 220 + slope * (1 + misjudged) + weather + weatherError(random, misjudged * weather);
      accumulator.add(
        latitude,
        0,
        Float64Array.of(truth + offset + random.normal()),
        Float64Array.of(221 + slope + weather),
      );
    }
    const { corrected, uncertainty, standard_error, sampling_error } = withUncertainty(
      errorBudget(accumulator.byBin(), Float64Array.of(221), 3),
      accumulator.byBin(),
      { channels, grid, period: parsePeriod("2003-07") },
      USUAL_UNCERTAINTY,
    );
    if (Math.abs(corrected[0] - 220) <= 1.96 * uncertainty[0]) held++;
    if (Math.abs(corrected[0] - 220) <= 1.96 * Math.hypot(standard_error[0], 0.3 * sampling_error[0], 0.1))
      heldWithoutFloor++;
  }
  console.log(`Weights ${latitudeWeights}: ${((100 * held) / trials).toFixed(1)} % held`);
  return { held: held / trials, heldWithoutFloor: heldWithoutFloor / trials };
}

test.each(["none", "cosine", "sub-bands"])(
  "with weights %s and a model 1 K off at random, the intervals hold",
  (weights) => {
    const { held, heldWithoutFloor } = coverage(weights, (random) => random.normal());
    // The trials draw no error for the floor to stand for, so it can only widen these intervals.
    expect(heldWithoutFloor).toBeGreaterThanOrEqual(0.92);
    expect(heldWithoutFloor).toBeLessThanOrEqual(0.98);
    expect(held).toBeGreaterThan(heldWithoutFloor);
  },
);

// Such an error is in the scatter of the differences and in the 30 % too, so it counts twice. docs/checks.md says so.
test("with a model that misjudges the size of the weather too, the intervals err on the safe side", () =>
  expect(coverage("sub-bands", (_, inProportion) => inProportion).held).toBeGreaterThan(0.95));
