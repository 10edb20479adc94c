import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { retrieve } from "../../../dist/commands/retrieve/retrieve.js";
import { simulate } from "../../../dist/index.js";
import { csvRows } from "../../support/csv-rows.js";
import { inRepository } from "../../support/products.js";
import { range } from "../../support/profiles.js";
import { hours, modelFile } from "../../support/reference.js";
import { scratch } from "../../support/scratch.js";

const phaseFiles = (out) =>
  readdirSync(join(out, "phase"), { recursive: true })
    .filter((name) => name.endsWith("_nc"))
    .sort();
const contents = (out) => phaseFiles(out).map((name) => readFileSync(join(out, "phase", name)).toString("base64"));
const champclim = (...args) => spawnSync("node", [inRepository("dist/cli/main.js"), ...args], { encoding: "utf8" });

// Higher up it takes the true background, as in simulation/forward.test.ts.
test("noise-free files of rising and setting events are retrieved as the truth, within 0.1 K from 5 to 20 km", async () => {
  const [out, table] = [scratch(), scratch("retrieved.csv")];
  const result = await simulate({ out, mission: "metop", events: 6, receiver: "ideal", f107: "none", jobs: 1 });
  expect(result).toMatchObject({ events: 6, leftOut: 0 });
  expect(new Set(csvRows(result.list).map((row) => row.direction))).toEqual(new Set(["rising", "setting"]));
  expect(champclim("retrieve", result.phase, "--out", table, "--jobs", "1").status).toBe(0);
  const retrieved = new Map(csvRows(table).map((row) => [`${row.profile} ${row.altitude_m}`, row]));
  const truth = csvRows(result.truth).filter((row) => row.altitude_m >= 5000 && row.altitude_m <= 20_000);
  expect(truth).toHaveLength(6 * 76);
  for (const row of truth) {
    const ours = retrieved.get(`${row.profile} ${row.altitude_m}`);
    expect([ours.quality_flag, ours.simulated, row.simulated]).toEqual([0, "true", "true"]);
    expect(Math.abs(ours.dry_temperature_K - row.dry_temperature_K)).toBeLessThan(0.1);
    expect(Math.abs(ours.longitude - row.longitude)).toBeLessThan(0.05);
  }
});

test("the seed alone decides the result, and a second run replaces the first but nothing of the user's", async () => {
  const [one, two] = [scratch(), scratch()];
  const options = { events: 11, receiver: "champ", f107: "none" };
  await simulate({ ...options, out: one, jobs: 1 });
  await simulate({ ...options, out: two, jobs: 2 });
  expect(contents(two)).toEqual(contents(one));
  writeFileSync(join(two, "notes.txt"), "mine");
  await simulate({ ...options, out: two, events: 2, seed: 2, truthFormat: "arrow", jobs: 1 });
  expect(phaseFiles(two)).toHaveLength(2);
  expect(contents(one)).not.toContain(contents(two)[0]);
  expect(readdirSync(two).filter((name) => !name.startsWith("."))).toEqual([
    "events.csv",
    "notes.txt",
    "phase",
    "truth.arrow",
  ]);
  const foreign = scratch("truth.csv");
  writeFileSync(foreign, "mine");
  await expect(simulate({ out: join(foreign, ".."), events: 1 })).rejects.toThrow(/not written by champclim simulate/);
  expect(readFileSync(foreign, "utf8")).toBe("mine");
});

describe("with a model as the atmosphere", () => {
  // Isothermal, so that pressure falls by e every R T / g of geopotential height.
  const z = ({ level }) => 287.05 * 240 * Math.log(1000 / level);

  test("the truth and the retrieved profiles are the model's, and events outside it are counted", async () => {
    const [atmosphere, warnings] = [
      await modelFile({ z, lats: range(0, 90, 5), levels: [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000] }),
      [],
    ];
    const options = { atmosphere, events: 8, receiver: "gras", f107: 70, gradients: true, jobs: 1 };
    const result = await simulate({ ...options, out: scratch(), onWarning: (text) => warnings.push(text) });
    expect(result.events + result.leftOut).toBe(8);
    expect(warnings.join()).toMatch(new RegExp(`Left out ${result.leftOut} occultations?: outside the model`));
    const table = scratch("retrieved.csv");
    await retrieve({ files: result.phase, out: table, jobs: 1 });
    for (const [path, tolerance] of [
      [result.truth, 0.05],
      [table, 0.7],
    ]) {
      const rows = csvRows(path).filter((row) => row.altitude_m === 15_000);
      expect(rows).toHaveLength(result.events);
      for (const row of rows) expect(Math.abs(row.dry_temperature_K - 240)).toBeLessThan(tolerance);
    }
  });

  test("an ensemble needs the --member that its refusal names", async () => {
    const atmosphere = await modelFile({ z, order: ["time", "number", "level", "lat", "lon"] });
    const run = (...more) =>
      champclim("simulate", "--events", "1", "--atmosphere", atmosphere, "--out", scratch(), ...more);
    expect(run()).toMatchObject({ status: 1, stderr: expect.stringContaining("--member") });
    expect(run("--member", "1").status).toBe(0);
  });

  test("one of other dates is refused, and nothing is left behind", async () => {
    const [atmosphere, out] = [await modelFile({ z, times: hours("2010-01-01T00:00Z", 4) }), scratch("new")];
    await expect(simulate({ atmosphere, out, events: 2, jobs: 1 })).rejects.toThrow(
      /model\.nc: .*its dates are 2010-01-01/,
    );
    expect(existsSync(out)).toBe(false);
  });
});

test("the command lists the occultations of a user's orbits", () => {
  const out = scratch();
  const orbits = inRepository("test/stored/orbits-v1/orbits.json");
  const { status, stdout } = champclim("simulate", "--mission", orbits, "--geometry-only", "--out", out);
  const rows = csvRows(join(out, "events.csv"));
  expect([status, stdout]).toEqual([0, expect.stringContaining(`Simulated ${rows.length} occultations`)]);
  expect(new Set(rows.map((row) => row.receiver))).toEqual(new Set(["EQA1", "EQA2"]));
  // A tangent point is at most 26° from a receiver that keeps within 24° of the equator.
  for (const row of rows) expect(Math.abs(row.latitude)).toBeLessThan(50);
});

test.each([
  [{ f107: 0 }, /--f107 is 0.*or none/],
  [{ receiver: "blackjack" }, /ideal, gras, champ/],
  [{ period: "months" }, /Name one period/],
  [{ events: 5000 }, /champ has \d+ occultations.*longer --period/],
  [{ seed: 1.5 }, /--seed is 1.5/],
  [{ truthFormat: "txt" }, /csv, nc or arrow/],
])("%j is wrong usage", async (options, message) => {
  await expect(simulate({ ...options, out: scratch() })).rejects.toMatchObject({
    kind: "usage",
    message: expect.stringMatching(message),
  });
});
