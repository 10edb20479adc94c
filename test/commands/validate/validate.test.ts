import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { parse } from "csv-parse/sync";
import { zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { build } from "../../../dist/commands/build/build.js";
import { validate } from "../../../dist/commands/validate/validate.js";
import { readProduct } from "../../../dist/io/products/read.js";
import { Random } from "../../../src/science/simulation/random.js";
import { inRepository } from "../../support/products.js";
import { csvTable, pressureAt, range, textFile } from "../../support/profiles.js";
import { modelFile } from "../../support/reference.js";
import { scratch } from "../../support/scratch.js";
import { igraText, mlsFile } from "../../support/soundings.mjs";

async function run(profiles, against, options = {}) {
  const out = scratch("out");
  const result = await validate({ profiles, against, out, jobs: 1, ...options });
  const table = (name) => parse(readFileSync(join(out, name)), { columns: true });
  const rows = table("validation.csv");
  const cell = (quantity, band, altitude) => {
    const row = rows.find((r) => r.quantity === quantity && r.band === band && Number(r.altitude_m) === altitude);
    return Object.fromEntries(["count", "bias", "stddev"].map((key) => [key, Number.parseFloat(row[key])]));
  };
  return { ...result, out, cell, pairRows: table("pairs.csv") };
}

describe("against a model", () => {
  test("gives build's bias pooled over the same bands, from the same profiles", async () => {
    const random = new Random(3);
    const plain = range(1, 200, 1).map((i) => ({
      lat: [-60, -30, 30, 60][i] ?? 180 * random.uniform() - 90,
      lon: 360 * random.uniform() - 180,
      time: new Date(Date.UTC(2003, 6, 1, 0, 5 * i)).toISOString(),
      kelvin: 241 + 2 * random.normal(),
      altitudes: range(1000 * (1 + (i % 12)), 40_000, 1000),
      flag: [1, 2][i % 20] ?? 0,
    }));
    const twice = { receiver: "CHAM", transmitter: "G01" };
    const odd = [
      { kelvin: 280 },
      { time: "2003-08-01T00:00:00Z" },
      { ...twice, processing: "1", kelvin: 250 },
      { ...twice, processing: "2" },
    ];
    const profiles = csvTable([...plain, ...odd]);
    const reference = await modelFile({ t: ({ lat, lon }) => 240 + lat / 45 + lon / 270 });
    const period = "2003-07-01/2003-07-02";
    const settings = { grids: ["zonal-18"], formats: ["netcdf"], minCount: 1, allowPartialReference: true, jobs: 1 };
    const built = await build({ profiles, reference, period, out: scratch(), ...settings });
    const { fields, axes } = await readProduct(built.files[0]);
    const result = await run(profiles, reference, { period });

    expect(result.profiles.leftOut).toMatchObject({ flagged_by_provider: 10, duplicate: 1, outside_period: 1 });
    expect(built.reports[0].profiles.left_out).toMatchObject(result.profiles.leftOut);
    expect(result.pairs.global).toBe(built.reports[0].profiles.used);
    for (const [band, [from, to]] of Object.entries({ global: [0, 90], low: [0, 30], mid: [30, 60], high: [60, 90] })) {
      for (const altitude of range(3000, 35_000, 500)) {
        const cells = axes.lat.flatMap((lat, j) =>
          Math.abs(lat) > from && Math.abs(lat) < to ? [(altitude / 500) * 18 + j] : [],
        );
        const total = (quantity, name) =>
          cells.reduce(
            (sum, i) =>
              sum +
              (fields.get(`${quantity}_paired_count`).values[i] *
                (name ? fields.get(`${quantity}_${name}`).values[i] : 1) || 0),
            0,
          );
        const temperature = result.cell("dry_temperature", band, altitude);
        expect(temperature.count).toBe(total("dry_temperature"));
        expect(temperature.bias).toBeCloseTo(total("dry_temperature", "bias") / temperature.count, 4);
        const percent = (100 * total("refractivity", "bias")) / total("refractivity", "collocated");
        expect(result.cell("refractivity", band, altitude).bias).toBeCloseTo(percent, 4);
      }
    }
  });

  test("a model is told from profiles inside an archive too", async () => {
    const profiles = csvTable([{ kelvin: 241 }]);
    const zipped = (path) => textFile("download", zipSync({ data: readFileSync(path) }));
    const model = await run(profiles, zipped(await modelFile()));
    expect([model.match, model.cell("dry_temperature", "low", 20_000).bias]).toEqual(["model", 1]);
    expect((await run(profiles, zipped(profiles))).match).toBe("identity");
  });

  test("says when the dates do not meet, and refuses what applies only to profiles", async () => {
    const [profiles, model] = [csvTable([{ time: "2004-01-01T00:00:00Z" }]), await modelFile()];
    await expect(run(profiles, model)).rejects.toThrow(/flag 40.*2003-07-01.*2004-01-01/);
    await expect(run(profiles, model, { maxDistanceKm: 100 })).rejects.toMatchObject({ kind: "usage" });
    await expect(run(profiles, model, { smooth: true })).rejects.toThrow("--resolution");
  });
});

describe("against occultations", () => {
  const ours = csvTable([{ id: "a", receiver: "CHAM", transmitter: "G05", kelvin: 242 }]);
  const theirs = csvTable(
    [
      { id: "same", receiver: "CHAMP", transmitter: "G05", lon: 2, time: "2003-07-01T00:01:00Z" },
      { id: 'near, "other"', receiver: "CHAMP", transmitter: "G06", lon: 1, kelvin: 245 },
      { id: "flagged", flag: 1, kelvin: 200 },
    ].map((one) => ({ ...one, id: `"${one.id.replaceAll('"', '""')}"` })),
  );

  test("takes the same occultation, or the nearest once a limit is given", async () => {
    const same = await run(ours, theirs);
    expect([same.match, same.pairRows[0].other]).toEqual(["identity", "same"]);
    expect(same.cell("dry_temperature", "low", 20_000)).toEqual({ count: 1, bias: 2, stddev: NaN });
    expect(same.cell("refractivity", "global", 20_000).bias).toBeCloseTo(100 * (240 / 242 - 1), 3);
    expect(same.cell("dry_temperature", "high", 20_000)).toEqual({ count: 0, bias: NaN, stddev: NaN });
    const nearest = await run(ours, theirs, { maxDistanceKm: 300 });
    expect([nearest.pairRows[0].other, nearest.cell("dry_temperature", "low", 20_000).bias]).toEqual([
      'near, "other"',
      -3,
    ]);
    expect(Number(nearest.pairRows[0].distance_km)).toBeCloseTo(111.195 * Math.cos((5 * Math.PI) / 180), 1);
  });

  test("each profile keeps its own values when two threads store many files", async () => {
    // Neighbours differ by kelvins, so a pair given another profile's values would show as spread.
    const side = (warmer) =>
      range(0, 259, 1).map((file) => {
        const profiles = range(5 * file, 5 * file + 4, 1).map((i) => ({
          time: new Date(Date.UTC(2003, 6, 1, i)).toISOString(),
          kelvin: 200 + (i % 61) + warmer,
          altitudes: [10_000, 11_000],
        }));
        return csvTable(profiles);
      });
    const result = await run(side(2), side(0).reverse(), { maxTimeHours: 0.1, jobs: 2 });
    expect(result.cell("dry_temperature", "global", 10_500)).toEqual({ count: 1300, bias: 2, stddev: 0 });
    expect(readdirSync(result.out).filter((name) => name.startsWith("."))).toEqual([".champclim-validate.json"]);
  });

  test("the command writes its files, replaces only its own, and writes nothing without a pair", () => {
    const out = scratch("out");
    const command = (...flags) =>
      spawnSync(
        process.execPath,
        [inRepository("dist/cli/main.js"), "validate", ours, "--against", theirs, "--out", out, ...flags],
        { encoding: "utf8" },
      );
    const lonely = command("--max-distance", "50km", "--max-time", "90min");
    expect([lonely.status, existsSync(out)]).toEqual([1, false]);
    expect(lonely.stderr).toContain("within 50 km and 1.5 h");
    expect(command().stdout).toContain("1 pair from 2003-07-01");
    expect(readFileSync(join(out, "validation.csv"), "utf8")).toMatch(/^quantity,band,altitude_m,count,bias,stddev/);
    expect(readFileSync(join(out, "index.html"), "utf8").match(/<svg /g)).toHaveLength(3);
    for (const name of ["dry_temperature.svg", "pairs.svg"])
      expect(readFileSync(join(out, name), "utf8")).toMatch(/^<svg [^>]* width="692"/);
    writeFileSync(join(out, ".champclim-validate.json"), '{"format_version":1,"files":[]}');
    expect(command().stderr).toContain("was not written by champclim validate");
  });
});

describe("against other instruments", () => {
  test("IGRA 2 is read from gzip and zip, and masked where it has no humidity", async () => {
    const levels = range(0, 30_000, 1000).map((z) => ({ pa: Math.round(100 * pressureAt(z)), gph: z, temp: -331 }));
    const text = Buffer.from(igraText({ levels }));
    const profiles = csvTable([{ lat: 45, lon: 11, kelvin: 241.05 }]);
    for (const packed of [gzipSync(text), zipSync({ "ZZM00012345-data.txt": text })]) {
      const result = await run(profiles, textFile("station", packed));
      expect(result.cell("dry_temperature", "mid", 20_000).bias).toBeCloseTo(1, 3);
      expect(result.cell("dry_temperature", "mid", 12_000).count).toBe(0);
      expect(result.notes.join()).toContain("not valid in moist air");
    }
    await expect(run(textFile("station", text), profiles)).rejects.toThrow("Give it after --against");
  });

  test("MLS is read at the occultation's pressure, and the result is called simulated", async () => {
    // 2 K warmer with each factor of e in pressure, which is 7 km in the occultation.
    const mls = await mlsFile(scratch("MLS.he5"), [
      { kelvin: (hPa) => 230 + 2 * Math.log(1000 / hPa) },
      { status: 1, kelvin: () => 200 },
    ]);
    for (const smooth of [false, true]) {
      const result = await run(csvTable([{ altitudes: range(1000, 50_000, 1000) }]), mls, { smooth });
      expect(result.cell("dry_temperature", "low", 21_000).bias).toBeCloseTo(4, 3);
      expect(result.cell("dry_temperature", "low", 38_500).bias).toBeCloseTo(-1, 3);
      expect([result.cell("refractivity", "low", 21_000).count, result.others.usable]).toEqual([0, 1]);
      for (const name of ["validation.csv", "dry_temperature.svg", "pairs.svg"])
        expect(readFileSync(join(result.out, name), "utf8")).toMatch(/K,true|Simulated\.|\(simulated\)/);
    }
  });

  test("what is neither fields nor profiles is named", async () => {
    await expect(run(csvTable([{}]), textFile("notes.txt", "hello"))).rejects.toThrow(/notes\.txt: .*IGRA 2/);
  });
});
