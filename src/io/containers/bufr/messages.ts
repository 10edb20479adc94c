// The framing of WMO BUFR (FM 94), editions 2 to 4: messages and their sections.
import { ContentError } from "../../../base/errors.js";
import { type ByteSource, cutShort, damaged, readBytes } from "../bytes.js";

const WINDOW_BYTES = 512;
/** What may lie between messages besides text and zeros: a bulletin's control codes, or the lengths of Fortran records. */
const MAX_BINARY_BYTES_IN_GAP = 24;

export interface BufrMessage {
  /** Of table A. 3 is satellite soundings. */
  category: number;
  subsets: number;
  compressed: boolean;
  /** As the decimal number FXXYYY. */
  descriptors: number[];
  data: Buffer;
}

function parseMessage(bytes: Buffer): BufrMessage {
  const edition = bytes[7];
  let position = 8;
  const section = (least: number): Buffer => {
    const length = position + 3 <= bytes.length ? bytes.readUIntBE(position, 3) : 0;
    if (length < least || position + length > bytes.length - 4) throw damaged("a BUFR section has a wrong length");
    position += length;
    return bytes.subarray(position - length, position);
  };
  const identification = section(17);
  const [flags, category] = identification.subarray(edition === 4 ? 9 : 7);
  if (flags & 0x80) section(4);
  const description = section(9);
  const descriptors: number[] = [];
  for (let at = 7; at + 2 <= description.length; at += 2) {
    descriptors.push((description[at] >> 6) * 100_000 + (description[at] & 63) * 1000 + description[at + 1]);
  }
  const [subsets, compressed] = [description.readUInt16BE(4), (description[6] & 0x40) !== 0];
  return { category, subsets, compressed, descriptors, data: section(4).subarray(4) };
}

/** Where the next message starts, past any bulletin header and padding. */
function nextStart(source: ByteSource, from: number): number | undefined {
  let binary = 0;
  for (let position = from; position < source.size; position += WINDOW_BYTES) {
    const window = readBytes(source, position, WINDOW_BYTES + 3);
    const found = window.indexOf("BUFR");
    for (const byte of window.subarray(0, found < 0 ? WINDOW_BYTES : found)) {
      if (byte > 126 || (byte < 32 && byte !== 0 && byte !== 10 && byte !== 13)) binary++;
    }
    // More than that is a message that has lost its first word.
    if (binary > MAX_BINARY_BYTES_IN_GAP) throw damaged(`no BUFR message starts where one should, at byte ${from}`);
    if (found >= 0) return position + found;
    if (position + window.length === source.size && /B(UF?)?$/.test(window.toString("latin1")))
      throw cutShort(source.size);
  }
  return undefined;
}

/** The messages of a file, one at a time. */
export function* bufrMessages(source: ByteSource): Generator<BufrMessage> {
  for (let start = nextStart(source, 0); start !== undefined; ) {
    const head = readBytes(source, start, 8);
    if (head.length < 8) throw cutShort(source.size);
    if (head[7] < 2 || head[7] > 4) throw new ContentError(`it is BUFR edition ${head[7]}. Only 2, 3 and 4 are read`);
    const length = head.readUIntBE(4, 3);
    if (start + length > source.size) throw cutShort(source.size, start + length);
    const bytes = readBytes(source, start, length);
    if (length < 12 || bytes.toString("latin1", length - 4) !== "7777") {
      throw damaged(`the BUFR message at byte ${start} does not end where it should`);
    }
    yield parseMessage(bytes);
    start = nextStart(source, start + length);
  }
}
