import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import * as zarr from "zarrita";
import { ContentError, causeOf, isMachineFault } from "../../../base/errors.js";
import { damaged, fileSource } from "../bytes.js";
import {
  ARRAY_TYPES,
  type Dataset,
  elementCount,
  type NumberArray,
  type Slab,
  stridesOf,
  type Variable,
  wholeSlab,
  withoutBigInts,
} from "../dataset.js";
import { withGuards } from "./codecs.js";
import {
  type ArrayMetadata,
  arrayMetadata,
  attributesOf,
  type Json,
  MAX_CHUNK_BYTES,
  objectOf,
  readJson,
} from "./metadata.js";

const MAX_READ_VALUES = 2 ** 27;
const MAX_READ_CHUNKS = 2 ** 18;

function readPart(path: string, range?: zarr.RangeQuery): Uint8Array {
  const source = fileSource(path);
  try {
    const { size } = source;
    const [start, length] = !range
      ? [0, size]
      : "offset" in range
        ? [range.offset, range.length]
        : [size - range.suffixLength, range.suffixLength];
    if (start < 0 || start + length > size || length > 2 * MAX_CHUNK_BYTES)
      throw new Error("a chunk lies outside its file");
    const bytes = new Uint8Array(length);
    source.readInto(bytes, start);
    return bytes;
  } finally {
    source.close();
  }
}

/** Whether a chunk that is not stored can only have been lost: its zeros would pass for values. */
function needsEveryChunk({ fill, shape, attributes }: ArrayMetadata): boolean {
  if (fill === undefined) return elementCount(shape) > 1;
  return fill === 0 && shape.length > 2 && "scale_factor" in attributes;
}

function openArray(folder: string, stored: Json, metadata: ArrayMetadata): Promise<zarr.Array<zarr.DataType>> {
  const maxBytes = elementCount(metadata.chunks) * (metadata.type === "text" ? 4096 : 8) + 4096;
  const description = new TextEncoder().encode(JSON.stringify(withGuards(stored, maxBytes)));
  const get = async (key: string, range?: zarr.RangeQuery): Promise<Uint8Array | undefined> => {
    if (key === "/.zarray" || key === "/zarr.json") return description;
    if (!/^\/c?[\d./]*$/.test(key) || key.includes("..")) return undefined;
    if (existsSync(join(folder, key))) return readPart(join(folder, key), range);
    if (needsEveryChunk(metadata)) throw new Error(`the chunk ${key.slice(1)} is missing`);
    return undefined;
  };
  const root = zarr.root({ get: (key: string) => get(key), getRange: get });
  return stored.codecs ? zarr.open.v3(root, { kind: "array" }) : zarr.open.v2(root, { kind: "array", attrs: false });
}

/** Copies the part of a chunk, whose first element is at `corner`, that lies in the slab. */
function copyChunk(
  data: NumberArray,
  stride: number[],
  corner: number[],
  ends: number[],
  slab: Slab,
  target: NumberArray,
) {
  const strides = stridesOf(slab.count);
  const visit = (axis: number, from: number, to: number): void => {
    const first = Math.max(corner[axis], slab.start[axis]);
    const count = Math.min(ends[axis], slab.start[axis] + slab.count[axis]) - first;
    const [source, at] = [
      from + (first - corner[axis]) * stride[axis],
      to + (first - slab.start[axis]) * strides[axis],
    ];
    if (axis + 1 < corner.length) {
      for (let i = 0; i < count; i++) visit(axis + 1, source + i * stride[axis], at + i * strides[axis]);
    } else if (stride[axis] === 1) target.set(data.subarray(source, source + count), at);
    else for (let i = 0; i < count; i++) target[at + i] = data[source + i * stride[axis]];
  };
  if (corner.length === 0) target[0] = data[0];
  else visit(0, 0, 0);
}

