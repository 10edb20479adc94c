import { describe, expect, test } from "vitest";
import { Random } from "../../../src/science/simulation/random.js";
import { fitCells } from "../../../src/science/trends/cells.js";
import { comparedTrends } from "../../../src/science/trends/compared-records.js";
import { modelFor } from "../../../src/science/trends/plan.js";
import { regionalDifference } from "../../../src/science/trends/regional-difference.js";
import { regionalTrends } from "../../../src/science/trends/regional-trends.js";
import { averagingOf, cellsOf, domainMeans, domainsOf } from "../../../src/science/trends/regions.js";
import { range } from "../../support/profiles.js";

function gridOf(
  { levels = range(8000, 18_000, 500), edges = range(-90, 90, 10), lon = undefined, width = 360, axis = "altitude" },
  choices = {},
) {
  const lats = edges.slice(1).map((north, i) => (edges[i] + north) / 2);
  const cells = cellsOf(
    { axes: { [axis]: levels, lon }, latitudeEdgesDeg: edges, binWidthsDeg: lats.map(() => width) },
    [axis],
  );
  const places = levels.flatMap((level) => lats.flatMap((lat) => (lon ?? [0]).map((lon) => ({ level, lat, lon }))));
  const domains = domainsOf(cells, averagingOf(choices)).filter(({ level }) => level === undefined);
  const field = (of) => Float32Array.from(places, of);
  const means = (of) =>
    Object.fromEntries(
      domainMeans(field(of), cells, domains).map((found, d) => [`${domains[d].region} ${domains[d].layer}`, found]),
    );
  return { cells, domains, field, means, lats, levels };
}

const sine = (degrees) => Math.sin((degrees * Math.PI) / 180);

test("bands count by their area, also where a region cuts one, and levels by their thickness", () => {
  const { means } = gridOf({ edges: [-90, -30, 30, 90], levels: [8000, 10_000, 18_000] });
  const byBand = means(({ lat }) => Number(lat === 0));
  expect(byBand["global 8-18km"]).toEqual({ mean: expect.closeTo(0.5, 9), coverage: expect.closeTo(1, 9) });
  expect(byBand["north-mid 8-18km"].mean).toBeCloseTo((sine(30) - sine(20)) / (sine(60) - sine(20)), 9);
  // The trapezoidal rule is exact for the height itself.
  expect(means(({ level }) => level)["tropics 8-18km"].mean).toBeCloseTo(13_000, 6);
  expect(byBand["global 18-25km"].coverage).toBeCloseTo(4 / 7, 9);
  expect(byBand["global 25-35km"]).toBeUndefined();
});

test("a mean needs half of its weight, and a region half of its area on the grid", () => {
  const { means } = gridOf({});
  expect(means(({ lat }) => (lat > -10 ? 1 : Number.NaN))["global 8-18km"]).toEqual({
    mean: 1,
    coverage: expect.closeTo((1 + sine(10)) / 2, 9),
  });
  expect(means(({ lat }) => (lat > 10 ? 1 : Number.NaN))["global 8-18km"].mean).toBeNaN();
  expect(Object.keys(gridOf({ edges: [60, 90] }, { layers: ["8-18"] }).means(() => 1))).toEqual(["north-polar 8-18km"]);
  expect(gridOf({ lon: [0, 10], width: 10 }).domains).toEqual([]);
});

test("pressure levels, and the user's regions and layers", () => {
  const { means } = gridOf(
    { axis: "plev", levels: [20_000, 10_000, 5000, 2000] },
    { regions: ["qbo=-10:10"], layers: ["15.5 - 17km"] },
  );
  expect(means(({ level, lat }) => level + Math.abs(lat))).toEqual({
    "qbo 15.5-17km": { mean: expect.closeTo(10_005, 6), coverage: expect.closeTo(1, 9) },
  });
  for (const choices of [
    { layers: ["18-8"] },
    { layers: ["8000-18000"] },
    { layers: ["8-18", "8-18"] },
    { regions: ["arctic"] },
    { regions: ["a=5:-5"] },
  ])
    expect(() => averagingOf(choices)).toThrow(/^--(layers|regions) has/);
});

function recordOf(grid, length) {
  const timeline = { perYear: 12, unit: "month", steps: range(1, length, 1), members: range(0, length - 1, 1) };
  return {
    cells: grid.cells,
    domains: grid.domains,
    timeline,
    model: modelFor(timeline),
    indices: [],
    relative: false,
  };
}

test("a cold band that drops out of the winters of later years brings no trend into a region", () => {
  const grid = gridOf({ levels: [13_000] });
  const steps = range(0, 71, 1).map((step) =>
    grid.field(({ lat }) => (lat < -70 && step > 36 && step % 12 < 4 ? Number.NaN : 250 - Math.abs(lat) + step / 240)),
  );
  const fitting = recordOf(grid, 72);
  const found = regionalTrends(
    (step) => steps[step].slice(),
    fitCells(steps, fitting.model, fitting.timeline),
    fitting,
  );
  expect(found.find(({ statistic, region }) => statistic === "trend" && region === "south-polar").value).toBeCloseTo(
    0.5,
    3,
  );
});

