import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { deflateSync } from "node:zlib";
import { addCodec, create, NestedArray, ObjectStore } from "zarr/core";
import { numberTypeOf, type OutputAttributes, type OutputDataset, type OutputVariable } from "./dataset.js";

// zarr.js stores the whole buffer behind what a codec returns. Node's is larger than its content and not cleared, so copy.
addCodec("zlib", () => ({
  fromConfig: ({ level }) => ({ encode: (bytes) => new Uint8Array(deflateSync(bytes, { level })) }),
}));

function plain(attributes: OutputAttributes): Record<string, unknown> {
  const entries = Object.entries(attributes).map(([name, value]) => {
    if (typeof value !== "object") return [name, value];
    return [name, value.length === 1 ? value[0] : Array.from(value)];
  });
  return Object.fromEntries(entries);
}

/** An array that is its own single chunk. The library's way of cutting one out turns every number into text. */
class WholeChunk extends NestedArray {
  override get(): NestedArray {
    return this;
  }
}

/** Encodes one array as one chunk, in memory since zarr.js has no file store. */
async function encode(variable: OutputVariable, dataset: OutputDataset): Promise<ObjectStore["object"]> {
  const { data, dimensions, attributes } = variable;
  const shape = dimensions.map((name) => dataset.dimensions[name]);
  const dtype = `<${numberTypeOf(data)?.[0]}${data.BYTES_PER_ELEMENT}`;
  const store = new ObjectStore();
  const array = await create({
    store,
    shape,
    chunks: shape,
    dtype,
    // With a fill value of 0, xarray would turn the counts of empty bins into NaN.
    fillValue: attributes._FillValue === undefined ? null : Number.NaN,
    compressor: { id: "zlib", level: 1 },
  });
  await array.set(null, new WholeChunk(data.slice(), shape, dtype));
  return store.object;
}

/** Writes a Zarr v2 store with consolidated metadata and xarray's dimension names. Fill values must be NaN. */
export async function writeZarr(folder: string, dataset: OutputDataset): Promise<void> {
  const metadata: Record<string, unknown> = { ".zgroup": { zarr_format: 2 }, ".zattrs": plain(dataset.attributes) };
  for (const variable of dataset.variables) {
    const { ".zarray": description, ...chunks } = await encode(variable, dataset);
    const { _FillValue, ...attributes } = variable.attributes;
    metadata[`${variable.name}/.zarray`] = JSON.parse(String(description));
    metadata[`${variable.name}/.zattrs`] = { _ARRAY_DIMENSIONS: variable.dimensions, ...plain(attributes) };
    mkdirSync(join(folder, variable.name), { recursive: true });
    for (const [key, bytes] of Object.entries(chunks)) {
      writeFileSync(join(folder, variable.name, key), new Uint8Array(bytes as ArrayBuffer));
    }
  }
  for (const [key, content] of Object.entries(metadata)) writeFileSync(join(folder, key), JSON.stringify(content));
  writeFileSync(join(folder, ".zmetadata"), JSON.stringify({ zarr_consolidated_format: 1, metadata }));
}
