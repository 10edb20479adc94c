import { closeSync, openSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { blame } from "../errors.js";
import { withOwnedFolder } from "./owned-folder.js";

/** Writes text files, each given in pieces so that none need be held whole, and returns their paths. */
export function writeTexts(out: string, command: string, texts: Map<string, Iterable<string>>): Promise<string[]> {
  return withOwnedFolder(out, command, async (staging) =>
    [...texts].map(([name, pieces]) => {
      let descriptor: number | undefined;
      try {
        descriptor = openSync(staging.pathFor(name), "w");
        let pending = "";
        for (const piece of pieces) {
          pending += piece;
          if (pending.length < 1 << 20) continue;
          writeFileSync(descriptor, pending);
          pending = "";
        }
        writeFileSync(descriptor, pending);
        return join(out, name);
      } catch (error) {
        throw blame(join(out, name), error, "output");
      } finally {
        if (descriptor !== undefined) closeSync(descriptor);
      }
    }),
  );
}
