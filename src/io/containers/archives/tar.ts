// Tar archives: POSIX ustar and pax, and GNU's long names and large sizes.
import { type ByteSource, cutShort, damaged, memorySource } from "../bytes.js";
import type { BlockReader } from "./block-reader.js";
import type { Expansion } from "./expansion.js";
import { hold, MAX_BYTES_IN_MEMORY, type Member } from "./member.js";

export const RECORD_BYTES = 512;
const MAX_EXTENSION_BYTES = 4 * 2 ** 20;
const FILE_TYPES = "0\u00007";
/** Of the entries that describe the next one, or all: pax, and GNU's long name and long target of a link. */
const EXTENSION_TYPES = "xgLNK";

interface Header {
  name: string;
  size: number;
  type: string;
}

function textIn(bytes: Buffer, start: number, length: number): string {
  let end = start;
  while (end < start + length && bytes[end] !== 0) end++;
  return bytes.toString("utf8", start, end);
}

/** In octal digits, or after a first byte of 128 in binary. */
function numberIn(record: Buffer, start: number, length: number): number {
  if (record[start] === 0x80) return record.subarray(start + 1, start + length).reduce((sum, byte) => 256 * sum + byte);
  const digits = record.toString("latin1", start, start + length).replace(/^[ \0]+/, "");
  return digits === "" ? 0 : Number.parseInt(digits, 8);
}

/** Undefined for a record of zeros. */
function headerIn(record: Buffer): Header | undefined {
  let sum = 0;
  for (let i = 0; i < RECORD_BYTES; i++) sum += record[i];
  // The checksum counts its own place as spaces.
  for (let i = 148; i < 156; i++) sum -= record[i];
  if (sum === 0) return undefined;
  if (sum + 8 * 32 !== numberIn(record, 148, 8)) throw damaged("a tar header fails its checksum");
  const magic = record.toString("latin1", 257, 265);
  const isPosix = magic.startsWith("ustar\0");
  if (!isPosix && magic !== "ustar  \0") throw damaged("a tar header is in no known format");
  const folder = isPosix && record[345] !== 0 ? `${textIn(record, 345, 155)}/` : "";
  const [name, type] = [folder + textIn(record, 0, 100), String.fromCharCode(record[156])];
  // Old programs mark a folder only by its slash.
  return { name, size: numberIn(record, 124, 12), type: "0\0".includes(type) && name.endsWith("/") ? "5" : type };
}

/** Of the lines "length key=value", those that overrule the next header. */
function paxIn(bytes: Buffer): Partial<Header> {
  const found: Partial<Header> = {};
  for (let at = 0; at < bytes.length; ) {
    const length = Number.parseInt(bytes.toString("latin1", at, at + 16), 10);
    if (!(length > 0)) break;
    const [, key, value] = /^\d+ (path|size)=(.+)$/s.exec(bytes.toString("utf8", at, at + length - 1)) ?? [];
    if (value?.includes("\0")) throw damaged("a tar header is not valid");
    if (key === "path") found.name = value;
    if (key === "size") found.size = Number.parseInt(value, 10);
    at += length;
  }
  return found;
}

/** `first` is the first record, which has been taken from `reader`. `storedBytes` is for the message if it ends early. */
export async function* tarMembers(
  reader: BlockReader,
  first: Buffer,
  storedBytes: number,
  expansion: Expansion,
): AsyncGenerator<Member> {
  const whole = <Piece extends Buffer | ByteSource>(piece: Piece, length: number): Piece => {
    if (("size" in piece ? piece.size : piece.length) === length) return piece;
    if ("close" in piece) piece.close();
    throw cutShort(storedBytes);
  };
  let overruling: Partial<Header> = {};
  let zeroRecords = 0;
  for (let record = first; record.length > 0; record = await reader.take(RECORD_BYTES)) {
    const header = headerIn(whole(record, RECORD_BYTES));
    zeroRecords = header ? 0 : zeroRecords + 1;
    if (!header) continue;
    const isExtension = EXTENSION_TYPES.includes(header.type);
    const { name, size, type } = isExtension ? header : { ...header, ...overruling };
    if (!(Number.isSafeInteger(size) && size >= 0)) throw damaged(`the size of ${name} is not a number`);
    if (isExtension) {
      if (size > MAX_EXTENSION_BYTES) throw damaged("a tar header claims more than 4 MB");
      const content = whole(await reader.take(size), size);
      if (type === "x") Object.assign(overruling, paxIn(content));
      else if ("LN".includes(type)) overruling.name ??= textIn(content, 0, size);
    } else {
      overruling = {};
      expansion.admit(size);
      if (type === "5") continue;
      const held = size > MAX_BYTES_IN_MEMORY ? await hold(reader.parts(size)) : memorySource(await reader.take(size));
      const source = whole(held, size);
      if (FILE_TYPES.includes(type)) yield { name, source };
      else source.close();
    }
    const padding = -size & (RECORD_BYTES - 1);
    whole(await reader.take(padding), padding);
  }
  // Without this check, an archive cut between two members would pass.
  if (zeroRecords < 2) throw cutShort(storedBytes);
}
