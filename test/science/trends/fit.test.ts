import { expect, test } from "vitest";
import { Random } from "../../../src/science/simulation/random.js";
import { fitterFor } from "../../../src/science/trends/fit.js";

const MODEL = { perYear: 12, regressors: [], autocorrelation: true, fewestValues: 0 };
const fitted = (series, model = {}) => fitterFor({ ...MODEL, ...model }, series.length)(series);
const cycle = (step, perYear = 12) => 220 + 8 * Math.sin((2 * Math.PI * step) / perYear) + 2 * (step % 2);
const series = (length, value) => Array.from({ length }, (_, step) => value(step));

test("an exact cycle, trend and response come back, though the summers of the early years are missing", () => {
  const index = series(65, (step) => Math.sin(step / 4.5));
  const indexMean = index.reduce((sum, value) => sum + value) / 65;
  const values = series(65, (step) =>
    step < 36 && step % 12 < 4 ? Number.NaN : cycle(step) + (0.5 * (step - 32)) / 120 + 0.7 * (index[step] - indexMean),
  );
  const result = fitted(values, { regressors: [index] });
  expect(result.coefficients).toEqual([expect.closeTo(0.5, 9), expect.closeTo(0.7, 9)]);
  expect(result.cycle).toEqual(series(12, (step) => expect.closeTo(cycle(step), 9)));
  expect(result.count).toBe(53);
  expect(result.errors[0]).toBeLessThan(1e-9);
});

test("without autocorrelation, the error is that of the textbook", () => {
  // Residuals of ±1 that are orthogonal to the line: s² = 8 / 6, and Σ(t − t̄)² = 42 years².
  const result = fitted(
    [1, -1, -1, 1, 1, -1, -1, 1].map((noise, year) => noise + 0.2 * year),
    { perYear: 1, autocorrelation: false },
  );
  expect(result.coefficients[0]).toBeCloseTo(2, 12);
  expect(result.errors[0]).toBeCloseTo(10 * Math.sqrt(8 / 6 / 42), 12);
});

test("a constant series has no trend and no error", () => {
  expect(fitted(series(48, () => 240))).toMatchObject({ coefficients: [0], errors: [0] });
});

test("a month that is there once takes no part", () => {
  const result = fitted(series(48, (step) => (step % 12 !== 3 ? cycle(step) : step === 3 ? 999 : Number.NaN)));
  expect(result).toMatchObject({ count: 44, coefficients: [expect.closeTo(0, 9)] });
  expect(result.cycle[3]).toBeNaN();
});

test.each([
  ["under three years", series(35, cycle), {}],
  ["data in under three years of a longer record", series(120, (step) => (step < 30 ? cycle(step) : Number.NaN)), {}],
  ["nothing", series(60, () => Number.NaN), {}],
  ["too few degrees of freedom", series(7, (year) => year % 3), { perYear: 1 }],
  ["fewer values than asked for", series(60, cycle), { fewestValues: 61 }],
  ["a regressor that is the time", series(60, cycle), { regressors: [series(60, (step) => 3 * step)] }],
  ["a regressor that is an annual cycle", series(60, cycle), { regressors: [series(60, cycle)] }],
  ["a constant regressor", series(60, cycle), { regressors: [series(60, () => 0.1)] }],
])("no fit for %s", (_, values, model) => {
  expect(fitted(values, model)).toBeUndefined();
});

/** The percentage of seeded series in which each coefficient ± 1.96 errors holds the truth. */
function coverage({ perYear, length, rho, gaps = 0, autocorrelation = true, trials = 1500 }) {
  const random = new Random(length + Math.round(1000 * rho));
  const index = series(length, (step) => Math.sin((12 * step) / perYear / 4.5));
  const fitOf = fitterFor({ ...MODEL, perYear, autocorrelation, regressors: [index] }, length);
  const held = [0, 0];
  let correlation = 0;
  for (let trial = 0; trial < trials; trial++) {
    let noise = random.normal();
    const result = fitOf(
      series(length, (step) => {
        noise = rho * noise + Math.sqrt(1 - rho * rho) * random.normal();
        return random.uniform() < gaps
          ? Number.NaN
          : cycle(step, perYear) + (0.05 * step) / perYear + 0.7 * index[step] + noise;
      }),
    );
    for (const [k, truth] of [0.5, 0.7].entries())
      held[k] += Math.abs(result.coefficients[k] - truth) <= 1.96 * result.errors[k];
    correlation += result.correlation / trials;
  }
  return { percent: held.map((count) => (100 * count) / trials), correlation };
}

test.each([
  { perYear: 12, length: 60, rho: 0.6 },
  { perYear: 12, length: 120, rho: 0 },
  { perYear: 12, length: 120, rho: 0.6 },
  { perYear: 12, length: 120, rho: 0.9 },
  { perYear: 12, length: 120, rho: 0.6, gaps: 0.3 },
  { perYear: 12, length: 240, rho: 0.8 },
  { perYear: 4, length: 40, rho: 0.5 },
])("95 percent intervals hold the truth 92 to 98 percent of the time: %j", (setting) => {
  const { percent, correlation } = coverage(setting);
  if (process.env.SHOW_FIGURES) console.log(JSON.stringify(setting), percent, correlation);
  for (const each of percent) expect(Math.abs(each - 95)).toBeLessThanOrEqual(3);
  expect(Math.abs(correlation - setting.rho)).toBeLessThan(0.05);
});

test("so do those of a trend over three years with a long memory", () => {
  const { percent } = coverage({ perYear: 12, length: 36, rho: 0.9, trials: 3000 });
  if (process.env.SHOW_FIGURES) console.log(percent);
  expect(Math.abs(percent[0] - 95)).toBeLessThanOrEqual(3);
});

test("errors that ignore the autocorrelation fail that test, as theory says", () => {
  // They are too small by √((1 + ρ) / (1 − ρ)) = 2, and ±0.98 standard deviations hold 67 %.
  const { percent } = coverage({ perYear: 12, length: 240, rho: 0.6, autocorrelation: false });
  expect(Math.abs(percent[0] - 67)).toBeLessThan(4);
});
