// Each limit of quality control and of its warnings, from both sides. The limits are those of docs/method.md.
import { expect, test } from "vitest";
import { parsePeriod } from "../../../src/base/period.js";
import { heavyLosses, isVerdict } from "../../../src/science/climatology/control-losses.js";
import { dekadsOf } from "../../../src/science/climatology/dekads.js";
import { externalControl, skillOf } from "../../../src/science/climatology/quality-control.js";
import { recordUnitOf, unevenDaysWarning } from "../../../src/science/climatology/time-coverage.js";

const DAY_MS = 864e5;
const levels = Array.from({ length: 81 }, (_, m) => 500 * m);
const air = () => Float64Array.from([240, 128, 1].flatMap((value) => levels.map(() => value)));
const SKILLS = {
  analysis: { hasHumidity: true, hasWeather: true },
  mean: { hasHumidity: true, hasWeather: false },
  dry: { hasHumidity: false, hasWeather: true },
};

function flagOf(skill, latitudeDeg, km, kelvin, percent) {
  const measured = air();
  measured[2 * km] += kelvin;
  measured[levels.length + 2 * km] *= 1 + percent / 100;
  return externalControl(levels, SKILLS[skill])(measured, air(), latitudeDeg);
}

test.each([
  ["analysis", 60, 20, 20, 10],
  ["mean", 29.9, 20, 20, 10],
  ["mean", 30, 10, 50, 25],
  ["mean", -30, 15, 50, 25],
  ["mean", 60, 25, 50, 62.5],
  ["mean", 0, 14.5, 20, 25],
  ["mean", 0, 15, 20, 10],
  ["dry", 0, 15, 20, 10],
  ["dry", 60, 11.5, 20, 10],
])("against a reference that is %s, at %d° and %d km, the limits are %d K and %d percent", (...facts) => {
  const [skill, latitudeDeg, km, kelvin, percent] = facts;
  for (const sign of [1, -1]) {
    expect(flagOf(skill, latitudeDeg, km, sign * kelvin, sign * (percent - 0.01))).toBe(0);
    expect(flagOf(skill, latitudeDeg, km, sign * (kelvin + 0.01), sign * (percent + 0.01))).toBe(30);
  }
});

test("temperature is tested from 8 to 25 km, and refractivity from 5 to 35 km", () => {
  const flags = [4.5, 5, 7.5, 8, 25, 25.5, 35, 35.5].map((km) => flagOf("analysis", 0, km, 30, 30));
  expect(flags).toEqual([0, 20, 20, 30, 30, 20, 20, 0]);
});

test("a dry reference excuses vapour below 11.25 km at 60°", () => {
  expect([11, 11.5].map((km) => flagOf("dry", 60, km, -30, 30))).toEqual([0, 30]);
});

test("a profile with only a quantity beyond the dry three passes, and one with only pressure does not", () => {
  const only = (index) => Float64Array.from({ length: 3 * 81 + 1 }, (_, i) => (i === index ? 1 : Number.NaN));
  expect([3 * 81, 3 * 81 - 1].map((index) => externalControl(levels)(only(index), air()))).toEqual([0, 50]);
});

test("a reference has weather if no step is longer than two days", () => {
  const mean = (days) => ({ bounds: { startMs: 9 * DAY_MS, endMs: (9 + days) * DAY_MS } });
  const hasWeather = (steps, days) =>
    skillOf({ hasHumidity: true, steps, timeline: { stepMs: days * DAY_MS } }).hasWeather;
  expect([hasWeather([{}], 2), hasWeather([{}], 2.01)]).toEqual([true, false]);
  expect([hasWeather([mean(2)], 30), hasWeather([mean(1), mean(2.01)], 1)]).toEqual([true, false]);
});

test("a band is named when it loses more than a tenth, and holds its southern edge or the North Pole", () => {
  const many = (count, latitudeDeg) => new Array(count).fill(latitudeDeg);
  const kept = [...many(9, -30), ...many(98, 0), -31];
  expect(heavyLosses([-30, 0, 60, 90], kept, [-1, ...many(11, 59), 90, 60, -40])).toEqual([
    { south_deg: 0, north_deg: 60, left_out: 11, tested: 109 },
    { south_deg: 60, north_deg: 90, left_out: 2, tested: 2 },
  ]);
  expect(heavyLosses([-30, 0], [], [-30, 0])).toEqual([{ south_deg: -30, north_deg: 0, left_out: 1, tested: 1 }]);
  expect(["external_qc_10", "external_qc_40", "duplicate", undefined].map(isVerdict)).toEqual([
    true,
    false,
    false,
    false,
  ]);
});

test("uneven days are warned of when half the month is empty, and chance does that less than once in 100", () => {
  const june = parsePeriod("2003-06");
  const warns = (days, profiles) =>
    unevenDaysWarning(june, new Set(days.map((day) => june.startMs / DAY_MS + day - 1)), profiles) !== undefined;
  // n / 2ⁿ⁻¹ is 0.0107 for 11 profiles, and 0.0059 for 12. The month is a circle, so days 30 and 1 are neighbours.
  expect([warns([15, 1], 11), warns([15, 1], 12), warns([1, 16], 999), warns([30, 1], 12)]).toEqual([
    false,
    true,
    false,
    true,
  ]);
});

test("dekads are days 1 to 10, 11 to 20 and the rest, numbered through the calendar", () => {
  const day = (timeMs) => new Date(timeMs).toISOString().slice(5, 10);
  const dekads = dekadsOf(parsePeriod("2004-02-11/2004-03-05"));
  expect(dekads.map(({ number, startMs, endMs }) => [number - 36 * 2004, day(startMs), day(endMs)])).toEqual([
    [4, "02-11", "02-21"],
    [5, "02-21", "03-01"],
    [6, "03-01", "03-05"],
  ]);
  const periods = ["2003-12", "DJF2004", "2003", "2003-06/2003-07", "2003-06-02/2003-07-02"];
  expect(periods.map(parsePeriod).map(recordUnitOf)).toEqual(["month", "season", "year", undefined, undefined]);
});

test("a reference that lacks some levels is still one", () => {
  expect(externalControl(levels)(air(), air().fill(Number.NaN, 0, 4))).toBe(0);
});
