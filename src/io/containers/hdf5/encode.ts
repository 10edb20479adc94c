// The HDF5 structures that a NetCDF-4 file needs, as bytes. Headers keep all their links and attributes in themselves.
import { bytesOf, type NumberArray, numberTypeOf } from "../dataset.js";
import { RareFeature, UNDEFINED } from "./blocks.js";
import { lookup3 } from "./checksums.js";
import { MESSAGE } from "./objects.js";
import { IEEE } from "./values.js";

export type EncodedMessage = [type: number, body: Buffer];

export interface EncodedAttribute {
  name: string;
  type: Buffer;
  shape: number[];
  bytes: Buffer;
}

export const SUPERBLOCK_BYTES = 48;
/** A node of the index of chunks has room for so many. */
export const CHUNKS_IN_NODE = 64;
const LARGEST_MESSAGE = 65535;
/** The order of creation is tracked and indexed, without which netCDF cannot reopen a file for writing. */
const ORDERED = 3;
/** The library's own numbers for when to move links or attributes out of a header, and back. */
const [MOST_COMPACT, FEWEST_DENSE] = [8, 6];

/** Little-endian numbers of `width` bytes each. */
export function uints(width: number, ...values: number[]): Buffer {
  const bytes = Buffer.alloc(width * values.length);
  for (const [i, value] of values.entries()) {
    if (value === UNDEFINED) bytes.fill(255, i * width, (i + 1) * width);
    else bytes.writeUIntLE(value, i * width, Math.min(width, 6));
  }
  return bytes;
}

export function joined(...parts: (Uint8Array | string | number[])[]): Buffer {
  return Buffer.concat(parts.map((part) => (part instanceof Uint8Array ? part : Buffer.from(part as string))));
}

const withChecksum = (bytes: Buffer): Buffer => joined(bytes, uints(4, lookup3(bytes)));

export function superblock(root: number, end: number): Buffer {
  return withChecksum(joined([0x89], "HDF\r\n\x1a\n", [2, 8, 8, 0], uints(8, 0, UNDEFINED, end, root)));
}

export function numberType(values: NumberArray): Buffer {
  const size = values.BYTES_PER_ELEMENT;
  const kind = numberTypeOf(values)?.[0];
  if (kind === "f") return joined([0x11, 0x20, 8 * size - 1, 0], uints(4, size), Buffer.from(IEEE[size], "hex"));
  return joined([0x10, kind === "i" ? 8 : 0, 0, 0], uints(4, size), uints(2, 0, 8 * size));
}

export function dataspace(shape: number[], largest?: number[]): Buffer {
  return joined([2, shape.length, largest ? 1 : 0, shape.length > 0 ? 1 : 0], uints(8, ...shape, ...(largest ?? [])));
}

/** Text of fixed length is what netCDF calls `char`, the only kind that every tool reads. */
export function textAttributeOf(name: string, text: string): EncodedAttribute {
  const bytes = Buffer.from(text || "\0");
  // The text of a dimension scale ends in a zero. Other text is UTF-8, padded with zeros if at all.
  const type = joined([0x13, text.endsWith("\0") ? 0 : 0x11, 0, 0], uints(4, bytes.length));
  return { name, type, shape: [], bytes };
}

export function numberAttributeOf(name: string, values: NumberArray): EncodedAttribute {
  return { name, type: numberType(values), shape: [values.length], bytes: bytesOf(values) };
}

const REFERENCE_TYPE = joined([0x17, 0, 0, 0], uints(4, 8));

/** Ties a dimension to the variables along it, each given as its address and axis. */
export function referenceList(users: number[][]): EncodedAttribute {
  const members = ["dataset\0", [0], REFERENCE_TYPE, "dimension\0", [8], numberType(new Uint32Array(0))];
  const type = joined([0x36, 2, 0, 0], uints(4, 16), ...members);
  return { name: "REFERENCE_LIST", type, shape: [users.length], bytes: uints(8, ...users.flat()) };
}

