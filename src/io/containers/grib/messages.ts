// Walks through the messages of a GRIB file, reading their headers and none of their values.
import { ContentError } from "../../../base/errors.js";
import { type ByteSource, cutShort, damaged, readBytes } from "../bytes.js";
import { readEdition1 } from "./edition-1.js";
import { readEdition2 } from "./edition-2.js";
import { type GribField, MAX_MESSAGE_BYTES } from "./field.js";

/** Messages may be padded with zeros, or follow a bulletin's header. More than this between two is lost data. */
const MAX_PADDING_BYTES = 2 ** 15;
const MAX_HEADER_BYTES = 512;
const WINDOW_BYTES = 4096;

/** Serves the many small reads of a header from one. */
function windowed(source: ByteSource): ByteSource {
  let [start, bytes]: [number, Buffer] = [0, Buffer.alloc(0)];
  return {
    ...source,
    readInto(target: Uint8Array, position: number): void {
      if (target.length === 0) return;
      if (position < start || position + target.length > start + bytes.length) {
        [start, bytes] = [position, readBytes(source, position, Math.max(WINDOW_BYTES, target.length))];
      }
      bytes.copy(target, 0, position - start, position - start + target.length);
    },
  };
}

export interface Message {
  start: number;
  length: number;
  fields: GribField[];
}

export function readMessage(file: ByteSource, start: number): Message {
  const source = windowed(file);
  const head = readBytes(source, start, 16);
  if (head.length < 16) throw cutShort(source.size);
  const edition = head[7];
  if (head.toString("latin1", 0, 4) !== "GRIB") throw damaged(`no GRIB message begins at byte ${start}`);
  if (edition !== 1 && edition !== 2) {
    throw new ContentError(`it has a message of GRIB edition ${edition}, and only 1 and 2 are read. Download it again`);
  }
  const checked = (length: number): number => {
    if (start + length > source.size) throw cutShort(source.size, start + length);
    if (length > MAX_MESSAGE_BYTES) throw new ContentError("it has a GRIB message beyond the limit of 256 MB");
    if (length < 20 || readBytes(file, start + length - 4, 4).toString("latin1") !== "7777") {
      throw damaged(`the GRIB message at byte ${start} does not end in 7777`);
    }
    return length;
  };
  if (edition === 2) {
    const length = checked(Number(head.readBigUInt64BE(8)));
    return { start, length, fields: readEdition2(source, start, length) };
  }
  // Beyond 8 MB, the length is known only once the sections have been read.
  if (head[4] < 0x80) checked(head.readUIntBE(4, 3));
  const { fields, length } = readEdition1(source, start);
  return { start, length: head[4] < 0x80 ? length : checked(length), fields };
}

/** Where the next message begins, or the end of the file. */
function nextStart(source: ByteSource, position: number): number {
  let bytes = readBytes(source, position, 256);
  if (!bytes.includes("GRIB")) bytes = readBytes(source, position, MAX_PADDING_BYTES + 4);
  const found = bytes.indexOf("GRIB");
  const gap = found < 0 ? bytes : bytes.subarray(0, found);
  if (found < 0 && /G(RI?)?$/.test(gap.subarray(-3).toString("latin1"))) throw cutShort(source.size);
  const filled = gap.reduce((count, byte) => count + Number(byte !== 0), 0);
  if (gap.length > MAX_PADDING_BYTES || filled > MAX_HEADER_BYTES || gap.includes("7777")) {
    throw damaged(`what follows byte ${position} is not a GRIB message`);
  }
  return position + gap.length;
}

export function* messagesOf(source: ByteSource): Generator<Message> {
  for (let start = nextStart(source, 0); start < source.size; ) {
    const message = readMessage(source, start);
    yield message;
    start = nextStart(source, start + message.length);
  }
}
