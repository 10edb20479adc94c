import { spawnSync } from "node:child_process";
import { cpSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { lookup3 } from "../../src/io/containers/hdf5/checksums.js";
import { encodeNetcdf4 } from "../../src/io/containers/netcdf/netcdf4-encoder.js";
import { built, champclim, inRepository, openProduct } from "../support/products.js";
import { atmPrf, csvTable, textFile, variable } from "../support/profiles.js";
import { modelFile } from "../support/reference.js";
import { scratch } from "../support/scratch.js";

const DAY = ["--period", "2003-07-01/2003-07-02", "--min-count", "1", "--jobs", "1", "--grid", "zonal-18"];
const STEM = "champclim_zonal-18_20030701-20030702";

function contents(folder) {
  const files = readdirSync(folder, { recursive: true }).filter((name) => statSync(join(folder, name)).isFile());
  return Object.fromEntries(files.map((name) => [name, readFileSync(join(folder, name), "base64")]));
}

/** Runs champclim with a limit on the size of files, in blocks of 512 bytes, which fails as a full disk does. */
const withLimit = (blocks, args) =>
  spawnSync(
    "sh",
    ["-c", `ulimit -f ${blocks}; exec "$@"`, "sh", process.execPath, inRepository("dist/cli/main.js"), ...args],
    {
      encoding: "utf8",
    },
  );

test("a build that runs out of room says so, and leaves the earlier products as they were", () => {
  const out = scratch();
  expect(champclim(["build", csvTable([{ kelvin: 220 }]), ...DAY, "--out", out]).status).toBe(0);
  const before = contents(out);
  for (const format of ["netcdf", "zarr"]) {
    const { status, stderr } = withLimit(8, ["build", csvTable([{}]), ...DAY, "--format", format, "--out", out]);
    expect([status, stderr]).toEqual([1, expect.stringMatching(/champclim_zonal-18.*: it would exceed the limit/)]);
    expect(contents(out)).toEqual(before);
  }
});

test("the HDF5 library's failure to write is noticed, be it early or in the last bytes", () => {
  const [profiles, out] = [csvTable([{}, { lat: 30 }]), scratch("table.nc")];
  expect(champclim(["ingest", profiles, "--out", out]).status).toBe(0);
  const before = contents(dirname(out));
  const blocks = Math.floor((statSync(out).size - 1) / 512);
  for (const limit of [1, blocks >> 1, blocks]) {
    const { status, stderr } = withLimit(limit, ["ingest", profiles, "--out", out]);
    expect([status, stderr]).toEqual([1, expect.stringMatching(/table\.nc: it (could not be written|would exceed)/)]);
    expect(contents(dirname(out))).toEqual(before);
  }
});

test("a build killed while it replaces a Zarr store is put right by the next, even if that one fails", async () => {
  const out = scratch();
  const args = (kelvin) => ["build", csvTable([{ kelvin }]), ...DAY, "--format", "zarr", "--out", out];
  champclim(args(220));
  const hook = new URL("../support/die-at.mjs", import.meta.url).href;
  const env = { ...process.env, NODE_OPTIONS: `--import ${hook}`, DIE_AT: `SIGKILL:${STEM}.zarr` };
  expect(champclim(args(230), { env }).signal).toBe("SIGKILL");
  expect(readdirSync(out)).not.toContain(`${STEM}.zarr`);
  expect(champclim(["build", textFile("junk", "junk"), ...DAY, "--out", out]).status).toBe(1);
  expect((await openProduct(join(out, `${STEM}.zarr`))).at("dry_temperature", 10_000, 5)).toBe(230);
  expect(readdirSync(out).filter((name) => name.startsWith(".champclim-staging"))).toEqual([]);
});

test("results do not depend on time zone, locale, or spaces and accents in paths", async () => {
  const table = csvTable([{ time: "2003-07-01T00:10:00Z" }, { time: "2003-07-01T17:50:00Z", kelvin: 243.5 }]);
  const reference = await modelFile({ t: ({ time }) => 240 + (time - Date.UTC(2003, 6, 1)) / 2e7 });
  const results = [
    ["plain", "UTC", "C"],
    ["Données d'été 100% (1) #", "Pacific/Kiritimati", "de_DE.UTF-8"],
    ["e\u0301 [気候] ?", "America/St_Johns", "tr_TR.UTF-8"],
  ].map(async ([name, TZ, LC_ALL]) => {
    const folder = scratch(name);
    cpSync(table, join(folder, "in", "table.csv"));
    cpSync(reference, join(folder, "model.nc"));
    atmPrf({ path: join(folder, "in", "atmPrf_nc") });
    const args = ["build", join(folder, "in"), "--reference", join(folder, "model.nc"), ...DAY, "--no-external-qc"];
    const { status } = champclim([...args, "--out", join(folder, "out")], { env: { ...process.env, TZ, LC_ALL } });
    const { values, attributes } = await openProduct(join(folder, "out", `${STEM}.zarr`));
    const events = readFileSync(join(folder, "out", "champclim_20030701-20030702_events.csv"), "utf8");
    return { status, values, events, start: attributes.time_coverage_start };
  });
  const [plain, ...others] = await Promise.all(results);
  expect(plain.values.dry_temperature_bias.some(Number.isFinite)).toBe(true);
  expect(others).toEqual([plain, plain]);
});

test("thousands of bad files are each named, and the good ones are used", async () => {
  const folder = scratch();
  const classic = readFileSync(atmPrf({ path: join(folder, "good_nc") }));
  const variables = ["MSL_alt", "Ref"].map((name) => variable(name, ["MSL_alt"], Float32Array.of(1, 2)));
  const modern = encodeNetcdf4({ dimensions: { MSL_alt: 2 }, attributes: { year: 2003 }, variables });
  // This one has the newest kind of superblock, marked as open for writing, and so goes to the HDF5 library.
  const unclosed = Buffer.from(modern).fill(3, 8, 9).fill(1, 11, 12);
  unclosed.writeUInt32LE(lookup3(unclosed.subarray(0, 44)), 44);
  for (let i = 0; i < 1000; i++) {
    const flipped = Buffer.from(modern);
    flipped[modern.length - 1 - (i % 500)] ^= 1 + (i >> 9);
    writeFileSync(join(folder, `short-${i}_nc`), classic.subarray(0, 4 + (i % (classic.length - 4))));
    writeFileSync(join(folder, `corrupt-${i}_nc`), flipped);
    if (i < 40) writeFileSync(join(folder, `unclosed-${i}_nc`), unclosed.subarray(0, 200 + i));
  }
  const { report } = await built({ profiles: folder });
  expect(report.profiles.used).toBe(1);
  expect(report.files.unreadable).toHaveLength(2040);
  expect(report.files.unreadable.filter(({ cause }) => !/cut short|damaged/.test(cause))).toEqual([]);
});
