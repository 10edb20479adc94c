import { constants, createInflate, inflateSync } from "node:zlib";

/** What `inflateSync` itself calls. Node keeps it for the packages that rely on it, but does not document it. */
interface SyncEngine {
  _outBuffer?: Buffer;
  _chunkSize?: number;
  _processChunk?(input: Buffer, flush: number): Buffer;
}

/**
 * Inflates to at most `maxBytes`, without a copy. The result lies in `room` if that is given, is longer than this, and
 * Node allows it: gigabytes of fresh buffers would keep the collector busier than zlib.
 */
export function inflateInOnePiece(bytes: Buffer, maxBytes: number, room?: Buffer): Buffer {
  if (room && room.length > maxBytes) {
    const engine = createInflate({ chunkSize: constants.Z_MIN_CHUNK, maxOutputLength: maxBytes }) as SyncEngine;
    if (engine._processChunk && engine._outBuffer) {
      engine._outBuffer = room;
      engine._chunkSize = room.length;
      return engine._processChunk(bytes, constants.Z_FINISH);
    }
  }
  return inflateSync(bytes, { chunkSize: maxBytes + constants.Z_MIN_CHUNK, maxOutputLength: maxBytes });
}
