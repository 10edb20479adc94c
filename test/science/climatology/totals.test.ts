// Whole climatologies of a few profiles in memory, whose means and counts can be worked by hand.
import { describe, expect, test } from "vitest";
import { climatology } from "../../../src/core.js";
import { expectNear, NONE } from "../../support/near.js";

const ALTITUDES = Array.from({ length: 20 }, (_, k) => 2000 * (k + 1));
const grid = { altitude_m: [10_000, 30_000], latitude_edges_deg: [-10, 0, 10] };
const at = (time) => Date.parse(`2003-${time.includes("T") ? time : `${time}T00:00`}Z`);

/** Isothermal profiles, given as [time, kelvin, other columns]. */
const table = (...profiles) =>
  profiles.map(([time, kelvin, more], i) => ({
    profile: `p${i}`,
    time: at(time),
    latitude: 5,
    longitude: 20 * i,
    altitude_m: ALTITUDES,
    dry_temperature_K: ALTITUDES.map(() => kelvin),
    ...more,
  }));

/** Dry air of means over [start, end], whose temperature is `kelvinOf(step, latitude, longitude)` at all heights. */
function model(bounds, kelvinOf, heightsKm = [0, 8, 14, 16, 19, 26, 45]) {
  const [latitudesDeg, longitudesDeg] = [
    [-80, -20, 0, 20, 80],
    [0, 90, 180, 270],
  ];
  const field = (of) =>
    bounds.flatMap((_, step) =>
      heightsKm.flatMap((km) => latitudesDeg.flatMap((lat) => longitudesDeg.map((lon) => of(km, step, lat, lon)))),
    );
  return {
    timesMs: bounds.map(([start]) => at(start)),
    timeBoundsMs: bounds.map((ends) => ends.map(at)),
    pressuresHPa: heightsKm.map((km) => 1000 * Math.exp(-km / 7)),
    latitudesDeg,
    longitudesDeg,
    temperatureK: field((_, ...place) => kelvinOf(...place)),
    geopotentialHeightM: field((km) => 1000 * km),
    specificHumidity: field(() => 0),
  };
}

/** Gives the report, and fields of dry temperature at 10 km from 0° to 10° N. */
async function build(rows, options) {
  const { variables, report, attributes } = await climatology(rows, { grid, minCount: 1, ...options });
  const fields = (...names) => names.map((name) => variables[`dry_temperature${name && `_${name}`}`].values[1]);
  return { fields, variables, report, attributes };
}

describe("equal months", () => {
  const rows = table(["06-22", 230], ["07-01", 240], ["07-15", 241], ["07-31", 242], ["08-02", 250], ["08-03", 254]);
  const months = [
    ["06-01", "07-01"],
    ["07-01", "08-01"],
    ["08-01", "09-01"],
  ];
  const reference = model(months, (step) => [228, 240, 255][step]);

  test.each([
    ["JJA2003", [1, 1, 1]],
    ["2003-06-21/2003-08-06", [10 / 30, 1, 5 / 31]],
  ])("count by the part of each that %s holds", async (period, weights) => {
    const { fields } = await build(rows, { period, reference, equalMonths: true });
    const total = weights[0] + weights[1] + weights[2];
    const mean = (values) => values.reduce((sum, value, i) => sum + weights[i] * value, 0) / total;
    const effective = total ** 2 / (weights[0] ** 2 + weights[1] ** 2 / 3 + weights[2] ** 2 / 2);
    expectNear(
      fields("", "reference", "sampling_error", "effective_count"),
      [mean([230, 241, 252]), mean([228, 240, 255]), 0, effective],
      4,
    );
  });

  test("are not the default, which counts every profile and every day alike", async () => {
    const { fields, attributes } = await build(rows, { period: "JJA2003", reference });
    expectNear(
      fields("", "collocated", "reference", "count"),
      [1457 / 6, 1458 / 6, (30 * 228 + 31 * 240 + 31 * 255) / 92, 6],
      4,
    );
    expect(attributes.months_with_profiles).toBe("3 of 3");
  });
});

