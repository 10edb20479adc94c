import { expect, test } from "vitest";
import { utcFromGpsSeconds } from "../../src/base/leap-seconds.js";
import { monthsOf, parsePeriod, periodHolding } from "../../src/base/period.js";
import { isoTime, parseTime } from "../../src/base/time.js";

test.each([
  ["JJA2003", "JJA2003", "2003-06-01", "2003-09-01"],
  ["djf2004", "DJF2004", "2003-12-01", "2004-03-01"],
  ["2003-12", "2003-12", "2003-12-01", "2004-01-01"],
  ["2003", "2003", "2003-01-01", "2004-01-01"],
  ["2003-06-01/2003-06-11", "20030601-20030611", "2003-06-01", "2003-06-11"],
  ["2003-07-02", "2003-07-02", "2003-07-02", "2003-07-03"],
  ["2003-06/2003-08", "20030601-20030901", "2003-06-01", "2003-09-01"],
  ["2003/2005", "20030101-20060101", "2003-01-01", "2006-01-01"],
  ["jja2003/djf2004", "20030601-20040301", "2003-06-01", "2004-03-01"],
])("the period %s", (text, name, start, end) => {
  expect(parsePeriod(text)).toEqual({ name, startMs: Date.parse(start), endMs: Date.parse(end) });
});

test.each([
  "JJA03",
  "2003-13",
  "2003-02-30/2003-03-05",
  "2003-06-11/2003-06-11",
  "2003-02-29",
  "2003-08/2003-06",
  "2003/2004/2005",
  "2003/",
  "summer",
  "",
])("%j is no period", (text) => {
  expect(() => parsePeriod(text)).toThrow(expect.objectContaining({ kind: "usage" }));
});

test("a period holds its start but not its end, and December belongs to the next winter", () => {
  const name = (choice, time) => periodHolding(choice, Date.parse(time))?.name;
  expect(name("seasons", "2007-11-30T23:59:59.999Z")).toBe("SON2007");
  expect(name("seasons", "2007-12-01T00:00:00Z")).toBe("DJF2008");
  expect(name("seasons", "2008-02-29T12:00:00Z")).toBe("DJF2008");
  expect(name("years", "2007-12-31T23:59:59Z")).toBe("2007");
  expect(name("months", "2008-02-29T12:00:00Z")).toBe("2008-02");
  expect(name(parsePeriod("2003-07"), "2003-07-01T00:00:00Z")).toBe("2003-07");
  expect(name(parsePeriod("2003-07"), "2003-08-01T00:00:00Z")).toBeUndefined();
  expect(monthsOf(parsePeriod("DJF2004")).map((month) => month.name)).toEqual(["2003-12", "2004-01", "2004-02"]);
});

test.each([
  [885859210, "2008-01-31T23:59:56Z"],
  [885859216, "2008-02-01T00:00:02Z"],
  [0, "1980-01-06T00:00:00Z"],
  // GPS week 1930 began on 2017-01-01, 18 s before UTC did.
  [1930 * 604_800 + 18, "2017-01-01T00:00:00Z"],
  [1930 * 604_800 + 17, "2016-12-31T23:59:59Z"],
  [1930 * 604_800 + 16, "2016-12-31T23:59:59Z"],
])("GPS second %d is %s", (seconds, utc) => {
  expect(isoTime(utcFromGpsSeconds(seconds))).toBe(utc);
});

test.each([
  "2025-5-1 10:0:0.0",
  "2025-05-01T10:00Z",
  "2025/05/01 10:00:00",
  "2025-05-01T12:00:00+02:00",
  "2025-05-01 04:30 -0530",
])("%s is 10 o'clock UTC", (text) => expect(parseTime(text)).toBe(Date.UTC(2025, 4, 1, 10)));

test.each(["2003-02-29", "2003-06-01T24:30", "June", "01/06/2003"])("%s is no time", (text) => {
  expect(parseTime(text)).toBeNaN();
});
