import { constants, createInflate, deflateSync, inflateSync } from "node:zlib";

/** What `inflateSync` itself calls. Node keeps it for the packages that rely on it, but does not document it. */
interface SyncEngine {
  _outBuffer: Buffer;
  _chunkSize: number;
  _processChunk(input: Buffer, flush: number): Buffer;
}

function inflateInto(bytes: Buffer, maxBytes: number, room: Buffer): Buffer {
  const engine = createInflate({
    chunkSize: constants.Z_MIN_CHUNK,
    maxOutputLength: maxBytes,
  }) as unknown as SyncEngine;
  engine._outBuffer = room;
  engine._chunkSize = room.length;
  return engine._processChunk(bytes, constants.Z_FINISH);
}

let trusted: boolean | undefined;

/** Whether this Node inflates a known text into a given buffer, rightly and without touching what lies around it. */
function canInflateInto(): boolean {
  if (trusted !== undefined) return trusted;
  const text = Buffer.from("refractivity ".repeat(20));
  const memory = Buffer.alloc(3 * text.length);
  const room = memory.subarray(text.length, 2 * text.length + 1);
  try {
    const result = inflateInto(deflateSync(text), text.length, room);
    const expected = Buffer.concat([Buffer.alloc(text.length), text, Buffer.alloc(text.length)]);
    trusted = result.equals(text) && memory.equals(expected);
  } catch {
    trusted = false;
  }
  if (!trusted) process.emitWarning(`Node ${process.version} has changed its zlib, so NetCDF-4 is read more slowly.`);
  return trusted;
}

/**
 * Inflates to at most `maxBytes`, without a copy. The result lies in `room` if that is given, is longer than this, and
 * Node allows it: gigabytes of fresh buffers would keep the collector busier than zlib.
 */
export function inflateInOnePiece(bytes: Buffer, maxBytes: number, room?: Buffer): Buffer {
  if (room && room.length > maxBytes && canInflateInto()) return inflateInto(bytes, maxBytes, room);
  return inflateSync(bytes, { chunkSize: maxBytes + constants.Z_MIN_CHUNK, maxOutputLength: maxBytes });
}
