// Times a simulated season of the thesis's size, beside a baseline program that does the same job.
//
//   npm run bench -- [--baseline baseline.py] [--work DIR] [--runs 3]
//
// It needs GNU time, and a Python (PYTHON, or /usr/bin/python3) with netCDF4 and xarray.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { median } from "simple-statistics";
import { simulateSeason } from "../dist/jobs/demo.js";

const inRepository = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const python = process.env.PYTHON ?? "/usr/bin/python3";
const { values: options } = parseArgs({
  options: { baseline: { type: "string" }, work: { type: "string" }, runs: { type: "string", default: "3" } },
});
const work = options.work ?? mkdtempSync(join(tmpdir(), "champclim-bench-"));

/** `compared` is false where the baseline, which reads a step at a time, would inflate each chunk dozens of times. */
const LAYOUTS = [
  { name: "old CDS layout (packed NetCDF-3)", folder: "reference", compared: true },
  { name: "new CDS layout (deflated NetCDF-4), a step a chunk", folder: "new", flags: [], compared: true },
  { name: "new CDS layout, chunks of many steps", folder: "new-chunked", flags: ["--library-chunks"], compared: false },
];

const filesIn = (folder) => readdirSync(join(work, folder)).map((name) => join(work, folder, name));

async function makeInput() {
  if (existsSync(join(work, "ready"))) return;
  console.error(`Simulating the input in ${work} (about 2.5 GB)`);
  await simulateSeason(work, { profileLevels: 3200, latitudeStepDeg: 2.5, longitudeStepDeg: 2.5 }, {});
  for (const { folder, flags } of LAYOUTS.filter((layout) => layout.flags)) {
    mkdirSync(join(work, folder), { recursive: true });
    for (const name of readdirSync(join(work, "reference"))) {
      const paths = [join(work, "reference", name), join(work, folder, name)];
      execFileSync(python, [inRepository("test/tools/to_new_layout.py"), ...paths, ...flags], { stdio: "inherit" });
    }
  }
  writeFileSync(join(work, "ready"), "");
}

function timeOnce(command, folder, out) {
  const job = ["build", join(work, "profiles"), "--reference", ...filesIn(folder), "--period", "JJA2003", "--out", out];
  // These two hold NumPy back on machines that set them.
  const { OPENBLAS_CORETYPE: _core, OPENBLAS_L2_SIZE: _cache, ...env } = process.env;
  const run = spawnSync("/usr/bin/time", ["-f", "%e %M", ...command, ...job], { encoding: "utf8", env });
  if (run.status !== 0) throw new Error(`${command.join(" ")} failed:\n${run.error ?? run.stderr}`);
  const [seconds, kilobytes] = run.stderr.trim().split("\n").at(-1).split(" ").map(Number);
  return { seconds, megabytes: (kilobytes * 1024) / 1e6 };
}

/** Median time and highest peak of memory. The programs take turns, after a round that warms all caches. */
function measure(programs, folder) {
  const rounds = Array.from({ length: Number(options.runs) + 1 }, () =>
    programs.map(({ command, out }) => timeOnce(command, folder, out)),
  ).slice(1);
  return programs.map((_, i) => ({
    seconds: median(rounds.map((round) => round[i].seconds)),
    megabytes: Math.max(...rounds.map((round) => round[i].megabytes)),
  }));
}

function agree(ours, theirs) {
  const printed = execFileSync(python, [inRepository("test/tools/compare_products.py"), ours, theirs]);
  const variables = Object.values(JSON.parse(printed));
  return variables.length > 0 && variables.every(({ worst, missing_in_one }) => worst <= 1 && missing_in_one === 0);
}

try {
  await makeInput();
  console.log(
    `${availableParallelism()} cores of ${cpus()[0].model}, Node ${process.versions.node}, median of ${options.runs}`,
  );
  const show = ({ seconds, megabytes }) => `${seconds.toFixed(1)} s, ${megabytes.toFixed(0)} MB`;
  const ours = { command: [process.execPath, inRepository("dist/cli/main.js")], out: join(work, "out-champclim") };
  const theirs = { command: [python, options.baseline], out: join(work, "out-baseline") };
  for (const { name, folder, compared } of LAYOUTS) {
    const [own, other] = measure(options.baseline && compared ? [ours, theirs] : [ours], folder);
    console.log(`${name}\n  champclim  ${show(own)}`);
    if (other)
      console.log(
        `  baseline   ${show(other)}\n  ratio      ${(other.seconds / own.seconds).toFixed(1)} times as fast`,
      );
    if (!options.baseline) continue;
    const same = agree(ours.out, theirs.out);
    console.log(`  products   ${same ? "agree with" : "DIFFER from"} the baseline's`);
    if (!same) process.exitCode = 1;
  }
} finally {
  if (!options.work) rmSync(work, { recursive: true, force: true });
}
