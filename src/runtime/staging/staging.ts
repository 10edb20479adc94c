import { mkdirSync, rmdirSync, utimes } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { blame, fileError } from "../../base/errors.js";
import {
  clearUpAfterDeadRuns,
  discard,
  moveAllIntoPlace,
  onDisk,
  stagedPath,
  staysInside,
  TEMPORARY,
} from "./moves.js";
import { newStagingName } from "./owner.js";

/** A hidden folder inside the output folder. Results are written here, and moved into place only once all are whole. */
export interface Staging {
  /** Where to write the file or folder that will be called `name`. Subfolders, as in `maps/10km.svg`, are made. */
  pathFor(name: string): string;
  /** A folder for temporary files, which is removed with the staging folder. */
  readonly scratch: string;
}

const HEARTBEAT_MS = 60_000;
const OUT_OF_SPACE = ["ENOSPC", "EDQUOT", "EFBIG"];

/** What this thread has to clear up if the process exits early. */
const unfinished = new Set<() => void>();

function clearUpAll(): void {
  for (const clearUp of [...unfinished].reverse()) clearUp();
}

function removeIfEmpty(folder: string, topmost: string): void {
  for (let path = resolve(folder); path.startsWith(resolve(topmost)); path = dirname(path)) rmdirSync(path);
}

/** Leaves out what lies in a folder that is itself named, and so moves with it. */
export function outermost(names: Set<string>): string[] {
  const inNamed = (name: string): boolean =>
    dirname(name) !== "." && (names.has(dirname(name)) || inNamed(dirname(name)));
  return [...names].filter((name) => !inNamed(name));
}

/** Results move into place in the order in which they were named. `docs/faults.md` says what a killed run leaves. */
export async function withStaging<T>(folder: string, write: (staging: Staging) => Promise<T>): Promise<T> {
  const created = onDisk(folder, () => mkdirSync(folder, { recursive: true }));
  const scratch = join(folder, newStagingName());
  const clearUp = (): void => {
    try {
      discard(scratch);
      if (created) removeIfEmpty(folder, created);
    } catch {
      // A folder that holds something stays, and staging that cannot be removed is left for the next run.
    }
  };
  if (unfinished.size === 0) process.on("exit", clearUpAll);
  unfinished.add(clearUp);
  const heartbeat = setInterval(() => utimes(scratch, new Date(), new Date(), () => {}), HEARTBEAT_MS).unref();
  try {
    onDisk(folder, () => {
      clearUpAfterDeadRuns(folder);
      mkdirSync(join(scratch, TEMPORARY), { recursive: true });
    });
    const names = new Set<string>();
    const result = await write({
      scratch: join(scratch, TEMPORARY),
      pathFor(name: string): string {
        if (!staysInside(name)) throw fileError(name, `it is not a name inside ${folder}. Choose another`, "output");
        const path = stagedPath(scratch, name);
        onDisk(join(folder, name), () => mkdirSync(dirname(path), { recursive: true }));
        names.add(name);
        return path;
      },
    });
    if (names.size > 0) moveAllIntoPlace(scratch, outermost(names));
    return result;
  } catch (error) {
    throw OUT_OF_SPACE.includes((error as { code?: string })?.code ?? "") ? blame(folder, error, "output") : error;
  } finally {
    clearInterval(heartbeat);
    unfinished.delete(clearUp);
    if (unfinished.size === 0) process.off("exit", clearUpAll);
    clearUp();
  }
}