describe("the reference", () => {
  const july = [["07-01", "08-01"]];

  test("is bilinear at a profile, and weighted by area over a bin", async () => {
    // The rows at 0° and 20° N meet at 10° N, so the band from 0° to 30° N has sin 10° of one and the rest of the other.
    const reference = model(july, (_, lat, lon) => 240 + lat / 5 + (lon === 270 ? 8 : 0));
    const rows = table(["07-02", 240, { latitude: 5, longitude: -22.5 }]);
    const wide = { ...grid, latitude_edges_deg: [-30, 0, 30] };
    const { fields } = await build(rows, { period: "2003-07", reference, grid: wide });
    const fullField = 240 + 4 * (1 - Math.sin(Math.PI / 18) / 0.5) + 8 / 4;
    expectNear(fields("collocated", "reference"), [240 + 1 + 2, fullField], 4);
  });

  test("counts a step by the days of it that the period holds", async () => {
    const reference = model([["06-01", "07-01"], ...july], (step) => [230, 250][step]);
    const { fields } = await build(table(["07-02", 240]), { period: "2003-06-16/2003-08-01", reference });
    expectNear(fields("reference"), [(15 * 230 + 31 * 250) / 46], 4);
  });

  test("must cover 90 % of the period", async () => {
    const upTo = (end, more) =>
      build(table(["06-02", 240]), { period: "2003-06", reference: model([["06-01", end]], () => 240), ...more });
    await upTo("06-28");
    await expect(upTo("06-27T23:59")).rejects.toThrow(/covers only 89\.9 % of 2003-06.*--allow-partial-reference/);
    await upTo("06-04", { allowPartialReference: true });
  });

  test("with matched resolution misses a cold point between its levels", async () => {
    // The model has levels near 14, 16 and 19 km, and the profile is 6 K colder at 18 km than at 16 and 20 km.
    const kelvin = ALTITUDES.map((z) => (z === 18_000 ? 234 : 240));
    const options = { period: "2003-07", grid: { ...grid, altitude_m: [18_000] }, matchResolution: true };
    const reference = model(july, () => 239, [0, 8, 14, 15.5, 20.5, 26, 45]);
    const { fields } = await build(table(["07-02", 0, { dry_temperature_K: kelvin }]), { ...options, reference });
    expectNear(fields("bias", "resolution_error", "bias_matched"), [-5, -6, 1], 4);
  });

  test("rejects a far profile, and the loss is told by band", async () => {
    const rows = table(["07-02", 240], ["07-12", 261], ["07-22", 242], ["07-23", 219, { latitude: -5 }]);
    const { fields, report } = await build(rows, { period: "2003-07", reference: model(july, () => 240) });
    expectNear(fields("", "count", "bias"), [241, 2, 1], 4);
    expect(report.profiles).toMatchObject({ read: 4, used: 2, left_out: { external_qc_10: 2 } });
    expect(report.warnings.join()).toContain("1 of 1 from 10° S to 0°, 1 of 3 from 0° to 10° N");
  });
});

test("the statistical uncertainty is the standard error, or what the profiles state of themselves if that is more", async () => {
  const stating = (kelvin) => ({
    dry_temperature_uncertainty_K: ALTITUDES.map((z) => (z < 20_000 ? kelvin : 0.1)),
    refractivity: ALTITUDES.map((z) => (77_600 * Math.exp(-z / 7000)) / 240),
    refractivity_uncertainty: ALTITUDES.map(() => 3 * kelvin),
  });
  const rows = table(["07-02", 239, stating(1)], ["07-03", 241, stating(7)]);
  const reference = model([["07-01", "08-01"]], () => 240);
  const { variables } = await build(rows, { period: "2003-07", reference, uncertainty: true });
  // The root mean square of 1 and 7 is 5, and the standard error of 239 and 241 is 1.
  expectNear(variables.dry_temperature_statistical_uncertainty.values, [NONE, 5 / Math.SQRT2, NONE, 1], 5);
  expectNear(variables.refractivity_statistical_uncertainty.values, [NONE, 15 / Math.SQRT2, NONE, 15 / Math.SQRT2], 5);
  // A profile that states nothing is taken to be like the one that does.
  const mixed = table(["07-02", 239], ["07-03", 241, stating(7)]);
  const { fields } = await build(mixed, { period: "2003-07", reference, uncertainty: true });
  expectNear(fields("statistical_uncertainty"), [7 / Math.SQRT2], 5);
});

describe("selection", () => {
  test("goes by the flag, and flag 2 counts up to 25 km", async () => {
    const flags = [0, 2, 1, 3, 9, 10, 22, 40, 50, 60, -10];
    const rows = table(...flags.map((flag) => ["07-02", 240 + flag, { quality_flag: flag }]));
    const { variables, report } = await build(rows, { period: "2003-07" });
    expectNear(variables.dry_temperature.values, [NONE, 241, NONE, 240]);
    expect(report.profiles.left_out).toMatchObject({
      flagged_by_provider: 3,
      flagged_by_retrieval: 2,
      external_qc_10: 1,
      external_qc_20: 1,
      external_qc_40: 1,
      external_qc_50: 1,
    });
    const { fields } = await build(rows, { period: "2003-07", externalQc: false });
    expectNear(fields("", "count"), [240 + (2 + 10 + 22 + 50) / 5, 5], 4);
  });

  test("holds a period's start and not its end, and finds a newer copy beyond either", async () => {
    const copy = (transmitter, processing) => ({ receiver: "CHAMP", transmitter, processing, longitude: 0 });
    const rows = table(
      ["07-01T00:00", 240],
      ["07-31T23:59", 244],
      ["08-01T00:00", 300],
      ["07-01T00:01", 300, copy("G01", "1")],
      ["06-30T23:59", 300, copy("G01", "2")],
      ["07-31T23:59", 300, copy("G02", "1")],
      ["08-01T00:01", 300, copy("G02", "2")],
    );
    const { fields, report } = await build(rows, { period: "2003-07" });
    expectNear(fields("", "count"), [242, 2]);
    expect(report.profiles.left_out.duplicate).toBe(2);
  });

  test("counts the values that are impossible", async () => {
    const spoilt = { dry_temperature_K: ALTITUDES.map((z) => (z > 36_000 ? 451 : 240)) };
    const { report } = await build(table(["07-02", 0, spoilt], ["07-22", 0, spoilt]), { period: "2003-07" });
    expect(JSON.stringify(report)).toMatch(/"impossible_values\w*":(\{"profiles":)?4\b/);
  });
});
