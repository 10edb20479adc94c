import { fileError } from "../../base/errors.js";
import { collect, type Inputs } from "../../base/options.js";
import { withPool } from "../../runtime/threads/pool.js";
import { findFiles } from "../shared/inputs.js";
import type { Inspection } from "./inspection.js";

/** Describes each file. One that cannot be read is a result of kind `unreadable`, not an error. */
export async function inspect(inputs: Inputs): Promise<Inspection[]> {
  const files = await findFiles(inputs);
  if (files.length === 0) {
    throw fileError(inputs, "there are no files here. Check the path");
  }
  return withPool(undefined, (pool) => collect(pool.inOrder(files, (file) => pool.run("inspect", file))));
}
