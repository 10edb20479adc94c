import fc from "fast-check";
import { mean, sampleStandardDeviation } from "simple-statistics";
import { expect, test } from "vitest";
import { Accumulator } from "../../../src/science/climatology/accumulator.js";
import { errorBudget } from "../../../src/science/climatology/error-budget.js";
import { Moments } from "../../../src/science/climatology/moments.js";
import { parseGrid } from "../../../src/science/grid/definition.js";

// Two bands of three overlapping bins, on one level: 6 bins × 3 quantities.
const grid = parseGrid(
  { altitude_m: [1000], latitude_edges_deg: [-90, 0, 90], longitude: { centres_deg: [-120, 0, 120], width_deg: 200 } },
  "test",
);
const reference = Float64Array.from({ length: 18 }, (_, cell) => 230 + cell);

const value = fc.option(
  fc.integer({ min: 180_000, max: 300_000 }).map((n) => n / 1000),
  { nil: Number.NaN },
);
const values = fc.array(value, { minLength: 3, maxLength: 3 }).map((three) => Float64Array.from(three));
const profile = fc.record({
  lat: fc.integer({ min: -90, max: 90 }),
  lon: fc.integer({ min: -180, max: 180 }),
  measured: values,
  sample: values,
  part: fc.nat(4),
  rank: fc.nat(),
});
const profiles = fc.array(profile, { minLength: 10, maxLength: 80, size: "max" });
const holds = (check) => fc.assert(fc.property(profiles, check), { seed: 2005, numRuns: 100 });

function accumulate(some) {
  const accumulator = new Accumulator(grid, Int32Array.of(0, 1, 2));
  for (const { lat, lon, measured, sample } of some) accumulator.add(lat, lon, measured, sample);
  return accumulator;
}
const statisticsOf = (accumulator) => errorBudget(accumulator.byBin(), reference, 3);

/** Equal but for the rounding of float64 sums of numbers near 300. */
function expectSame(actual, expected) {
  const differs = (x, cell) => !(Object.is(x, expected[cell]) || Math.abs(x - expected[cell]) < 1e-9);
  expect(actual.length).toBe(expected.length);
  expect(Array.from(actual).filter(differs)).toEqual([]);
}

test("any split and merge gives the same statistics", () =>
  holds((all) => {
    const merged = accumulate([]);
    for (const part of [3, 0, 4, 1, 2]) merged.merge(accumulate(all.filter((p) => p.part === part)));
    const whole = statisticsOf(accumulate(all));
    for (const [name, field] of Object.entries(statisticsOf(merged))) expectSame(field, whole[name]);
  }));

test("the order of the profiles does not matter", () =>
  holds((all) => {
    const shuffled = statisticsOf(accumulate(all.toSorted((a, b) => a.rank - b.rank)));
    for (const [name, field] of Object.entries(statisticsOf(accumulate(all)))) expectSame(field, shuffled[name]);
  }));

test("total error is sampling error plus bias", () =>
  holds((all) => {
    const { total_error, sampling_error, bias } = statisticsOf(accumulate(all));
    expectSame(
      total_error,
      sampling_error.map((error, cell) => error + bias[cell]),
    );
  }));

test("each field is what its definition gives for one cell, computed by simple-statistics", () =>
  holds((all) => {
    // The northern bin on 0°, and the first quantity.
    const cell = 4 * 3;
    const inside = all.filter((p) => p.lat >= 0 && p.lon >= -100 && p.lon < 100 && !Number.isNaN(p.measured[0]));
    const paired = inside.filter((p) => !Number.isNaN(p.sample[0]));
    const of = (statistic, some, get) => (some.length >= 3 ? statistic(some.map(get)) : Number.NaN);
    const [measured, sample, difference] = [
      (p) => p.measured[0],
      (p) => p.sample[0],
      (p) => p.measured[0] - p.sample[0],
    ];
    const expected = {
      count: inside.length,
      mean: of(mean, inside, measured),
      stddev: of(sampleStandardDeviation, inside, measured),
      paired_count: paired.length,
      collocated: of(mean, paired, sample),
      sampling_error: of(mean, paired, sample) - reference[cell],
      bias: of(mean, paired, difference),
      random_error: of(sampleStandardDeviation, paired, difference),
      standard_error: of(sampleStandardDeviation, paired, difference) / Math.sqrt(paired.length),
      total_error: of(mean, paired, measured) - reference[cell],
      corrected: of(mean, paired, measured) - of(mean, paired, sample) + reference[cell],
    };
    const actual = statisticsOf(accumulate(all));
    expectSame(
      Object.keys(expected).map((name) => actual[name][cell]),
      Object.values(expected),
    );
  }));

test("large values do not cancel, together or as merged parts", () => {
  const [together, merged] = [new Moments(1), new Moments(1)];
  for (const x of [6400000.001, 6400000.002, 6400000.003]) {
    const part = new Moments(1);
    for (const moments of [together, part]) moments.add(0, Float64Array.of(x));
    merged.merge(part);
  }
  for (const moments of [together, merged])
    expect(Math.abs(moments.standardDeviation(3)[0] - 0.001)).toBeLessThan(1e-8);
});
