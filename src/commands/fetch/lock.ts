// Lets one run at a time work on an entry of the cache.
//
// Each run that wants the lock puts a file named for its process into a folder, and has the lock if no other living
// run's is there. No file is ever taken over, so two runs cannot both inherit the lock of one that was killed.
import { mkdirSync, readdirSync, rmdirSync, rmSync, statSync, utimes, writeFileSync } from "node:fs";
import { join } from "node:path";
import { codeOf } from "../../base/errors.js";
import { newStagingName, ownerOf } from "../../runtime/staging/owner.js";

/** A process on another host cannot be seen, so it shows that it lives by touching its file. */
const [TOUCH_MS, SILENT_MS] = [10_000, 120_000];

function lives(folder: string, name: string): boolean {
  const state = ownerOf(name);
  const touchedMs = statSync(join(folder, name), { throwIfNoEntry: false })?.mtimeMs ?? 0;
  if (state === "running" || (state === "elsewhere" && Date.now() - touchedMs < SILENT_MS)) return true;
  if (state) rmSync(join(folder, name), { force: true });
  return false;
}

function tryLock(folder: string, own: string): boolean {
  try {
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, own), "");
  } catch (error) {
    // The last holder has just removed the folder.
    if (codeOf(error) === "ENOENT" && statSync(join(folder, ".."), { throwIfNoEntry: false })) return false;
    throw error;
  }
  if (!readdirSync(folder).some((name) => name !== own && lives(folder, name))) return true;
  rmSync(join(folder, own));
  return false;
}

export async function withLock<T>(folder: string, wait: (ms: number) => Promise<void>, use: () => Promise<T>) {
  const own = newStagingName();
  while (!tryLock(folder, own)) await wait(100 + 200 * Math.random());
  const timer = setInterval(() => utimes(join(folder, own), new Date(), new Date(), () => {}), TOUCH_MS);
  try {
    return await use();
  } finally {
    clearInterval(timer);
    rmSync(join(folder, own), { force: true });
    try {
      rmdirSync(folder);
    } catch {
      // Another run is in it already.
    }
  }
}
