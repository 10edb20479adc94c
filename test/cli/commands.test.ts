import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { champclim, openProduct } from "../support/products.js";
import { atmPrf, csvTable, textFile } from "../support/profiles.js";
import { hours, modelFile } from "../support/reference.js";
import { scratch } from "../support/scratch.js";

const profiles = csvTable([{}, { kelvin: 241 }, { kelvin: 242 }, { flag: 1 }]);
const DAY = ["--period", "2003-07-01/2003-07-02"];
const reference = await modelFile();
const otherDates = await modelFile({ times: hours("2008-01-15T00:00Z", 4), layout: "new" });
const cutProfile = textFile("cut_nc", readFileSync(atmPrf()).subarray(0, -4));
const cutReference = textFile("cut.nc", readFileSync(reference).subarray(0, -4));

test("a build prints its summary on standard output and its progress, without a bar, on standard error", () => {
  const out = scratch();
  const { status, stdout, stderr } = champclim([
    "build",
    profiles,
    cutProfile,
    "--reference",
    reference,
    ...DAY,
    "--out",
    out,
  ]);
  expect(status).toBe(0);
  expect(stdout).toMatch(/3 of 4 profiles used\n +1 left out: flagged as bad by the provider/);
  expect(stdout).toMatch(/zonal-18 +dry temperature +0.00 K +1.00 K +1.00 K +1.00 K/);
  expect(stdout).toMatch(/1 read, 1 unreadable and skipped/);
  expect(stderr).toContain(`Skipped ${cutProfile}: it is cut short`);
  expect(stderr).toMatch(/^Reading profiles\n/);
  expect(stderr).not.toContain("\u001b");
  const names = ["equal-area-18x24", "zonal-18"].flatMap((grid) =>
    ["nc", "zarr"].map((ending) => `champclim_${grid}_20030701-20030702.${ending}`),
  );
  expect(readdirSync(out).sort()).toEqual([
    "champclim_20030701-20030702_events.csv",
    "champclim_20030701-20030702_report.json",
    ...names,
  ]);
  for (const name of names) expect(stdout).toContain(join(out, name));
});

test("every option reaches the build, in any time zone", async () => {
  const cwd = scratch();
  const flags =
    "--grid zonal-18 --format zarr --product core --min-count 4 --jobs 1 --no-external-qc --allow-partial-reference --strict";
  const env = { ...process.env, TZ: "Pacific/Kiritimati", LC_ALL: "de_DE.UTF-8" };
  expect(champclim(["build", profiles, "--period", "months", ...flags.split(" ")], { cwd, env }).status).toBe(0);
  expect(JSON.parse(readFileSync(join(cwd, "champclim_2003-07_report.json"))).settings).toEqual({
    grids: ["zonal-18"],
    formats: ["zarr"],
    product: "core",
    min_count: 4,
    external_qc: false,
    allow_partial_reference: true,
  });
  expect((await openProduct(join(cwd, "champclim_zonal-18_2003-07.zarr"))).at("dry_temperature", 10_000, 5)).toBeNaN();
});

