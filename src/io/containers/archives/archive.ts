// gzip, tar and zip files, read as streams. No member is written to disk under its own name.
import { ContentError } from "../../../base/errors.js";
import { type ByteSource, blocksOf, cutShort, damaged } from "../bytes.js";
import { isStreamFault } from "../inflate/kernel.js";
import { inflated } from "../inflate/stream.js";
import { signatureOf, signatureOfBytes } from "../signature.js";
import { BlockReader } from "./block-reader.js";
import { checkRatio, type Expansion } from "./expansion.js";
import { hold, type Member } from "./member.js";
import { RECORD_BYTES, tarMembers } from "./tar.js";

export function isArchive(source: ByteSource): boolean {
  const signature = signatureOf(source);
  return signature === "gzip" || signature === "tar" || signature === "zip";
}

function readerOf(source: ByteSource, isGzip: boolean, expansion: Expansion): BlockReader {
  let [stored, expanded] = [0, 0];
  const readInto = (target: Uint8Array, position: number): void => {
    source.readInto(target, position);
    stored += target.length;
  };
  const counted = { ...source, readInto };
  return new BlockReader(isGzip ? inflated(counted, "gzip") : blocksOf(counted), ({ length }) => {
    // Judged by what has been read so far, a file that expands without end is refused long before its own end.
    expanded += length;
    checkRatio(expanded, stored);
    expansion.spend(length);
  });
}

async function* withRest(first: Buffer, reader: BlockReader): AsyncGenerator<Buffer> {
  yield first;
  yield* reader.parts(Number.POSITIVE_INFINITY);
}

async function* allMembers(source: ByteSource, expansion: Expansion): AsyncGenerator<Member> {
  const signature = signatureOf(source);
  if (signature === "zip") return yield* (await import("./zip.js")).zipMembers(source, expansion);
  const reader = readerOf(source, signature === "gzip", expansion);
  try {
    const first = await reader.take(RECORD_BYTES);
    if (signatureOfBytes(first) === "tar") yield* tarMembers(reader, first, source.size, expansion);
    else yield { source: await hold(withRest(first, reader)) };
  } finally {
    await reader.close();
  }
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
    if (error instanceof ContentError || !isStreamFault(error)) throw error;
    const isShort = /unexpected end|end of central directory record signature not found/i.test(error.message);
    throw isShort ? cutShort(source.size) : damaged(error.message, error);
  }
}
