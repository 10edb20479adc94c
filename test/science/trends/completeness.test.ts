import { expect, test } from "vitest";
import { parsePeriod } from "../../../src/base/period.js";
import { completenessWarnings, completeSeries, hasGap } from "../../../src/science/trends/completeness.js";

test.each([
  ["a season without a month, however few its profiles", [61 / 91, 1, 3, 91], true],
  ["a year without a month", [334 / 365, 1, 500, 365], true],
  ["a season without two thirds of a month", [71 / 91, 1, 500, 91], false],
  ["a month without a third, where 8 profiles do that by a chance of 3.9 %", [2 / 3, 1, 8, 30], true],
  ["the same with 7, by 5.9 %", [2 / 3, 1, 7, 30], false],
  ["one day of the month, as in every year", [1 / 3, 1 / 3, 500, 30], false],
  ["a value of unknown coverage", [Number.NaN, 1, 500, 30], false],
])("a gap: %s", (_, facts, expected) => expect(hasGap(...facts)).toBe(expected));

test("each season is judged against its own best year", () => {
  const steps = ["DJF2002", "MAM2002", "DJF2003", "MAM2003"].map(parsePeriod);
  const of = (values) => (step) => Float32Array.of(values[step]);
  const sampled = { values: of([1, 2, 3, 4]), coverage: of([0.66, 1, 0.66, 0.66]), counts: of([9, 9, 9, 9]) };
  const complete = completeSeries(sampled, { steps, perYear: 2 });
  expect(steps.map((_, step) => complete(step)[0])).toEqual([1, 2, 3, Number.NaN]);
});

test("seasons that are thin everywhere, or that do not say, are warned of", () => {
  const headers = [
    { periodName: "DJF2002", names: ["x_time_coverage"], attributes: { months_with_profiles: "3 of 3" } },
    { periodName: "MAM2002", names: ["x"], attributes: { months_with_profiles: "3 of 3" } },
  ];
  const found = [
    [
      { leftOut: 0, coverage: 0.33 },
      { leftOut: 0, coverage: 0 },
    ],
  ];
  expect(completenessWarnings(found, headers, { members: [0, 1], unit: "season", perYear: 4 })).toEqual([
    expect.stringMatching(/^The profiles of DJF2002 cover less than half of the season/),
    expect.stringMatching(/^The products of MAM2002 do not say which months/),
  ]);
});