async function readSlab(
  array: zarr.Array<zarr.DataType>,
  chunks: number[],
  slab: Slab,
  target: NumberArray,
): Promise<void> {
  const first = slab.start.map((start, axis) => Math.floor(start / chunks[axis]));
  const counts = slab.count.map((count, axis) => Math.ceil((slab.start[axis] + count) / chunks[axis]) - first[axis]);
  if (elementCount(counts) > MAX_READ_CHUNKS) {
    throw new ContentError(
      `one read takes more than the limit of ${MAX_READ_CHUNKS} chunks. Rewrite the store in larger ones`,
    );
  }
  const strides = stridesOf(counts);
  for (let n = 0; n < elementCount(counts); n++) {
    const index = first.map((start, axis) => start + (Math.floor(n / strides[axis]) % counts[axis]));
    const { data, stride } = await array.getChunk(index);
    if (data.length !== elementCount(chunks))
      throw new Error(`the chunk ${index.join(".")} is not of its shape's size`);
    const [corner, ends] = [0, 1].map((add) => index.map((i, axis) => (i + add) * chunks[axis]));
    copyChunk(withoutBigInts(data as NumberArray), stride, corner, ends, slab, target);
  }
}

function describe(folder: string, name: string, stored: Json, attributes: Json): Variable {
  const metadata = arrayMetadata(name, stored, attributes);
  const { type, shape, chunks, dimensions } = metadata;
  let opening: Promise<zarr.Array<zarr.DataType>> | undefined;
  async function withArray<T>(count: number, most: number, use: (array: zarr.Array<zarr.DataType>) => Promise<T>) {
    if (count > most) throw new ContentError(`${name} declares more than the limit of ${most} values for one read`);
    try {
      opening ??= openArray(folder, stored, metadata);
      return await use(await opening);
    } catch (error) {
      if (error instanceof ContentError || isMachineFault(error)) throw error;
      const cause = (error instanceof Error && error.cause) || error;
      // This is how the library fails on a key that is absent or of the wrong kind.
      const isMisdescribed = cause instanceof TypeError || cause instanceof RangeError;
      throw damaged(
        `${name}: ${isMisdescribed ? "its chunks are not as its metadata describe them" : causeOf(cause)}`,
        error,
      );
    }
  }
  return {
    ...{ name, type, dimensions, shape, chunks, attributes: metadata.attributes },
    async read(slab: Slab = wholeSlab(shape)): Promise<NumberArray> {
      if (type === "text" || type === "other") throw new ContentError(`${name} does not hold numbers`);
      return withArray(elementCount(slab.count), MAX_READ_VALUES, async (array) => {
        const target = new ARRAY_TYPES[type === "int64" || type === "uint64" ? "float64" : type](
          elementCount(slab.count),
        );
        if (target.length > 0) await readSlab(array, chunks, slab, target);
        return target;
      });
    },
    async readText(): Promise<string[]> {
      if (type !== "text") throw new ContentError(`${name} does not hold text`);
      return withArray(elementCount(shape), MAX_READ_CHUNKS, async (array) => {
        const { data } = shape.length === 0 ? await array.getChunk([]) : await zarr.get(array);
        return Array.from(data as Iterable<unknown>, String);
      });
    },
  };
}

/** Opens the arrays at the top of a Zarr store of version 2 or 3. */
export async function openZarr(folder: string): Promise<Dataset> {
  const read = (...parts: string[]): Json | undefined =>
    existsSync(join(folder, ...parts)) ? readJson(join(folder, ...parts), parts.join("/")) : undefined;
  const group = read("zarr.json");
  if (!group && !read(".zgroup")) throw new ContentError("it is a folder, but not a Zarr store. Name the files in it");
  const variables = new Map<string, Variable>();
  for (const name of readdirSync(folder).sort()) {
    const stored = read(name, group ? "zarr.json" : ".zarray");
    if (!stored || stored.node_type === "group") continue;
    const attributes = objectOf(group ? stored.attributes : read(name, ".zattrs"));
    variables.set(name, describe(join(folder, name), name, stored, attributes));
  }
  const attributes = attributesOf(group ? group.attributes : read(".zattrs"));
  return { container: `Zarr v${group ? 3 : 2}`, attributes, variables, close: () => {} };
}
