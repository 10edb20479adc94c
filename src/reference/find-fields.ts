import { NotADataset, withDataset } from "../containers/open.js";
import { blame, ContentError } from "../errors.js";
import type { InputFile } from "../profiles/read-files.js";
import { someOf } from "../words.js";
import { type Field, findFields } from "./fields.js";

export const FOREIGN_STORE = "it is a Zarr store, which is not read as a reference. Convert it to NetCDF";

/** The fields of a reference file. A stray in a folder has none; anything else that cannot serve is an error. */
export async function fieldsOfFile({ path, named, isStore }: InputFile): Promise<Field[]> {
  try {
    if (isStore) throw new ContentError(FOREIGN_STORE);
    return await withDataset(path, async (dataset) => {
      const fields = await findFields(path, dataset);
      if (fields.length > 0 || !named) return fields;
      const held = someOf([...dataset.variables.keys()], 8) || "nothing";
      throw new ContentError(
        `it has no temperature, geopotential or specific humidity on pressure levels, only ${held}. Give ERA5 pressure-level files`,
      );
    });
  } catch (error) {
    if (error instanceof NotADataset && !named && !/\.nc4?$/i.test(path)) return [];
    throw blame(path, error);
  }
}
