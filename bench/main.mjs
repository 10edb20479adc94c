// The benchmarks. All inputs are simulated. docs/performance.md gives the method and the figures.
import { existsSync, mkdirSync, mkdtempSync, rmSync, statSync } from "node:fs";
import { availableParallelism, cpus, tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { parseArgs } from "node:util";

const SECTIONS = {
  season: async (settings) => (await import("./season.mjs")).benchSeason(settings),
  archives: async (settings) => (await import("./archives.mjs")).benchArchives(settings),
  recipe: async (settings) => (await import("./recipe.mjs")).benchRecipe(settings),
  retrieval: async ({ work, runs, scale, baselines }) =>
    (await import("./retrieval.mjs")).benchRetrieval({
      work,
      runs,
      baseline: baselines.retrieval,
      events: Math.ceil(480 * scale),
    }),
  growth: async (settings) => (await import("./growth.mjs")).benchGrowth(settings),
  era5: async (settings) => (await import("./full-size.mjs")).benchFullSize(settings),
  million: async (settings) => (await import("./million.mjs")).benchMillion(settings),
  validate: async (settings) => (await import("./million.mjs")).benchValidate(settings),
  pairs: async ({ scale }) => {
    const { benchPairs } = await import("./pairs.mjs");
    for (const days of [365, 1]) {
      const { count, pairs, seconds } = await benchPairs({ count: Math.round(1e6 * scale), days });
      console.log(`  ${count} profiles against as many, days: ${days}, pairs: ${pairs}, ${seconds.toFixed(2)} s`);
    }
  },
};

const USAGE = `npm run bench -- [--baseline PATH] [--work DIR] [--only SECTIONS] [--runs 3] [--scale 1]

  --baseline  the folder of baseline.py and retrieval.py, or one of the two
  --work      keeps the inputs (about 16 GB) for the next run
  --only      any of ${Object.keys(SECTIONS).join(",")}
  --runs      timed runs of each comparison, after one that warms the caches
  --scale     below 1, smaller inputs, only to try the benchmark itself

It needs GNU time and tar, libdeflate-gunzip (Debian's libdeflate-tools), and a Python (PYTHON, or /usr/bin/python3)
with netCDF4, h5py and xarray.`;

function findBaselines(path) {
  if (path === undefined) return {};
  const folder = statSync(path).isDirectory() ? path : dirname(path);
  const named = (name) => (existsSync(join(folder, name)) ? resolve(folder, name) : undefined);
  const build = folder === path || path.endsWith("retrieval.py") ? named("baseline.py") : resolve(path);
  const baselines = { build, retrieval: named("retrieval.py") };
  if (!baselines.build && !baselines.retrieval) throw new Error(`${path} holds no baseline.py or retrieval.py`);
  return baselines;
}

function readSettings() {
  const text = { type: "string" };
  const { values } = parseArgs({ options: { baseline: text, work: text, only: text, runs: text, scale: text } });
  const [runs, scale] = [Number(values.runs ?? 3), Number(values.scale ?? 1)];
  const only = values.only?.split(",") ?? Object.keys(SECTIONS);
  if (!(Number.isInteger(runs) && runs >= 1 && scale > 0 && scale <= 1) || only.some((name) => !(name in SECTIONS))) {
    throw new Error("An option's value is not valid.");
  }
  const baselines = findBaselines(values.baseline);
  const home = resolve(values.work ?? mkdtempSync(join(tmpdir(), "champclim-bench-")));
  if (!values.work) process.once("exit", () => rmSync(home, { recursive: true, force: true }));
  return { only, runs, scale, baselines, work: scale === 1 ? home : join(home, `scale-${scale}`) };
}

let settings;
try {
  settings = readSettings();
} catch (error) {
  console.error(`${error.message}\n\n${USAGE}`);
  process.exit(2);
}
process.once("SIGINT", () => process.exit(130));
mkdirSync(settings.work, { recursive: true });
console.log(`${availableParallelism()} cores of ${cpus()[0].model}, Node ${process.versions.node}, simulated inputs`);
if (settings.scale < 1) console.log(`At scale ${settings.scale} the figures say nothing about the targets.`);
for (const name of settings.only) {
  console.log(`\n== ${name}`);
  // One section's failure does not cost the figures of the others.
  await SECTIONS[name](settings).catch((error) => {
    console.log(`FAILED: ${error.message}`);
    process.exitCode = 1;
  });
}
