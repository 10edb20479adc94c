import { closeSync, openSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { blame } from "../../base/errors.js";
import { withOwnedFolder } from "../../runtime/staging/owned-folder.js";

/** A file's name, and its text in pieces so that it need never be held whole. */
export type Text = readonly [string, Iterable<string>];

function writePieces(path: string, pieces: Iterable<string>): void {
  const descriptor = openSync(path, "w");
  try {
    let pending = "";
    for (const piece of pieces) {
      pending += piece;
      if (pending.length < 1 << 20) continue;
      writeFileSync(descriptor, pending);
      pending = "";
    }
    writeFileSync(descriptor, pending);
  } finally {
    closeSync(descriptor);
  }
}

/** Writes a report with its tables and figures. A folder that cannot take `index.html` is refused before the work. */
export function writeReport<Result>(
  out: string,
  command: string,
  work: (scratch: string) => Promise<{ result: Result; texts: Text[] }>,
): Promise<Result & { files: string[] }> {
  return withOwnedFolder(out, command, async (staging) => {
    staging.pathFor("index.html");
    const { result, texts } = await work(staging.scratch);
    for (const [name, pieces] of texts) {
      try {
        writePieces(staging.pathFor(name), pieces);
      } catch (error) {
        throw blame(join(out, name), error, "output");
      }
    }
    return { ...result, files: texts.map(([name]) => join(out, name)) };
  });
}
