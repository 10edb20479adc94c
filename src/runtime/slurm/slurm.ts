// Runs the parts of a job as a Slurm job array, and their merge as a job that depends on it.
import { mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { ChampclimError, fileError } from "../../base/errors.js";
import type { JobOptions } from "../../base/options.js";
import { counted } from "../../base/words.js";
import { onDisk } from "../staging/moves.js";
import { cancel, clusterOf, hasEnded, type Job, queued, submit } from "./commands.js";
import { type EngineOptions, readSbatchOptions } from "./options.js";
import { endOf, logOptions, mergeScript, partsScript, RUN_FILE, ranges, type SlurmTask } from "./scripts.js";
import { type Failure, watch, whenVisible } from "./watch.js";

export interface SlurmRequest extends JobOptions, Pick<EngineOptions, "sbatch" | "wait"> {
  /** The command, which names the jobs. */
  name: string;
  /** On the shared file system. Scripts and logs go into `slurm` inside it. */
  folder: string;
  /** The parts still to do, if any. Their arguments are run in the current folder. */
  tasks: readonly SlurmTask[];
  /** Runs once every task has succeeded. */
  merge?: readonly string[];
  /** What takes the arguments. The default is this champclim, under this Node. */
  program?: readonly string[];
}

export interface SlurmResult {
  arrayJob?: string;
  mergeJob?: string;
  /** False if the jobs were only submitted. */
  finished: boolean;
  /** What the merge printed. */
  output: string;
  /** The folder of the scripts and logs. */
  logs: string;
}

const [FAILURES_SHOWN, LINES_SHOWN] = [5, 6];

/** Two submissions would write the same parts, and the second would remove the first one's logs. */
function checkNoneQueued(folder: string): void {
  let jobs: Job[];
  try {
    jobs = (JSON.parse(endOf(join(folder, "jobs.json")) ?? "") as Job[]).filter(({ id }) => /^\d+$/.test(id));
  } catch {
    return;
  }
  const active = jobs.filter((job) => {
    const entries = queued(job);
    if (typeof entries !== "string") return !entries.every(hasEnded);
    throw new ChampclimError("output", `Slurm does not answer (${entries}). Try later.`);
  });
  if (active.length === 0) return;
  const here = active.filter(({ cluster }) => cluster === active[0].cluster);
  const command = ["scancel", ...clusterOf(here[0]), ...here.map(({ id }) => id)].join(" ");
  throw fileError(folder, `an earlier run is still on Slurm. Wait for it, or end it with: ${command}`, "output");
}

function failed(failures: Failure[], total: number): ChampclimError {
  const details = failures.slice(0, FAILURES_SHOWN).flatMap(({ part, what, log }) => {
    const lines = (endOf(log, 4096) ?? "").split("\n").filter(Boolean).slice(-LINES_SHOWN);
    const subject = part === undefined ? "The merge" : `Part ${part}`;
    return [`${subject} ${what}${lines.length > 0 ? `. ${log} ends:` : "."}`, ...lines.map((line) => `    ${line}`)];
  });
  const parts = failures.flatMap(({ part }) => part ?? []);
  const which = `${parts.length === 1 ? "part" : "parts"} ${ranges(parts)}`;
  const summary =
    parts.length > 0 ? `${parts.length} of ${counted(total, "task")} failed (${which})` : "the merge failed";
  const lines = [`On Slurm, ${summary}.`, ...details, "The same command again redoes only what is missing."];
  return new ChampclimError("output", lines.join("\n"), failures[0].log);
}

/** Submits the jobs and, unless told not to, waits for them. Ctrl-C or an abort cancels them, but a closed terminal does not. */
export async function runOnSlurm(request: SlurmRequest): Promise<SlurmResult> {
  const { name, tasks, merge } = request;
  const { program = [process.execPath, fileURLToPath(new URL("../../cli/main.js", import.meta.url))] } = request;
  const { options, throttle } = readSbatchOptions(request.sbatch);
  const folder = resolve(request.folder, "slurm");
  const parts = tasks.map(({ part }) => part);
  const save = (file: string, text: string): string => {
    const path = join(folder, file);
    onDisk(path, () => writeFileSync(path, text));
    return path;
  };

  request.signal?.throwIfAborted();
  checkNoneQueued(folder);
  onDisk(folder, () => {
    mkdirSync(folder, { recursive: true });
    for (const file of readdirSync(folder)) if (RUN_FILE.test(file)) rmSync(join(folder, file));
  });

  const jobs: Job[] = [];
  const start = (jobName: string, own: string[], script: string): Job => {
    // Of two values for an option sbatch takes the later, so the user's come between our defaults and our needs.
    const job = submit([`--job-name=champclim-${jobName}`, "--nodes=1", "--ntasks=1", ...options, ...own], script);
    jobs.push(job);
    save("jobs.json", JSON.stringify(jobs));
    return job;
  };
  let [array, merging]: (Job | undefined)[] = [];
  try {
    if (tasks.length > 0) {
      const own = [...logOptions(folder, "part-%a.log"), `--array=${ranges(parts)}${throttle}`];
      array = start(name, own, save("parts.sh", partsScript(folder, program, tasks)));
    }
    if (merge) {
      // Of several clusters sbatch takes the one that is free first, and a dependency holds only within one.
      const after = array ? [...clusterOf(array), `--dependency=afterok:${array.id}`, "--kill-on-invalid-dep=yes"] : [];
      const script = save("merge.sh", mergeScript(folder, [...program, ...merge]));
      merging = start(`${name}-merge`, [...logOptions(folder, "merge.log"), ...after], script);
    }
  } catch (error) {
    cancel(jobs);
    throw error;
  }
  const result = { arrayJob: array?.id, mergeJob: merging?.id, finished: false, output: "", logs: folder };
  if (request.wait === false) return result;

  const cancelAll = (): void => cancel(jobs);
  process.once("exit", cancelAll);
  try {
    const stage = `Running ${counted(parts.length, "part")} as Slurm job ${array?.id}`;
    let failures = array ? await watch(array, parts, folder, stage, request) : [];
    if (merging && failures.length === 0)
      failures = await watch(merging, [undefined], folder, `Merging as Slurm job ${merging.id}`, request);
    if (failures.length > 0) {
      // The merge is still in the queue, and so is any task that can never start.
      cancelAll();
      throw failed(failures, parts.length);
    }
  } catch (error) {
    if (!request.signal?.aborted) throw error;
    cancelAll();
    throw request.signal.reason;
  } finally {
    process.off("exit", cancelAll);
  }
  rmSync(join(folder, "jobs.json"), { force: true });
  if (!merging) return { ...result, finished: true };
  const output = await whenVisible(join(folder, "merge.out"));
  for (const [, warning] of (endOf(join(folder, "merge.log")) ?? "").matchAll(/^Warning: (.*)$/gm)) {
    request.onWarning?.(warning);
  }
  return { ...result, finished: true, output };
}
