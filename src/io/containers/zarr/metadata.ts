// The JSON that describes a Zarr array, in version 2 or 3, checked before anything is done with it.
import { readFileSync, statSync } from "node:fs";
import { ContentError } from "../../../base/errors.js";
import { damaged } from "../bytes.js";
import { ARRAY_TYPES, type Attributes, elementCount, toAttribute, type Variable } from "../dataset.js";
import { decodeText } from "../text.js";

const MAX_JSON_BYTES = 2 ** 26;
const MAX_RANK = 16;
/** A step of ERA5 on 137 levels at 0.25° is half of this. */
export const MAX_CHUNK_BYTES = 2 ** 30;

export type Json = Record<string, unknown>;

export function objectOf(value: unknown): Json {
  return typeof value === "object" && value !== null && !Array.isArray(value) ? (value as Json) : {};
}

/** Python writes NaN and Infinity bare, which JSON does not allow. They are read as text. */
export function readJson(path: string, name: string): Json {
  if (statSync(path).size > MAX_JSON_BYTES) throw new ContentError(`${name} is beyond the limit of 64 MB`);
  let inString = false;
  const text = decodeText(readFileSync(path)).replace(/\\.|"|-?Infinity|NaN/g, (token) => {
    if (token === '"') inString = !inString;
    return inString || token === '"' || token.startsWith("\\") ? token : `"${token}"`;
  });
  try {
    return objectOf(JSON.parse(text));
  } catch (error) {
    throw damaged(`${name} is not JSON`, error);
  }
}

export function attributesOf(stored: unknown): Attributes {
  const isPlain = (value: unknown): boolean => typeof value !== "object";
  const entries = Object.entries(objectOf(stored)).filter(([, value]) =>
    (Array.isArray(value) ? value : [value]).every(isPlain),
  );
  return Object.assign(
    Object.create(null),
    Object.fromEntries(entries.map(([name, value]) => [name, toAttribute(value)])),
  );
}

export interface ArrayMetadata extends Pick<Variable, "type" | "dimensions" | "shape" | "attributes"> {
  /** In a sharded array, the chunks within the shards. */
  chunks: number[];
  /** The value of a chunk that is not stored, if the array has one. */
  fill?: number;
}

function typeOf(dtype: unknown): Variable["type"] {
  const name = typeof dtype === "string" ? dtype : String(objectOf(dtype).name);
  const [, kind, bytes] = /^[<>|]([iuf])(\d)$/.exec(name) ?? [];
  const spelled = kind ? `${{ i: "int", u: "uint", f: "float" }[kind]}${8 * Number(bytes)}` : name;
  if (Object.hasOwn(ARRAY_TYPES, spelled)) return spelled as Variable["type"];
  return /^[<>|]([US]\d{1,3}|O)$|^string$/.test(name) ? "text" : "other";
}

function sizesOf(name: string, value: unknown, least: number, rank?: number): number[] {
  const fits = Array.isArray(value) && value.length === (rank ?? Math.min(value.length, MAX_RANK));
  if (fits && value.every((size) => Number.isSafeInteger(size) && size >= least)) return value;
  throw damaged(`${name} has an impossible shape`);
}

/** A number, or its spelling: a word, or the bits of a float in hexadecimal. */
function fillOf(value: unknown): number | undefined {
  if (typeof value !== "string") return typeof value === "number" ? value : undefined;
  if (/^0x[\da-f]{8}$/i.test(value)) return Buffer.from(value.slice(2), "hex").readFloatBE();
  return /^0x[\da-f]{16}$/i.test(value) ? Buffer.from(value.slice(2), "hex").readDoubleBE() : Number(value);
}

export function arrayMetadata(name: string, stored: Json, storedAttributes: Json): ArrayMetadata {
  const shape = sizesOf(name, stored.shape, 0);
  const outer = stored.chunks ?? objectOf(objectOf(stored.chunk_grid).configuration).chunk_shape;
  const shards = sizesOf(name, outer, 1, shape.length);
  const sharding = [stored.codecs].flat().find((codec) => objectOf(codec).name === "sharding_indexed");
  const chunks = sharding
    ? sizesOf(name, objectOf(objectOf(sharding).configuration).chunk_shape, 1, shape.length)
    : shards;
  if (shards.some((size, axis) => size % chunks[axis] !== 0))
    throw damaged(`the chunks of ${name} do not fill its shards`);
  const type = typeOf(stored.dtype ?? stored.data_type);
  const valueBytes = type === "text" || type === "other" ? 4096 : ARRAY_TYPES[type].BYTES_PER_ELEMENT;
  const isHuge =
    elementCount(chunks) * valueBytes > MAX_CHUNK_BYTES || elementCount(shards) / elementCount(chunks) > 2 ** 22;

  const attributes = attributesOf(storedAttributes);
  const fill = fillOf(stored.fill_value);
  // In version 3, xarray writes a float's _FillValue as a double in base 64.
  if (typeof attributes._FillValue === "string" && /^[\w+/]{11}=$/.test(attributes._FillValue)) {
    attributes._FillValue = [Buffer.from(attributes._FillValue, "base64").readDoubleLE()];
  }
  // Zero is what libraries give when nobody chooses, so it marks nothing as missing.
  if (fill !== undefined && fill !== 0) attributes._FillValue ??= [fill];
  const names = stored.dimension_names ?? storedAttributes._ARRAY_DIMENSIONS;
  const dimensions = shape.map((_, axis) =>
    Array.isArray(names) && typeof names[axis] === "string" ? names[axis] : `${name}_${axis}`,
  );
  if (isHuge && type !== "text" && type !== "other") {
    throw new ContentError(`${name} has chunks beyond the limit of 1 GB. Rewrite the store in smaller ones`);
  }
  return { type: isHuge ? "other" : type, dimensions, shape, chunks, attributes, fill };
}
