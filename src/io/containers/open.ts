import { existsSync, statSync } from "node:fs";
import { join } from "node:path";
import { ContentError } from "../../base/errors.js";
import { type ByteSource, fileSource } from "./bytes.js";
import type { Dataset } from "./dataset.js";
import { openClassic } from "./netcdf/classic-reader.js";
import { openNetcdf4 } from "./netcdf/netcdf4-reader.js";
import { type Signature, signatureOf } from "./signature.js";

/** Content that is no kind of dataset. In a folder, such a file may simply be a stray. */
export class NotADataset extends ContentError {}

const UNPACK = "Unpack it first";
const REFUSALS: Partial<Record<Signature, string>> = {
  grib: "it is GRIB, which serves only as a reference. Give it after --reference",
  zip: `it is a zip archive. ${UNPACK}`,
  tar: `it is a tar archive. ${UNPACK}`,
  gzip: `it is gzipped. ${UNPACK}`,
};

export function isZarrStore(folder: string): boolean {
  return [".zgroup", "zarr.json"].some((name) => existsSync(join(folder, name)));
}

/** Opens NetCDF of either generation. The source stays the caller's to close. */
export async function openNetcdf(source: ByteSource): Promise<Dataset> {
  const signature = signatureOf(source);
  if (signature === "netcdf3") return openClassic(source);
  if (signature === "netcdf4") return openNetcdf4(source);
  const refusal = REFUSALS[signature];
  if (refusal) throw new ContentError(refusal);
  throw new NotADataset(`it is ${source.size === 0 ? "empty" : "not a NetCDF file"}. Download or copy it again`);
}

/** Opens a NetCDF file or a Zarr store for as long as `use` runs. */
export async function withDataset<T>(path: string, use: (dataset: Dataset) => Promise<T>): Promise<T> {
  if (statSync(path).isDirectory()) return use(await (await import("./zarr/reader.js")).openZarr(path));
  const source = fileSource(path);
  let dataset: Dataset | undefined;
  try {
    dataset = await openNetcdf(source);
    return await use(dataset);
  } finally {
    source.close();
    dataset?.close();
  }
}
