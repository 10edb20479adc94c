// Blosc chunks (c-blosc, README_CHUNK_FORMAT), decoded by numcodecs but checked here.
//
// A chunk has a header of 16 bytes: version, codec version, flags and value size, then as 32-bit little-endian numbers
// the sizes of the data, of a block and of the chunk. An offset for each block follows. Blocks decode independently.
import { randomFillSync } from "node:crypto";
import { registry } from "zarrita";

export const HEADER_BYTES = 16;
export const UNCOMPRESSED = 0x2;
const UNSPLIT = 0x10;

export type Range = [start: number, end: number];

export function sizesOf(header: Buffer): { dataBytes: number; blockBytes: number; chunkBytes: number } {
  const [dataBytes, blockBytes, chunkBytes] = [4, 8, 12].map((at) => header.readUInt32LE(at));
  return { dataBytes, blockBytes, chunkBytes };
}

export function headerLike(model: Buffer, flags: number, sizes: ReturnType<typeof sizesOf>): Buffer {
  const header = Buffer.from(model.subarray(0, HEADER_BYTES));
  header[2] |= flags;
  for (const [i, size] of [sizes.dataBytes, sizes.blockBytes, sizes.chunkBytes].entries()) {
    header.writeUInt32LE(size, 4 + 4 * i);
  }
  return header;
}

/** Where each block lies in its chunk. Offsets need not ascend, so a block ends at the next larger one. */
export function extentsOf(offsets: Buffer, chunkBytes: number): Range[] {
  const starts = Array.from({ length: offsets.length / 4 }, (_, block) => offsets.readUInt32LE(4 * block));
  if (starts.some((start) => start < HEADER_BYTES + offsets.length || start >= chunkBytes)) {
    throw new Error("a chunk's table of blocks is wrong");
  }
  const borders = [...new Set([...starts, chunkBytes])].sort((a, b) => a - b);
  const endAfter = new Map(borders.map((border, i) => [border, borders[i + 1]]));
  return starts.map((start) => [start, endAfter.get(start) as number]);
}

async function decodeUnchecked(
  model: Buffer,
  flags: number,
  blocks: Buffer[],
  blockBytes: number,
): Promise<Uint8Array> {
  const offsets = Buffer.alloc(4 * blocks.length);
  let chunkBytes = HEADER_BYTES + offsets.length;
  for (const [i, block] of blocks.entries()) {
    offsets.writeUInt32LE(chunkBytes, 4 * i);
    chunkBytes += block.length;
  }
  const header = headerLike(model, flags, { dataBytes: blocks.length * blockBytes, blockBytes, chunkBytes });
  const codec = (await registry.get("blosc")?.()) as unknown as {
    fromConfig(config: object): { decode(bytes: Uint8Array): Promise<Uint8Array> };
  };
  return codec.fromConfig({}).decode(Buffer.concat([header, offsets, ...blocks]));
}

/** Random bytes as a block. It has one stream, or one for each byte of a value, each stored after its length. */
function randomBlock(model: Buffer, flags: number, blockBytes: number): Buffer {
  const valueBytes = model[3] || 1;
  const isSplit = !((model[2] | flags) & UNSPLIT) && valueBytes <= 16 && blockBytes / valueBytes >= 128;
  const [streams, length] = isSplit ? [valueBytes, Math.floor(blockBytes / valueBytes)] : [1, blockBytes];
  const block = randomFillSync(Buffer.allocUnsafe(streams * (4 + length)));
  for (let at = 0; at < block.length; at += 4 + length) block.writeUInt32LE(length, at);
  return block;
}

/**
 * numcodecs 0.3 ignores Blosc's errors, and returns what its memory held before: often the chunk before this one.
 * Blosc stops at the first bad block, so a random block is put last. If that comes out, so did the others.
 * The result has room for it at its end.
 */
async function decodeEqual(model: Buffer, flags: number, blocks: Buffer[], blockBytes: number): Promise<Uint8Array> {
  const witness = randomBlock(model, flags, blockBytes);
  const data = await decodeUnchecked(model, flags, [...blocks, witness], blockBytes);
  const expected = await decodeUnchecked(model, flags, [witness], blockBytes);
  const isWhole = expected.length === blockBytes && Buffer.compare(data.subarray(-blockBytes), expected) === 0;
  if (isWhole) return data;
  throw new Error("a chunk cannot be decompressed");
}

/** Decodes blocks that follow each other in a chunk with this header. Only the last may be short. */
export async function decodeBlocks(header: Buffer, blocks: Buffer[], dataBytes: number): Promise<Uint8Array> {
  const { blockBytes } = sizesOf(header);
  const [whole, rest] = [Math.floor(dataBytes / blockBytes), dataBytes % blockBytes];
  const data = whole > 0 ? await decodeEqual(header, 0, blocks.slice(0, whole), blockBytes) : new Uint8Array(rest);
  if (rest > 0) {
    const last = await decodeEqual(header, UNSPLIT, blocks.slice(whole), rest);
    data.set(last.subarray(0, rest), whole * blockBytes);
  }
  return data.subarray(0, dataBytes);
}

export async function decodeBlosc(chunk: Buffer): Promise<Uint8Array> {
  const { dataBytes, blockBytes, chunkBytes } = sizesOf(chunk);
  const tableEnd = HEADER_BYTES + (chunk[2] & UNCOMPRESSED ? dataBytes : 4 * Math.ceil(dataBytes / blockBytes));
  if (!(tableEnd <= chunkBytes && chunkBytes <= chunk.length)) throw new Error("a chunk is cut short");
  const rest = chunk.subarray(HEADER_BYTES, tableEnd);
  if (chunk[2] & UNCOMPRESSED) return rest;
  const blocks = extentsOf(rest, chunkBytes).map((extent) => chunk.subarray(...extent));
  return decodeBlocks(chunk, blocks, dataBytes);
}
