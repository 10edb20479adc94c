// Finds which tests reach each mutant, and runs those against it, cheapest first, until one fails.
// It is a process of its own, because a mutant may hang or use up the memory.
import { once } from "node:events";
import { resolve } from "node:path";
import { Worker } from "node:worker_threads";
import { collect, forgetAll, probe, replaceSource } from "./modules.mjs";
import { markedSource, mutatedSource } from "./mutants.mjs";

/** A loop is endless after more turns than fit into the time that its test usually takes, and 10 ms. */
const TURNS_PER_MS = 3e5;
/** Processor time after which a mutant is taken to hang. */
const HANG_MS = 8000;
const [{ files, testFiles, mutantCount, slowestMs, pending, tests: surveyed }] = await once(process, "message");

const send = (message) => new Promise((sent) => process.send(message, sent));
/** The processor time by which the mutant under way must be done, or 0. A thread watches it. */
const deadlineMs = new Float64Array(new SharedArrayBuffer(8));
const WATCHDOG = `const { workerData: deadlineMs } = require("node:worker_threads");
  setInterval(() => process.cpuUsage().user / 1000 > (deadlineMs[0] || Infinity) && process.kill(process.pid), 500);`;
new Worker(WATCHDOG, { eval: true, workerData: deadlineMs }).unref();

const usedMs = () => process.cpuUsage().user / 1000;

async function withCleanups(run) {
  const cleanups = [];
  try {
    return await run(cleanups);
  } finally {
    for (const cleanup of cleanups) await cleanup();
  }
}

/** Every test, with the mutants that it reaches by itself and while its file loads. One that starts threads fails here. */
async function survey() {
  const tests = [];
  for (const { path, source, mutants } of files) replaceSource(resolve(path), markedSource(source, mutants));
  for (const file of testFiles) {
    await withCleanups(async (cleanups) => {
      forgetAll();
      probe.reached = new Uint8Array(mutantCount);
      const onLoad = probe.reached;
      for (const [index, { name, run }] of collect(file, cleanups).entries()) {
        probe.reached = new Uint8Array(mutantCount);
        const startMs = usedMs();
        const fault = await (async () => void (await run()))().catch(String);
        const costMs = usedMs() - startMs;
        const leftOut = fault ?? (costMs > slowestMs ? `${Math.round(costMs)} ms` : undefined);
        tests.push({ file, index, name, onLoad, reached: probe.reached, costMs, leftOut });
      }
    });
  }
  for (const { path } of files) replaceSource(resolve(path));
  return tests;
}

/** The first of some tests that fails, if any does. */
function firstFailure(tests) {
  const collected = new Map();
  return withCleanups(async (cleanups) => {
    for (const test of tests) {
      probe.turnsLeft = TURNS_PER_MS * (test.costMs + 10);
      try {
        if (!collected.has(test.file)) collected.set(test.file, collect(test.file, cleanups));
        const startMs = usedMs();
        await collected.get(test.file)[test.index].run();
        test.costMs = Math.min(test.costMs, usedMs() - startMs);
      } catch (error) {
        return { test, error };
      }
    }
  });
}

async function tryMutants({ path, source, loops, mutants }, tests) {
  const users = new Set(tests.filter(({ reached }) => mutants.some(({ id }) => reached[id])));
  const kills = new Map();
  const worth = (test) => (test.costMs + 1) / (1 + (kills.get(test) ?? 0)) / (users.has(test) ? 10 : 1);
  for (const mutant of mutants.filter(({ id }) => pending.has(id))) {
    const { id, isPrivateConstant } = mutant;
    const reaching = tests
      .filter((test) => test.reached[id] || (test.onLoad[id] && (!isPrivateConstant || users.has(test))))
      .sort((a, b) => worth(a) - worth(b));
    await send({ id });
    deadlineMs[0] = usedMs() + HANG_MS;
    if (reaching.length > 0) replaceSource(resolve(path), mutatedSource(source, loops, mutant));
    const killer = (await firstFailure(reaching))?.test;
    if (killer) kills.set(killer, (kills.get(killer) ?? 0) + 1);
    deadlineMs[0] = 0;
    await send({ id, fate: killer ? "caught" : reaching.length > 0 ? "survived" : "unreached" });
  }
  // A test that fails without a mutant too has caught nothing.
  replaceSource(resolve(path), mutatedSource(source, loops, { start: source.length, end: source.length, text: "0" }));
  const failure = await firstFailure([...kills.keys()]);
  if (failure) throw new Error(`"${failure.test.name}" fails on ${path} as it is`, { cause: failure.error });
  replaceSource(resolve(path));
}

process.on("disconnect", () => process.exit(1));
// A mutant may leave a rejected promise that nothing waits for.
process.on("unhandledRejection", () => {});
const tests = surveyed ?? (await survey());
await send({ tests });
const quick = tests.filter(({ leftOut }) => !leftOut);
for (const file of files) if (file.mutants.some(({ id }) => pending.has(id))) await tryMutants(file, quick);
process.exit(0);
