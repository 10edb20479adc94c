// The equations of a product's fields, on numbers that can be worked by hand. The stated sizes are those of docs/record.md.
import { describe, expect, test } from "vitest";
import { parsePeriod } from "../../../src/base/period.js";
import { Accumulator } from "../../../src/science/climatology/accumulator.js";
import { errorBudget, USUAL_UNCERTAINTY, withUncertainty } from "../../../src/science/climatology/error-budget.js";
import { Moments } from "../../../src/science/climatology/moments.js";
import { systematicErrors, usualSamplingErrors } from "../../../src/science/climatology/usual-errors.js";
import { parseGrid } from "../../../src/science/grid/definition.js";
import { expectNear, NONE } from "../../support/near.js";

const gridOf = (edges, more) => parseGrid({ altitude_m: [15_000], latitude_edges_deg: edges, ...more }, "test");
const row = (value) => (value === undefined ? undefined : Float64Array.of(value));
const UNWEIGHTED = { latitudeWeights: "none", equalMonths: false };

/** The fields of one cell, from profiles given as [measured, co-located, thinned]. */
function budgetOf(profiles, fullField, minCount = 3) {
  const cell = new Accumulator(gridOf([0, 10]), Int32Array.of(0), UNWEIGHTED, true, profiles[0].length > 2);
  for (const values of profiles) cell.add(5, 0, ...values.map(row));
  const fields = Object.entries(errorBudget(cell.byBin(), row(fullField), minCount));
  return Object.fromEntries(fields.map(([name, [value]]) => [name, value]));
}

describe("the error budget", () => {
  // The differences are 1, 3 and 5.
  const paired = [
    [241, 240],
    [246, 243],
    [251, 246],
  ];

  test("of three pairs", () => {
    expect(budgetOf(paired, 250)).toEqual({
      mean: 246,
      stddev: 5,
      count: 3,
      paired_count: 3,
      collocated: 243,
      reference: 250,
      sampling_error: -7,
      bias: 3,
      random_error: 2,
      standard_error: expect.closeTo(2 / Math.sqrt(3), 12),
      total_error: -4,
      corrected: 253,
    });
  });

  test("without a reference has only what was measured", () => {
    expect(budgetOf(paired, undefined)).toEqual({ mean: 246, stddev: 5, count: 3 });
  });

  test("takes only pairs, for the corrected mean too", () => {
    const fields = budgetOf([...paired, [286, NONE], [NONE, 100]], 250);
    expect(fields).toMatchObject({ mean: 256, count: 4, paired_count: 3, collocated: 243, bias: 3, corrected: 253 });
  });

  test("splits the bias at the thinned profile", () => {
    const fields = budgetOf(
      paired.map(([measured, model]) => [measured, model, measured + 2]),
      250,
    );
    expect(fields).toMatchObject({ resolution_error: -2, bias_matched: 5, bias: 3 });
  });

  test.each([
    [3, 4, NONE, NONE],
    [2, 2, 243.5, 5 / Math.SQRT2],
    [1, 1, 241, NONE],
  ])("of %i values, where %i are asked for", (count, minCount, mean, stddev) => {
    const fields = budgetOf(paired.slice(0, count), 250, minCount);
    expectNear([fields.mean, fields.stddev, fields.count, fields.reference], [mean, stddev, count, 250]);
  });
});

