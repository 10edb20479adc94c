// Says how much the plans will download, sees that it fits, and does it.
import { existsSync, mkdirSync, rmSync, statfsSync } from "node:fs";
import { dirname } from "node:path";
import { fileError } from "../../base/errors.js";
import { withLock } from "./lock.js";
import { type Job, type Plan, sum } from "./plan.js";
import type { Session } from "./session.js";

/** For each source. While one day is reduced the next ones come, and no more than these archives are on disk. */
const JOBS_AT_ONCE = 3;

export function sizeInWords(bytes: number): string {
  const power = Math.min(4, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  return `${Number((bytes / 1000 ** power).toPrecision(3))} ${["bytes", "kB", "MB", "GB", "TB"][power]}`;
}

export function bytesOf({ jobs }: Plan): number {
  return Math.round(sum(jobs.map(({ bytes }) => bytes)));
}

function roomFor({ jobs }: Plan): number {
  const passing = jobs.map(({ passingBytes }) => passingBytes).sort((a, b) => b - a);
  return sum([...jobs.map(({ keptBytes }) => keptBytes), ...passing.slice(0, JOBS_AT_ONCE)]);
}

function freeBytes(folder: string): number {
  if (!existsSync(folder)) return freeBytes(dirname(folder));
  const { bavail, bsize, blocks } = statfsSync(folder);
  // Some network file systems report no size at all.
  return blocks > 0 ? bavail * bsize : Number.POSITIVE_INFINITY;
}

/** `plans` go by their sources' spellings. */
export function announce(plans: Map<string, Plan>, { cache, options }: Session): void {
  const busy = [...plans].filter(([, { jobs }]) => jobs.length > 0);
  if (busy.length === 0 && options.dryRun) options.onNotice?.("There is nothing to download.");
  if (busy.length === 0) return;
  const words = (some: Plan[]): string =>
    `${some.some(({ isEstimate }) => isEstimate) ? "about " : ""}${sizeInWords(sum(some.map(bytesOf)))}`;
  const shares = busy.map(([source, plan]) => (busy.length > 1 ? `${words([plan])} from ${source}` : `from ${source}`));
  const [room, free] = [sum(busy.map(([, plan]) => roomFor(plan))), freeBytes(cache)];
  const all = words(busy.map(([, plan]) => plan));
  options.onNotice?.(
    `To download: ${all}${busy.length > 1 ? ` (${shares.join(", ")})` : ` ${shares[0]}`}. ` +
      `That needs up to ${sizeInWords(room)} in ${cache}, where ${sizeInWords(free)} are free.`,
  );
  if (room <= free) return;
  const refusal = fileError(
    cache,
    `there is not enough free space: the download needs ${sizeInWords(room)}, and ${sizeInWords(free)} are free. ` +
      "Free some, choose another --cache, or shorten the period",
    "output",
  );
  if (!options.dryRun) throw refusal;
  options.onWarning?.(refusal.message);
}

/** Runs a job unless another run does it first. */
export async function runLocked(job: Pick<Job, "entry" | "isDone" | "run">, session: Session): Promise<boolean> {
  const wait = (ms: number): Promise<void> => session.http.wait(ms);
  const work = job.entry.aside("work");
  return withLock(job.entry.aside("lock"), wait, async () => {
    const isNeeded = !job.isDone();
    if (isNeeded) {
      mkdirSync(work, { recursive: true });
      await job.run(work);
    }
    rmSync(work, { recursive: true, force: true });
    return isNeeded;
  });
}

export async function transfer(plans: Plan[], session: Session): Promise<void> {
  if (plans.every(({ jobs }) => jobs.length === 0)) return;
  let [done, total] = [0, sum(plans.map(bytesOf))];
  const report = (): void =>
    session.options.onProgress?.({ stage: "Downloading", done, total: Math.max(done, total), unit: "bytes" });
  session.http.onBytes = (bytes) => {
    done += bytes;
    report();
  };
  report();
  const run = async (job: Job): Promise<void> => {
    if (!(await runLocked(job, session))) total -= job.bytes;
  };
  await session.inLanes(plans, ({ jobs }) => session.inLanes(jobs, run, JOBS_AT_ONCE));
  total = done;
  report();
}
