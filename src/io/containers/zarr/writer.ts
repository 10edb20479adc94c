import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { constants, deflateSync } from "node:zlib";
import {
  ARRAY_TYPES,
  bytesOf,
  elementCount,
  type NumberArray,
  numberTypeOf,
  type OutputAttributes,
  type OutputDataset,
  type OutputVariable,
} from "../dataset.js";
import { type ChunkPart, chunkParts, forEachRun } from "../slabs.js";

export interface ZarrOptions {
  /** The shape of a variable's chunks. By default it is one chunk. */
  chunks?: (variable: OutputVariable, shape: number[]) => number[] | undefined;
}

const LEVEL = 1;

function plain(attributes: OutputAttributes): Record<string, unknown> {
  const entries = Object.entries(attributes).map(([name, value]) => {
    if (typeof value !== "object") return [name, value];
    return [name, value.length === 1 ? value[0] : Array.from(value)];
  });
  return Object.fromEntries(entries);
}

/** A chunk at the array's edge is stored at full size, padded with zeros. */
function chunkOf(data: NumberArray, { count, inChunk, inSlab }: ChunkPart): NumberArray {
  if (inChunk.shape.every((size, axis) => size === inSlab.shape[axis])) return data;
  const chunk = new ARRAY_TYPES[numberTypeOf(data) ?? "float64"](elementCount(inChunk.shape)) as NumberArray;
  forEachRun(count, inSlab, inChunk, (from, to, length) => {
    for (let i = 0; i < length; i++) chunk[to + i] = data[from + i];
  });
  return chunk;
}

/** Measured numbers do not repeat, so looking for repeats doubles the time for nothing. Counts and gaps do repeat. */
function strategyFor(data: NumberArray): number {
  let [repeats, sampled] = [0, 0];
  for (let i = 1; i < data.length; i += 61, sampled++) if (Object.is(data[i], data[i - 1])) repeats++;
  return repeats < 0.15 * sampled ? constants.Z_RLE : constants.Z_DEFAULT_STRATEGY;
}

function writeChunks(folder: string, data: NumberArray, shape: number[], chunks: number[]): void {
  mkdirSync(folder, { recursive: true });
  const strategy = strategyFor(data);
  const corner = shape.map(() => 0);
  for (const part of chunkParts(corner, shape, chunks)) {
    const key = part.origin.map((index, axis) => index / chunks[axis]).join(".") || "0";
    const bytes = bytesOf(chunkOf(data, part));
    writeFileSync(join(folder, key), deflateSync(bytes, { level: LEVEL, strategy, chunkSize: bytes.length + 1024 }));
  }
}

/** Writes a Zarr v2 store with consolidated metadata and xarray's dimension names. Fill values must be NaN. */
export async function writeZarr(folder: string, dataset: OutputDataset, options: ZarrOptions = {}): Promise<void> {
  const metadata: Record<string, unknown> = { ".zgroup": { zarr_format: 2 }, ".zattrs": plain(dataset.attributes) };
  mkdirSync(folder, { recursive: true });
  for (const variable of dataset.variables) {
    const { name, data, dimensions } = variable;
    const { _FillValue, ...attributes } = variable.attributes;
    const shape = dimensions.map((dimension) => dataset.dimensions[dimension]);
    const wanted = options.chunks?.(variable, shape) ?? shape;
    const chunks = shape.map((size, axis) => Math.max(1, Math.min(size, wanted[axis] ?? size)));
    metadata[`${name}/.zarray`] = {
      zarr_format: 2,
      shape,
      chunks,
      dtype: `${data.BYTES_PER_ELEMENT === 1 ? "|" : "<"}${numberTypeOf(data)?.[0]}${data.BYTES_PER_ELEMENT}`,
      // With a fill value of 0, xarray would turn the counts of empty bins into NaN.
      fill_value: _FillValue === undefined ? null : "NaN",
      order: "C",
      compressor: { id: "zlib", level: LEVEL },
      filters: null,
    };
    metadata[`${name}/.zattrs`] = { _ARRAY_DIMENSIONS: dimensions, ...plain(attributes) };
    writeChunks(join(folder, name), data, shape, chunks);
  }
  for (const [key, content] of Object.entries(metadata)) writeFileSync(join(folder, key), JSON.stringify(content));
  writeFileSync(join(folder, ".zmetadata"), JSON.stringify({ zarr_consolidated_format: 1, metadata }));
}
