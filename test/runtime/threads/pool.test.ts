import { EventEmitter } from "node:events";
import { beforeEach, expect, test, vi } from "vitest";
import { withPool } from "../../../src/runtime/threads/pool.js";

let [started, allowed] = [0, 0];
beforeEach(() => {
  [started, allowed] = [0, 100];
});

// A stand-in that doubles a number, and is refused as Node refuses a thread past the system's limit.
vi.mock("node:worker_threads", () => ({
  Worker: class extends EventEmitter {
    refused = ++started > allowed;
    postMessage({ call }) {
      const refusal = Object.assign(new Error("EAGAIN"), { code: "ERR_WORKER_INIT_FAILED" });
      setImmediate(() =>
        this.refused ? this.emit("error", refusal) : this.emit("message", { output: 2 * call?.inputs[0] }),
      );
    }
    async terminate() {
      this.emit("exit");
    }
  },
}));

const MODULE = { address: { url: "", index: 0 } };
const doubled = (numbers) =>
  withPool({ jobs: 32 }, (pool) => {
    pool.warm(MODULE);
    return Promise.all(numbers.map((number) => pool.module(MODULE).double(number)));
  });

test("threads start as they are needed", async () => {
  expect(await doubled([4])).toEqual([8]);
  expect(started).toBeLessThanOrEqual(3);
});

test.each([1, 3])("a job goes on with the %i threads that the system allows", async (threads) => {
  allowed = threads;
  const numbers = Array.from({ length: 100 }, (_, i) => i);
  expect(await doubled(numbers)).toEqual(numbers.map((number) => number + number));
  expect(started).toBeLessThanOrEqual(32);
});

test("with no thread at all it says why", async () => {
  allowed = 0;
  await expect(doubled([1, 2])).rejects.toMatchObject({
    kind: "machine",
    message: expect.stringContaining("no thread can be started"),
  });
});