describe("weighted moments", () => {
  function momentsOf(...entries) {
    const moments = new Moments(1, true);
    for (const [value, weight] of entries) moments.add(0, row(value), weight);
    return moments;
  }
  const summary = (moments) =>
    [moments.count, moments.mean(1), moments.standardDeviation(1), moments.effectiveCount()].map(([value]) => value);

  // For 2, 4 and 10 with weights ¼, ¼ and ½: the mean is 6.5, Σw(x − mean)² = 12.75, and Σw − Σw²/Σw = 0.625.
  const expected = [3, 6.5, Math.sqrt(12.75 / 0.625), 8 / 3];

  test("pass over what is missing", () => {
    expectNear(summary(momentsOf([2, 0.25], [NONE, 9], [4, 0.25], [10, 0.5])), expected);
  });

  test("of nothing have no mean, and an effective count of 0", () => {
    expectNear(summary(momentsOf()), [0, NONE, NONE, 0]);
    expectNear(momentsOf().mean(0), [NONE]);
    expectNear(summary(momentsOf([7, 0.3])), [1, 7, NONE, 1]);
  });

  test("merge with their own weights, or scaled to a total", () => {
    const [own, scaled] = [momentsOf(), momentsOf()];
    for (const part of [momentsOf(), momentsOf([2, 0.25], [4, 0.25]), momentsOf([10, 0.5])]) own.merge(part);
    for (const part of [momentsOf(), momentsOf([2, 3], [4, 3]), momentsOf([10, 7])]) scaled.merge(part, 0.5);
    expectNear([own, scaled].map(summary), [expected, expected]);
  });
});

describe("weights by latitude", () => {
  const longitude = { centres_deg: [-90, 90], width_deg: 180 };

  /** The last of four bins, from 0° to 60° N, has two levels. Profiles are [latitude, value]. */
  function lastBin(latitudeWeights, profiles) {
    const grid = gridOf([-80, 0, 60], { longitude });
    const bins = new Accumulator(grid, Int32Array.of(0, 1), { latitudeWeights, equalMonths: false }, false);
    for (const [latitude, value] of profiles) bins.add(latitude, 90, Float64Array.of(value, 2 * value));
    const { mean, effective_count: effective } = errorBudget(bins.byBin(), undefined, 1);
    expect([...bins.counts()]).toEqual([0, 0, 0, 0, 0, 0, profiles.length, profiles.length]);
    return [mean[6], mean[7], effective?.[7]];
  }

  test("cosines are 1 at the equator and ½ just short of 60°", () => {
    const profiles = [
      [0, 10],
      [60 - 1e-8, 40],
    ];
    expectNear(lastBin("cosine", profiles), [20, 40, 1.5 ** 2 / 1.25], 7);
    expect(lastBin("none", profiles)).toEqual([25, 50, undefined]);
  });

  test("the halves of a band count by area, and the northern one holds the centre", () => {
    const [south, north] = [0.5, Math.sqrt(3) / 2 - 0.5];
    const mean = (south * 15 + north * 40) / (south + north);
    const profiles = [
      [1, 10],
      [29, 20],
      [30, 40],
    ];
    expectNear(lastBin("sub-bands", profiles), [mean, 2 * mean, 0.75 / (south ** 2 / 2 + north ** 2)]);
  });
});

const channel = (quantity, levels, axis = "altitude") => ({ quantity, axis, levels });
/** A whole turn of the seasons, in which winter and summer cancel. */
const YEAR = { startMs: 0, endMs: 365.2425 * 864e5 };

describe("the uncertainty", () => {
  /** Each bin has a temperature and a refractivity at 15 km. */
  function uncertaintyOf(statistics, grid = gridOf([0, 10]), model = USUAL_UNCERTAINTY) {
    const channels = [channel("dry_temperature", [15_000]), channel("refractivity", [15_000])];
    const fields = Object.entries(statistics).map(([name, values]) => [name, Float64Array.from(values)]);
    const noneStated = { difference: new Moments(0), stated: new Moments(0) };
    return withUncertainty(Object.fromEntries(fields), noneStated, { channels, grid, period: YEAR }, model);
  }

  test.each([1, -1])("takes 30 percent of the size of a sampling error whose sign is %i", (sign) => {
    const found = uncertaintyOf({
      corrected: [220, 40],
      standard_error: [0.3, 0.03],
      sampling_error: [2 * sign, sign],
    });
    expectNear(found.statistical_uncertainty, [0.3, 0.03]);
    expectNear(found.sampling_uncertainty, [0.6, 0.3]);
    expectNear(found.systematic_uncertainty, [0.1, 0.02]);
    expectNear(found.uncertainty, [Math.sqrt(0.09 + 0.36 + 0.01), Math.sqrt(0.0009 + 0.09 + 0.0004)]);
  });

  test("falls back on the usual sampling error of each band, and is missing with the mean", () => {
    // At 65° the usual 0.3 K and 0.15 % are doubled. A percentage of a negative mean is still a size.
    const grid = gridOf([0, 60, 70], { longitude: { centres_deg: [-90, 90], width_deg: 180 } });
    const zeros = new Array(8).fill(0);
    const corrected = [220, 40, 220, -80, 220, 40, NONE, 80];
    const found = uncertaintyOf({ corrected, standard_error: zeros, sampling_error: zeros }, grid);
    expectNear(found.sampling_uncertainty, [0.09, 0.018, 0.09, 0.036, 0.18, 0.036, 0.18, 0.072]);
    expectNear(found.systematic_uncertainty, [0.1, 0.02, 0.1, 0.04, 0.1, 0.02, NONE, 0.04]);
  });

  test("follows a recipe's sizes", () => {
    const model = { residualSampling: 0.5, systematic: { refractivity: 1 } };
    const found = uncertaintyOf(
      { corrected: [220, 40], standard_error: [0, 0], sampling_error: [2, 1] },
      undefined,
      model,
    );
    expectNear([...found.sampling_uncertainty, ...found.systematic_uncertainty], [1, 0.5, 0.1, 0.4]);
  });

  test("needs a reference", () => expect(Object.keys(uncertaintyOf({ mean: [220, 40] }))).toEqual(["mean"]));
});

