// What the jobs share that make new files from products.
import { existsSync } from "node:fs";
import { ChampclimError, fileError, isMachineFault } from "../../base/errors.js";
import { collect, type Inputs, type JobOptions, reported } from "../../base/options.js";
import type { Pool } from "../../runtime/threads/pool.js";
import type { Header } from "../../science/trends/header.js";
import { findProducts } from "./find-products.js";
import { HEADER } from "./threads.js";

function headerOf(path: string, pool: Pool): Promise<Header> {
  return pool.module(HEADER).readHeader(path);
}

export async function findHeaders(inputs: Inputs, pool: Pool, options: JobOptions): Promise<Header[]> {
  const paths = await findProducts(inputs, options);
  const headers = pool.inOrder(paths, (path) => headerOf(path, pool));
  return collect(reported("Looking at the products", paths.length, headers, options));
}

/** Refuses to replace a file unless it has the attribute `key`. */
export async function checkDerived(path: string, key: string, what: string, pool: Pool): Promise<void> {
  if (!existsSync(path)) return;
  const header = await headerOf(path, pool).catch((error: unknown) => {
    if (isMachineFault(error)) throw error;
  });
  if (header && key in header.attributes) return;
  throw fileError(path, `it exists, and is not ${what} of champclim. Move it, or choose another --out`, "output");
}

export function checkMean(mean: string | undefined): void {
  if (mean === undefined || mean === "corrected" || mean === "measured") return;
  throw new ChampclimError("usage", `--mean is "${mean}". Give corrected or measured.`);
}

/** Names of grids and periods come from a file, and must not lead out of the folder. */
export function inFileName(name: string): string {
  return name.replace(/[\\/:*?"<>|\p{Cc}]/gu, "_");
}
