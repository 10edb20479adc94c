import { readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileError } from "../../base/errors.js";
import { collect, type Inputs } from "../../base/options.js";
import { counted, someOf } from "../../base/words.js";
import { assembleCatalogue, type Catalogue } from "../../io/reference/catalogue.js";
import { choiceOf, type ReferenceChoice } from "../../io/reference/choice.js";
import type { Field } from "../../io/reference/fields.js";
import { newStagingName, ownerOf } from "../../runtime/staging/owner.js";
import type { Pool } from "../../runtime/threads/pool.js";
import { findFiles } from "./inputs.js";
import { FIND_FIELDS } from "./threads.js";

const UNPACKED = "champclim-reference";

/** Names the folder for zipped references, which goes with the pool. Those that killed runs have left go now. */
function unpackingFolder(pool: Pool): string {
  const remove = (path: string): void => rmSync(path, { recursive: true, force: true });
  try {
    for (const name of readdirSync(tmpdir())) {
      if (name.startsWith(UNPACKED) && ownerOf(name.slice(UNPACKED.length)) === "dead") remove(join(tmpdir(), name));
    }
  } catch {
    // Another user's leftovers are theirs to clear.
  }
  const folder = join(tmpdir(), UNPACKED + newStagingName());
  pool.onClose(() => remove(folder));
  return folder;
}

/** The model fields in some inputs, and the paths of all files that were looked at. */
export async function findModelFields(
  inputs: Inputs,
  pool: Pool,
  choice: ReferenceChoice,
): Promise<{ fields: Field[]; paths: string[] }> {
  const files = await findFiles(inputs);
  const folder = unpackingFolder(pool);
  const reader = pool.module(FIND_FIELDS);
  const fields = (
    await collect(pool.inOrder(files, (file) => reader.fieldsOfFile({ ...file, choice, folder })))
  ).flat();
  if (fields.length === 0) {
    throw fileError(
      inputs,
      "there are no model fields here. Give NetCDF, GRIB or Zarr with temperature and geopotential",
    );
  }
  return { fields, paths: files.map(({ path }) => path) };
}

/** Reads the coordinates of all reference files, and none of their values. */
export async function openReference(inputs: Inputs, pool: Pool, options: ReferenceChoice = {}): Promise<Catalogue> {
  const choice = choiceOf(options);
  const { fields, paths } = await findModelFields(inputs, pool, choice);
  const catalogue = assembleCatalogue(fields, choice);
  const used = new Set(catalogue.files);
  const strays = paths.filter((path) => !used.has(path));
  if (strays.length > 0) {
    const others = fields.some(({ path }) => !used.has(path)) ? " that are used" : "";
    catalogue.warnings.push(
      `Passed over ${counted(strays.length, "file")} without model fields${others}: ${someOf(strays)}.`,
    );
  }
  return catalogue;
}
