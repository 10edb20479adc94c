import { expect, test } from "vitest";
import { parsePeriod } from "../../../src/base/period.js";
import { readRegressors } from "../../../src/io/records/regressors.js";
import { textFile } from "../../support/profiles.js";

const timeline = (periods, members = periods.map((_, i) => i)) => ({ steps: periods.map(parsePeriod), members });
const read = (content, steps = timeline(["2003-06", "2003-07"])) =>
  readRegressors(textFile("indices.csv", content), steps);

test.each([
  ["months", "time,enso\n2003-06,1.5\n2003-07,-0.25\n"],
  ["any order, and more than is needed", "enso,date\n-0.25,2003-07-01\n7,2003-08-01\n1.5,2003-06-01\n"],
  ["year and month", "Year,Month,ENSO\n2003,6,1.5\n2003,07,-.25\n"],
  ["six digits", "time,enso\n200306,1.5\n200307,-0.25"],
  ["days", "date,enso\n2003-06-01,1\n2003-06-30,2\n2003-07-01T00:00+02:00,-0.25\n2003-07-02,\n"],
  ["a German spreadsheet", "\ufeffIndizes\r\n\r\ntime;enso;\r\n2003-06;1,5;\r\n;;\r\n2003-07;\u22120,25;\r\n"],
  ["UTF-16", Buffer.from("\ufefftime\tenso\n2003-06\t1.5\n2003-07\t-0.25\n", "utf16le")],
  ["comments", '# time, and the index\n"time","enso"\n2003-06,1.5\n# revised\n2003-07,-0.25\n'],
  ["dots", "date,enso\n15.06.2003,1.5\n15.07.2003,-0.25\n"],
  ["slashes", "date,enso\n15/06/2003,1.5\n15/07/2003,-0.25\n"],
  ["the firsts of months, month first", "date,enso\n5/1/2003,1\n6/1/2003,1.5\n7/1/2003,-0.25\n"],
  ["names of months", "date,enso\n15 Jun 2003,1.5\n15 Jul 2003,-0.25\n"],
  ["months as a spreadsheet shows them", "date,enso\nJun-03,1.5\n07/2003,-0.25\n"],
  ["spaces", "Index by year and month\n YR  MON  ENSO\n2003   6   1.5\n2003   7 -0.25\n"],
  ["R's row numbers and empty cells", '"","time","enso"\n"1","2003-05",NA\n"2","2003-06",1.5\n"3","2003-07",-0.25\n'],
  ["remarks, and whole numbers with a point", "year,month,enso,note\n2003.0,6.0,1.5,checked\n2003.0,7.0,-0.25,new\n"],
  ["decimal years", "year enso\n2003.38 7\n2003.46 1.5\n2003.54 -0.25\n"],
  ["NumPy's header", "# year month enso\n2003 6 1.5e+00\n2003 7 -2.5e-01\n"],
])("%s", (_, content) => {
  expect(read(content)).toEqual([{ name: "enso", values: [1.5, -0.25] }]);
});

const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec";
const YEARS = "2002 1 2 3 4 5 6 7 8 9 8 7 6\n2003 1 2 3 4 5 1.5 -0.25 1 1 1 -99.9-99.9\n";

test.each([
  ["spaces", `Year ${MONTHS}\n${YEARS}`],
  ["commas", `Year ${MONTHS}\n${YEARS}`.replace("9-9", "9 -9").replaceAll(" ", ",")],
  ["no name for the year, and a short last row", `  ${MONTHS}\n${YEARS.replace(/ 1 1 1.*/, "")}`],
  ["some months, in another order", "Jul,Jun,Year,May,Apr,Mar\n-0.25,1.5,2003,5,4,3\n"],
  ["a mean", `YEAR ${MONTHS} Annual\n${YEARS.replaceAll("\n", " 3\n")}`],
  ["a range of years and notes", ` 2002 2003\n${YEARS} -99.9\n Index from CPC\n`],
])("a row for each year, with %s, is one regressor", (_, content) => {
  expect(read(content)).toEqual([{ name: "indices", values: [1.5, -0.25] }]);
});

/** A year of values about `centre`, with another for July. */
const yearWith = (july, centre, swing) =>
  `time,x\n${Array.from({ length: 12 }, (_, m) => `2003-${m + 1},${m === 6 ? july : centre + swing * Math.sin(m)}\n`).join("")}`;

test.each([
  [99.99, 0, 2],
  [-9.9, 0, 2],
  [999.9, 150, 80],
  [-32_768, 0, 2],
  [0, 1361, 1],
  [1e20, 0, 2],
])("%d is no value in a column of %d ± %d", (july, centre, swing) => {
  expect(() => read(yearWith(july, centre, swing))).toThrow(`no value for 2003-07 (${july} on line 8`);
  expect(read(yearWith(july, centre, swing), timeline(["2003-01"]))[0].values).toEqual([centre]);
});

test.each([
  [-9.99, 0, 20],
  [99.9, 150, 80],
  [999.9, 1005, 10],
  [1, 0, 0],
])("%d is a value in a column of %d ± %d", (july, centre, swing) => {
  expect(read(yearWith(july, centre, swing))[0].values[1]).toBe(july);
});

test("a season takes the mean of its months or its own row, and a gap needs none", () => {
  const steps = timeline(["DJF2003", "MAM2003", "JJA2003"], [0, -1, 1]);
  const table = "period,Niño 3.4\n2002-12,1\n2003-01,2\n2003-02,6\n2003-12,99\nJJA2003,5\n";
  expect(read(table, steps)).toEqual([{ name: "nino_3_4", values: [3, Number.NaN, 5] }]);
});

test.each([
  ["time,enso\n2003-06,1\n", "enso has no value for 2003-07"],
  ["time,enso\n2003-06,1\n2003-07,-99.90\n", "enso has no value for 2003-07"],
  ["time,enso\n2003-06,-999\n2003-07,NaN\n", "enso has no value for 2003-06, 2003-07"],
  ["time,enso\n2003-06,1\n2003-06-01,2\n", "on line 3, 2003-06-01 has a row already, on line 2"],
  ["time,enso\n01/06/2003,1\n", "ambiguous"],
  ["time,enso\n2003.5,1\n", 'on line 2, time is "2003.5"'],
  ["time,enso\n2003.417,1\n2003.5,1\n", 'time is "2003.417"'],
  ["time,enso\n2003.04,1\n2003.05,1\n", 'time is "2003.04"'],
  ["time,enso\n37636,1\n", 'time is "37636"'],
  ["time,enso\n2003-13,1\n", "not a time"],
  ["time,enso\n2003-06,warm\n", 'enso is "warm", which is not a number'],
  ["time;enso\n2003-06;1.5\n2003-07;1,500\n", "one decimal mark"],
  ["time,enso\n2003-06,1,5\n", "3 cells under a header of 2"],
  ["time,enso,ENSO\n", "two columns called enso"],
  ["time,,enso\n2003-06,4,1\n", "column 2 has values but no name"],
  ["year,DJF,MAM,JJA,SON\n2003,1,2,3,4\n", "give a season a row"],
  ["year,month\n", "no column beside the time"],
  ["", "no header"],
  ['time,enso\n"2003-06,1\n', "not valid CSV"],
])("%j is refused", (content, cause) => {
  expect(() => read(content)).toThrow(new RegExp(`indices.csv: .*${cause}`));
});
