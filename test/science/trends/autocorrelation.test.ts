// One fit against NumPy's, and the rules by which a cell gets an annual cycle, anomalies and a trend.
import { describe, expect, test } from "vitest";
import { parsePeriod } from "../../../src/base/period.js";
import { anomaliesOf, baseCycle, fitCells, meanOfCycle, spansRecord } from "../../../src/science/trends/cells.js";
import { comparedTrends } from "../../../src/science/trends/compared-records.js";
import { completenessAt, completeSeries, hasGap } from "../../../src/science/trends/completeness.js";
import { fitterFor, isSignificant } from "../../../src/science/trends/fit.js";
import { modelFor, recordCautions } from "../../../src/science/trends/plan.js";
import { regionalTrends } from "../../../src/science/trends/regional-trends.js";
import { baseSteps, parseBase, timelineOf as productTimeline } from "../../../src/science/trends/timeline.js";
import { expectNear, NONE } from "../../support/near.js";

const listOf = (length, of) => Array.from({ length }, (_, i) => of(i));
const timelineOf = (length) => ({ perYear: 4, members: listOf(length, (i) => i), steps: listOf(length, () => ({})) });
const SEASONS = { perYear: 4, regressors: [], autocorrelation: false, fewestValues: 0 };

describe("six years of seasons with gaps and an index", () => {
  const series = [3, 7, 2, -1, 4, 9, NONE, 1, 3, 8, 4, 0, NONE, NONE, 6, 3, 8, 12, 5, 2, 6, 11, 7, 5];
  const index = [1, 0, -2, 1, 3, 0, 1, -1, 0, 2, 1, -3, 0, 1, 2, 0, -1, 1, 0, 2, -2, 0, 1, 3];
  const fitted = (autocorrelation) =>
    fitterFor({ ...SEASONS, regressors: [index], withMean: true, autocorrelation }, 24)(series);

  test("have the coefficients and errors of NumPy's pseudo-inverse", () => {
    const { cycle, coefficients, errors, count } = fitted(false);
    expectNear(cycle, [5.2643430428, 9.5757814893, 4.4170533158, 1.3393728107]);
    expectNear(coefficients, [9.0710832301, 0.1544611819, 5.1491376647]);
    expectNear([...errors, count], [1.287471136, 0.1479147368, 0.2290984779, 21]);
  });

  test("have the correlated errors that NumPy finds with whole matrices", () => {
    // With C = ρ^|i − j|, the design X and the generalised sum of squares S, the restricted likelihood is
    // (|C| |XᵀC⁻¹X| S¹⁵)^−½. The errors √(S/13 · W C Wᵀ) of the pseudo-inverse W were averaged over the 48 nodes with it.
    const { errors, correlation } = fitted(true);
    expectNear([...errors, correlation], [4.5680368504, 0.1411861722, 3.4377450495, 0.542687386], 7);
  });
});

test("significance starts beyond 1.96 standard errors, of either sign", () => {
  expect([3.92, 3.921, -3.921].map((value) => isSignificant(value, 2))).toEqual([false, true, true]);
});

test("a fit needs three years, six spare values, and half of the products", () => {
  const countOf = (model, length, missing = []) =>
    fitterFor({ ...SEASONS, ...model }, length)(listOf(length, (i) => (missing.includes(i) ? NONE : i % 3)))?.count;
  expect([countOf({}, 13, [0]), countOf({}, 13, [0, 12])]).toEqual([12, undefined]);
  expect([countOf({}, 12, [5]), countOf({}, 12, [5, 6])]).toEqual([11, undefined]);
  const model = modelFor({ perYear: 4, members: listOf(30, (i) => (i < 28 ? i : -1)) });
  expect([countOf(model, 14), countOf(model, 13)]).toEqual([14, undefined]);
});

test("a trend needs a third of the first and of the last quarter of the products", () => {
  // Of 22 products, a quarter is 6. The record has a gap at step 1, so the first quarter ends at step 6.
  const spans = spansRecord({ members: listOf(23, (i) => (i === 1 ? -1 : i)) });
  const having = (...steps) => spans(listOf(23, (i) => (steps.includes(i) ? 0 : NONE)));
  expect([having(0, 6, 17, 22), having(6, 7, 17, 22), having(0, 6, 16, 22)]).toEqual([true, false, false]);
});

