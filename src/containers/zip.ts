import { promisify } from "node:util";
import { crc32, inflateRawSync } from "node:zlib";
import yauzl, { type Entry, type Options, type ZipFile } from "yauzl";
import { ContentError } from "../errors.js";
import { type ByteSource, cutShort, damaged, memorySource, readBytes } from "./bytes.js";
import { checkRatio, type Expansion, type Member } from "./expansion.js";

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

/** The member is wanted whole and its size is known, so one call does what a stream would, at a tenth of the cost. */
async function contentOf(zip: ZipFile, source: ByteSource, entry: Entry): Promise<Buffer> {
  const { compressedSize, uncompressedSize } = entry;
  const locate = promisify<Entry, { minimal: true }, { fileDataStart: number }>(zip.readLocalFileHeader.bind(zip));
  const { fileDataStart } = await locate(entry, { minimal: true });
  if (compressedSize > 2 * uncompressedSize + 1024) throw damaged("the sizes of a member are inconsistent");
  const stored = readBytes(source, fileDataStart, compressedSize);
  if (entry.compressionMethod === STORED) return stored;
  return inflateRawSync(stored, { chunkSize: uncompressedSize + 64, maxOutputLength: uncompressedSize + 1 });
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
    const content = await contentOf(zip, source, entry);
    if ((content.length > 0 ? crc32(content) : 0) !== entry.crc32) throw damaged(`the checksum of ${name} is wrong`);
    yield { name, source: memorySource(content) };
  }
}
