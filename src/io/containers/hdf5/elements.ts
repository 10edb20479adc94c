// Reads a slab of a dataset.
import { type ByteSource, damaged, memorySource } from "../bytes.js";
import { elementCount, type Slab } from "../dataset.js";
import { inflateInOnePiece, roomFor } from "../inflate/chunk.js";
import { isStreamFault } from "../inflate/kernel.js";
import { checkArraySize } from "../limits.js";
import { type ChunkPart, chunkParts, forEachRun, partOf } from "../slabs.js";
import { kernelsFor, spareBytes, takeBytes } from "../workspace.js";
import { broken } from "./blocks.js";
import { fletcher32 } from "./checksums.js";
import { unshuffled, unshuffler } from "./shuffle.js";
import { DEFLATE, readChunkIndex, SHUFFLE, type Storage } from "./storage.js";

const CHECKSUM_ROOM = 128;

function inflated(bytes: Buffer, expected: number, name: string, room?: Buffer): Buffer {
  try {
    return inflateInOnePiece(bytes, expected + CHECKSUM_ROOM, room);
  } catch (error) {
    if (!isStreamFault(error)) throw error;
    throw damaged(`a chunk of ${name} does not inflate: ${error.message}`, error);
  }
}

function verified(bytes: Buffer, name: string): Buffer {
  const content = bytes.subarray(0, -4);
  if (bytes.length >= 4 && fletcher32(content) === bytes.readUInt32LE(content.length)) return content;
  throw damaged(`a chunk of ${name} fails its checksum`);
}

/** As `unshuffler`, by the SIMD kernel where that can reach both. */
function fastestUnshuffler(shuffled: Buffer, target: Buffer, size: number): ReturnType<typeof unshuffler> {
  const kernels = size === 4 && kernelsFor(shuffled) && kernelsFor(target);
  if (!kernels) return unshuffler(shuffled, target, size);
  const [planesAt, plane, targetAt] = [shuffled.byteOffset, shuffled.length / 4, target.byteOffset];
  return (from, to, length) => kernels.unshuffle32(planesAt + from, plane, targetAt + 4 * to, length);
}

function readChunks(source: ByteSource, storage: Storage, slab: Slab, target: Buffer, name: string): void {
  const { chunks = [], elementBytes: size, fill = 0 } = storage;
  const chunkBytes = elementCount(chunks) * size;
  storage.index ??= readChunkIndex(source, storage);
  const { index } = storage;
  const spanned = slab.start.map((start, axis) =>
    Math.ceil(((start % chunks[axis]) + slab.count[axis]) / chunks[axis]),
  );
  // Little of a sparse array is stored, so walking its chunks would take longer than walking its index.
  const sparse = elementCount(spanned) > index.size;
  if (sparse) target.fill(fill);
  const parts = sparse ? storedParts(index, slab, chunks) : chunkParts(slab.start, slab.count, chunks);

  for (const { origin, count, inChunk, inSlab } of parts) {
    const chunk = index.get(origin.join());
    if (!chunk) {
      forEachRun(count, inChunk, inSlab, (_, to, length) => target.fill(fill, to * size, (to + length) * size));
      continue;
    }
    const filters = storage.filters.filter((_, i) => !(chunk.skipped & (1 << i)));
    if (
      filters.length === 0 &&
      chunk.bytes === chunkBytes &&
      chunkBytes > 2 ** 16 &&
      inChunk.shape.at(-1) === count.at(-1)
    ) {
      forEachRun(count, inChunk, inSlab, (from, to, length) =>
        source.readInto(target.subarray(to * size, (to + length) * size), chunk.address + from * size),
      );
      continue;
    }
    checkArraySize(`a chunk of ${name}`, chunks, size, source.size);
    const spare = spareBytes(chunk.bytes + roomFor(chunkBytes + CHECKSUM_ROOM));
    let bytes = spare?.subarray(0, chunk.bytes) ?? Buffer.allocUnsafe(chunk.bytes);
    let room = spare?.subarray(chunk.bytes);
    source.readInto(bytes, chunk.address);
    // The usual last step, unshuffling, is done only for the elements wanted and straight into their place.
    const lastIsShuffle = filters[0] === SHUFFLE;
    for (const filter of filters.slice(lastIsShuffle ? 1 : 0).reverse()) {
      if (filter === DEFLATE) [bytes, room] = [inflated(bytes, chunkBytes, name, room), undefined];
      else bytes = filter === SHUFFLE ? unshuffled(bytes, size) : verified(bytes, name);
    }
    if (bytes.length !== chunkBytes) throw damaged(`a chunk of ${name} has ${bytes.length} bytes, not ${chunkBytes}`);
    const copy = (from: number, to: number, length: number): number =>
      bytes.copy(target, to * size, from * size, (from + length) * size);
    forEachRun(count, inChunk, inSlab, lastIsShuffle ? fastestUnshuffler(bytes, target, size) : copy);
  }
}

function* storedParts(index: Map<string, unknown>, { start, count }: Slab, chunks: number[]): Generator<ChunkPart> {
  for (const key of index.keys()) {
    const part = partOf(key.split(",").map(Number), start, count, chunks);
    if (part.count.every((length) => length > 0)) yield part;
  }
}

/** A slab's elements as they are stored. */
export function readElements(source: ByteSource, storage: Storage, slab: Slab, name: string): Buffer {
  const { shape, elementBytes: size, compact, address } = storage;
  checkArraySize(name, slab.count, size, source.size);
  const target = takeBytes(elementCount(slab.count) * size);
  if (target.length === 0) return target;
  if (storage.chunks) readChunks(source, storage, slab, target, name);
  else if (!compact && address === undefined) target.fill(storage.fill ?? 0);
  else {
    const [holder, begin] = compact ? [memorySource(compact), 0] : [source, address ?? 0];
    if (begin + elementCount(shape) * size > holder.size) throw broken(`the place of ${name}`);
    const [inFile, inSlab] = [
      { shape, start: slab.start },
      { shape: slab.count, start: shape.map(() => 0) },
    ];
    forEachRun(slab.count, inFile, inSlab, (from, to, length) =>
      holder.readInto(target.subarray(to * size, (to + length) * size), begin + from * size),
    );
  }
  return target;
}
