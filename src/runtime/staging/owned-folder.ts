// For commands that write many files into a folder that may hold the user's files too.
import {
  existsSync,
  lstatSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmdirSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { ContentError, fileError } from "../../base/errors.js";
import { checkFormatVersion } from "../../base/format-version.js";
import { onDisk, staysInside } from "./moves.js";
import { outermost, type Staging, withStaging } from "./staging.js";

const LIST_FORMAT_VERSION = 1;
/** What a file manager drops into any folder that it shows. */
const LITTER = /\/(\.DS_Store|Thumbs\.db)$/;

/** The name itself if it is a file or a link, all that is under it if it is a folder, and none if it is absent. */
function filesAt(path: string, name: string): string[] {
  const status = lstatSync(path, { throwIfNoEntry: false });
  if (!status?.isDirectory()) return status ? [name] : [];
  return readdirSync(path).flatMap((entry) => filesAt(join(path, entry), `${name}/${entry}`));
}

function readList(path: string): string[] {
  if (!existsSync(path)) return [];
  let list: { format_version?: unknown; files?: unknown } | undefined;
  try {
    list = JSON.parse(readFileSync(path, "utf8"));
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
  }
  checkFormatVersion(list?.format_version, LIST_FORMAT_VERSION);
  const files = list?.files;
  if (Array.isArray(files) && files.every((name) => typeof name === "string" && staysInside(name))) return files;
  throw new ContentError("it is not a list of the files that champclim wrote here. Choose another --out");
}

function writeList(folder: string, name: string, files: string[]): Promise<void> {
  const list = { format_version: LIST_FORMAT_VERSION, files: [...new Set(files)].sort() };
  return withStaging(folder, async (staging) =>
    writeFileSync(staging.pathFor(name), `${JSON.stringify(list, null, 1)}\n`),
  );
}

/** Removes a listed file, and the folders that this empties. It follows no link, as that could lead anywhere. */
function removeStale(folder: string, name: string): void {
  const path = join(realpathSync(folder), name);
  if (!existsSync(path) || realpathSync(path) !== path || !lstatSync(path).isFile()) return;
  rmSync(path);
  for (let parent = dirname(name); parent !== "."; parent = dirname(parent)) {
    if (readdirSync(join(folder, parent)).length > 0) return;
    rmdirSync(join(folder, parent));
  }
}

/**
 * As `withStaging`, but keeps a list of what `command` wrote in the folder. It replaces only what the list names, and
 * removes what an earlier run wrote and this one did not.
 */
export async function withOwnedFolder<T>(
  folder: string,
  command: string,
  write: (staging: Staging) => Promise<T>,
): Promise<T> {
  const listName = `.champclim-${command}.json`;
  const listPath = join(folder, listName);
  let written: string[] = [];
  let earlier = new Set<string>();
  const checkReplaceable = (name: string): void => {
    const present = onDisk(join(folder, name), () => filesAt(join(folder, name), name));
    const foreign = present.filter((file) => !earlier.has(file) && !LITTER.test(file));
    if (foreign.length === 0) return;
    const cause = `it exists, and was not written by champclim ${command}. Move it, or choose another --out`;
    throw fileError(join(folder, foreign[0]), cause, "output");
  };

  const result = await withStaging(folder, async (staging) => {
    earlier = new Set(onDisk(listPath, () => readList(listPath)));
    const paths = new Map<string, string>();
    const result = await write({
      scratch: staging.scratch,
      pathFor(name: string): string {
        const path = staging.pathFor(name);
        if (!paths.has(name)) checkReplaceable(name);
        paths.set(name, path);
        return path;
      },
    });
    const names = outermost(new Set(paths.keys()));
    // Something may have appeared while the results were made.
    for (const name of names) checkReplaceable(name);
    written = names.flatMap((name) => filesAt(paths.get(name) ?? "", name));
    // Until all have moved, the folder holds files of both runs.
    await writeList(folder, listName, [...earlier, ...written]);
    return result;
  });

  for (const name of written) earlier.delete(name);
  for (const name of earlier) onDisk(join(folder, name), () => removeStale(folder, name));
  if (earlier.size > 0) await writeList(folder, listName, written);
  return result;
}
