import { expect, test } from "vitest";
import { airTable } from "../../support/air.js";
import { catalogueOf } from "../../support/model-values.js";
import { built } from "../../support/products.js";
import { hours, modelFile } from "../../support/reference.js";

const at = (...dates) => dates.map((date) => Date.parse(`2003-${date}${date.includes("T") ? ":00Z" : ""}`));
const DAYS = hours("2003-07-01T00:00Z", 5, 24);
const SUMMER = at("06-01", "07-01", "08-01");
const MEAN = { t: { cell_methods: "time: mean" } };
const NCEP_DAY = { time: { avg_period: "0000-00-01 00:00:00" } };

/** Adds attributes to variables, or under any other name to the file. */
const saying = (added) => (dataset) => {
  for (const [name, more] of Object.entries(added))
    Object.assign((dataset.variables.find((one) => one.name === name) ?? dataset).attributes, more);
  return dataset;
};
const file = (times, added = {}, more = {}) => modelFile({ times, edit: saying(added), ...more });

async function firstStep(files, choice) {
  const { steps, warnings } = await catalogueOf(files, choice);
  const [{ timeMs, bounds }] = steps;
  const times = bounds ? [bounds.startMs, bounds.endMs] : [timeMs];
  const span = times.map((ms) => new Date(ms).toISOString().slice(5, 13).replace("T00", "")).join("/");
  return [span, warnings.filter((warning) => warning.includes("--time-stamps")).length];
}

const perDay = ({ time }) => 220 + (2 * (time - DAYS[0])) / 86_400_000;
const dayProfiles = at("07-02T06", "07-02T18", "07-03T06", "07-03T18").map((time) => [
  time,
  time < DAYS[2] ? 222 : 224,
]);
const julyProfiles = at("07-03", "07-20", "07-30").map((time) => [time, 224]);

test.each([
  ["NCEP's daily means", DAYS, NCEP_DAY, perDay, dayProfiles, "2003-07-01/2003-07-06", 224],
  ["daily means by cell_methods", DAYS, MEAN, perDay, dayProfiles, "2003-07-01/2003-07-06", 224],
  ["bare monthly means", SUMMER, {}, ({ time }) => 220 + 4 * SUMMER.indexOf(time), julyProfiles, "2003-07", 224],
])("profiles that equal %s have no bias", async (_, times, added, t, places, period, meanK) => {
  const profiles = await airTable(
    places.map(([time, kelvin]) => ({ lat: 5, time: new Date(time).toISOString(), kelvin: () => kelvin })),
  );
  const product = await built({ profiles, reference: await file(times, added, { t }), period, externalQc: false });
  expect(product.at("dry_temperature_bias", 15_000, 5)).toBeCloseTo(0, 3);
  expect(product.at("dry_temperature_reference", 15_000, 5)).toBeCloseTo(meanK, 3);
  expect(product.warnings.join()).toMatch(/taken for (daily|monthly) means.* --time-stamps/);
});

test.each([
  ["months stamped in the middle", at("06-16", "07-16T12"), {}, "06-01/07-01"],
  ["months stamped on the last day", at("06-30", "07-31"), {}, "06-01/07-01"],
  ["months with a gap", at("01-01", "02-01", "07-01"), {}, "01-01/02-01"],
  ["one month of CMIP", at("07-16T12"), { global: { frequency: "mon" } }, "07-01/08-01"],
  ["CAM's months", SUMMER, { ...MEAN, global: { source: "CAM" } }, "05-01/06-01"],
  ["CAM's days", DAYS, { ...MEAN, global: { source: "CAM" } }, "06-30/07-01"],
  ["one day by its long name", at("07-01"), { t: { long_name: "mean Daily Air temperature" } }, "07-01/07-02"],
  ["days stamped at 09 h", at("07-01T09", "07-02T09"), { t: { cell_methods: "area: time: mean" } }, "07-01/07-02"],
  ["centred means of 6 hours", at("07-01T03", "07-01T09"), MEAN, "07-01/07-01T06"],
  ["days that say nothing", DAYS, {}, "07-01"],
  ["instants a month apart", SUMMER, { t: { cell_methods: "area: mean time: point" } }, "06-01"],
  ["every thirtieth day", hours("2003-01-10T00:00Z", 9, 720), {}, "01-10"],
])("%s are read so, with one warning", async (_, times, added, span) => {
  expect(await firstStep(await file(times, added))).toEqual([span, 1]);
});

