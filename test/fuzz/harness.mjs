// Fuzzes the parsers. A target is a file in targets/ that imports from dist/ and exports:
//
//   fixtures(folder)      a few small valid inputs, as bytes or text. `folder` is scratch space.
//   parse(bytes, folder)  reads all that the bytes hold. It may return, or throw a ContentError or ChampclimError.
//   repair(bytes)         optional: mends checksums or lengths, so that a mutation gets past them.
//   briefCases            optional: how many cases `npm test` runs, if not BRIEF_CASES.
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { Worker } from "node:worker_threads";
import { mutated } from "./mutate.mjs";

export const BRIEF_CASES = 400;
const MAX_FAULTS = 10;
const WATCH_MS = 100;
const [CURRENT, RESULTS, REFUSALS, NEXT] = [0, 1, 2, 3];

export const targetUrl = (name) => new URL(`./targets/${name}.mjs`, import.meta.url).href;

export const targetNames = () =>
  readdirSync(new URL("./targets", import.meta.url))
    .filter((name) => name.endsWith(".mjs"))
    .map((name) => basename(name, ".mjs"))
    .sort();

/** Runs one thread to its end. It gives the reason if the thread crashed or had to be stopped. */
function watched(workerData, hangMs, onMessage) {
  const { state, maxBytes } = workerData;
  const startBytes = process.memoryUsage.rss();
  const worker = new Worker(new URL("./cases.mjs", import.meta.url), {
    workerData,
    execArgv: [],
    resourceLimits: { maxOldGenerationSizeMb: maxBytes / 1e6 },
  });
  let [reason, seen, waitedMs] = [undefined, -1, 0];
  const watchdog = setInterval(() => {
    const current = Atomics.load(state, CURRENT);
    waitedMs = current === seen ? waitedMs + WATCH_MS : 0;
    seen = current;
    if (waitedMs > (current < 0 ? Math.max(hangMs, 120_000) : hangMs)) reason ??= `it hung for ${hangMs / 1000} s`;
    if (process.memoryUsage.rss() - startBytes > maxBytes) reason ??= `it took over ${maxBytes / 1e6} MB`;
    if (reason) worker.terminate();
  }, WATCH_MS);
  worker.on("message", onMessage).on("error", (error) => {
    reason ??= String(error?.stack ?? error);
  });
  return new Promise((resolve) =>
    worker.once("exit", (code) => {
      clearInterval(watchdog);
      resolve(reason ?? (code === 0 ? undefined : "it never finished"));
    }),
  );
}

/** Counts the outcomes of a target's cases. Each fault comes with its case's number and bytes. */
export async function fuzz(url, { cases, first = 0, seed = 1, hangMs = 20_000, maxBytes = 512e6 }) {
  const folder = mkdtempSync(join(tmpdir(), "champclim-fuzz-"));
  const state = new Int32Array(new SharedArrayBuffer(16));
  const faults = [];
  let fixtures;
  const note = (index, fault) => faults.push({ index, fault, bytes: mutated(fixtures, seed, index) });
  try {
    for (state[NEXT] = first; state[NEXT] < first + cases && faults.length < MAX_FAULTS; ) {
      state[CURRENT] = -1;
      const data = { url, folder, seed, first: state[NEXT], end: first + cases, state, maxBytes, fixtures };
      const reason = await watched(data, hangMs, (message) => {
        if (message.fixtures) fixtures = message.fixtures;
        else if (faults.length < MAX_FAULTS) note(message.index, message.fault);
      });
      if (!reason) continue;
      if (state[CURRENT] < 0) throw new Error(`${url} fails on its own fixtures: ${reason}`);
      note(state[CURRENT], reason);
      state[NEXT] = state[CURRENT] + 1;
    }
    return { results: state[RESULTS], refusals: state[REFUSALS], faults };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
