// A product as a Zarr store in chunks for the web, and that store as a zip archive.
import { closeSync, openSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join, sep } from "node:path";
import { Zip, ZipPassThrough } from "fflate";
import { ContentError } from "../../base/errors.js";
import { copyAttributes, copyVariable, dimensionsOf, numericVariables } from "../../io/containers/copy.js";
import type { Dataset } from "../../io/containers/dataset.js";
import { writeZarr } from "../../io/containers/zarr/writer.js";
import { chunksFor } from "./chunks.js";

/** Without its 64-bit extension, which fflate does not write, a zip archive holds no more. */
const ZIP_LIMITS = { entries: 0xfffe, bytes: 0xf000_0000 };

/** Holds one variable at a time, as a record can be large. Returns the consolidated metadata. */
export async function writeStore(
  dataset: Dataset,
  folder: string,
  chunking = chunksFor,
): Promise<Record<string, object>> {
  const variables = numericVariables(dataset);
  const whole = { dimensions: dimensionsOf(variables), attributes: copyAttributes(dataset.attributes) };
  const consolidated = join(folder, ".zmetadata");
  const metadata: Record<string, object> = {};
  for (const variable of variables) {
    const { name, dimensions, shape } = variable;
    if (/^\.|[\\/]/.test(name)) throw new ContentError(`its variable "${name}" cannot be a Zarr array. Rename it`);
    const chunks = (): number[] => chunking(dimensions, shape);
    await writeZarr(folder, { ...whole, variables: [await copyVariable(variable)] }, { chunks });
    Object.assign(metadata, JSON.parse(readFileSync(consolidated, "utf8")).metadata);
  }
  writeFileSync(consolidated, JSON.stringify({ zarr_consolidated_format: 1, metadata }));
  return metadata;
}

/** The keys lie at the top of the archive, where Zarr's readers look for them. False if the store is too large. */
function zipFolder(folder: string, path: string, limits: typeof ZIP_LIMITS): boolean {
  const files = readdirSync(folder, { recursive: true, encoding: "utf8" })
    .sort()
    .map((key) => ({ key, status: statSync(join(folder, key)) }))
    .filter(({ status }) => status.isFile());
  if (files.length > limits.entries || files.reduce((sum, { status }) => sum + status.size, 0) > limits.bytes) {
    return false;
  }
  const archive = openSync(path, "w");
  try {
    const pending: Uint8Array[] = [];
    const zip = new Zip((_, bytes) => pending.push(bytes));
    const flush = (): void => writeFileSync(archive, Buffer.concat(pending.splice(0)));
    for (const { key } of files) {
      const entry = new ZipPassThrough(key.replaceAll(sep, "/"));
      // A fixed local time, so that the same product always has the same checksum.
      entry.mtime = new Date(2000, 0, 1);
      zip.add(entry);
      entry.push(readFileSync(join(folder, key)), true);
      flush();
    }
    zip.end();
    flush();
    return true;
  } finally {
    closeSync(archive);
  }
}

/** Writes `folder.zip`. A long record can have more chunks than an archive holds, and is then zipped with one a step. */
export async function zipStore(dataset: Dataset, folder: string, limits = ZIP_LIMITS): Promise<void> {
  if (zipFolder(folder, `${folder}.zip`, limits)) return;
  const coarse = `${folder}.coarse`;
  await writeStore(dataset, coarse, (dimensions, shape) =>
    dimensions[0] === "time" && shape.length > 2 ? shape.with(0, 1) : shape,
  );
  const zipped = zipFolder(coarse, `${folder}.zip`, limits);
  rmSync(coarse, { recursive: true });
  if (!zipped) throw new ContentError("it is too large for a zip archive. Publish a shorter record, or a coarser grid");
}
