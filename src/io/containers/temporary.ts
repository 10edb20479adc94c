// Temporary folders, for what can be read only from disk.
import { mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { causeOf, fileError } from "../../base/errors.js";
import { type ByteSource, readBytes } from "./bytes.js";

export function cannotUnpack(error: unknown): Error {
  return fileError(tmpdir(), `an archive cannot be unpacked here: ${causeOf(error)}, or set TMPDIR`, "output", error);
}

export function temporaryFolder(): string {
  try {
    return mkdtempSync(join(tmpdir(), "champclim-"));
  } catch (error) {
    throw cannotUnpack(error);
  }
}

export function removeFolder(folder: string): void {
  rmSync(folder, { recursive: true, force: true });
}

/** The real path of a source. One that is in memory is written to a file, which lasts until `release`. */
export function asFile(source: ByteSource): { path: string; release(): void } {
  if (source.path !== undefined) return { path: realpathSync(source.path), release: () => {} };
  const folder = temporaryFolder();
  try {
    const path = join(realpathSync(folder), "member");
    writeFileSync(path, readBytes(source, 0, source.size));
    return { path, release: () => removeFolder(folder) };
  } catch (error) {
    removeFolder(folder);
    throw cannotUnpack(error);
  }
}
