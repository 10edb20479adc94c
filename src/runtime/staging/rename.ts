import { renameSync } from "node:fs";
import { codeOf } from "../../base/errors.js";

/** Windows refuses to rename what a virus scanner, an indexer or a viewer holds open, with any of these. */
const BUSY = process.platform === "win32" ? ["EBUSY", "EPERM", "EACCES"] : ["EBUSY"];
const PAUSES_MS = [10, 30, 100, 300, 1000, 3000];

/** Renames, and waits a few seconds for a name that is busy. It blocks, as it also runs while the process exits. */
export function renameWhenFree(from: string, to: string): void {
  for (const pauseMs of PAUSES_MS) {
    try {
      renameSync(from, to);
      return;
    } catch (error) {
      if (!BUSY.includes(codeOf(error))) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pauseMs);
    }
  }
  renameSync(from, to);
}