/** Ties a variable to its dimensions, by the numbers of their references in the global heap. */
export function dimensionList(heap: number, objects: number[]): EncodedAttribute {
  const type = joined([0x19, 0, 0, 0], uints(4, 16), REFERENCE_TYPE);
  const bytes = joined(...objects.flatMap((object) => [uints(4, 1), uints(8, heap), uints(4, object)]));
  return { name: "DIMENSION_LIST", type, shape: [objects.length], bytes };
}

/** A global heap whose objects, counted from 1, are references to these addresses. */
export function referenceHeap(addresses: number[]): Buffer {
  if (addresses.length > 30_000) throw new RareFeature("very many variables");
  const used = 16 + 24 * addresses.length;
  const size = Math.max(4096, used + 16);
  const objects = addresses.map((address, i) => uints(8, i + 1, 8, address));
  return Buffer.concat([joined("GCOL", [1, 0, 0, 0], uints(8, size)), ...objects, uints(8, 0, size - used)], size);
}

/** An index of one node, for chunks that follow each other along the axes as `origins` says. */
export function chunkIndex(
  chunk: number[],
  elementBytes: number,
  stored: { origin: number[]; address: number; bytes: number }[],
): Buffer {
  const beyond = stored[stored.length - 1].origin.map((index, axis) => index + chunk[axis]);
  const parts = [
    joined("TREE", [1, 0], uints(2, stored.length), uints(8, UNDEFINED, UNDEFINED)),
    ...stored.map(({ origin, address, bytes }) => uints(8, bytes, ...origin, 0, address)),
    uints(8, 0, ...beyond, elementBytes),
  ];
  return Buffer.concat(parts, 24 + 8 * CHUNKS_IN_NODE + (CHUNKS_IN_NODE + 1) * (16 + 8 * chunk.length));
}

export function groupMessages(links: [name: string, address: number][]): EncodedMessage[] {
  return [
    [MESSAGE.linkInfo, joined([0, ORDERED], uints(8, links.length, UNDEFINED, UNDEFINED, UNDEFINED))],
    [MESSAGE.groupInfo, joined([0, 1], uints(2, Math.max(MOST_COMPACT, links.length), FEWEST_DENSE))],
    ...links.map(([name, address], order): EncodedMessage => {
      const body = joined([1, 0x15], uints(8, order), [1], uints(2, Buffer.byteLength(name)), name, uints(8, address));
      return [MESSAGE.link, body];
    }),
  ];
}

function attributeBody({ name, type, shape, bytes }: EncodedAttribute): Buffer {
  const space = dataspace(shape);
  return joined(
    [3, 0],
    uints(2, Buffer.byteLength(name) + 1, type.length, space.length),
    [0],
    name,
    [0],
    type,
    space,
    bytes,
  );
}

export function objectHeader(messages: EncodedMessage[], attributes: EncodedAttribute[]): Buffer {
  const framed = ([type, body]: EncodedMessage, order = 0): Buffer => {
    if (body.length > LARGEST_MESSAGE) throw new RareFeature("a very long attribute");
    return joined([type], uints(2, body.length), [0], uints(2, order), body);
  };
  const info = joined([0, ORDERED], uints(2, attributes.length), uints(8, UNDEFINED, UNDEFINED, UNDEFINED));
  const content = Buffer.concat([
    ...messages.map((message) => framed(message)),
    framed([MESSAGE.attributeInfo, info]),
    ...attributes.map((attribute, order) => framed([MESSAGE.attribute, attributeBody(attribute)], order)),
  ]);
  // The flags say: a size of four bytes, ordered attributes, and limits of this object's own.
  const limits = uints(2, Math.max(MOST_COMPACT, attributes.length), FEWEST_DENSE);
  return withChecksum(joined("OHDR", [2, 2 | (ORDERED << 2) | 16], limits, uints(4, content.length), content));
}
