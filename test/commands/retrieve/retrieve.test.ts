import { appendFileSync, copyFileSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { retrieve } from "../../../dist/index.js";
import { readProfileFile } from "../../../src/io/profiles/read-files.js";
import { airOf, errorsOf, largest, simulateEvent } from "../../support/excess-phase.js";
import { atmPhs } from "../../support/phase-files.js";
import { built, champclim } from "../../support/products.js";
import { csvTable } from "../../support/profiles.js";
import { hours, modelFile } from "../../support/reference.js";
import { scratch } from "../../support/scratch.js";

const NOON = Date.UTC(2007, 6, 1, 12);
const air = airOf(() => 240, 45);
const at = (timeMs, longitude = 10) => simulateEvent({ air, timeMs, longitude, rateHz: 25, noise: [0.001, 0.002] });
const folder = scratch();
for (const [i, hour] of [-6, 0, 6].entries()) atmPhs(at(NOON + hour * 3_600_000), join(folder, `atmPhs_${i}`));
writeFileSync(join(folder, "atmPhs_2.gz"), gzipSync(readFileSync(join(folder, "atmPhs_2"))));
rmSync(join(folder, "atmPhs_2"));
const read = async (path) =>
  (await readProfileFile({ path, named: true, everything: true }, (profile) => profile)).items;

test("the command says what it used, skips what it cannot, and its table feeds build", async () => {
  const [out, other] = [scratch("profiles.nc"), csvTable([{}])];
  const { status, stdout, stderr } = champclim(["retrieve", folder, other, "--out", out, "--jobs", "1"]);
  expect(status).toBe(0);
  expect(stdout).toMatch(/igam-msis.*\nBackground: NRLMSISE-00\nWrote 3 profiles \(0 flagged\)/);
  expect(stderr).toContain(`Skipped ${other}: it holds neither excess phase nor bending angles`);
  const [first] = await read(out);
  expect(first.processing).toContain("NRLMSISE-00");
  expect(Object.keys(first.diagnostics)).toEqual([
    "observation_error_rad",
    "background_half_weight_m",
    "background_scale",
  ]);
  const product = await built({ profiles: out, period: "2007-07" });
  expect(product.report.simulated).toBe(true);
  expect(product.at("dry_temperature_count", 15_000, 45)).toBe(3);
  expect(product.at("dry_temperature", 15_000, 45)).toBeCloseTo(240, 0);
});

test("a reference is the background, gives physical temperature, and raises each external flag", async () => {
  // The simulated air east of Greenwich, and at the other columns air that is too warm, too dense, both, or too shallow.
  const kelvin = { 60: 265, 180: 265 };
  const pressure = { 60: (1013 * 265) / 240, 120: 1200, 180: 1400 };
  const reference = await modelFile({
    times: hours("2007-07-01T00:00Z", 4),
    levels: [0.01, 1, 10, 100, 400, 1000],
    lons: [0, 60, 120, 180, 240, 300],
    t: ({ lon }) => kelvin[lon] ?? 240,
    z: ({ level, lon }) =>
      lon === 240 && level < 400 ? Number.NaN : 287.05 * 240 * Math.log((pressure[lon] ?? 1013) / level),
    q: () => 1e-7,
  });
  const events = [...[0, 60, 120, 180, 240].map((longitude) => at(NOON, longitude)), at(NOON + 5 * 864e5)];
  const inputs = scratch();
  for (const [i, one] of events.entries()) atmPhs(one, join(inputs, `${i}`));
  const [out, warnings] = [scratch("profiles.arrow"), []];
  await retrieve({ files: inputs, out, reference, jobs: 1, onWarning: (warning) => warnings.push(warning) });
  const profiles = await read(out);
  expect(profiles.map(({ qualityFlag }) => qualityFlag - (qualityFlag % 10))).toEqual([0, 10, 20, 30, 50, 40]);
  expect(warnings.join()).toMatch(/misses 1 profile \(flag 40\)/);
  const [good] = profiles;
  expect(good).toMatchObject({ qualityFlag: 0, diagnostics: { variational_converged: 1 } });
  expect(good.processing).toMatch(/igam-ecmwf with background from the reference/);
  expect(profiles[5].processing).toMatch(/igam-msis/);
  expect(largest(errorsOf(good, air).kelvin)).toBeLessThan(1.5);
  expect(good.extras.temperature_K[good.altitudeM.indexOf(8000)]).toBeCloseTo(240, 0);
});

test("any --jobs and any parts give the same table, and a second run redoes only what changed", async () => {
  const inputs = scratch();
  for (const name of readdirSync(folder)) copyFileSync(join(folder, name), join(inputs, name));
  const [whole, out] = [scratch("whole.arrow"), scratch("parts.arrow")];
  await retrieve({ files: inputs, out: whole, jobs: 1 });
  const run = (options) => retrieve({ files: inputs, out, jobs: 2, ...options });
  expect(await run({ part: "2/2" })).toMatchObject({ written: false, profiles: 1 });
  expect(existsSync(out)).toBe(false);
  expect(await run({ parts: 2 })).toMatchObject({ written: true, profiles: 3, parts: { filesReused: 1 } });
  expect(readFileSync(out).equals(readFileSync(whole))).toBe(true);

  atmPhs(at(NOON - 864e5), join(inputs, "atmPhs_00"));
  appendFileSync(join(inputs, "atmPhs_1"), "\0");
  expect(await run({ parts: 2 })).toMatchObject({ profiles: 4, parts: { filesReused: 2 } });
  expect(await run({ parts: 2, scheme: "heuristic" })).toMatchObject({ profiles: 4, parts: { filesReused: 0 } });
  expect(readdirSync(`${out}.parts`)).toHaveLength(2 * 4);
});

test.each([
  [{ scheme: "igam-ecmwf" }, /Add --reference/],
  [{ moist: "direct" }, /Add --reference/],
  [{ scheme: "best" }, /Use exponential, /],
  [{ mission: "grace" }, /Use champ, cosmic/],
  [{ part: "1/2", parts: 2 }, /Leave out --parts/],
  [{ background: "absent.csv" }, /absent.csv: there is no such file/],
  [{ files: csvTable([{}]) }, /No event could be read/],
])("%o is refused, and leaves nothing behind", async (options, message) => {
  const out = scratch("profiles.csv");
  await expect(retrieve({ files: folder, out, jobs: 1, ...options })).rejects.toThrow(message);
  expect(readdirSync(dirname(out))).toEqual([]);
});

test("modern's uncertainties are in all three tables, and each of its parts is an option of its own", async () => {
  const files = join(folder, "atmPhs_0");
  const retrieved = async (ending, options) => {
    const out = scratch(`profiles.${ending}`);
    await retrieve({ files, out, jobs: 1, ...options });
    return { out, profile: (await read(out))[0] };
  };
  const [arrow, nc, csv] = [
    await retrieved("arrow", { scheme: "modern" }),
    await retrieved("nc", { scheme: "modern" }),
    await retrieved("csv", { scheme: "modern" }),
  ];
  expect(readFileSync(csv.out, "utf8")).toMatch(/^profile,.*,refractivity_uncertainty,dry_temperature_uncertainty_K,/);
  for (const name of ["refractivity_uncertainty", "dry_temperature_uncertainty_K", "background_share"]) {
    expect(arrow.profile.extras[name].every((value) => value >= 0)).toBe(true);
    for (const { profile } of [nc, csv]) expect(profile.extras[name]).toEqual(arrow.profile.extras[name]);
  }
  expect(nc.profile.bending.errorRad[300]).toBeGreaterThan(0);

  const bare = await retrieved("arrow", { scheme: "modern", uncertainty: false, ionosphere: "smoothed" });
  const named = await retrieved("arrow", { uncertainty: true, ionosphere: "kappa" });
  expect(bare.profile.extras.background_share).toBeUndefined();
  expect(named.profile.extras.background_share).toBeDefined();
  expect(named.profile.bending.angleRad).toEqual(arrow.profile.bending.angleRad);
  expect(bare.profile.bending.angleRad[400]).toBeLessThan(arrow.profile.bending.angleRad[400]);
});
