// Part of a Blosc chunk, by range requests.
import { closeSync, ftruncateSync, openSync, writeSync } from "node:fs";
import { causeOf, isMachineFault } from "../../base/errors.js";
import {
  decodeBlocks,
  extentsOf,
  HEADER_BYTES,
  headerLike,
  type Range,
  sizesOf,
  UNCOMPRESSED,
} from "../containers/zarr/blosc.js";
import { bufferOf, dataOf, isAbsent, isWebPage, rangeOf, save, validatorOf, webPage } from "./download.js";
import { type Http, refusal, Transient } from "./http.js";

/** The header and the offsets of 124 blocks. ERA5's chunks should have 66. */
const FIRST_BYTES = 512;

/** Ends the reading by ranges, as the server has no such chunk or has sent all of it. */
class Settled {
  constructor(readonly found: boolean) {}
}

function merged(ranges: Range[]): Range[] {
  const runs: Range[] = [];
  for (const [start, end] of ranges.toSorted((a, b) => a[0] - b[0])) {
    const last = runs.at(-1);
    if (last && start <= last[1]) last[1] = Math.max(last[1], end);
    else runs.push([start, end]);
  }
  return runs;
}

async function decoding<T>(decode: () => T | Promise<T>): Promise<T> {
  try {
    return await decode();
  } catch (error) {
    throw isMachineFault(error) ? error : new Transient(`it is damaged: ${causeOf(error)}`, { cause: error });
  }
}

/** An uncompressed Blosc chunk of the full size, with holes where nothing was fetched. */
function writeSparse(path: string, model: Buffer, parts: [at: number, data: Uint8Array][]): void {
  const { dataBytes, blockBytes } = sizesOf(model);
  const header = headerLike(model, UNCOMPRESSED, { dataBytes, blockBytes, chunkBytes: HEADER_BYTES + dataBytes });
  const descriptor = openSync(path, "w");
  try {
    ftruncateSync(descriptor, HEADER_BYTES + dataBytes);
    for (const [at, data] of [[-HEADER_BYTES, header] as const, ...parts]) {
      for (let done = 0; done < data.length; ) {
        done += writeSync(descriptor, data, done, data.length - done, HEADER_BYTES + at + done);
      }
    }
  } finally {
    closeSync(descriptor);
  }
}

/** Makes the function that reads one range after another of the same chunk. */
function rangeReader(http: Http, url: URL, path: string): (range: Range) => Promise<{ bytes: Buffer; total: number }> {
  let identity: string | undefined;
  return ([start, end]) =>
    http.exchange(url, { headers: { range: `bytes=${start}-${end - 1}` } }, async (reply) => {
      if (isAbsent(reply) && identity === undefined) throw new Settled(false);
      if (reply.status === 200) {
        await save(dataOf(reply), path);
        throw new Settled(true);
      }
      if (isAbsent(reply) || reply.status === 416) throw new Transient("the chunk is empty, or has changed");
      if (reply.status !== 206) throw refusal(reply);
      if (isWebPage(reply)) throw webPage();
      const { start: first, total } = rangeOf(reply);
      identity ??= `${total} ${validatorOf(reply)}`;
      if (identity !== `${total} ${validatorOf(reply)}`) throw new Transient("the chunk changed on the server");
      const bytes = await bufferOf(reply.body, end - start);
      if (first !== start || bytes.length !== Math.min(end, total || end) - start) {
        throw new Transient("the server sent other bytes than were asked for");
      }
      return { bytes, total };
    });
}

async function fetchRanges(read: ReturnType<typeof rangeReader>, path: string, size: number, wanted: Range[]) {
  const { bytes: head, total } = await read([0, FIRST_BYTES]);
  const { dataBytes, blockBytes, chunkBytes } = sizesOf(Buffer.concat([head], HEADER_BYTES));
  if (dataBytes !== size || blockBytes === 0 || blockBytes > size || chunkBytes > total) {
    throw new Transient("it is not a Blosc chunk of the right size");
  }
  const bytesOf = async ([start, end]: Range): Promise<Buffer> =>
    end <= head.length ? head.subarray(start, end) : (await read([start, end])).bytes;
  const parts: [number, Uint8Array][] = [];
  if (head[2] & UNCOMPRESSED) {
    for (const [start, end] of wanted) parts.push([start, await bytesOf([HEADER_BYTES + start, HEADER_BYTES + end])]);
    return writeSparse(path, head, parts);
  }

  const count = Math.ceil(size / blockBytes);
  const table = await bytesOf([HEADER_BYTES, HEADER_BYTES + 4 * count]);
  const all = await decoding(() => extentsOf(table, chunkBytes));
  const runs = merged(wanted.map(([start, end]) => [Math.floor(start / blockBytes), Math.ceil(end / blockBytes)]));
  const extents = runs.map((run) => all.slice(...run));
  const fetched: [Range, Buffer][] = [];
  for (const range of merged(extents.flat())) fetched.push([range, await bytesOf(range)]);
  for (const [i, [first, end]] of runs.entries()) {
    const blocks = extents[i].map(([start, stop]) => {
      const [[origin], bytes] = fetched.findLast(([[from]]) => from <= start) as [Range, Buffer];
      return bytes.subarray(start - origin, stop - origin);
    });
    const [from, to] = [first * blockBytes, Math.min(size, end * blockBytes)];
    parts.push([from, await decoding(() => decodeBlocks(head, blocks, to - from))]);
  }
  writeSparse(path, head, parts);
}

/**
 * One try at the `wanted` bytes of a chunk that decodes to `size` bytes. It leaves at `path` a chunk that is right in
 * those, and nowhere else unless the server ignores ranges. It gives false if the chunk does not exist.
 */
export async function tryBlocks(http: Http, url: URL, path: string, size: number, wanted: Range[]): Promise<boolean> {
  try {
    await fetchRanges(rangeReader(http, url, path), path, size, merged(wanted));
    return true;
  } catch (error) {
    if (error instanceof Settled) return error.found;
    throw error;
  }
}
