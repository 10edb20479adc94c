import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { built, inRepository, openProduct } from "../support/products.js";
import { csvTable, textFile } from "../support/profiles.js";
import { modelFile } from "../support/reference.js";
import { scratch } from "../support/scratch.js";

const DAY = ["--period", "2003-07-01/2003-07-02", "--min-count", "1", "--grid", "zonal-18", "--format", "zarr"];
const STORE = "champclim_zonal-18_20030701-20030702.zarr";

test("a limit on address space changes no mean, in the command or the library", async () => {
  const [table, reference] = [csvTable([{}, { lat: 40, kelvin: 241 }]), await modelFile({ t: () => 240 })];
  const limited = (kB, args) =>
    spawnSync("sh", ["-c", `ulimit -v ${kB}; exec "$@"`, "sh", process.execPath, ...args], { encoding: "utf8" });
  const command = (out) => [
    inRepository("dist/cli/main.js"),
    "build",
    table,
    "--reference",
    reference,
    ...DAY,
    "--jobs",
    "32",
    "--out",
    out,
  ];
  const { values } = await built({ profiles: table, reference });

  const [byCommand, byLibrary] = [scratch(), scratch()];
  expect(limited(6e6, command(byCommand)).status).toBe(0);
  expect((await openProduct(join(byCommand, STORE))).values).toEqual(values);

  const options = {
    profiles: table,
    reference,
    period: DAY[1],
    minCount: 1,
    grids: ["zonal-18"],
    out: byLibrary,
    jobs: 2,
  };
  const script = `(await import(process.argv[1])).build({ ...${JSON.stringify(options)}, onWarning: console.log })`;
  const { status, stdout } = limited(16e6, ["--input-type=module", "-e", script, inRepository("dist/index.js")]);
  expect([status, stdout]).toEqual([0, expect.stringContaining("--disable-wasm-trap-handler")]);
  expect((await openProduct(join(byLibrary, STORE))).values.dry_temperature).toEqual(values.dry_temperature);
});

test("a command that restarted itself ends when its first process is killed", async () => {
  const serve = [inRepository("dist/cli/main.js"), "serve", dirname(textFile("index.html", "")), "--port", "0"];
  const first = spawn("sh", ["-c", 'ulimit -v 16000000; exec "$@"', "sh", process.execPath, ...serve]);
  const [address] = /http:\S+\d/.exec(await once(first.stdout, "data"));
  expect((await fetch(address)).ok).toBe(true);
  first.kill("SIGKILL");
  // The pipes close only when the second process has ended too.
  await once(first, "close");
  await expect(fetch(address)).rejects.toThrow();
});
