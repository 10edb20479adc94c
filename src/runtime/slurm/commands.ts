// sbatch, squeue and scancel. They run synchronously, so that Ctrl-C cannot fall between a submission and its record.
import { spawnSync } from "node:child_process";
import { ChampclimError, causeOf } from "../../base/errors.js";

export interface Job {
  id: string;
  /** Set if it went to another cluster than the default one. */
  cluster?: string;
}

export interface QueueEntry {
  /** NaN outside a job array. */
  part: number;
  state: string;
  reason: string;
}

const ENDED = /^(BOOT_FAIL|CANCELLED|COMPLETED|DEADLINE|FAILED|NODE_FAIL|OUT_OF_MEMORY|PREEMPTED|TIMEOUT)$/;

/** A user's standing settings must not hide our jobs, make an array of the merge, or take the logs elsewhere. */
const WITHHELD = /^(SQUEUE_|SCANCEL_|SBATCH_(ARRAY_INX|WAIT|OUTPUT|ERROR|OPEN_MODE)$)/;

export function hasEnded({ state }: QueueEntry): boolean {
  return ENDED.test(state);
}

function call(program: string, args: string[]): { printed: string; complaint?: string } {
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !WITHHELD.test(name)));
  const { error, status, stdout, stderr } = spawnSync(program, args, { encoding: "utf8", env, maxBuffer: 2 ** 28 });
  if ((error as NodeJS.ErrnoException | undefined)?.code === "ENOENT") {
    const wayOut = "Run this on a login node of the cluster, or use --engine local";
    throw new ChampclimError("usage", `Slurm's ${program} is not on the PATH. ${wayOut}.`);
  }
  if (status === 0) return { printed: stdout };
  const lines = error ? [causeOf(error)] : stderr.trim().split("\n");
  return { printed: "", complaint: lines.join("; ").replace(/\.$/, "") || `${program} was stopped` };
}

/** A job's number means something only on its own cluster. */
export function clusterOf({ cluster }: Job): string[] {
  return cluster ? [`--clusters=${cluster}`] : [];
}

export function submit(options: string[], script: string): Job {
  const { printed, complaint } = call("sbatch", ["--parsable", ...options, script]);
  const [, id, cluster] = /^(\d+)(?:;(\S+))?$/m.exec(printed) ?? [];
  if (id) return { id, cluster };
  const wayOut = /job array/i.test(complaint ?? "") ? "Use fewer --parts" : "Check the --sbatch options";
  throw new ChampclimError("output", `Slurm did not take the job (${complaint ?? printed.trim()}). ${wayOut}.`);
}

export function cancel(jobs: readonly Job[]): void {
  for (const job of jobs.toReversed()) call("scancel", [...clusterOf(job), job.id]);
}

/** What the controller still knows of a job, a task to an entry, or its complaint if it does not answer. */
export function queued(job: Job): QueueEntry[] | string {
  const { printed, complaint } = call("squeue", [
    ...clusterOf(job),
    `--jobs=${job.id}`,
    ...["--noheader", "--array", "--all", "--states=all", "--format=%F|%K|%T|%r"],
  ]);
  if (complaint) return /invalid job id/i.test(complaint) ? [] : complaint;
  return [...printed.matchAll(/^\d+\|(.*?)\|(\w+)\|(.*)$/gm)].map(([, part, state, reason]) => ({
    part: Number(part),
    state,
    reason,
  }));
}