test.each([
  ["a missing input", [profiles, "absent.nc", ...DAY], 1, /absent.nc: there is no such file/],
  ["a glob that matches nothing", ["absent/*.nc", ...DAY], 1, /absent\/\*.nc: no file matches/],
  ["an empty folder", [scratch(), ...DAY], 1, /there are no profiles here/],
  ["only an unreadable input", [cutProfile, ...DAY], 1, /cut_nc: it is cut short/],
  ["an unreadable input with --strict", [profiles, cutProfile, ...DAY, "--strict"], 1, /cut_nc: it is cut short/],
  [
    "an empty period",
    [profiles, "--period", "JJA2004"],
    1,
    /table.csv: no profile falls in JJA2004; they run from 2003-07-01/,
  ],
  ["only flagged profiles", [atmPrf({ bad: "1" }), ...DAY], 1, /is usable \(1 flagged as bad/],
  ["only outliers", [csvTable([{ kelvin: 300 }]), ...DAY, "--reference", reference], 1, /is usable .*flag 30/],
  ["a missing reference", [profiles, ...DAY, "--reference", "absent.nc"], 1, /absent.nc: there is no such file/],
  ["an unreadable reference", [profiles, ...DAY, "--reference", reference, cutReference], 1, /cut.nc: it is cut short/],
  ["profiles as the reference", [profiles, ...DAY, "--reference", atmPrf()], 1, /atmPrf_nc: it has no temperature/],
  [
    "a reference for other dates",
    [profiles, ...DAY, "--reference", otherDates],
    1,
    /model.nc: .* none of 20030701-20030702; its dates are 2008-01-15T00:00Z to 2008-01-15T18:00Z/,
  ],
  [
    "other dates, even if allowed",
    [profiles, "--period", "months", "--reference", otherDates, "--allow-partial-reference"],
    1,
    /its dates are 2008-01-15/,
  ],
  [
    "a grid file that is not JSON",
    [profiles, ...DAY, "--grid", textFile("g.json", '{\n"a": 1,\n}')],
    1,
    /g.json: it is not valid JSON .*line 3/,
  ],
  ["a missing grid file", [profiles, ...DAY, "--grid", "absent.json"], 1, /absent.json: there is no such file/],
  [
    "an unknown grid",
    [profiles, ...DAY, "--grid", "zonal-19"],
    2,
    /no grid called "zonal-19". Use equal-area-18x24, .*zonal-18/,
  ],
  ["an unknown recipe", [profiles, ...DAY, "--product", "all"], 2, /core, default, general-user/],
  ["an unknown format", [profiles, ...DAY, "--format", "grib"], 2, /netcdf, zarr/],
  ["a misspelt period", [profiles, "--period", "summer"], 2, /"summer" is not a period/],
  ["no period", [profiles], 2, /--period/],
  ["a bad number", [profiles, ...DAY, "--min-count", "0"], 2, /whole number/],
  ["an unknown option", [profiles, ...DAY, "--refrence", "x"], 2, /--reference/],
])("%s gives its message and status, and leaves nothing", (_, args, expected, message) => {
  const out = scratch("new/out");
  const { status, stdout, stderr } = champclim(["build", ...args, "--out", out]);
  expect(stderr.slice(stderr.search(/^(champclim|error):/m))).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at |unexpectedly/m);
  expect([status, stdout, existsSync(out)]).toEqual([expected, "", false]);
});

test("an output folder that cannot be made is named", () => {
  const { status, stderr } = champclim(["build", profiles, ...DAY, "--out", join(profiles, "out")]);
  expect([status, stderr]).toEqual([1, expect.stringMatching(/table.csv.out: a part of its path is a file/)]);
});

test("ingest picks the format by the ending, and refuses others", () => {
  expect(champclim(["ingest", profiles, "--out", scratch("t.arrow")]).stdout).toMatch(/Wrote 4 profiles \(1 flagged\)/);
  expect(champclim(["ingest", profiles, "--out", scratch("t.parquet")]).status).toBe(2);
});

test("inspect tells what files hold, with 64-bit times as dates, and fails if one is unreadable", () => {
  const json = (path) => JSON.parse(champclim(["inspect", path, "--json"]).stdout);
  expect(json(otherDates)).toMatchObject([
    {
      kind: "reference",
      start: "2008-01-15T00:00:00Z",
      steps: 4,
      levels: 5,
      grid: "5 × 4 points, global",
      problems: [],
    },
  ]);
  expect(json(profiles)).toMatchObject([
    { kind: "profiles", profiles: 4, flagged: 1, levels: 40, levelRange: [1000, 40_000] },
  ]);
  const { status, stdout } = champclim(["inspect", atmPrf(), cutProfile]);
  expect(status).toBe(1);
  expect(stdout).toMatch(/CDAAC atmPrf, NetCDF-3.*\n +dates +2003-07-01T03:02:40Z/);
  expect(stdout).toMatch(/problem +it is cut short/);
});

test("inspect sums up many files", () => {
  const files = ["CHAM", "CHAM", "MTPA", "MTPB"].map((name, i) =>
    atmPrf({ day: 1 + i, fileStamp: `${name}.2003.182.03.02.G13` }),
  );
  const lines = champclim(["inspect", ...files, cutProfile]).stdout.split("\n");
  expect(lines.length).toBeLessThan(20);
  expect(lines.map((line) => line.trim().replace(/ +/, " "))).toEqual(
    expect.arrayContaining([
      "4 files",
      "dates 2003-07-01T03:02:40Z to 2003-07-04T03:02:40Z",
      "missions CHAMP (2), Metop (2)",
      "centres UCAR (4)",
      cutProfile,
    ]),
  );
});

test("a list option that swallows the inputs says so", () => {
  const { status, stderr } = champclim(["build", "--period", "2003", "--reference", "R.nc", "P"]);
  expect([status, stderr]).toEqual([2, expect.stringContaining("champclim build P --reference R.nc")]);
});

test("help and version succeed, and no command is wrong usage", () => {
  expect([["--help"], ["build", "--help"], ["--version"], [], ["bild"]].map((args) => champclim(args).status)).toEqual([
    0, 0, 0, 2, 2,
  ]);
});
