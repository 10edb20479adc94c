// Model fields that come as the same few files each month.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { isoDate, type TimeSpan } from "../../base/time.js";
import { pathOfKey, within } from "../../io/sources/address.js";
import type { Entry } from "../../io/sources/cache.js";
import { filled, type MonthsSource } from "../../io/sources/definition.js";
import { download, type RemoteFile } from "../../io/sources/download.js";
import { covers, groupedBy, type Item, type Job, type Plan, timesIn } from "./plan.js";
import type { Session } from "./session.js";
import { FIELD_FILES } from "./threads.js";

export function stepsByMonth(spans: TimeSpan[], stepMs: number): number[][] {
  return groupedBy(timesIn(spans, stepMs), (timeMs) => isoDate(timeMs).slice(0, 7));
}

/** Takes a file into the cache once `bring` has put one at `path` that opens as model fields. */
export async function keepFields(entry: Entry, path: string, session: Session, bring: () => Promise<void>) {
  const attempt = async (): Promise<void> => {
    await bring();
    await session.pool.module(FIELD_FILES).fieldsOfFile({ path, named: true });
  };
  await session.untilSound(entry.url, attempt, () => rmSync(path, { force: true }));
  entry.commit({ [entry.name]: path });
}

export async function planMonths(source: MonthsSource, spans: TimeSpan[], session: Session): Promise<Plan> {
  const jobOf = (entry: Entry, file: RemoteFile): Job => ({
    ...{ entry, bytes: file.bytes ?? 0, keptBytes: file.bytes ?? 0, passingBytes: 0 },
    isDone: () => entry.holds(),
    run(work: string): Promise<void> {
      const path = join(work, entry.name);
      return keepFields(entry, path, session, () => download(session.http, file, path));
    },
  });
  const planMonth = async (timesMs: number[]): Promise<{ item: Item; jobs: Job[] }> => {
    const absent = { item: { timesMs, files: [] }, jobs: [] };
    if (!timesMs.some((timeMs) => covers(source, timeMs))) return absent;
    const entries = source.paths.map((path) =>
      session.entryOf(within(source.url, pathOfKey(filled(path, timesMs[0])))),
    );
    const jobs: Job[] = [];
    const isAbsent = (entry: Entry): number => Number(entry.receipt()?.absent !== undefined);
    // One absent file settles the month, so the others may never have been asked for.
    for (const entry of entries.filter((one) => !one.holds()).sort((a, b) => isAbsent(b) - isAbsent(a))) {
      const file = await session.ask(entry, (retries) => session.probe(entry.url, retries));
      if (!file) return absent;
      jobs.push(jobOf(entry, file));
    }
    return { item: { timesMs, files: entries.map((entry) => ({ entry, name: entry.name })) }, jobs };
  };
  const months = await session.inLanes(stepsByMonth(spans, source.stepMs), planMonth);
  return { items: months.map(({ item }) => item), jobs: months.flatMap(({ jobs }) => jobs) };
}