test.each([
  ["instants every 6 hours", hours("2003-07-01T00:00Z", 4), {}, {}, "07-01"],
  [
    "daily instants that say so",
    DAYS,
    { t: { cell_methods: "time: point" }, z: { cell_methods: "time: point" }, q: { cell_methods: "time: point" } },
    {},
    "07-01",
  ],
  ["--time-stamps instant", SUMMER, MEAN, { timeStamps: "instant" }, "06-01"],
  ["--time-stamps start", DAYS, {}, { timeStamps: "start" }, "07-01/07-02"],
  ["--time-stamps end", SUMMER, {}, { timeStamps: "end" }, "05-01/06-01"],
  ["--time-stamps middle", DAYS, NCEP_DAY, { timeStamps: "middle" }, "06-30T12/07-01T12"],
  ["--mean-length", at("07-01"), {}, { timeStamps: "start", meanLength: "5d" }, "07-01/07-06"],
])("with %s nothing is assumed", async (_, times, added, choice, span) => {
  expect(await firstStep(await file(times, added), choice)).toEqual([span, 0]);
});

test("a series may be a file for each month and variable", async () => {
  const files = SUMMER.flatMap((time) => [file([time], {}, { z: null }), file([time], {}, { t: null, q: null })]);
  expect(await firstStep(await Promise.all(files))).toEqual(["06-01/07-01", 1]);
});

test.each([
  [at("07-01", "07-01T18"), "07-01/07-02"],
  [at("07-01", "07-31T18"), "07-01/08-01"],
  [at("07-01T12", "07-31T12"), "07-01/08-01"],
  [at("07-01", "07-01T12"), "07-01/07-01T12"],
  [at("07-01", "07-21"), "07-01/07-21"],
])("bounds stand, and those of a day's or month's samples stand for all of it (%#)", async (bounds, span) => {
  expect(await firstStep(await file([bounds[0]], {}, { bounds: [bounds] }), { timeStamps: "end" })).toEqual([span, 0]);
});

test.each([
  [hours("2003-07-01T00:00Z", 4), MEAN, {}, /start, the middle or the end .* --time-stamps/],
  [at("07-01"), MEAN, {}, /how long they are.* --mean-length/],
  [at("03-01", "06-01", "09-01"), {}, {}, /months apart.* --mean-length/],
  [SUMMER, NCEP_DAY, {}, /1 day do not fit stamps a month apart/],
  [DAYS, { t: { cell_methods: "time: maximum" } }, {}, /t is a maximum over time/],
  [at("07-01"), {}, { timeStamps: "start" }, /Give --mean-length/],
  [DAYS, {}, { timeStamps: "first" }, /--time-stamps is first/],
  [DAYS, {}, { meanLength: "3 months" }, /--mean-length is 3 months/],
])("real doubt is refused (%#)", async (times, added, choice, cause) => {
  await expect(catalogueOf(await file(times, added), choice)).rejects.toThrow(cause);
});

test("a single step that covers too little names the options, which settle it", async () => {
  const profiles = await airTable([{ time: "2003-07-20T00:00:00Z", kelvin: () => 240 }]);
  const reference = await file(at("07-01"));
  await expect(built({ profiles, reference, period: "2003-07" })).rejects.toThrow(/--time-stamps and --mean-length/);
  const { report } = await built({ profiles, reference, period: "2003-07", timeStamps: "start", meanLength: "month" });
  expect([report.reference.coverage, report.profiles.used]).toEqual([1, 1]);
});
