// The machine's faults stop a job, and only a file's own damage skips it.
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { tableFromIPC } from "apache-arrow";
import { afterEach, expect, test, vi } from "vitest";
import { build, ingest, inspect, retrieve, validate } from "../../dist/index.js";
import { lossLines } from "../../src/cli/summary.js";
import { membersOf } from "../../src/io/containers/archives/archive.js";
import { Expansion } from "../../src/io/containers/archives/expansion.js";
import { memorySource } from "../../src/io/containers/bytes.js";
import { readEachFile } from "../../src/io/profiles/read-files.js";
import { airOf, simulateEvent } from "../support/excess-phase.js";
import { atmPhs } from "../support/phase-files.js";
import { champclim, inRepository, openProduct } from "../support/products.js";
import { atmPrf, csvTable, read, textFile } from "../support/profiles.js";
import { scratch } from "../support/scratch.js";

const DAY = ["--period", "2003-07-01/2003-07-02", "--min-count", "1", "--grid", "zonal-18", "--format", "zarr"];
const STORE = "champclim_zonal-18_20030701-20030702.zarr";

const profiles = scratch();
atmPrf({ path: join(profiles, "a_nc") });
atmPrf({ path: join(profiles, "b_nc"), hour: 9 });

/** In the threads that start from now on. */
function failReading(name, code) {
  vi.stubEnv("NODE_OPTIONS", `--require ${JSON.stringify(inRepository("test/support/fail-at.cjs"))}`);
  vi.stubEnv("FAIL_AT", `${code}:${name}`);
}
afterEach(() => vi.unstubAllEnvs());

test.each([
  ["build", "EIO", /disk or the network failed/, (out) => build({ profiles, period: "2003-07", out, jobs: 1 })],
  ["ingest", "EMFILE", /too many files are open/, (out) => ingest({ profiles, out: join(out, "t.csv"), jobs: 1 })],
  ["validate", "ESTALE", /network failed/, (out) => validate({ profiles, against: csvTable([{}]), out, jobs: 1 })],
  ["inspect", "ENOMEM", /not enough memory/, () => inspect(profiles, { jobs: 1 })],
])("%s stops at %s with the cause, and writes nothing", async (_, code, words, run) => {
  failReading("b_nc", code);
  const out = scratch();
  const error = await run(out).catch((error) => error);
  expect(error).toMatchObject({ kind: "machine", file: join(profiles, "b_nc"), cause: { code } });
  expect(error.message).toMatch(words);
  expect(readdirSync(out)).toEqual([]);
});

test.each([
  [new RangeError("Array buffer allocation failed"), "machine"],
  [new RangeError("WebAssembly.Instance(): Out of memory: Cannot allocate Wasm memory for new instance"), "machine"],
  [new TypeError("a fault of the program"), "input"],
])("%s skips no file, even within an archive", async (cause, kind) => {
  const path = textFile("a.gz", gzipSync("anything"));
  const reading = readEachFile({ path, named: false }, () => Promise.reject(cause));
  await expect(reading).rejects.toMatchObject({ kind, cause });
});

test.each([Object.assign(new Error("EIO"), { code: "EIO", syscall: "read" }), new TypeError("a fault of the program")])(
  "%s within an archive does not make it damaged",
  async (failure) => {
    const sound = memorySource(gzipSync("anything"));
    const readInto = () => {
      throw failure;
    };
    await expect(membersOf({ ...sound, readInto }, new Expansion(sound.size)).next()).rejects.toBe(failure);
  },
);

test.runIf(process.platform === "linux")(
  "the HDF5 library's failure to read or to open a file is the machine's",
  () => {
    const script = `
    import fs from "node:fs";
    const { callHdf5, loadHdf5 } = await import(process.argv[1]);
    const { File } = await loadHdf5();
    function open() {
      try {
        callHdf5(() => new File(process.argv[2], "r"), () => new Error("damaged"));
      } catch ({ code }) {
        console.log(code);
      }
    }
    open();
    try {
      for (;;) fs.openSync("/dev/null", "r");
    } catch {}
    open();`;
    const paths = ["test/support/fail-at.cjs", "dist/io/containers/netcdf/hdf5-library.js", "test/stored/v1/table.nc"];
    const [hook, ...args] = paths.map(inRepository);
    const node = [process.execPath, "--require", hook, "--input-type=module", "-e", script, ...args];
    const env = { ...process.env, FAIL_AT: "EIO:table.nc" };
    const { stdout } = spawnSync("sh", ["-c", 'ulimit -n 100; exec "$@"', "sh", ...node], { encoding: "utf8", env });
    expect(stdout).toBe("EIO\nEMFILE\n");
  },
);

test("a link that leads nowhere is skipped and named", async () => {
  const path = scratch("link");
  symlinkSync("nowhere", path);
  expect((await read(path, false)).unreadable).toEqual([{ file: path, cause: expect.stringContaining("link") }]);
});

test("a retrieval in parts takes up a file once it may be read", async () => {
  const files = scratch();
  const air = airOf(() => 240, 45);
  for (const hour of [1, 2])
    atmPhs(simulateEvent({ air, timeMs: Date.UTC(2007, 6, 1, hour), rateHz: 25 }), join(files, `atmPhs_${hour}`));
  const options = { files, out: scratch("profiles.arrow"), parts: 2, jobs: 1 };
  failReading("atmPhs_2", "EACCES");
  await expect(retrieve(options)).rejects.toThrow(/atmPhs_2: permission is denied/);
  vi.unstubAllEnvs();
  expect(await retrieve(options)).toMatchObject({ profiles: 2, unreadable: [] });
});

test("a product and a table record the skipped files, and the last line tells of many", async () => {
  const [damaged, out] = [scratch("c_nc"), scratch()];
  writeFileSync(damaged, readFileSync(join(profiles, "a_nc")).subarray(0, -4));
  const { status, stdout } = champclim(["build", profiles, damaged, ...DAY, "--jobs", "1", "--out", out]);
  expect([status, stdout]).toEqual([0, expect.stringMatching(/\nWarning: 1 of 3 files \(33\.3 %\) was skipped.*\n$/)]);
  expect((await openProduct(join(out, STORE))).attributes).toMatchObject({ files_read: 2, files_skipped: 1 });
  await ingest({ profiles: [profiles, damaged], out: join(out, "t.arrow"), jobs: 1 });
  expect(tableFromIPC(readFileSync(join(out, "t.arrow"))).schema.metadata.get("files_skipped")).toBe("1");
});

test.each(["arrow", "nc"])("the files that a .%s table lacks are counted in what is built from it", async (ending) => {
  const [table, out] = [scratch(`t.${ending}`), scratch()];
  await ingest({ profiles: [profiles, textFile("c_nc", "")], out: table, jobs: 1 });
  await build({
    profiles: table,
    period: "2003-07-01/2003-07-02",
    grids: ["zonal-18"],
    formats: ["zarr"],
    out,
    jobs: 1,
  });
  expect((await openProduct(join(out, STORE))).attributes).toMatchObject({ files_read: 2, files_skipped: 1 });
});

test("a loss of 1 % has no last line, unless it is a whole archive", () => {
  expect([lossLines(0, 0), lossLines(99, 1), lossLines(98, 1)].map(({ length }) => length)).toEqual([0, 0, 1]);
  expect(lossLines(9000, 1, [{ file: "2003.182.tar.gz" }])).toEqual([expect.stringContaining("1 whole archive")]);
});