describe("cells with an exact cycle and trend", () => {
  // The first rises by 4 a decade about a mean of 200, the second by 8 about 400. The third lacks the last years.
  const CYCLE = [10, 0, -10, 0];
  const exact = (step) => 200 + CYCLE[step % 4] + (step - 11.5) / 10;
  const series = (step) => Float32Array.of(exact(step), 2 * exact(step), step < 16 ? exact(step) : NONE);
  const timeline = timelineOf(24);
  const fits = () => fitCells(listOf(24, series), SEASONS, timeline);

  test("get them back, but no trend for a part of the record", () => {
    const { cycle, coefficients, count } = fits();
    expectNear([...cycle[0], ...meanOfCycle(cycle)], [210, 420, 210, 200, 400, 200], 3);
    expectNear([...coefficients[0], ...count], [4, 8, NONE, 24, 24, 0], 3);
    expectNear(meanOfCycle([[1], [NONE], [4]]), [2.5]);
  });

  test("have anomalies in units or in percent, from the fitted cycle or a base period's", () => {
    const { cycle } = fits();
    expectNear(anomaliesOf(series, cycle)(22), [1.05, 2.1, NONE], 3);
    expectNear(anomaliesOf(series, cycle, meanOfCycle(cycle))(22), [0.525, 0.525, NONE], 3);
    const base = baseCycle(series, [12, 13, 16, 17, 18], 4);
    expectNear([base[1][0], base[1][2], base[2][2], base[3][0]], [200.35, 200.15, NONE, NONE], 3);
  });

  const fitting = {
    cells: { longitudesDeg: [0] },
    domains: [{ region: "all", layer: "none", bands: [0.5, 0.25, 0.25], levels: [1] }],
    timeline,
    model: SEASONS,
    indices: [],
    relative: false,
  };
  const valuesOf = (findings, ...statistics) =>
    statistics.map((name) => findings.findLast(({ statistic }) => statistic === name)?.value);

  test("are averaged by area where they have a trend", () => {
    const findings = regionalTrends(series, fits(), fitting);
    expectNear(valuesOf(findings, "trend", "mean", "anomaly"), [16 / 3, 800 / 3, (1.15 * 4) / 3], 3);
    expect(findings[0].coverage).toBe(0.75);
    expectNear(valuesOf(regionalTrends(series, fits(), { ...fitting, relative: true }), "trend"), [2], 3);
  });

  test("have a mean that follows their anomalies where one has a gap, and show those of a base period", () => {
    // In steps 8 to 11 the anomalies add up to −0.8 without the second cell, and to 4/3 of that with it.
    const gappy = (step) => series(step).with(1, step >> 2 === 2 ? NONE : series(step)[1]);
    expectNear(valuesOf(regionalTrends(gappy, fits(), fitting), "mean"), [800 / 3 + 0.8 / 3 / 24], 3);
    const base = baseCycle(series, [0, 1, 2, 3], 4);
    expectNear(valuesOf(regionalTrends(series, fits(), fitting, base), "anomaly", "trend"), [8 / 3, 16 / 3], 3);
  });

  test("are compared with another record in the cells that both have", () => {
    const other = (step) => Float32Array.of(exact(step) - 3 - (step - 11.5) / 40, NONE, 0);
    const [ours, theirs] = comparedTrends([series, other], fitting);
    expectNear(valuesOf(ours, "trend"), [4], 3);
    expectNear(valuesOf(theirs, "trend", "difference", "difference_trend"), [3, 3, 1], 3);
    expect([...valuesOf(ours, "difference", "mean"), ...valuesOf(theirs, "mean")]).toEqual([
      undefined,
      undefined,
      undefined,
    ]);
    // In percent, a record that is 1 % higher differs by 1 % and has the same trend.
    const [, lower] = comparedTrends([series, (step) => series(step).map((x) => x / 1.01)], {
      ...fitting,
      relative: true,
    });
    expectNear(valuesOf(lower, "trend", "difference", "difference_trend"), [2, 1, 0], 3);
  });
});

