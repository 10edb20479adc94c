// Changes the science code in one small way at a time, and lists the changes that no test notices.
//
//   node scripts/mutate/main.mjs [source...] [--tests glob]... [--slowest-ms 400] [--report file] [--resume]
//
// It needs `npm run build` first. Tests that are slower than the limit, or that start threads, are left out and listed.
// With --resume, mutants that the report lists as caught are not tried again while their line is unchanged.
import { fork } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { parseArgs } from "node:util";
import { globSync } from "tinyglobby";
import { mutantsOf } from "./mutants.mjs";

/** The tests of the retrieval and the simulator make their events as they load, which is too slow to repeat. */
const FOLDERS = "science/{climatology,colocation,grid,physics,profiles,trends,validation}";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    tests: { type: "string", multiple: true, default: [`test/${FOLDERS}`, "test/commands/library/core-*"] },
    "slowest-ms": { type: "string", default: "400" },
    report: { type: "string", default: "mutants.json" },
    resume: { type: "boolean" },
  },
});
const slowestMs = Number(values["slowest-ms"]);
const testFiles = globSync(values.tests)
  .filter((path) => path.endsWith(".test.ts"))
  .sort();

const all = [];
const files = globSync(positionals.length > 0 ? positionals : `src/${FOLDERS}`)
  .sort()
  .map((path) => {
    const source = readFileSync(path, "utf8");
    const { mutants, loops } = mutantsOf(source);
    for (const mutant of mutants) {
      const before = source.slice(0, mutant.start).split("\n");
      const [line, column] = [before.length, before.at(-1).length + 1];
      const key = [path, source.split("\n")[line - 1], column, mutant.was, mutant.text].join("|");
      all.push(Object.assign(mutant, { id: all.length, path, line, column, key }));
    }
    return { path, source, mutants, loops };
  });
if (all.length === 0 || testFiles.length === 0 || !(slowestMs > 0)) {
  console.error("Name some source files and some tests that exist, and a positive --slowest-ms.");
  process.exit(2);
}
if (values.resume) {
  const earlier = JSON.parse(readFileSync(values.report, "utf8"));
  const open = new Set(earlier.filter(({ fate }) => fate !== "caught").map(({ key }) => key));
  const known = new Set(earlier.map(({ key }) => key));
  for (const mutant of all) if (known.has(mutant.key) && !open.has(mutant.key)) mutant.fate = "caught";
}

const save = () => writeFileSync(values.report, JSON.stringify(all));
let tests;

/** Works on the mutants that have no fate yet. One that ends the process counts as caught. */
async function runTrials() {
  const pending = new Set(all.filter(({ fate }) => !fate).map(({ id }) => id));
  const child = fork(new URL("trials.mjs", import.meta.url), {
    serialization: "advanced",
    execArgv: ["--max-old-space-size=1024"],
    stdio: ["ignore", "ignore", "pipe", "ipc"],
  });
  let [current, complaints] = [undefined, ""];
  child.stderr.on("data", (text) => {
    complaints += text;
  });
  child.on("message", ({ id, fate, ...survey }) => {
    tests ??= survey.tests;
    current = fate ? undefined : all[id];
    if (fate) all[id].fate = fate;
    if (fate && id % 100 === 0) save();
  });
  child.send({ files, testFiles, tests, pending, slowestMs, mutantCount: all.length });
  const [status, signal] = await once(child, "close");
  if (current) current.fate = "caught";
  save();
  if (!current && status !== 0) throw new Error(`The trials stopped (${signal ?? status}):\n${complaints}`);
}

do await runTrials();
while (all.some(({ fate }) => !fate));

const oneLine = (text) => text.replace(/\s+/g, " ").slice(0, 70);
for (const { path, line, column, fate, was, text } of all.filter(({ fate }) => fate !== "caught"))
  console.log(`${path}:${line}:${column} ${fate}: ${oneLine(was)} → ${oneLine(text)}`);
const unused = tests.filter(({ leftOut }) => leftOut);
for (const { file, name, leftOut } of unused) console.log(`Left out (${oneLine(leftOut)}): ${file}: ${name}`);
console.log(`${tests.length - unused.length} tests in ${testFiles.length} files`);
for (const groupOf of [({ path }) => dirname(path), ({ mutator }) => mutator, () => "all"]) {
  for (const group of new Set(all.map(groupOf))) {
    const fates = all.filter((mutant) => groupOf(mutant) === group).map(({ fate }) => fate);
    const caught = fates.filter((fate) => fate === "caught").length;
    console.log(`${group}: ${caught} of ${fates.length} caught (${((100 * caught) / fates.length).toFixed(1)} %)`);
  }
}
