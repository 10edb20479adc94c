import { readModelTimes } from "../../../dist/io/containers/cf-time.js";

/** A line each for the units, the calendar and the values. */
export const fixtures = () => [
  "hours since 1900-01-01 00:00:0.0\ngregorian\n907224 907230.5",
  "days since 1850-2-30T06:00:00+01:00\n360_day\n55260 55289.75",
  "seconds since 1970-01-01 UTC\nnoleap\n1057017600",
  "months since 2003-01-16 12:00\njulian\n0 1.5 14",
  "day as %Y%m%d.%f\nproleptic_gregorian\n20030701.25 20040229",
];

export async function parse(bytes) {
  const [units, calendar, values = ""] = String(bytes).split("\n");
  const read = async () => Float64Array.from(values.split(" "), Number);
  const axis = { name: "time", type: "float64", attributes: { units, calendar }, read };
  // A time that is no date makes this throw an error that is not ours.
  for (const timeMs of await readModelTimes({ ...axis }, axis)) new Date(timeMs).toISOString();
  await readModelTimes(axis);
}
