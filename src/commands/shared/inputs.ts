import { existsSync, readdirSync, realpathSync, statSync } from "node:fs";
import { isAbsolute, join, resolve, sep } from "node:path";
import { blame, ContentError, fileError } from "../../base/errors.js";
import { asList, type Inputs } from "../../base/options.js";
import { compareText } from "../../base/words.js";
import { isZarrStore } from "../../io/containers/open.js";
import type { InputFile } from "../../io/profiles/read-files.js";

export interface SizedFile extends InputFile {
  bytes: number;
  /** When it last changed. For a Zarr store, that of its folder. */
  mtimeMs: number;
}

async function matches(pattern: string): Promise<string[]> {
  if (existsSync(pattern) || !/[*?[{]/.test(pattern)) return [pattern];
  const { glob } = await import("tinyglobby");
  // A pattern's folders are parted by slashes on Windows too.
  const found = await glob(pattern.replaceAll(sep, "/"), {
    onlyFiles: false,
    expandDirectories: false,
    absolute: isAbsolute(pattern),
  });
  if (found.length > 0) return found;
  throw fileError(pattern, "no file matches this pattern. Check the path");
}

/** The files that the inputs stand for, each once and in the order of their paths. Hidden names are not searched. */
export async function findFiles(inputs: Inputs | undefined): Promise<SizedFile[]> {
  const found: { absolute: string; file: SizedFile }[] = [];
  const searched = new Set<string>();

  function search(folder: string, absolute: string): void {
    const real = realpathSync.native(folder);
    if (searched.has(real)) return;
    searched.add(real);
    // Joining paths costs as much as asking for a file's size, so it is done once a folder.
    const [prefix, absolutePrefix] = [folder, absolute].map((path) => join(path, "_").slice(0, -1));
    for (const name of readdirSync(folder).sort()) {
      if (name.startsWith(".")) continue;
      const path = prefix + name;
      visit(path, prefix === absolutePrefix ? path : absolutePrefix + name, false);
    }
  }

  function visit(path: string, absolute: string, named: boolean): void {
    try {
      // A broken link in a folder is listed, so that reading it names it.
      const status = statSync(path, { throwIfNoEntry: named });
      const isStore = status?.isDirectory();
      if (isStore && !isZarrStore(path)) search(path, absolute);
      else if (!status || isStore || status.isFile()) {
        found.push({
          absolute,
          file: { path, named, isStore, bytes: status?.size ?? 0, mtimeMs: status?.mtimeMs ?? 0 },
        });
      } else if (named) throw new ContentError("it is a pipe or a device. Save it to a file first");
    } catch (error) {
      throw blame(path, error);
    }
  }

  for (const input of asList(inputs)) {
    for (const path of await matches(input)) visit(path, resolve(path), true);
  }
  found.sort((a, b) => compareText(a.absolute, b.absolute));
  const files: SizedFile[] = [];
  for (const [i, { absolute, file }] of found.entries()) {
    const next = found[i + 1];
    if (next?.absolute === absolute) next.file.named ||= file.named;
    else files.push(file);
  }
  return files;
}