test("a gap is 25 days, or a quarter of the period that chance leaves less than once in 20", () => {
  expect([25, 24.9].map((days) => hasGap(1 - days / 128, 1, 500, 128))).toEqual([true, false]);
  expect([0.75, 0.751].map((coverage) => hasGap(coverage, 1, 500, 30))).toEqual([true, false]);
  // Against a usual half: 0.2236² is just under 0.05, and 0.2237² just over.
  expect([0.2236, 0.2237].map((share) => hasGap(share / 2, 0.5, 2, 30))).toEqual([true, false]);
});

test("a season is judged by its own days, and what stays and what goes is counted", () => {
  const steps = [1, 2].map((i) => ({ startMs: i * 100 * 864e5, endMs: (i + 1) * 100 * 864e5 }));
  const sampled = {
    values: () => Float32Array.of(1, 2, NONE, 4),
    coverage: (step) => (step === 0 ? Float32Array.of(1, 1, 1, 1) : Float32Array.of(0.875, 0.74, 0, 0.76)),
    counts: () => Float32Array.of(1, 1, 0, 1),
  };
  const complete = completeSeries(sampled, { steps, perYear: 1 })(1);
  expectNear(complete, [1, NONE, NONE, 4]);
  expect(completenessAt(1, sampled, complete)).toEqual({ leftOut: 1, coverage: 0.875 });
});

test("a regressor cannot be told from the trend if under a millionth of its variance is its own", () => {
  // About its mean the line 0 … 15 has the squares 340. The pattern has 16, and no part in the line or the cycle.
  const pattern = (step) => [1, -1, -1, 1][step >> 2];
  const isFitted = (share) => {
    const index = listOf(16, (step) => step + Math.sqrt((share * 340) / 16) * pattern(step));
    return fitterFor({ ...SEASONS, regressors: [index] }, 16)(listOf(16, (step) => step % 3)) !== undefined;
  };
  expect([0.99e-6, 1.01e-6].map(isFitted)).toEqual([false, true]);
});

describe("a record of seasons", () => {
  const header = (name, more) => ({
    path: name,
    periodName: name,
    times: [parsePeriod(name)],
    names: [],
    attributes: {},
    ...more,
  });
  const recordOf = (...names) => productTimeline(names.map((name) => header(name)));

  test("has a step for each, with its gaps, in any order", () => {
    const { perYear, members, steps } = recordOf("SON2003", "DJF2003", "MAM2003");
    expect([perYear, members]).toEqual([4, [1, 2, -1, 0]]);
    expect(steps[2]).toEqual({ startMs: Date.parse("2003-06-01"), endMs: Date.parse("2003-09-01") });
    for (const other of ["JJA2003", "2003-07", "2003-07/2003-09"])
      expect(() => recordOf("JJA2003", other)).toThrow("Give");
  });

  test("takes for its base those whose middle lies in it, and needs each season", () => {
    const names = [2002, 2003, 2004].flatMap((year) => ["DJF", "MAM", "JJA", "SON"].map((season) => season + year));
    const record = recordOf(...names.filter((name) => name !== "JJA2004"));
    const warnings = [];
    const stepsOf = (base) => baseSteps(parseBase(base), record, (warning) => warnings.push(warning));
    expect([stepsOf("2002"), stepsOf("2003/2004")]).toEqual([
      [0, 1, 2, 3],
      [4, 5, 6, 7, 8, 9, 11],
    ]);
    expect(warnings).toEqual([expect.stringMatching(/^Only 7 of the 8 seasons/)]);
    expect(() => stepsOf("2004")).toThrow("a product for each season");
  });

  test("is cautioned against under 10 years, or with a reference that covers under 90 %", () => {
    const cautions = (length, coverage) =>
      recordCautions([header("JJA2003", { attributes: { reference_coverage: coverage } })], timelineOf(length), []);
    expect([cautions(40, "0.9"), cautions(40), cautions(39, "0.899")]).toEqual([
      [],
      [],
      [expect.stringContaining("shorter than 10 years"), expect.stringContaining("only part of JJA2003")],
    ]);
  });
});
