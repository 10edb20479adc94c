import { promisify } from "node:util";
import { crc32 } from "node:zlib";
import yauzl, { type Entry, type Options, type ZipFile } from "yauzl";
import { ContentError } from "../../../base/errors.js";
import { type ByteSource, blocksOf, cutShort, damaged } from "../bytes.js";
import { inflated } from "../inflate/stream.js";
import { checkRatio, type Expansion } from "./expansion.js";
import { hold, type Member } from "./member.js";

const [STORED, DEFLATED] = [0, 8];

class SourceReader extends yauzl.RandomAccessReader {
  constructor(private readonly source: ByteSource) {
    super();
  }

  override read(
    target: Buffer,
    offset: number,
    length: number,
    position: number,
    done: (error: Error | null) => void,
  ): void {
    let failure: Error | null = null;
    try {
      if (position + length > this.source.size) throw cutShort(this.source.size);
      this.source.readInto(target.subarray(offset, offset + length), position);
    } catch (error) {
      failure = error as Error;
    }
    setImmediate(done, failure);
  }
}

function nextEntry(zip: ZipFile): Promise<Entry | undefined> {
  return new Promise((resolve, reject) => {
    zip.removeAllListeners().on("entry", resolve).on("end", resolve).on("error", reject).readEntry();
  });
}

async function contentOf(zip: ZipFile, source: ByteSource, entry: Entry, name: string): Promise<ByteSource> {
  const { compressedSize, uncompressedSize, compressionMethod } = entry;
  const locate = promisify<Entry, { minimal: true }, { fileDataStart: number }>(zip.readLocalFileHeader.bind(zip));
  const { fileDataStart: start } = await locate(entry, { minimal: true });
  const inconsistent = (): Error => damaged(`the sizes of ${name} are inconsistent`);
  if (compressedSize > 2 * uncompressedSize + 1024) throw inconsistent();
  const stored: ByteSource = {
    size: compressedSize,
    readInto: (target, position) => source.readInto(target, start + position),
    close: () => {},
  };
  let [size, checksum] = [0, 0];
  const blocks = compressionMethod === STORED ? blocksOf(stored) : inflated(stored, "raw");
  const content = await hold(blocks, (block) => {
    size += block.length;
    if (size > uncompressedSize) throw inconsistent();
    if (block.length > 0) checksum = crc32(block, checksum);
  });
  if (checksum === entry.crc32) return content;
  content.close();
  throw damaged(`the checksum of ${name} is wrong`);
}

/** The files in a zip archive, each checked against its CRC. */
export async function* zipMembers(source: ByteSource, expansion: Expansion): AsyncGenerator<Member> {
  // Names are only shown, never used as paths, so the library need not judge them.
  const options: Options = { lazyEntries: true, autoClose: false, decodeStrings: false };
  const open = promisify<SourceReader, number, Options, ZipFile>(yauzl.fromRandomAccessReader);
  const zip = await open(new SourceReader(source), source.size, options);
  for (let entry = await nextEntry(zip); entry; entry = await nextEntry(zip)) {
    const name = String(entry.fileName).replaceAll("\\", "/");
    expansion.admit(entry.uncompressedSize);
    if (name.endsWith("/")) continue;
    if (entry.isEncrypted()) throw new ContentError(`its member ${name} is encrypted. Unpack it first`);
    if (entry.compressionMethod !== STORED && entry.compressionMethod !== DEFLATED) {
      throw new ContentError(`its member ${name} is compressed by method ${entry.compressionMethod}. Unpack it first`);
    }
    checkRatio(entry.uncompressedSize, entry.compressedSize);
    expansion.spend(entry.uncompressedSize);
    yield { name, source: await contentOf(zip, source, entry, name) };
  }
}
