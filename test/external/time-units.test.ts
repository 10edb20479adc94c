import { expect, test } from "vitest";
import { readModelTimes } from "../../src/io/containers/cf-time.js";
import { run } from "../support/external.js";

const EPOCHS = `20030701T000000Z, 20030701, 20030701T06, 2003-07-01T06Z, 20030701T0630, 20030701 063000.5, 2003-07, 2003,
  200307, 2003-7-1 6, 2003-07-01 0630, 2003-07-01 06:30 2, 2003-07-01 06:30 +2:30, 2003-07-01 06:30 -0230, 2003-07-01Z,
  2003-07-01 06:30:00 UTC, 2003-07-01T06:30:00.5+02, 2003-07-01 06:30 0:00, 2003-07-01 06:30 230, 2003-07-01 +06:00,
  20030701T063000-0600, +2003-07-01, 2003-7 6:00, 1992-10-8 15:15:42.5 -6:00, 1-1-1 00:00:0.0, 1582-10-04, -4712-01-01`;
const UNITS = ["hours after", "days from", "min ref", "s @", "3 hours since", "Weeks Since", "msec since"];

test.each([
  ...EPOCHS.split(/,\s+/).map((epoch) => `hours since ${epoch}`),
  ...UNITS.map((unit) => `${unit} 2003-07-01`),
])("%s is read as by UDUNITS", async (units) => {
  // It prints six digits, so it is asked for the distance from our own answer, which must be nothing.
  const value = /since (1-1-1|-4712)/.test(units) ? 58_860_000 : 10_000;
  const axis = { name: "time", type: "float64", attributes: { units }, read: async () => Float64Array.of(value) };
  const ours = new Date((await readModelTimes(axis))[0]).toISOString();
  const [, factor = 1, rest] = /^(\d+ )?(.*)/.exec(units);
  const { stdout } = run("udunits2", ["-H", `${value * factor} ${rest}`, "-W", `seconds since ${ours}`]);
  expect(Math.abs(Number(/= (\S+)/.exec(stdout)[1]))).toBeLessThan(1e-3);
});
