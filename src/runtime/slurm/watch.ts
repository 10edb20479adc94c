// Follows submitted jobs to their end, and says which tasks failed and why.
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { ChampclimError } from "../../base/errors.js";
import type { JobOptions } from "../../base/options.js";
import { hasEnded, type Job, type QueueEntry, queued } from "./commands.js";
import { endOf } from "./scripts.js";

export interface Failure {
  /** Undefined for the merge. */
  part?: number;
  /** Words that can follow "Part 3". */
  what: string;
  log: string;
}

const [FIRST_PAUSE_MS, LONGEST_PAUSE_MS] = [250, 30_000];
/** How long the controller may be silent, as it is while it restarts. */
const PATIENCE_MS = 30 * 60_000;
/** How long a file written on another node may take to show on this one. */
const FILE_LAG_MS = 65_000;
/** Reasons to be pending that no amount of waiting removes. */
const STUCK =
  /^(JobHeld|JobHold|Partition(Config|Down|Inactive|\w+Limit)|BadConstraints|Invalid|\w+PerJob|launch.failed)|requeued.*held/;
/** States that only `scontrol release` ends. */
const HELD = /^(REQUEUE_HOLD|SPECIAL_EXIT|RESV_DEL_HOLD)$/;
const KILLED: Record<string, string> = {
  CANCELLED: "was cancelled",
  TIMEOUT: "ran out of time (raise it with --sbatch=--time=...)",
  OUT_OF_MEMORY: "ran out of memory (raise it with --sbatch=--mem=...)",
  NODE_FAIL: "lost its node",
  PREEMPTED: "was pre-empted",
};

/** Empty for a success. */
function whatHappened(state: string | undefined, status: number): string {
  if (state === "COMPLETED" || (!state && status === 0)) return "";
  if (state && state !== "FAILED") return KILLED[state] ?? `ended as ${state}`;
  if (status > 128) return `was killed by signal ${status - 128}`;
  return status > 0 ? `failed with status ${status}` : "was killed, or could not start";
}

/** The text of a file that a finished task has written. */
export async function whenVisible(path: string): Promise<string> {
  for (let waited = 0; waited < FILE_LAG_MS && endOf(path, 1) === undefined; waited += 1000) await sleep(1000);
  return endOf(path) ?? "";
}

/** Waits for every part of a job array, or with `[undefined]` for the merge. */
export async function watch(
  job: Job,
  parts: readonly (number | undefined)[],
  folder: string,
  stage: string,
  { onProgress, onWarning, signal }: JobOptions,
): Promise<Failure[]> {
  const pending = new Set(parts);
  const failures: Failure[] = [];
  const warned = new Set<string>();
  const lastSeen = new Map(parts.map((part) => [part, Date.now()]));
  const warnOnce = (message: string): void => {
    if (!warned.has(message)) onWarning?.(message);
    warned.add(message);
  };

  function update(part: number | undefined, entry: QueueEntry | undefined): void {
    const stem = join(folder, part === undefined ? "merge" : `part-${part}`);
    if (entry && !hasEnded(entry)) {
      const { state, reason } = entry;
      lastSeen.set(part, Date.now());
      if (reason === "DependencyNeverSatisfied") {
        pending.delete(part);
        failures.push({
          part,
          what: `can never start, as a job that it depends on failed (${reason})`,
          log: `${stem}.log`,
        });
      } else if (HELD.test(state) || (state === "PENDING" && STUCK.test(reason))) {
        warnOnce(`Slurm holds job ${job.id} back (${state === "PENDING" ? reason : state}). Ctrl-C cancels it.`);
      }
      return;
    }
    const status = Number.parseInt(endOf(`${stem}.status`) ?? "", 10);
    // Slurm soon forgets a task that has ended, and then only its file tells.
    if (!entry && Number.isNaN(status) && Date.now() - (lastSeen.get(part) ?? 0) < FILE_LAG_MS) return;
    pending.delete(part);
    const what = whatHappened(entry?.state, status);
    if (what) failures.push({ part, what, log: `${stem}.log` });
  }

  let answeredMs = Date.now();
  for (let pauseMs = FIRST_PAUSE_MS; ; pauseMs = Math.min(LONGEST_PAUSE_MS, 1.15 * pauseMs)) {
    onProgress?.({ stage, done: parts.length - pending.size, total: parts.length });
    if (pending.size === 0) return failures.sort((a, b) => (a.part ?? 0) - (b.part ?? 0));
    await sleep(pauseMs, undefined, { signal });
    const entries = queued(job);
    if (typeof entries !== "string") {
      answeredMs = Date.now();
      const byPart = new Map(entries.map((entry) => [Number.isNaN(entry.part) ? undefined : entry.part, entry]));
      for (const part of pending) update(part, byPart.get(part));
    } else if (Date.now() - answeredMs < PATIENCE_MS) warnOnce(`Slurm does not answer (${entries}). Waiting for it.`);
    else {
      const wayOut = `Job ${job.id} may still be running. Run the same command again once Slurm is back`;
      throw new ChampclimError("output", `Slurm has stopped answering (${entries}). ${wayOut}.`);
    }
  }
}
