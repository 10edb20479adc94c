// Finds the fields of a reference file of any format, and of the files in an archive.
import { randomUUID } from "node:crypto";
import { appendFileSync, mkdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { blame, ContentError, causeOf, fileError } from "../../base/errors.js";
import { someOf } from "../../base/words.js";
import { isArchive, membersOf } from "../containers/archives/archive.js";
import { Expansion } from "../containers/archives/expansion.js";
import { type ByteSource, blocksOf, fileSource } from "../containers/bytes.js";
import { NotADataset, withDataset } from "../containers/open.js";
import { signatureOf } from "../containers/signature.js";
import { removeFolder, temporaryFolder } from "../containers/temporary.js";
import type { InputFile } from "../profiles/read-files.js";
import { findFields } from "./cf/fields.js";
import type { ReferenceChoice } from "./choice.js";
import type { Field } from "./fields.js";

/** A file with such a name is not a stray, whatever its content. */
const DATA_NAME = /\.(nc4?|gri?b[12]?)$/i;

export interface Inventory {
  format: string;
  /** The names of all variables, whether they serve or not. */
  variables: string[];
  fields: Field[];
}

/** Tiles need to reach any part of a file again and again, so a member is written out, under a name of ours. */
function writeOut(member: ByteSource, folder: string): string {
  const path = join(folder, randomUUID());
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    writeFileSync(path, "");
    for (const block of blocksOf(member)) appendFileSync(path, block);
    return path;
  } catch (error) {
    throw fileError(folder, `the reference cannot be unpacked here: ${causeOf(error)}, or set TMPDIR`, "output", error);
  }
}

async function inventoryOfArchive(source: ByteSource, choice: ReferenceChoice, folder: string, expansion: Expansion) {
  const inventories: Inventory[] = [];
  for await (const { name = "", source: member } of membersOf(source, expansion)) {
    if (/(^|\/)(\.zarray|\.zgroup|zarr\.json)$/.test(name))
      throw new ContentError("it holds a Zarr store. Unpack it first");
    if (signatureOf(member) === "unknown" && !DATA_NAME.test(name)) continue;
    const unpackedPath = writeOut(member, folder);
    const { fields, ...rest } = await inventoryOfFile(unpackedPath, choice, folder, expansion).catch(
      (error: unknown) => {
        throw error instanceof ContentError && name
          ? new ContentError(`in ${name}, ${error.message}`, { cause: error })
          : error;
      },
    );
    inventories.push({ ...rest, fields: fields.map((field) => ({ unpackedPath, ...field, path: source.path ?? "" })) });
    if (fields.length === 0) rmSync(unpackedPath);
  }
  if (inventories.length === 0)
    throw new NotADataset("it is an archive with no NetCDF or GRIB file in it. Check the path");
  return {
    format: `${[...new Set(inventories.map(({ format }) => format))].join(" and ")} in ${signatureOf(source)}`,
    variables: [...new Set(inventories.flatMap(({ variables }) => variables))],
    fields: inventories.flatMap(({ fields }) => fields),
  };
}

/** What is in an archive is unpacked into `folder`, which is made only then. */
export async function inventoryOfFile(
  path: string,
  choice: ReferenceChoice,
  folder: string,
  outer?: Expansion,
): Promise<Inventory> {
  const source = statSync(path).isDirectory() ? undefined : fileSource(path);
  try {
    if (source && signatureOf(source) === "grib")
      return (await import("./grib-fields.js")).inventoryOfGrib(path, source);
    if (source?.size && signatureOf(source) === "unknown") {
      throw new NotADataset("it is not a NetCDF file, nor GRIB. Download or copy it again");
    }
    if (source && isArchive(source)) {
      return await inventoryOfArchive(source, choice, folder, (outer ?? new Expansion(source.size)).deeper());
    }
  } finally {
    source?.close();
  }
  return withDataset(path, async (dataset) => ({
    format: dataset.container,
    variables: [...dataset.variables.keys()],
    fields: await findFields(path, dataset, choice),
  }));
}

/** Gives `use` a temporary folder for as long as it runs. */
export async function withUnpacking<T>(use: (folder: string) => Promise<T>): Promise<T> {
  const folder = temporaryFolder();
  try {
    return await use(folder);
  } finally {
    removeFolder(folder);
  }
}

export interface FieldRequest extends InputFile {
  choice?: ReferenceChoice;
  /** Where archives are unpacked. Without it, the values of their fields cannot be read later. */
  folder?: string;
}

/** The fields of a reference file. A stray in a folder has none; anything else that cannot serve is an error. */
export async function fieldsOfFile({ path, named, choice = {}, folder }: FieldRequest): Promise<Field[]> {
  try {
    const inventory = (within: string): Promise<Inventory> => inventoryOfFile(path, choice, within);
    const { fields, variables } = await (folder ? inventory(folder) : withUnpacking(inventory));
    if (fields.length > 0 || !named) return fields;
    throw new ContentError(
      "it has no temperature, geopotential or specific humidity on pressure or model levels, " +
        `only ${someOf(variables, 8) || "nothing"}. Give files that have them, or name them with --field-names`,
    );
  } catch (error) {
    if (error instanceof NotADataset && !named && !DATA_NAME.test(path)) return [];
    throw blame(path, error);
  }
}
