import { copyFileSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { built, openProduct } from "../../support/products.js";
import { atmPrf, csvTable, pressureAt, range, textFile } from "../../support/profiles.js";
import { hours, modelFile } from "../../support/reference.js";
import { scratch } from "../../support/scratch.js";

const reasons = ({ profiles }) =>
  Object.fromEntries(Object.entries(profiles.left_out).filter(([, count]) => count > 0));

test("without a reference there are means, spreads and counts, and an empty cell is missing, not zero", async () => {
  const profiles = csvTable([{ kelvin: 220 }, { kelvin: 230 }, { kelvin: 240 }, { lat: 45 }, { lat: 45 }]);
  const { values, at, attributes } = await built({ profiles, minCount: undefined });
  expect(Object.keys(values).filter((name) => name.startsWith("dry_temperature"))).toEqual([
    "dry_temperature",
    "dry_temperature_count",
    "dry_temperature_stddev",
  ]);
  const cell = (lat, altitude = 10_500) =>
    ["", "_stddev", "_count"].map((suffix) => at(`dry_temperature${suffix}`, altitude, lat));
  expect(cell(5)).toEqual([230, 10, 3]);
  expect(cell(45)).toEqual([Number.NaN, Number.NaN, 2]);
  expect(cell(5, 500)).toEqual([Number.NaN, Number.NaN, 0]);
  expect(at("dry_pressure", 10_500, 5) / pressureAt(10_500)).toBeCloseTo(1, 6);
  expect(attributes).toMatchObject({
    simulated: "false",
    reference_files: "none",
    time_coverage_end: "2003-07-02T00:00:00Z",
  });
  expect(
    [...values.time, ...values.time_bnds].map((days) => new Date(days * 864e5).toISOString().slice(5, 13)),
  ).toEqual(["07-01T12", "07-01T00", "07-02T00"]);
});

test("every error field has its value by hand", async () => {
  // The model is 240 K at 00 h and 244 K for the rest of the day, so its mean is 243 K. All profiles are at 00 h.
  const reference = await modelFile({ t: ({ time }) => (time === Date.UTC(2003, 6, 1) ? 240 : 244) });
  const profiles = csvTable([240, 240, 242, 242].map((kelvin) => ({ kelvin, lat: 0 })));
  const { at, values, report } = await built({ profiles, reference });
  const spread = Math.sqrt(4 / 3);
  const expected = {
    paired_count: 4,
    collocated: 240,
    reference: 243,
    sampling_error: -3,
    bias: 1,
    random_error: spread,
    standard_error: spread / 2,
    total_error: -2,
    corrected: 244,
  };
  for (const [name, value] of Object.entries(expected))
    expect(at(`dry_temperature_${name}`, 10_000, 5), name).toBeCloseTo(value, 4);
  expect([at("dry_temperature_reference", 10_000, 65), at("dry_temperature_sampling_error", 10_000, 65)]).toEqual([
    243,
    Number.NaN,
  ]);
  expect(report.core_errors["zonal-18"].dry_temperature_K).toEqual({
    sampling_error_rms: 3,
    bias_mean: 1,
    random_error_mean: 1.155,
    total_error_rms: 2,
  });

  const divisors = {
    sampling_error: "reference",
    total_error: "reference",
    bias: "collocated",
    random_error: "collocated",
    standard_error: "collocated",
  };
  for (const [name, divisor] of Object.entries(divisors)) {
    const [error, relative, mean] = [name, `${name}_relative`, divisor].map((suffix) =>
      at(`refractivity_${suffix}`, 10_000, 5),
    );
    expect(relative / ((100 * error) / mean), name).toBeCloseTo(1, 5);
  }
  expect(at("refractivity_sampling_error_relative", 10_000, 5)).toBeCloseTo(
    100 * (1 / 240 / (0.25 / 240 + 0.75 / 244) - 1),
    3,
  );
  expect(Object.keys(values).filter((name) => /^(dry_|refr)/.test(name))).toHaveLength(12 + 17 + 17);
});

test("a pseudo-sample ends where its profile ends", async () => {
  const reference = await modelFile({ t: ({ lon }) => (lon === 0 ? 244 : 236), lons: [0, 180] });
  const profiles = csvTable([{ lon: 0 }, { lon: 180, altitudes: range(8000, 30_000, 1000) }]);
  const { at } = await built({ profiles, reference });
  expect([at("dry_temperature_sampling_error", 5000, 5), at("dry_temperature_sampling_error", 10_000, 5)]).toEqual([
    4, 0,
  ]);
});

test("profiles are left out and counted by reason", async () => {
  const reference = await modelFile({ lats: [-30, 0, 30], lons: [-30, 0, 30] });
  const profiles = csvTable([
    {},
    { flag: 2, lat: 15 },
    { flag: 1 },
    { flag: 7 },
    { flag: 20 },
    { time: "2003-07-02T00:00:00Z" },
    { time: "" },
    { lat: -999 },
    { altitudes: [50_000, 51_000] },
    { kelvin: 219 },
    { kelvin: 280 },
    { lat: 60 },
    { altitudes: range(30_000, 40_000, 1000) },
  ]);
  const always = {
    flagged_by_provider: 1,
    flagged_by_retrieval: 1,
    outside_period: 1,
    no_time_or_position: 2,
    no_values: 1,
    external_qc_40: 1,
  };
  const { report, at, files } = await built({ profiles, reference });
  expect(reasons(report)).toEqual({
    ...always,
    external_qc_10: 1,
    external_qc_20: 1,
    external_qc_30: 1,
    external_qc_50: 1,
  });
  expect(report.profiles).toMatchObject({ read: 13, used: 2 });
  expect([at("refractivity_count", 25_000, 15), at("refractivity_count", 25_500, 15)]).toEqual([1, 0]);
  expect(JSON.parse(readFileSync(files.at(-1), "utf8"))).toEqual(report);
  expect(reasons((await built({ profiles, reference, externalQc: false })).report)).toEqual(always);
});

test("an occultation counts once, in its newest processing; two transmitters at one second count twice", async () => {
  const copy = (time, processing, kelvin, more) => ({
    receiver: "CHAM",
    transmitter: "G01",
    time: `2003-${time}Z`,
    processing,
    kelvin,
    ...more,
  });
  const profiles = csvTable([
    copy("07-01T12:00:00", "5.9", 300),
    copy("07-01T12:10:00", "5.10", 220),
    copy("07-01T12:10:00", "5.10", 230, { transmitter: "G02" }),
    copy("07-01T12:20:01", "5.10", 225),
    copy("07-01T12:20:01", "5.10", 225, { receiver: "GRC1" }),
    // Its newer copy is dated just before the period, so the occultation is not this period's.
    copy("07-01T00:00:10", "5.9", 300),
    copy("06-30T23:59:50", "5.10", 300),
  ]);
  const { at, report } = await built({ profiles });
  expect([at("dry_temperature_count", 10_000, 5), at("dry_temperature", 10_000, 5)]).toEqual([4, 225]);
  expect(reasons(report)).toEqual({ duplicate: 2, outside_period: 1 });
});

test("without transmitters a repeated file counts once, and two processings of a day get a warning", async () => {
  const day = [
    { receiver: "METOP-A", processing: "5.6" },
    { receiver: "METOP-A", processing: "5.6" },
  ];
  const twice = await built({ profiles: [csvTable(day), csvTable(day)] });
  expect([twice.report.profiles.used, twice.warnings]).toEqual([2, []]);
  const others = [0, 90].map((lon) => ({ receiver: "MTPA", transmitter: "G01", processing: "2016.0120", lon }));
  const mixed = await built({ profiles: [csvTable(day), csvTable(others)] });
  expect(reasons(mixed.report)).toEqual({ duplicate: 1 });
  expect(mixed.warnings).toEqual([expect.stringMatching(/METOP-A .* may count twice/)]);
});

test("seasons and months make a product for each that holds profiles, and say when months are lacking", async () => {
  const months = { "2007-12": 210, "2008-01": 220, "2008-02": 230, "2008-12": 300 };
  const profiles = csvTable(
    Object.entries(months).map(([month, kelvin]) => ({ time: `${month}-15T00:00:00Z`, kelvin })),
  );
  const { at, files, warnings, reports } = await built({ profiles, period: "seasons" });
  expect(files.map((file) => basename(file))).toEqual(
    ["DJF2008", "DJF2009"].flatMap((season) => [
      `champclim_zonal-18_${season}.zarr`,
      `champclim_${season}_events.csv`,
      `champclim_${season}_report.json`,
    ]),
  );
  expect(at("dry_temperature", 10_000, 5)).toBe(220);
  expect(reports.map(reasons)).toEqual([{ outside_period: 1 }, { outside_period: 3 }]);
  expect(warnings).toEqual(["DJF2009 has profiles in only 1 of 3 months (2008-12)."]);
  expect((await openProduct(files[3])).attributes.months_with_profiles).toBe("1 of 3");
  expect((await built({ profiles, period: "months" })).reports.map(({ period }) => period.name)).toEqual(
    Object.keys(months),
  );
});

test("a partial reference is refused unless allowed, and the product records it and its lack of humidity", async () => {
  const options = {
    profiles: csvTable([{}]),
    reference: await modelFile({ times: hours("2003-07-01T00:00Z", 3), q: null }),
  };
  await expect(built(options)).rejects.toThrow(/covers only 75 % .* --allow-partial-reference/);
  const { attributes, warnings } = await built({ ...options, allowPartialReference: true });
  expect(attributes).toMatchObject({
    reference_coverage: 0.75,
    reference_humidity: expect.stringMatching(/no humidity/),
  });
  expect(warnings).toEqual([
    expect.stringMatching(/no specific humidity/),
    expect.stringMatching(/covers 75 %/),
    expect.stringMatching(/km apart/),
  ]);
});

test("among several periods, one without a reference stops the build, or is left out if that is allowed", async () => {
  const reference = await modelFile({ times: hours("2003-07-01T00:00Z", 124) });
  const options = {
    profiles: csvTable([{}, { time: "2003-09-15T00:00:00Z" }]),
    reference,
    period: "months",
    out: scratch(),
  };
  await expect(built(options)).rejects.toThrow(/none of 2003-09.*--allow-partial-reference/);
  expect(readdirSync(options.out)).toEqual([]);
  const { reports, warnings } = await built({ ...options, allowPartialReference: true });
  expect(reports.map(({ period }) => period.name)).toEqual(["2003-07"]);
  expect(warnings).toEqual([expect.stringMatching(/km apart/), expect.stringMatching(/no product.*none of 2003-09/)]);
});

test("monthly means with bounds serve their own month", async () => {
  const starts = ["06", "07", "08", "09"].map((month) => Date.parse(`2003-${month}-01`));
  const times = starts.slice(0, 3);
  const reference = await modelFile({
    times,
    bounds: times.map((start, i) => [start, starts[i + 1]]),
    t: ({ time }) => 236 + 3 * times.indexOf(time),
  });
  const { at } = await built({ profiles: csvTable([{ time: "2003-06-30T00:00:00Z" }]), reference, period: "JJA2003" });
  expect([at("dry_temperature_collocated", 10_000, 5), at("dry_temperature_reference", 10_000, 5)]).toEqual([
    236,
    Math.fround((30 * 236 + 31 * 239 + 31 * 242) / 92),
  ]);
});

test("recipes cut the product without changing what they keep", async () => {
  // The cold layer at 9 km fails quality control, though the core region does not show it.
  const spoilt = { id: "spoilt", kelvin: 200, altitudes: [8000, 9000] };
  const profiles = csvTable([
    ...[5, 35, -45, 55, 65].map((lat) => ({ lat })),
    spoilt,
    { id: "spoilt", kelvin: 245, altitudes: range(10_000, 30_000, 1000) },
  ]);
  const reference = await modelFile();
  const core = await built({ profiles, reference, product: "core" });
  expect([...core.values.altitude]).toEqual(range(10_000, 30_000, 500));
  expect(core.at("dry_temperature", 10_000, 5)).toBe(240);

  const { at, values } = await built({ profiles, reference, product: "general-user" });
  const lowest = (name) =>
    [5, 35, -45, 55, 65].map((lat) => values.altitude.find((level) => !Number.isNaN(at(name, level, lat))));
  expect(lowest("dry_temperature")).toEqual([10_000, 9500, 7500, 6000, 5000]);
  expect(lowest("refractivity_bias_relative")).toEqual([10_000, 9500, 7500, 6000, 5000]);
  expect([
    at("dry_temperature_count", 5000, 5),
    at("dry_temperature_reference", 5000, 5),
    values.altitude.at(-1),
  ]).toEqual([1, 240, 40_000]);
});

test("a user's own grid and recipe", async () => {
  const grid = textFile(
    "tropics.json",
    JSON.stringify({
      altitude_m: [10_250, 17_000],
      latitude_edges_deg: [-20, 20],
      longitude: { centres_deg: [0, 180], width_deg: 180 },
    }),
  );
  const product = textFile("ours.json", JSON.stringify({ attributes: { institution: "Universität Graz" } }));
  const { at, files, attributes } = await built({
    profiles: csvTable([{ lon: 100, kelvin: 243 }, { lat: 30 }]),
    reference: await modelFile(),
    grids: [grid],
    product,
  });
  expect(basename(files[0])).toBe("champclim_tropics_20030701-20030702.zarr");
  expect([at("dry_temperature_bias", 10_250, 0, 180), at("dry_temperature_count", 17_000, 0, 0)]).toEqual([3, 0]);
  expect(attributes.institution).toBe("Universität Graz");
  const forged = textFile("forged.json", JSON.stringify({ attributes: { simulated: "false" } }));
  await expect(built({ profiles: csvTable([{}]), product: forged })).rejects.toThrow(/"simulated" cannot be set/);
});

test("neither the split of the input into files, their order nor the number of threads changes a bit", async () => {
  const hour = fc.nat(23).map((n) => `2003-07-01T${String(n).padStart(2, "0")}:00:00Z`);
  const one = fc.record({
    time: hour,
    lat: fc.integer({ min: -20, max: 90 }),
    lon: fc.integer({ min: -180, max: 180 }),
    kelvin: fc.integer({ min: 2300, max: 2500 }).map((n) => n / 10),
  });
  const all = fc.sample(one, { seed: 7, numRuns: 60 }).map((profile, i) => ({ ...profile, id: `p${i}` }));
  const common = { reference: await modelFile({ t: ({ lat }) => 240 + lat / 17 }), grids: ["equal-area-18x24"] };
  const whole = await built({ ...common, profiles: csvTable(all) });
  const bytes = ({ values }) => Buffer.concat(Object.values(values).map((array) => Buffer.from(array.buffer)));
  const parts = fc.array(fc.nat(3), { minLength: 60, maxLength: 60 });
  await fc.assert(
    fc.asyncProperty(fc.shuffledSubarray(all, { minLength: 60 }), parts, async (shuffled, part) => {
      const profiles = [0, 1, 2, 3].map((n) => csvTable(shuffled.filter((_, i) => part[i] === n)));
      const split = await built({ ...common, profiles, jobs: 3 });
      expect(bytes(split).equals(bytes(whole))).toBe(true);
      expect(split.report.input_digest).toBe(whole.report.input_digest);
    }),
    { seed: 7, numRuns: 3, endOnFailure: true },
  );
  const digestWith = async (change) =>
    (await built({ ...common, profiles: csvTable(all), ...change })).report.input_digest;
  expect(await digestWith({ profiles: csvTable(all.with(0, { ...all[0], kelvin: 240.01 })) })).not.toBe(
    whole.report.input_digest,
  );
  expect(await digestWith({ reference: await modelFile() })).not.toBe(whole.report.input_digest);
});

test("folders are searched to any depth, globs are expanded, and a file reached twice is read once", async () => {
  const folder = scratch("données [2003]");
  mkdirSync(join(folder, "a", "b"), { recursive: true });
  atmPrf({ path: join(folder, "a", "b", "one_nc") });
  atmPrf({ path: join(folder, "two_nc"), fileStamp: "CHAM.2003.182.03.02.G14" });
  writeFileSync(join(folder, "notes.txt"), "stray");
  symlinkSync(folder, join(folder, "a", "loop"));
  const { report } = await built({ profiles: [folder, join(folder, "two_nc")] });
  expect(report.files).toEqual({ read: 2, unreadable: [], passed_over: [join(folder, "notes.txt")] });
  expect((await built({ profiles: join(folder, "..", "*", "t*_nc") })).report.profiles.read).toBe(1);
});

test("hundreds of damaged NetCDF-4 files do not stop the good one after them", async () => {
  const folder = scratch();
  const damaged = textFile("cut.nc", readFileSync(await modelFile({ layout: "new" })).subarray(0, 3000));
  for (let i = 0; i < 200; i++) copyFileSync(damaged, join(folder, `${i}.nc`));
  atmPrf({ path: join(folder, "z_nc") });
  const { report, warnings } = await built({ profiles: folder });
  expect(report.profiles.used).toBe(1);
  expect(report.files.unreadable.filter(({ cause }) => /cut short/.test(cause))).toHaveLength(200);
  expect(warnings.at(-1)).toBe("Skipped 180 more unreadable files.");
});

test("a second build replaces its own products, and nothing that is not one", async () => {
  const options = { out: scratch(), formats: ["netcdf", "zarr"] };
  const { files } = await built({ ...options, profiles: csvTable([{ kelvin: 220 }]) });
  expect((await built({ ...options, profiles: csvTable([{ kelvin: 230 }]) })).at("dry_temperature", 10_000, 5)).toBe(
    230,
  );
  writeFileSync(files[0], "my notes");
  await expect(built({ ...options, profiles: csvTable([{ kelvin: 240 }]) })).rejects.toThrow(
    /not a product of champclim/,
  );
  expect(readFileSync(files[0], "utf8")).toBe("my notes");
  expect((await openProduct(files[1])).at("dry_temperature", 10_000, 5)).toBe(230);
  expect(readdirSync(options.out).sort()).toEqual(files.map((file) => basename(file)).sort());
});
