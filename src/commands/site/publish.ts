// One product to its files in a site. This runs in a worker thread.
import { createHash } from "node:crypto";
import { createReadStream, createWriteStream, statSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { pipeline } from "node:stream/promises";
import { blame, ContentError } from "../../base/errors.js";
import type { Download, Manifest } from "../../display/site/catalogue.js";
import {
  copyAttributes,
  copyVariable,
  dimensionsOf,
  meaningfulAttributes,
  numericVariables,
} from "../../io/containers/copy.js";
import type { Dataset } from "../../io/containers/dataset.js";
import { writeNetcdf4 } from "../../io/containers/netcdf/netcdf4-writer.js";
import { withDataset } from "../../io/containers/open.js";
import { readHeader } from "../../io/records/header.js";
import { writeStore, zipStore } from "./store.js";

export async function describeFile(path: string): Promise<Download> {
  const hash = createHash("sha256");
  for await (const block of createReadStream(path)) hash.update(block);
  return { name: basename(path), bytes: statSync(path).size, sha256: hash.digest("hex") };
}

async function storeToNetcdf(dataset: Dataset, path: string): Promise<void> {
  const stored = numericVariables(dataset);
  const variables = await Promise.all(stored.map(copyVariable));
  const attributes = copyAttributes(dataset.attributes);
  await writeNetcdf4(path, { dimensions: dimensionsOf(stored), unlimited: "time", attributes, variables });
}

export interface Publication {
  path: string;
  id: string;
  folder: string;
}

/** Writes `id.nc`, `id.zarr`, `id.zarr.zip` and the manifest `id.json`. A NetCDF file is copied byte for byte. */
export async function publish({ path, id, folder }: Publication): Promise<Omit<Manifest, "arrays">> {
  const { path: _, names, ...product } = await readHeader(path);
  const target = join(folder, id);
  try {
    return await withDataset(path, async (dataset) => {
      const drawn = numericVariables(dataset).filter(({ name }) => names.includes(name));
      if (drawn.length === 0)
        throw new ContentError("it holds no gridded variable. Give the product as it was written");
      const metadata = await writeStore(dataset, `${target}.zarr`);
      await zipStore(dataset, `${target}.zarr`);
      if (statSync(path).isDirectory()) await storeToNetcdf(dataset, `${target}.nc`);
      // A plain copy would keep the file's mode, which may hide it from the web server.
      else await pipeline(createReadStream(path), createWriteStream(`${target}.nc`));
      const fields = drawn.map(({ name, dimensions, shape, attributes }) => [
        name,
        { dimensions, shape, attributes: meaningfulAttributes(attributes) },
      ]);
      const described = {
        ...product,
        id,
        fields: Object.fromEntries(fields),
        netcdf: await describeFile(`${target}.nc`),
        zarr: await describeFile(`${target}.zarr.zip`),
      };
      const arrays = Object.fromEntries(drawn.map(({ name }) => [name, metadata[`${name}/.zarray`]]));
      writeFileSync(`${target}.json`, JSON.stringify({ ...described, arrays } satisfies Manifest));
      return described;
    });
  } catch (error) {
    const writing = /^(ENOSPC|EDQUOT|EFBIG)$/.test((error as { code?: string }).code ?? "");
    throw writing ? blame(folder, error, "output") : blame(path, error);
  }
}
