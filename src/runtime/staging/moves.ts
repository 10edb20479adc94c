// Moves staged results into place, and finishes that work for runs that were killed.
//
// A staging folder holds `new` (the results), `temporary`, and once all results are whole, `moves.json` (where they go)
// and `old` (the folders that they replaced).
import { existsSync, lstatSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import { blame, ContentError } from "../../base/errors.js";
import { DAY_MS } from "../../base/time.js";
import { newStagingName, ownerOf } from "./owner.js";
import { renameWhenFree } from "./rename.js";

export const TEMPORARY = "temporary";
const [NEW, OLD, MOVES] = ["new", "old", "moves.json"];
/** A live run touches its staging folder every minute. One that was suspended for longer than this fails on waking. */
const ABANDONED_MS = 7 * DAY_MS;

/** A result's name, and the identity of what it is to replace. */
type Move = [name: string, replaces: string];

export function onDisk<T>(path: string, act: () => T): T {
  try {
    return act();
  } catch (error) {
    throw blame(path, error, "output");
  }
}

/** Whether a relative path names something strictly inside the folder that it counts from. */
export function staysInside(name: string): boolean {
  return !isAbsolute(name) && name.split(/[/\\]/).every((part) => !["", ".", ".."].includes(part));
}

export function stagedPath(scratch: string, name: string): string {
  return join(scratch, NEW, name);
}

function asidePath(scratch: string, index: number): string {
  return join(scratch, OLD, String(index));
}

function identityOf(path: string): string {
  const status = lstatSync(path, { throwIfNoEntry: false });
  return status ? `${status.ino} ${status.mtimeMs}` : "";
}

/** A file is replaced in one step. A folder takes two, between which its name is absent and both versions are whole. */
function moveIntoPlace(staged: string, target: string, aside: string): void {
  const swapped = statSync(target, { throwIfNoEntry: false })?.isDirectory();
  if (swapped) renameWhenFree(target, aside);
  try {
    renameWhenFree(staged, target);
  } catch (error) {
    // Another host, which could not tell that this run is alive, has taken the second step for it.
    if (swapped && !existsSync(staged) && existsSync(target)) return;
    if (swapped) renameWhenFree(aside, target);
    throw error;
  }
}

/** Whatever can fail for lack of space or a name in the way is done before the first result moves. */
export function moveAllIntoPlace(scratch: string, names: string[]): void {
  const folder = dirname(scratch);
  const moves = names.map((name): Move => {
    const target = join(folder, name);
    return onDisk(target, () => {
      const isFolder = statSync(stagedPath(scratch, name)).isDirectory();
      if (statSync(target, { throwIfNoEntry: false })?.isDirectory() === !isFolder) {
        throw new ContentError(`a ${isFolder ? "file" : "folder"} is in the way. Move it, or choose another --out`);
      }
      mkdirSync(dirname(target), { recursive: true });
      return [name, identityOf(target)];
    });
  });
  onDisk(folder, () => {
    mkdirSync(join(scratch, OLD));
    writeFileSync(join(scratch, MOVES), JSON.stringify(moves));
  });
  for (const [index, name] of names.entries()) {
    const target = join(folder, name);
    onDisk(target, () => moveIntoPlace(stagedPath(scratch, name), target, asidePath(scratch, index)));
  }
}

function movesOf(scratch: string): Move[] {
  try {
    return (JSON.parse(readFileSync(join(scratch, MOVES), "utf8")) as Move[]).map(([name, replaces]) => {
      if (!staysInside(name)) throw new Error("not a list that was written here");
      return [name, replaces];
    });
  } catch (error) {
    // With no whole list, nothing has moved yet. A list that cannot be read is another matter.
    if (((error as NodeJS.ErrnoException).code ?? "ENOENT") === "ENOENT") return [];
    throw error;
  }
}

/** Gives each folder that was left between its two steps its name back. This is safe even if the run is alive. */
function finishSwaps(scratch: string): void {
  for (const [index, [name]] of movesOf(scratch).entries()) {
    const [staged, target] = [stagedPath(scratch, name), join(dirname(scratch), name)];
    if (existsSync(asidePath(scratch, index)) && existsSync(staged) && !identityOf(target))
      renameWhenFree(staged, target);
  }
}

/** Moves the rest of a dead run's results, except where someone has since put something else. */
function finishMoves(scratch: string): void {
  for (const [index, [name, replaces]] of movesOf(scratch).entries()) {
    const [staged, target] = [stagedPath(scratch, name), join(dirname(scratch), name)];
    if (existsSync(staged) && existsSync(dirname(target)) && identityOf(target) === replaces) {
      moveIntoPlace(staged, target, asidePath(scratch, index));
    }
  }
}

export function discard(scratch: string): void {
  finishSwaps(scratch);
  // The list goes first, or a half-deleted result could later be taken for a whole one.
  rmSync(join(scratch, MOVES), { force: true });
  rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
}

/** Finishes and removes what dead runs left in a folder. */
export function clearUpAfterDeadRuns(folder: string): void {
  for (const name of readdirSync(folder)) {
    const owner = ownerOf(name);
    if (!owner || owner === "running") continue;
    try {
      const left = join(folder, name);
      const status = lstatSync(left);
      if (!status.isDirectory() || readdirSync(left).some((entry) => ![NEW, OLD, MOVES, TEMPORARY].includes(entry)))
        continue;
      finishSwaps(left);
      if (owner === "elsewhere" && Date.now() - status.mtimeMs < ABANDONED_MS) continue;
      // Of several runs that start together, only one gets it.
      const claimed = join(folder, newStagingName());
      renameWhenFree(left, claimed);
      finishMoves(claimed);
      discard(claimed);
    } catch {
      // It is another user's, or another run was quicker. This run's own work does not depend on it.
    }
  }
}
