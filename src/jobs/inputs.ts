import { existsSync, readdirSync, realpathSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { isZarrStore } from "../containers/open.js";
import { blame, fileError } from "../errors.js";
import type { InputFile } from "../profiles/read-files.js";
import { compareText } from "../words.js";
import { asList, type Inputs } from "./options.js";

export interface SizedFile extends InputFile {
  bytes: number;
  /** When it last changed. For a Zarr store, that of its folder. */
  mtimeMs: number;
}

async function matches(pattern: string): Promise<string[]> {
  if (existsSync(pattern) || !/[*?[{]/.test(pattern)) return [pattern];
  const { glob } = await import("tinyglobby");
  const found = await glob(pattern, {
    onlyFiles: false,
    expandDirectories: false,
    absolute: resolve(pattern) === pattern,
  });
  if (found.length > 0) return found;
  throw fileError(pattern, "no file matches this pattern. Check the path");
}

/** The files that the inputs stand for, each once and in the order of their paths. Hidden names are not searched. */
export async function findFiles(inputs: Inputs | undefined): Promise<SizedFile[]> {
  const files = new Map<string, SizedFile>();
  const searched = new Set<string>();

  function visit(path: string, named: boolean): void {
    try {
      // A broken link in a folder is listed, so that reading it names it.
      const status = statSync(path, { throwIfNoEntry: named });
      if (status?.isDirectory() && !isZarrStore(path)) {
        const real = realpathSync(path);
        if (searched.has(real)) return;
        searched.add(real);
        for (const name of readdirSync(path).sort()) if (!name.startsWith(".")) visit(join(path, name), false);
      } else if (!status || status.isFile() || status.isDirectory()) {
        const key = resolve(path);
        files.set(key, {
          path,
          named: named || (files.get(key)?.named ?? false),
          isStore: status?.isDirectory(),
          bytes: status?.size ?? 0,
          mtimeMs: status?.mtimeMs ?? 0,
        });
      } else if (named) throw new Error("it is a pipe or a device. Save it to a file first");
    } catch (error) {
      throw blame(path, error);
    }
  }

  for (const input of asList(inputs)) {
    for (const path of await matches(input)) visit(path, true);
  }
  return [...files].sort(([a], [b]) => compareText(a, b)).map(([, file]) => file);
}
