// Every real profile file, against ecCodes, netCDF4-python and NumPy.
import { readdirSync, readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { expect, test } from "vitest";
import { ingest, inspect } from "../../dist/index.js";
import { valueAtLevel } from "../../src/science/physics/interpolation.js";
import { python, run, shared, tool } from "../support/external.js";
import { built } from "../support/products.js";
import { bufrMessage } from "../support/profile-formats.mjs";
import { read, readEverything, textFile } from "../support/profiles.js";
import { scratch } from "../support/scratch.js";

const root = shared("data/profiles");
const filesIn = (...folders) =>
  folders.flatMap((folder) => readdirSync(join(root, folder)).map((name) => join(folder, name)));
const FOLDERS = {
  bufr: ["bufr", "bufr-ncep"],
  dry: ["cdaac-atmPrf"],
  wet: ["cdaac-wetPrf"],
  jpl: ["jpl-genesis-txt"],
  wegc: ["wegc-ops"],
  ropp: ["ropp-phase"],
  airborne: ["airborne-atmPrf"],
};
const known = new Map();
async function both(file) {
  if (!known.has(file)) known.set(file, tool("read_occultations", join(root, file)));
  return [(await readEverything(join(root, file))).items, known.get(file)];
}

/** Ours on `axis` are theirs on `theirAxis`, in any order, to the precision of the type in which we keep them. */
function expectSame(axis, values, theirAxis, theirValues, convert = (value) => value) {
  const pairs = theirAxis.map((at, k) => [at, theirValues[k]]).filter(([at, value]) => at !== null && value !== null);
  pairs.sort(([a], [b]) => a - b);
  const ours = [...(axis ?? [])]
    .map((at, k) => [at, values?.[k] ?? Number.NaN])
    .filter(([, value]) => !Number.isNaN(value));
  expect(ours.length).toBe(pairs.length);
  const tolerance = axis instanceof Float32Array ? 2e-7 : 1e-12;
  const differs = (a, b) => !(Math.abs(a - b) <= tolerance * Math.abs(b));
  expect(ours.filter(([at, value], k) => differs(at, pairs[k][0]) || differs(value, convert(pairs[k][1])))).toEqual([]);
}

const metres = (kilometres) => kilometres.map((km) => (km === null ? null : 1000 * km));
const kelvin = (celsius) => celsius + 273.15;

test("no folder of samples goes untested", () => {
  expect(readdirSync(root).sort()).toEqual([...Object.values(FOLDERS).flat(), "FORMATS.md"].sort());
});

test.each(filesIn(...FOLDERS.bufr))("%s has ecCodes' values", async (file) => {
  const [profiles, messages] = await both(file);
  expect(profiles.length).toBe(messages.length);
  expect(profiles.length).toBeGreaterThan(0);
  for (const [i, { time, place, flags, transmitter, geometry, ...columns }] of messages.entries()) {
    const { bending, altitudeM, values, ...profile } = profiles[i];
    expect(profile.timeMs).toBe(Date.UTC(time[0], time[1] - 1, ...time.slice(2, 5)) + Math.round(1000 * time[5]));
    const numbers = [profile.latitudeDeg, profile.longitudeDeg, bending.curvatureRadiusM, bending.undulationM];
    expect(numbers).toEqual([...place, ...geometry].map((value) => expect.closeTo(value, 7)));
    expect([profile.qualityFlag, profile.direction, Number(profile.transmitter.slice(1))]).toEqual([
      flags >> 15,
      flags & 8192 ? "rising" : "setting",
      transmitter,
    ]);
    expectSame(bending.impactParameterM, bending.angleRad, columns.impact, columns.angle);
    if (!columns.altitude) continue;
    expectSame(bending.impactParameterM, bending.errorRad, columns.impact, columns.error);
    expectSame(
      altitudeM,
      values[1],
      columns.altitude,
      columns.refractivity.map((n) => n || null),
    );
  }
});

test("dry temperatures from KOMPSAT-5's refractivity agree with its own temperatures in the dry stratosphere", async () => {
  const [profiles, messages] = await both(filesIn("bufr-ncep")[0]);
  const differences = messages.flatMap(({ flags, geopotential, temperature }, i) =>
    geopotential.flatMap((gpm, k) => {
      if (flags >> 15 || !(gpm >= 15_000 && gpm <= 25_000)) return [];
      const altitudeM = (6_356_766 * gpm) / (6_356_766 - gpm);
      return valueAtLevel(profiles[i].altitudeM, profiles[i].values[0], altitudeM, false) - temperature[k];
    }),
  );
  expect(differences.length).toBeGreaterThan(800);
  // Half a kelvin is the accuracy that is usually claimed for occultations at these heights.
  expect(Math.sqrt(differences.reduce((sum, d) => sum + d * d, 0) / differences.length)).toBeLessThan(0.5);
});

test("ecCodes reads the compressed messages of our unit tests as we do", async () => {
  const subsets = [90.125, undefined, 70].map((n) => ({
    levels: [
      [10_000, n],
      [11_000, 60],
    ],
  }));
  const path = textFile("a.bufr", bufrMessage(subsets, { compressed: true }));
  const rules = textFile("rules", 'set unpack=1; print "[#1#atmosphericRefractivity]";');
  expect(run("bufr_filter", [rules, path]).stdout.trim()).toBe("90.125 -1e+100 70");
  expect((await read(path)).items.map(({ values }) => values[1][0])).toEqual([90.125, Number.NaN, 70]);
});

test.each(filesIn(...FOLDERS.dry))("%s has netCDF4-python's values", async (file) => {
  const [[{ altitudeM, values, bending, ...profile }], [theirs]] = await both(file);
  expect(profile).toMatchObject({ latitudeDeg: theirs.lat, longitudeDeg: theirs.lon, direction: "setting" });
  expect(bending).toMatchObject({ curvatureRadiusM: 1000 * theirs.rfict, undulationM: 1000 * theirs.rgeoid });
  const [altitudes, impacts] = [theirs.MSL_alt, theirs.Impact_parm].map(metres);
  expectSame(altitudeM, values[0], altitudes, theirs.Temp, kelvin);
  expectSame(altitudeM, values[1], altitudes, theirs.Ref);
  expectSame(altitudeM, values[2], altitudes, theirs.Pres);
  expectSame(bending.impactParameterM, bending.angleRad, impacts, theirs.Bend_ang);
  expectSame(bending.impactParameterM, bending.optimisedRad, impacts, theirs.Opt_bend_ang);
  expectSame(bending.impactParameterM, bending.errorRad, impacts, theirs.Bend_ang_stdv);
});

test.each(filesIn(...FOLDERS.wet))("%s has netCDF4-python's values", async (file) => {
  const [[{ altitudeM, values, extras, latitudeDeg }], [theirs]] = await both(file);
  const altitudes = metres(theirs.MSL_alt);
  expect(latitudeDeg).toBe(theirs.lat);
  expectSame(altitudeM, values[1], altitudes, theirs.Ref_obs);
  expectSame(altitudeM, extras.temperature_K, altitudes, theirs.Temp, kelvin);
  expectSame(altitudeM, extras.pressure_hPa, altitudes, theirs.Pres);
  const excess = (z) =>
    valueAtLevel(altitudeM, extras.temperature_K, z, false) - valueAtLevel(altitudeM, values[0], z, false);
  expect(excess(2000)).toBeGreaterThan(20);
  expect(Math.abs(excess(20_000))).toBeLessThan(0.1);
});

test.each(filesIn(...FOLDERS.jpl))("%s has NumPy's values", async (file) => {
  const [[{ altitudeM, values, extras, latitudeDeg, longitudeDeg }], [theirs]] = await both(file);
  const altitudes = metres(theirs.height);
  expect([latitudeDeg, longitudeDeg]).toEqual([theirs.lat[0], theirs.lon[0]]);
  expectSame(altitudeM, values[1], altitudes, theirs.refractivity);
  expectSame(altitudeM, extras.temperature_K, altitudes, theirs.temperature);
  expectSame(altitudeM, extras.pressure_hPa, altitudes, theirs.pressure);
  expect(values[0].filter(Number.isNaN)).toHaveLength(0);
});

test.each(filesIn(...FOLDERS.wegc))("%s has netCDF4-python's values", async (file) => {
  const [profiles, [theirs]] = await both(file);
  expect(profiles.map(({ latitudeDeg, qualityFlag }) => [latitudeDeg, qualityFlag])).toEqual(
    theirs.latitude.map((latitude, i) => [latitude, theirs.qc_total[i]]),
  );
  for (const [i, { altitudeM, extras }] of profiles.entries()) {
    expectSame(altitudeM, extras?.temperature_K, theirs.altitude, theirs.temperature[i]);
    expectSame(altitudeM, extras?.specific_humidity, theirs.altitude, theirs.specific_humidity[i]);
  }
});

test.each(filesIn(...FOLDERS.airborne))("%s is refused with its real cause", async (file) => {
  expect((await inspect(join(root, file)))[0].problems.join()).toMatch(/airborne/);
});

test("all samples give the same table from their folder, from GNU tar's archive, and from that table", async () => {
  const folders = ["bufr", "bufr-ncep", "cdaac-atmPrf", "cdaac-wetPrf", "jpl-genesis-txt"];
  const [archive, fromFolder, fromArchive, netcdf, again] = ["all.tgz", "a.arrow", "b.arrow", "c.nc", "d.arrow"].map(
    (name) => scratch(name),
  );
  run("tar", ["-czf", archive, "-C", root, ...filesIn(...folders).sort()]);
  const result = await ingest({ profiles: folders.map((folder) => join(root, folder)), out: fromFolder, jobs: 1 });
  expect(result).toMatchObject({ profiles: 30, flagged: 7, unreadable: [] });
  await ingest({ profiles: archive, out: fromArchive, jobs: 1 });
  await ingest({ profiles: fromFolder, out: netcdf, jobs: 1 });
  await ingest({ profiles: netcdf, out: again, jobs: 1 });
  for (const other of [fromArchive, again])
    expect(readFileSync(other).equals(readFileSync(fromFolder)), other).toBe(true);
});

test("a zip archive from Python's zipfile, in its 64-bit form, is read", async () => {
  const [file] = filesIn("cdaac-atmPrf").map((name) => join(root, name));
  const path = scratch("a.zip");
  const script = `
import sys, zipfile
with zipfile.ZipFile(sys.argv[1], "w", zipfile.ZIP_DEFLATED) as z, z.open(sys.argv[2], "w", force_zip64=True) as member:
    member.write(open(sys.argv[2], "rb").read())`;
  python(["-c", script, path, basename(file)], { cwd: dirname(file) });
  expect((await read(path)).items).toEqual((await read(file)).items);
});

test("the real ROPP file's own retrieval goes through ingest and build, as ncdump reads it", async () => {
  const [path, out] = [join(root, filesIn(...FOLDERS.ropp)[0]), scratch("ropp.arrow")];
  const [altitudes, temperatures] = ["alt_refrac", "dry_temp"].map((name) =>
    run("ncdump", ["-v", name, path]).stdout.split(` ${name} =`).at(-1).split(",").map(Number.parseFloat),
  );
  await ingest({ profiles: path, out });
  const [profile] = (await read(out)).items;
  // The calendar fields give 00:41:59, and time_offset 45.727 s.
  expect(profile).toMatchObject({ timeMs: Date.parse("2009-01-07T00:42:44.727Z"), centre: "UCAR", qualityFlag: 0 });
  const { at } = await built({ profiles: out, period: "2009-01-07" });
  const above = altitudes.findIndex((altitudeM) => altitudeM >= 20_000);
  const [low, high] = temperatures.slice(above - 1, above + 1).sort();
  const mean = at("dry_temperature", 20_000, 10 * Math.floor(profile.latitudeDeg / 10) + 5);
  expect([mean > low - 1e-4, mean < high + 1e-4]).toEqual([true, true]);
});
