// Runs a target's cases in a thread, telling the harness through shared memory which one it is at.
import { getHeapStatistics } from "node:v8";
import { parentPort, workerData } from "node:worker_threads";
import { ChampclimError, ContentError } from "../../dist/base/errors.js";
import { isWornOut } from "../../dist/base/wear.js";
import { mutated } from "./mutate.mjs";

/** A fault of the program stays one when it has been given a file's name. */
const PROGRAM_FAULT =
  /Cannot (read|set|convert|destructure)|is not (a function|iterable|defined)|Invalid (typed )?array|Invalid (string|time) |Maximum call stack|allocation failed|is out of range\. It must|outside (the|buffer) bounds/;

const isOurs = (error) =>
  (error instanceof ContentError || error instanceof ChampclimError) && !PROGRAM_FAULT.test(error.message);

const { url, folder, seed, first, end, state, maxBytes } = workerData;
const target = await import(url);
let { fixtures } = workerData;
if (!fixtures) {
  fixtures = (await target.fixtures(folder)).map((fixture) => Buffer.from(fixture));
  // A target that refused its own fixtures would pass while testing nothing.
  for (const fixture of fixtures) await target.parse(Buffer.from(fixture), folder);
  parentPort.postMessage({ fixtures });
}

for (let index = first; index < end; index++) {
  Atomics.store(state, 0, index);
  const before = getHeapStatistics().external_memory;
  try {
    const bytes = mutated(fixtures, seed, index);
    await target.parse(target.repair?.(bytes) ?? bytes, folder);
    Atomics.add(state, 1, 1);
  } catch (error) {
    if (isOurs(error)) Atomics.add(state, 2, 1);
    else parentPort.postMessage({ index, fault: String(error?.stack ?? error) });
  }
  // An array that is never filled takes no real memory, so the harness would not see it.
  const taken = getHeapStatistics().external_memory - before;
  if (taken > maxBytes) parentPort.postMessage({ index, fault: `it allocated ${Math.round(taken / 1e6)} MB` });
  Atomics.store(state, 3, index + 1);
  if (isWornOut()) break;
}
