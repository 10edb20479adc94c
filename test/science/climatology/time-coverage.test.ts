import { expect, test } from "vitest";
import { parsePeriod } from "../../../src/base/period.js";
import { dekadsOf } from "../../../src/science/climatology/dekads.js";
import { timeCoverage, unevenDaysWarning } from "../../../src/science/climatology/time-coverage.js";

test("a season's coverage falls with a missing month and with a nearly empty one, but not with uneven counts", () => {
  const period = parsePeriod("SON2003");
  const cells = [
    [7, 12, 9, 10, 14, 6, 10, 11, 8],
    [0, 0, 0, 10, 10, 10, 10, 10, 10],
    [0, 1, 0, 10, 10, 10, 10, 10, 9],
    [0, 0, 0, 0, 0, 0, 0, 0, 0],
  ];
  const thirds = dekadsOf(period).map((third, i) => ({ ...third, counts: cells.map((counts) => counts[i]) }));
  expect([...timeCoverage(period, thirds, Float64Array.of(87, 60, 60, 0))]).toEqual(
    [1, 61 / 91, 61 / 91 + 2 / 60, 0].map((share) => expect.closeTo(share, 12)),
  );
});

test("profiles that crowd into half of a month are worth a word, unless chance can do that", () => {
  const july = parsePeriod("2003-07");
  const warning = (days, profiles) =>
    unevenDaysWarning(july, new Set(days.map((day) => july.startMs / 864e5 + day - 1)), profiles);
  expect(warning([15], 3)).toMatch(/^2003-07 has profiles on only 1 of its 31 days \(2003-07-15\)/);
  expect(warning([1, 8, 15], 500)).toMatch(/3 of its 31 days \(2003-07-01 to 2003-07-15\)/);
  expect([warning([1, 8, 16], 500), warning([1, 8, 15], 3), warning([15], 1)]).toEqual([
    undefined,
    undefined,
    undefined,
  ]);
});
