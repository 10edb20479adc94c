import { existsSync, mkdirSync, mkdtempSync, renameSync, rmdirSync, rmSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { blame } from "../errors.js";

/** A hidden folder inside the output folder. Results are written here, and moved into place only once all are whole. */
export interface Staging {
  /** Where to write the result that will be called `name`. */
  pathFor(name: string): string;
}

function moveIntoPlace(staged: string, target: string): void {
  // A file is replaced in one step. A folder cannot be, so the old one is first moved out of the way.
  const aside = existsSync(target) && statSync(target).isDirectory() ? `${staged}.replaced` : undefined;
  if (aside) renameSync(target, aside);
  try {
    renameSync(staged, target);
  } catch (error) {
    if (aside) renameSync(aside, target);
    throw error;
  }
}

function removeIfEmpty(folder: string, topmost: string): void {
  try {
    for (let path = resolve(folder); path.startsWith(resolve(topmost)); path = dirname(path)) rmdirSync(path);
  } catch {
    // It holds something, so it stays.
  }
}

export async function withStaging<T>(folder: string, write: (staging: Staging) => Promise<T>): Promise<T> {
  const onDisk = <R>(path: string, act: () => R): R => {
    try {
      return act();
    } catch (error) {
      throw blame(path, error, "output");
    }
  };
  const created = onDisk(folder, () => mkdirSync(folder, { recursive: true }));
  const scratch = onDisk(folder, () => mkdtempSync(join(folder, ".champclim-")));
  const clearUp = (): void => {
    rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
    if (created) removeIfEmpty(folder, created);
  };
  process.once("exit", clearUp);
  try {
    const names = new Set<string>();
    const result = await write({
      pathFor(name: string): string {
        names.add(name);
        return join(scratch, name);
      },
    });
    for (const name of names) onDisk(join(folder, name), () => moveIntoPlace(join(scratch, name), join(folder, name)));
    return result;
  } finally {
    process.off("exit", clearUp);
    clearUp();
  }
}
