import { execFileSync, spawnSync } from "node:child_process";
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { availableParallelism } from "node:os";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { median } from "simple-statistics";
import { bytesOf } from "../dist/io/containers/dataset.js";
import { withDataset } from "../dist/io/containers/open.js";

export const inRepository = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
export const PYTHON = process.env.PYTHON ?? "/usr/bin/python3";
export const CHAMPCLIM = [process.execPath, inRepository("dist/cli/main.js")];

export const pythonTool = (name, ...args) => execFileSync(PYTHON, [inRepository(`test/tools/${name}.py`), ...args]);
export const filesIn = (folder) =>
  readdirSync(folder)
    .sort()
    .map((name) => join(folder, name));

/** A build of both grids in both formats, by `program`, for `measure`. */
export function building({ program = CHAMPCLIM, profiles, reference, period = "JJA2003", out, flags = [] }) {
  const fields = reference ? ["--reference", ...filesIn(reference)] : [];
  return { command: [...program, "build", profiles, ...fields, "--period", period, "--out", out, ...flags], out };
}

/** The floor of inflating: libdeflate checks the gzip files on all cores, and writes nothing. */
export const gunzipping = (files) => ({
  command: ["xargs", "-0", "-n1", `-P${availableParallelism()}`, "libdeflate-gunzip", "-t"],
  input: files.join("\0"),
});

/** The floor of the file system: `cat` reads the inputs, and `dd` writes the scratch bytes, which are read and removed. */
export const moving = (files, work, scratchBytes) => ({
  command: [
    "sh",
    "-ec",
    'xargs -0 cat >/dev/null; dd if=/dev/zero of="$0" bs=1M count="$1" status=none; cat "$0" >/dev/null; rm "$0"',
    join(work, "floor-scratch"),
    String(Math.ceil(scratchBytes / 2 ** 20)),
  ],
  input: files.join("\0"),
});

/** On the default grids: a levelled profile with its header, and its pseudo-sample. */
export const SCRATCH_BYTES = { profile: 2110, sample: 1952 };

export function timeOnce({ command, input, out }) {
  // Nothing that an earlier run left may save this one work.
  if (out) rmSync(out, { recursive: true, force: true });
  // These two hold NumPy back on machines that set them.
  const { OPENBLAS_CORETYPE: _core, OPENBLAS_L2_SIZE: _cache, ...env } = process.env;
  const run = spawnSync("/usr/bin/time", ["-f", "%e %U %S %M", ...command], { encoding: "utf8", env, input });
  if (run.status !== 0) throw new Error(`${command.join(" ")} failed:\n${run.error ?? run.stderr}`);
  const [seconds, user, system, kilobytes] = run.stderr.trim().split("\n").at(-1).split(" ").map(Number);
  return { seconds, cpuSeconds: user + system, megabytes: (kilobytes * 1024) / 1e6 };
}

/** Median times and the highest peak of memory. The jobs take turns, after a round that warms all caches. */
export function measure(jobs, runs) {
  const rounds = Array.from({ length: runs + 1 }, () => jobs.map(timeOnce)).slice(1);
  return jobs.map((_, i) => ({
    seconds: median(rounds.map((round) => round[i].seconds)),
    cpuSeconds: median(rounds.map((round) => round[i].cpuSeconds)),
    megabytes: Math.max(...rounds.map((round) => round[i].megabytes)),
  }));
}

export function reportIn(out) {
  return JSON.parse(readFileSync(filesIn(out).find((path) => path.endsWith("_report.json"))));
}

const valuesIn = (path) =>
  withDataset(path, async ({ variables }) => {
    const arrays = await Promise.all([...variables.values()].map((variable) => variable.read()));
    return Buffer.concat(arrays.map(bytesOf));
  });

/** Whether the NetCDF products in two folders hold the same numbers, bit for bit. */
export async function sameValues(one, other) {
  const products = filesIn(one).filter((path) => path.endsWith(".nc"));
  for (const path of products) {
    if (!(await valuesIn(path)).equals(await valuesIn(join(other, basename(path))))) return false;
  }
  return products.length > 0;
}

export const line = (label, text) => console.log(`  ${label.padEnd(22)}${text}`);

export const show = (label, { seconds, cpuSeconds, megabytes }) =>
  line(label, `${seconds.toFixed(2)} s (${cpuSeconds.toFixed(1)} s of CPU), ${megabytes.toFixed(0)} MB`);

/** A missed target is a figure like any other. Only wrong results fail the benchmark. */
export const against = (target, met) => `(target ${target}: ${met ? "met" : "MISSED"})`;

export function check(claim, holds) {
  line("check", `${holds ? "" : "FAILED: it is not so that "}${claim}`);
  if (!holds) process.exitCode = 1;
}
