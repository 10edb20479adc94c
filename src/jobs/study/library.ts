import { type BackgroundTable, libraryFrom } from "../../retrieval/background-table.js";
import { builtInLibrary, type Library } from "../../retrieval/library.js";
import type { Pool } from "../pool.js";

export async function readLibrary(path: string | undefined, pool: Pool): Promise<BackgroundTable | undefined> {
  if (path === undefined) return undefined;
  return pool.module<typeof import("../retrieve-work.js")>("./retrieve-work.js").readBackgroundFile(path);
}

export function libraryFor(table: BackgroundTable | undefined): Library {
  return table ? libraryFrom(table) : builtInLibrary();
}