describe("the stated sizes", () => {
  const usualAt = (latitude, levels, period = YEAR) =>
    usualSamplingErrors([channel("dry_temperature", levels)], gridOf([latitude - 1, latitude + 1]), period)[0];

  test.each([
    ["dry_temperature", 0.3, 0.1],
    ["temperature", 0.3, 0.2],
    ["refractivity", 0.15, 0.05],
    ["dry_pressure", 0.15, 0.1],
    ["pressure", 0.15, 0.1],
    ["bending_angle", 0.3, 0.1],
    ["specific_humidity", 5, 5],
    ["geopotential_height", 10, 7],
    ["dry_geopotential_height", 10, 7],
    ["lapse_rate_tropopause_altitude", 100, 50],
    ["lapse_rate_tropopause_temperature", 0.3, 0.2],
    ["cold_point_altitude", 100, 50],
    ["cold_point_temperature", 0.3, 0.2],
  ])("of %s", (quantity, sampling, systematic) => {
    const channels = [/tropopause|cold/.test(quantity) ? channel(quantity, [0], "none") : channel(quantity, [15_000])];
    expectNear(usualSamplingErrors(channels, gridOf([0, 10]), YEAR), [[sampling]]);
    expectNear(systematicErrors(channels, {}), [systematic]);
  });

  test("a systematic error grows e times in each 15 km above 20 km, on pressure levels too", () => {
    const channels = [
      channel("dry_temperature", [20_000, 35_000]),
      channel("temperature", [1013.25 / Math.E ** 5], "plev"),
    ];
    expectNear(systematicErrors(channels, {}), [0.1, 0.1 * Math.E, 0.2 * Math.E]);
  });

  test("a sampling error grows as 10 km / z down to 2 km, and e times in each 25 km above 25 km", () => {
    expectNear(usualAt(39, [0, 2000, 5000, 10_000, 25_000, 50_000]), [1.5, 1.5, 0.6, 0.3, 0.3, 0.3 * Math.E]);
  });

  test("halfway from 40° to the pole it is 2.5 times as large in midwinter, and 1.5 times in midsummer", () => {
    const midJanuary = { startMs: 14.99 * 864e5, endMs: 15.01 * 864e5 };
    expectNear([usualAt(65, [15_000], midJanuary), usualAt(-65, [15_000], midJanuary)], [[0.75], [0.45]], 7);
    // Mid-April lies between them, and half a year about midsummer has 2/π of its depth.
    expectNear(usualAt(65, [15_000], parsePeriod("2003-04-17")), [0.6], 2);
    const summer = { startMs: 15 * 864e5 + 30.25 * YEAR.endMs, endMs: 15 * 864e5 + 30.75 * YEAR.endMs };
    expectNear(usualAt(65, [15_000], summer), [0.6 - 0.3 / Math.PI]);
  });
});
