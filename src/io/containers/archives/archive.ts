// gzip, tar and zip files, read as streams. No member is written to disk under its own name.
import { Readable } from "node:stream";
import { createGunzip, gunzipSync } from "node:zlib";
import { ContentError, isMachineFault } from "../../../base/errors.js";
import { type ByteSource, blocksOf, cutShort, damaged, memorySource, readBytes } from "../bytes.js";
import { SIGNATURE_BYTES, signatureOf, signatureOfBytes } from "../signature.js";
import { checkRatio, type Expansion } from "./expansion.js";
import { hold, type Member, SMALL_BYTES } from "./member.js";

export function isArchive(source: ByteSource): boolean {
  const signature = signatureOf(source);
  return signature === "gzip" || signature === "tar" || signature === "zip";
}

function streamOf(source: ByteSource, isGzip: boolean): Readable {
  const stored = Readable.from(blocksOf(source), { objectMode: false });
  if (!isGzip) return stored;
  // It may fail before anyone reads it. The reader then meets the error, which would otherwise end the thread.
  const gunzip = createGunzip({ chunkSize: 1 << 18 }).on("error", () => {});
  stored.on("error", (error) => gunzip.destroy(error)).pipe(gunzip);
  // Judged by what has been read so far, a file that expands without end is refused long before its own end.
  async function* checked(): AsyncGenerator<Buffer> {
    let expanded = 0;
    for await (const block of gunzip) {
      expanded += block.length;
      checkRatio(expanded, gunzip.bytesWritten);
      yield block;
    }
  }
  return Readable.from(checked(), { objectMode: false });
}

async function startsAsTar(stream: Readable): Promise<boolean> {
  let head = Buffer.alloc(0);
  for await (const block of stream) {
    head = Buffer.concat([head, block]);
    if (head.length >= SIGNATURE_BYTES) break;
  }
  return signatureOfBytes(head) === "tar";
}

async function* tarMembers(input: Readable, size: number, expansion: Expansion): AsyncGenerator<Member> {
  const entries = (await import("tar-stream")).extract();
  // A whole archive ends in blocks of zeros. Without this check, one cut between two members would pass.
  let tail = Buffer.alloc(0);
  input.on("data", (block: Buffer) => {
    tail = Buffer.concat([tail, block.subarray(-1024)]).subarray(-1024);
    try {
      expansion.spend(block.length);
    } catch (error) {
      input.destroy(error as Error);
    }
  });
  input.on("error", (error) => entries.destroy(error)).pipe(entries as unknown as NodeJS.WritableStream);
  try {
    for await (const entry of entries) {
      const { name, type, size: declared = 0 } = entry.header;
      // The library would wait for ever for the content of a folder, or of a member whose size it could not read.
      if (!Number.isSafeInteger(declared)) throw damaged(`the size of ${name} is not a number`);
      expansion.admit(declared);
      if (type === "directory") continue;
      const content = await hold(entry);
      if (type === "file" || type === "contiguous-file") yield { name, source: content };
      else content.close();
    }
  } finally {
    input.destroy();
  }
  if (tail.some((byte) => byte !== 0)) throw cutShort(size);
}

function expandSmall(source: ByteSource): Buffer | undefined {
  if (source.size > SMALL_BYTES || source.size < 18) return undefined;
  const bytes = readBytes(source, 0, source.size);
  const declared = bytes.readUInt32LE(bytes.length - 4);
  if (declared > SMALL_BYTES) return undefined;
  try {
    return gunzipSync(bytes, { chunkSize: declared + 64, maxOutputLength: SMALL_BYTES });
  } catch (error) {
    if ((error as { code?: string }).code === "ERR_BUFFER_TOO_LARGE") return undefined;
    throw error;
  }
}

async function* allMembers(source: ByteSource, expansion: Expansion): AsyncGenerator<Member> {
  const signature = signatureOf(source);
  if (signature === "zip") return yield* (await import("./zip.js")).zipMembers(source, expansion);
  if (signature === "tar") return yield* tarMembers(streamOf(source, false), source.size, expansion);
  const small = expandSmall(source);
  if (small && signatureOfBytes(small) !== "tar") {
    expansion.spend(small.length);
    yield { source: memorySource(small) };
  } else if (await startsAsTar(streamOf(source, true))) {
    yield* tarMembers(streamOf(source, true), source.size, expansion);
  } else yield { source: await hold(streamOf(source, true), (block) => expansion.spend(block.length)) };
}

/** The files in an archive, each valid until the next. Damage may come to light only after the last of them. */
export async function* membersOf(source: ByteSource, expansion: Expansion): AsyncGenerator<Member> {
  try {
    for await (const { name, source: content } of allMembers(source, expansion)) {
      try {
        // macOS adds a "._" companion to each file that it packs.
        if (!/(^|\/)\._[^/]*$/.test(name ?? "")) yield { name: name?.replace(/^(\.?\/)+/, ""), source: content };
      } finally {
        content.close();
      }
    }
  } catch (error) {
    if (error instanceof ContentError || !(error instanceof Error) || isMachineFault(error)) throw error;
    const isShort = /unexpected end|end of central directory record signature not found/i.test(error.message);
    throw isShort ? cutShort(source.size) : damaged(error.message, error);
  }
}