/** Unit noise on a grid, correlated as an autoregression between neighbouring levels and between neighbouring bands. */
function noiseOf({ lats, levels }, random, vertical, horizontal) {
  const values = Float32Array.from({ length: lats.length * levels.length }, () => random.normal());
  for (const [cell, value] of values.entries())
    if (cell % lats.length > 0) values[cell] = horizontal * values[cell - 1] + Math.sqrt(1 - horizontal ** 2) * value;
  for (const [cell, value] of values.entries())
    if (cell >= lats.length)
      values[cell] = vertical * values[cell - lats.length] + Math.sqrt(1 - vertical ** 2) * value;
  return values;
}

/** The percentage of trials in which each of the findings, whose truth is 0, holds it. */
function held(label, trials, findingsOf) {
  const counts = [];
  for (let trial = 0; trial < trials; trial++)
    for (const [i, { value, uncertainty }] of findingsOf().entries())
      counts[i] = (counts[i] ?? 0) + (Math.abs(value) <= 1.96 * uncertainty);
  const percent = counts.map((count) => (100 * count) / trials);
  if (process.env.SHOW_FIGURES) console.log(label, percent.map((each) => each.toFixed(1)).join(" "));
  expect(percent.length).toBeGreaterThan(0);
  for (const each of percent) expect(Math.abs(each - 95)).toBeLessThanOrEqual(3);
}

describe("95 percent intervals hold the truth 92 to 98 percent of the time", () => {
  const REGIONS = { regions: ["global", "north-polar"], layers: ["8-18"] };

  test("for the mean and the trend of six years of differences, correlated in time, height and latitude", () => {
    const [grid, random] = [gridOf({ levels: [10_000, 16_000], edges: [-90, 0, 60, 75, 90] }, REGIONS), new Random(1)];
    const [fitting, zeros] = [recordOf(grid, 72), grid.field(() => 0)];
    held("record", 600, () => {
      let noise = noiseOf(grid, random, 0.8, 0.8);
      const steps = range(1, 72, 1).map(() => {
        noise = noiseOf(grid, random, 0.8, 0.8).map((fresh, cell) => 0.5 * noise[cell] + Math.sqrt(0.75) * fresh);
        return noise;
      });
      const [, found] = comparedTrends([(step) => steps[step].slice(), () => zeros.slice()], fitting);
      return found.filter(({ statistic }) => statistic.startsWith("difference"));
    });
  });

  test.each([0, 0.6, 0.9, 1])(
    "for one period, with a correlation of %d between levels that is not told",
    (vertical) => {
      const [grid, random] = [gridOf({ levels: range(8000, 30_000, 1000) }, REGIONS), new Random(2)];
      const statistical = grid.field(({ level, lat }) => (0.1 + level / 1e5) * (1 + Math.abs(lat) / 90));
      // The true difference is far larger than the noise, and changes with height and latitude.
      const truth = grid.field(({ level, lat }) => 2 * Math.sin(level / 3000) * Math.cos(lat / 40));
      const means = domainMeans(truth, grid.cells, grid.domains);
      held(`one period, ${vertical}`, 1000, () => {
        const values = noiseOf(grid, random, vertical, 0).map((noise, cell) => truth[cell] + noise * statistical[cell]);
        const found = regionalDifference(
          { values, statistical, sampling: grid.field(() => 0) },
          grid.cells,
          grid.domains,
        );
        return found.map((finding, d) => ({ ...finding, value: finding.value - means[d].mean }));
      });
    },
  );
});

test("bins that share their profiles, and bands that share their weather, are not independent", () => {
  const uncertainty = (grid, part) => {
    const [ones, zeros] = [1, 0].map((value) => grid.field(() => value));
    return regionalDifference(
      { values: zeros, statistical: zeros, sampling: zeros, [part]: ones },
      grid.cells,
      grid.domains,
    )[0].uncertainty;
  };
  const polar = { regions: ["north-polar"], layers: ["8-18"] };
  // However many bins are laid over it, a band has the profiles of four that are 90° wide.
  const ring = { edges: [60, 90], width: 90 };
  expect(uncertainty(gridOf({ ...ring, lon: range(0, 270, 90) }, polar), "statistical")).toBeCloseTo(0.5, 6);
  expect(uncertainty(gridOf({ ...ring, lon: range(0, 345, 15) }, polar), "statistical")).toBeCloseTo(0.5, 6);
  // Two equal bands whose centres lie 10°, or 1,112 km, apart.
  const pair = gridOf({ edges: [-10, 0, 10] }, { regions: ["belt=-10:10"], layers: ["8-18"] });
  expect(uncertainty(pair, "statistical")).toBeCloseTo(Math.sqrt(1 / 2), 6);
  expect(uncertainty(pair, "sampling")).toBeCloseTo(Math.sqrt((1 + Math.exp(-1.112)) / 2), 4);
});
