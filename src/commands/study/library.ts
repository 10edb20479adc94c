import type { Pool } from "../../runtime/threads/pool.js";
import { builtInLibrary, type Library } from "../../science/retrieval/background/library.js";
import { type BackgroundTable, libraryFrom } from "../../science/retrieval/background/table.js";
import { WORK } from "../retrieve/threads.js";

export async function readLibrary(path: string | undefined, pool: Pool): Promise<BackgroundTable | undefined> {
  if (path === undefined) return undefined;
  return pool.module(WORK).readBackgroundFile(path);
}

export function libraryFor(table: BackgroundTable | undefined): Library {
  return table ? libraryFrom(table) : builtInLibrary();
}
