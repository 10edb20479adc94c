import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { scratch } from "../support/scratch.js";
import { startSlurm, until } from "../support/slurm.js";

let slurm: Awaited<ReturnType<typeof startSlurm>>;
beforeAll(async () => {
  slurm = await startSlurm();
});
afterAll(() => slurm?.stop());

const DRIVER = `
  import { runOnSlurm } from ${JSON.stringify(new URL("../../dist/runtime/slurm/slurm.js", import.meta.url).href)};
  process.once("SIGINT", () => process.exit(130));
  const [warnings, progress] = [[], []];
  const hooks = { onWarning: (text) => warnings.push(text), onProgress: (step) => progress.push(step) };
  const result = await runOnSlurm({ ...JSON.parse(process.argv[1]), ...hooks }).catch(({ message }) => ({ message }));
  console.log(JSON.stringify({ ...result, warnings, progress }));`;

/** Runs the engine in a process of its own. Each task's first argument is a line of shell. */
function engine(cwd, request, env = slurm.env) {
  const full = JSON.stringify({ name: "test", folder: "work", program: ["/bin/sh", "-c"], ...request });
  const child = spawn(process.execPath, ["--input-type=module", "-e", DRIVER, full], { cwd, env });
  let printed = "";
  child.stdout.on("data", (data) => {
    printed += data;
  });
  return Object.assign(
    once(child, "close").then(() => JSON.parse(printed || "{}")),
    { child },
  );
}

const active = () => slurm.run("squeue", "--noheader", "--format=%F").split("\n").filter(Boolean);

test("paths and arguments stay text, the user's options apply, and the merge follows the parts", async () => {
  const awkward = `é 'a' "b" $HOME $(touch hit) \`touch hit\` %j 100% \\ *\r\n#SBATCH --hold\n;`;
  const cwd = scratch(awkward);
  mkdirSync(cwd);
  const result = await engine(cwd, {
    tasks: [2, 3, 7].map((part) => ({ part, args: ['printf %s "$1" > "$0"', `made-${part}`, awkward + part] })),
    merge: ['cat made-2 made-3 made-7; echo " $SLURM_JOB_NAME"; echo "Warning: Mind this." >&2'],
    sbatch: ["--job-name my name", "--array=%2"],
  });
  expect(result).toMatchObject({ finished: true, output: `${awkward}2${awkward}3${awkward}7 my name\n` });
  expect(result.warnings).toEqual(["Mind this."]);
  expect(result.progress).toContainEqual({
    stage: `Running 3 parts as Slurm job ${result.arrayJob}`,
    done: 3,
    total: 3,
  });
  expect(existsSync(join(cwd, "hit"))).toBe(false);
});

test("failed, killed and cancelled tasks are named with the end of their logs, and nothing is merged", async () => {
  const cwd = scratch();
  const lines = ["true", "echo no such input; exit 3", "kill -9 $$", "echo $SLURM_JOB_ID > id; exec sleep 100"];
  const running = engine(cwd, {
    tasks: lines.map((line, i) => ({ part: i + 1, args: [line] })),
    merge: ["touch merged"],
  });
  await until(() => existsSync(join(cwd, "id")), "part 4");
  slurm.run("scancel", `${JSON.parse(readFileSync(join(cwd, "work/slurm/jobs.json"), "utf8"))[0].id}_4`);
  const { message } = await running;
  expect(message).toMatch(/3 of 4 tasks failed \(parts 2-4\)/);
  expect(message).toMatch(/Part 2 failed with status 3\. .*part-2\.log ends:\n {4}no such input/);
  expect(message).toMatch(/Part 3 was killed by signal 9/);
  expect(message).toMatch(/Part 4 was cancelled/);
  await until(() => active().length === 0, "an empty queue");
  expect(existsSync(join(cwd, "merged"))).toBe(false);
  expect((await engine(cwd, { tasks: [], merge: ["echo gap; false"] })).message).toMatch(
    /The merge failed with status 1/,
  );
});

test("jobs outlive a run that does not wait, block a second one, and are not hit by another run's Ctrl-C", async () => {
  const [first, second] = [scratch(), scratch()];
  const request = { tasks: [{ part: 1, args: ["touch started; exec sleep 100"] }], merge: ["true"] };
  const { finished, arrayJob, mergeJob } = await engine(first, { ...request, wait: false });
  expect(finished).toBe(false);
  expect((await engine(first, request)).message).toMatch(/earlier run is still on Slurm.*scancel \d+ \d+/);

  const running = engine(second, request);
  await until(() => existsSync(join(second, "started")), "the second run's task");
  running.child.kill("SIGINT");
  await running;
  await until(() => active().length <= 2, "the second run's jobs to go");
  expect(active().sort()).toEqual([arrayJob, mergeJob].sort());
});

test("sbatch's refusal, and its absence, are explained", async () => {
  const request = { tasks: [{ part: 1, args: ["true"] }] };
  const refused = await engine(scratch(), { ...request, sbatch: ["--partition=none"] });
  expect(refused.message).toMatch(/did not take the job \(.*invalid partition.*Check the --sbatch options/i);
  expect((await engine(scratch(), { tasks: [{ part: 5000, args: [] }] })).message).toMatch(/Use fewer --parts/);
  expect((await engine(scratch(), request, { ...slurm.env, PATH: scratch() })).message).toMatch(
    /sbatch is not on the PATH/,
  );
});
