import { expect, test } from "vitest";
import { parsePeriod } from "../../../src/base/period.js";
import { Timeline } from "../../../src/science/colocation/timeline.js";
import { hours } from "../../support/reference.js";

const of = (times) => new Timeline(times.map((timeMs) => ({ timeMs })));
const DAY = parsePeriod("2003-07-01/2003-07-02");
const JJA = parsePeriod("JJA2003");

test("a profile takes the nearest step, the earlier on a tie, and none beyond a step length", () => {
  const timeline = of(hours("2003-07-01T00:00Z", 4));
  const times = ["06-30T17:59", "06-30T18:00", "07-01T03:00", "07-01T03:01", "07-02T00:00", "07-02T00:01"];
  expect(times.map((time) => timeline.stepAt(Date.parse(`2003-${time}Z`)))).toEqual([-1, 0, 0, 1, 3, -1]);
});

test.each(["startMs", "endMs"])("bounds decide, wherever in them the stamp is (%s)", (stamp) => {
  const timeline = new Timeline(
    ["2003-06", "2003-07"].map(parsePeriod).map((bounds) => ({ timeMs: bounds[stamp], bounds })),
  );
  const times = ["05-31T23:59", "06-01T00:00", "06-30T23:59", "07-01T00:00", "08-01T00:00"];
  expect(times.map((time) => timeline.stepAt(Date.parse(`2003-${time}Z`)))).toEqual([-1, 0, 0, 1, -1]);
  expect(timeline.coverage(JJA)).toBeCloseTo(61 / 92, 12);
  expect(timeline.weightIn(0, parsePeriod("2003-06-21/2003-07-11"))).toBeCloseTo(1 / 3, 12);
});

test.each([
  ["four steps of a day", hours("2003-07-01T00:00Z", 4), DAY, 1],
  ["four steps from 03 h", hours("2003-07-01T03:00Z", 4), DAY, 1],
  ["three steps", hours("2003-07-01T06:00Z", 3), DAY, 0.75],
  ["the next day", hours("2003-07-02T00:00Z", 4), DAY, 0],
  ["a season without July", [...hours("2003-06-01T00:00Z", 120), ...hours("2003-08-01T00:00Z", 124)], JJA, 61 / 92],
  ["monthly stamps", ["06", "07", "08"].map((month) => Date.parse(`2003-${month}-01`)), JJA, 1],
  ["one step a year", [2002, 2003].map((year) => Date.parse(`${year}-07-01`)), JJA, 31 / 92],
])("coverage by %s", (_, times, period, coverage) => {
  expect(of(times).coverage(period)).toBeCloseTo(coverage, 12);
});

test("the dates that are covered are told with their gaps", () => {
  expect(of([...hours("2003-06-01T00:00Z", 4), ...hours("2003-08-01T00:00Z", 2)]).describe()).toBe(
    "2003-06-01T00:00Z to 2003-06-01T18:00Z, 2003-08-01T00:00Z to 2003-08-01T06:00Z",
  );
});
