import { Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import { ContentError } from "../errors.js";
import { type ByteSource, blocksOf, cutShort, damaged, memorySource } from "./bytes.js";
import { SIGNATURE_BYTES, signatureOf, signatureOfBytes } from "./signature.js";

/** A member is held in memory while it is read. Real ones are below 100 MB. */
const MAX_MEMBER_BYTES = 2 ** 30;

export interface Member {
  /** Its name in a tar archive. The content of a plain gzip file has none. */
  name?: string;
  source: ByteSource;
}

async function collect(blocks: AsyncIterable<unknown>): Promise<ByteSource> {
  const parts: Buffer[] = [];
  let size = 0;
  for await (const block of blocks as AsyncIterable<Buffer>) {
    size += block.length;
    if (size > MAX_MEMBER_BYTES) throw new ContentError("it holds a file of more than 1 GB. Unpack it first");
    parts.push(block);
  }
  return memorySource(Buffer.concat(parts));
}

function expanded(source: ByteSource): Readable {
  const stored = Readable.from(blocksOf(source), { objectMode: false });
  if (signatureOf(source) !== "gzip") return stored;
  const gunzip = createGunzip({ chunkSize: 1 << 18 });
  return stored.on("error", (error) => gunzip.destroy(error)).pipe(gunzip);
}

async function holdsTar(source: ByteSource): Promise<boolean> {
  let head = Buffer.alloc(0);
  for await (const block of expanded(source)) {
    head = Buffer.concat([head, block]);
    if (head.length >= SIGNATURE_BYTES) break;
  }
  return signatureOfBytes(head) === "tar";
}

async function* tarMembers(source: ByteSource): AsyncGenerator<Member> {
  const entries = (await import("tar-stream")).extract();
  const input = expanded(source);
  // A whole archive ends in blocks of zeros. Without this check, one cut between two members would pass.
  let tail = Buffer.alloc(0);
  input.on("data", (block: Buffer) => {
    tail = Buffer.concat([tail, block.subarray(-1024)]).subarray(-1024);
  });
  input.on("error", (error) => entries.destroy(error)).pipe(entries as unknown as NodeJS.WritableStream);
  try {
    for await (const entry of entries) {
      const content = await collect(entry);
      if (entry.header.type === "file") yield { name: entry.header.name, source: content };
    }
  } finally {
    input.destroy();
  }
  if (tail.some((byte) => byte !== 0)) throw cutShort(source.size);
}

/** The files in a tar, tar.gz or gzip file, one at a time. Damage may come to light only after the last of them. */
export async function* membersOf(source: ByteSource): AsyncGenerator<Member> {
  try {
    if (await holdsTar(source)) yield* tarMembers(source);
    else yield { source: await collect(expanded(source)) };
  } catch (error) {
    if (error instanceof ContentError || !(error instanceof Error)) throw error;
    throw /unexpected end/i.test(error.message) ? cutShort(source.size) : damaged(error.message);
  }
}
