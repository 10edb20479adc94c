// Where a dataset's elements are, and how its chunks are encoded.

import type { ByteSource } from "../bytes.js";
import { elementCount } from "../dataset.js";
import { Blocks, broken, type Fields, RareFeature, UNDEFINED } from "./blocks.js";
import { bodyOf, MESSAGE, type Message } from "./objects.js";
import { walkTree1 } from "./trees.js";

export const [DEFLATE, SHUFFLE, FLETCHER32] = [1, 2, 3];
/** Szip, n-bit and scale-offset follow those three. Any other filter is a plug-in. */
export const LAST_BUILT_IN_FILTER = 6;
const [COMPACT, CONTIGUOUS, CHUNKED] = [0, 1, 2];

export interface StoredChunk {
  address: number;
  bytes: number;
  /** A bit for each filter that was not applied. */
  skipped: number;
}

export interface Storage {
  shape: number[];
  elementBytes: number;
  /** One element, which stands for those never written. */
  fill?: Buffer;
  /** The elements themselves, if the header holds them. */
  compact?: Buffer;
  /** Of the elements, or of the index of chunks. */
  address?: number;
  chunks?: number[];
  filters: number[];
  /** By first corner. It is read when it is first needed. */
  index?: Map<string, StoredChunk>;
}

function filtersOf(body: Fields | undefined, elementBytes: number): number[] {
  if (!body) return [];
  const [version, count] = [body.uint(1), body.uint(1)];
  if (version < 1 || version > 2 || count > 32) throw broken("a list of filters");
  body.skip(version === 1 ? 6 : 0);
  return Array.from({ length: count }, () => {
    const id = body.uint(2);
    const nameBytes = version === 1 || id >= 256 ? body.uint(2) : 0;
    const values = body.skip(2).uint(2);
    const parameters = body.skip(nameBytes).part(4 * (version === 1 ? values + (values & 1) : values));
    if (id === 0) throw broken("a list of filters");
    if (id > FLETCHER32 && id <= LAST_BUILT_IN_FILTER) throw new RareFeature("a filter of the library's");
    if (id === SHUFFLE && values > 0 && parameters.uint(4) !== elementBytes) throw new RareFeature("an odd shuffle");
    return id;
  });
}

function fillOf(messages: Message[], elementBytes: number): Buffer | undefined {
  const modern = bodyOf(messages, MESSAGE.fill);
  const version = modern?.uint(1) ?? 0;
  if (modern && !(version < 3 ? modern.skip(2).uint(1) : modern.uint(1) & 32)) return undefined;
  const body = modern ?? bodyOf(messages, MESSAGE.oldFill);
  const size = body?.uint(4) ?? 0;
  if (size !== 0 && size !== elementBytes) throw broken("a fill value");
  return size > 0 ? body?.take(size) : undefined;
}

export function storageOf(messages: Message[], layout: Fields, shape: number[], elementBytes: number): Storage {
  const [version, kind] = [layout.uint(1), layout.uint(1)];
  if (version < 3 || kind > CHUNKED || (version > 3 && kind === CHUNKED) || bodyOf(messages, MESSAGE.externalFiles)) {
    throw new RareFeature("another layout");
  }
  const filters = filtersOf(bodyOf(messages, MESSAGE.filters), elementBytes);
  const storage: Storage = { shape, elementBytes, filters, fill: fillOf(messages, elementBytes) };
  const bytes = elementCount(shape) * elementBytes;
  const rank = kind === CHUNKED ? layout.uint(1) - 1 : shape.length;
  if (kind === COMPACT) storage.compact = layout.take(layout.uint(2));
  else {
    const address = layout.uint(8);
    if (address !== UNDEFINED) storage.address = address;
  }
  if (kind === CHUNKED) storage.chunks = shape.map(() => layout.uint(4));
  const consistent =
    kind === CHUNKED
      ? rank === shape.length && !storage.chunks?.includes(0) && layout.uint(4) === elementBytes
      : bytes === (kind === CONTIGUOUS ? layout.uint(8) : storage.compact?.length) && filters.length === 0;
  if (!consistent) throw broken("the layout of a variable");
  return storage;
}

/** This index has no checksum, so all that can be checked is: a lost chunk would otherwise read as never written. */
export function readChunkIndex(source: ByteSource, storage: Storage): Map<string, StoredChunk> {
  const { address, shape, chunks = [], filters, elementBytes } = storage;
  const index = new Map<string, StoredChunk>();
  if (address === undefined) return index;
  // Shuffling numbers cannot fail, so it is skipped only together with every other filter.
  const shuffleBit = elementBytes <= 8 && filters.length > 1 && filters[0] === SHUFFLE ? 1 : 0;
  const everyBit = 2 ** filters.length - 1;
  const promised: string[] = [];
  let previous: number[] | undefined;
  walkTree1(new Blocks(source, Number.POSITIVE_INFINITY), address, 1, 16 + 8 * shape.length, (key, child) => {
    const [bytes, skipped] = [key.uint(4), key.uint(4)];
    const origin = shape.map(() => key.uint(8));
    const isChunk = bytes > 0 && origin.every((value, axis) => value % chunks[axis] === 0 && value < shape[axis]);
    if (child === undefined) {
      // A node closes with the first key of the next one, or with an empty key.
      if (isChunk) promised.push(origin.join());
      return;
    }
    const differing = origin.findIndex((value, axis) => value !== previous?.[axis]);
    const ascending = !previous || origin[differing] > previous[differing];
    const filtered = !(skipped & shuffleBit) || (skipped & everyBit) === everyBit;
    if (!isChunk || !ascending || !filtered || child + bytes > source.size) throw broken("the index of chunks");
    index.set(origin.join(), { address: child, bytes, skipped });
    previous = origin;
  });
  if (promised.some((origin) => !index.has(origin))) throw broken("the index of chunks");
  return index;
}
