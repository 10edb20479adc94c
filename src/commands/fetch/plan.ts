// What each kind of source makes of a request, before anything large is downloaded.
import { DAY_MS, type TimeSpan } from "../../base/time.js";
import type { Entry } from "../../io/sources/cache.js";
import type { Content } from "../../io/sources/definition.js";

/** What a job will do with its profiles and fields. */
export interface Needs {
  /** The kinds of profile file that serve, the best first. The default is dry profiles. */
  contents?: Content[];
  /** Physical temperature or humidity is wanted, which providers keep in files of their own. */
  moist?: boolean;
  bending?: boolean;
  fieldNames?: readonly string[];
}

/** Local files that stand for some days or steps. If the cache does not come to hold them all, those are missing. */
export interface Item {
  timesMs: number[];
  files: { entry: Entry; name: string }[];
  processing?: string;
}

/** A download, and whatever turns it into items. */
export interface Job {
  /** It is locked meanwhile. */
  entry: Entry;
  /** What will be downloaded, what will stay in the cache, and what is needed besides for a while. */
  bytes: number;
  keptBytes: number;
  passingBytes: number;
  isDone(): boolean;
  /** `work` is a folder that outlasts a failure or a kill, so that the next run goes on from there. */
  run(work: string): Promise<void>;
}

export interface Plan {
  items: Item[];
  jobs: Job[];
  /** Whether the jobs' `bytes` are estimated. */
  isEstimate?: boolean;
  /** Sentences that say what was taken in place of the first choice. */
  substitutions?: string[];
  /** The dates that the source has, in words, for when it has none of those that are wanted. */
  dates?: string;
  citation?: string;
}

export function covers({ startMs, endMs }: TimeSpan, timeMs: number): boolean {
  return timeMs >= startMs && timeMs < endMs;
}

/** The starts of the days, or of shorter steps, that the spans touch. */
export function timesIn(spans: TimeSpan[], stepMs: number = DAY_MS): number[] {
  const timesMs = new Set<number>();
  for (const { startMs, endMs } of spans) {
    for (let timeMs = Math.floor(startMs / stepMs) * stepMs; timeMs < endMs; timeMs += stepMs) timesMs.add(timeMs);
  }
  return [...timesMs].sort((a, b) => a - b);
}

export function groupedBy<T, Key>(items: T[], keyOf: (item: T) => Key): T[][] {
  const groups = new Map<Key, T[]>();
  for (const item of items) if (!groups.get(keyOf(item))?.push(item)) groups.set(keyOf(item), [item]);
  return [...groups.values()];
}

export function sum(values: number[]): number {
  return values.reduce((total, value) => total + value, 0);
}
