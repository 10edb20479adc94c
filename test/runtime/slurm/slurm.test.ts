// What one small real cluster cannot show, with stand-ins for Slurm's commands.
import { spawnSync } from "node:child_process";
import { afterEach, expect, test, vi } from "vitest";
import { runOnSlurm } from "../../../src/runtime/slurm/slurm.js";
import { scratch } from "../../support/scratch.js";

vi.mock("node:child_process", () => ({ spawnSync: vi.fn() }));
afterEach(() => vi.unstubAllEnvs());

/** Takes jobs 7 and 8, each on the last cluster named, or of a list on another one each time. `queue` is squeue's text. */
function cluster(queue = "") {
  const calls = { sbatch: [], scancel: [], squeue: [] };
  spawnSync.mockImplementation((program, args, { env }) => {
    const count = calls[program].push({ args, env });
    const named = args
      .findLast((arg) => arg.startsWith("--clusters="))
      ?.slice(11)
      .split(",");
    const job = [6 + count, ...(named ? [named[count % named.length]] : [])].join(";");
    return { status: 0, stdout: program === "sbatch" ? `${job}\n` : queue };
  });
  return calls;
}

const run = (request) =>
  runOnSlurm({ name: "test", folder: scratch(), tasks: [{ part: 1, args: [] }], merge: [], ...request });
const cancelled = ({ scancel }) => scancel.map(({ args }) => args.join(" ")).sort();

test("the merge goes to the array's cluster, and an abort cancels both there", async () => {
  const [calls, controller] = [cluster(), new AbortController()];
  const running = run({ sbatch: ["--clusters=a,b"], signal: controller.signal });
  controller.abort("enough");
  await expect(running).rejects.toBe("enough");
  expect(cancelled(calls)).toEqual(["--clusters=b 7", "--clusters=b 8"]);
});

test("an earlier run on another cluster is named with its cluster", async () => {
  cluster("7|1|RUNNING|None\n");
  const request = { folder: scratch(), sbatch: ["--clusters=a,b"], wait: false };
  await run(request);
  await expect(run(request)).rejects.toThrow("scancel --clusters=b 7 8");
});

test("SBATCH_ARRAY_INX makes no array of the merge, and other standing settings apply", async () => {
  vi.stubEnv("SBATCH_ARRAY_INX", "1-5");
  vi.stubEnv("SBATCH_ACCOUNT", "climate");
  const calls = cluster();
  await run({ wait: false });
  const { SBATCH_ARRAY_INX, SBATCH_ACCOUNT } = calls.sbatch[1].env;
  expect([SBATCH_ARRAY_INX, SBATCH_ACCOUNT]).toEqual([undefined, "climate"]);
});

test("a task that can never start fails the run, and leaves nothing in the queue", async () => {
  const calls = cluster("7|1|PENDING|DependencyNeverSatisfied\n");
  await expect(run({})).rejects.toThrow(/Part 1 can never start.*DependencyNeverSatisfied/);
  expect(cancelled(calls)).toEqual(["7", "8"]);
});

test.each([
  ["REQUEUE_HOLD|job requeued in held state", "REQUEUE_HOLD"],
  ["PENDING|job requeued in held state", "job requeued in held state"],
  ["PENDING|JobHoldMaxRequeue", "JobHoldMaxRequeue"],
])("a task that is %s is reported", async (entry, words) => {
  cluster(`7|1|${entry}\n`);
  const controller = new AbortController();
  const running = run({ signal: controller.signal, onWarning: (warning) => controller.abort(warning) });
  await expect(running).rejects.toContain(`Slurm holds job 7 back (${words})`);
});
