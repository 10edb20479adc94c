// A zlib stream (RFC 1950) of known size, in one piece.
import { constants, inflateSync } from "node:zlib";
import { codeOf } from "../../../base/errors.js";
import { type Kernels, kernelsFor } from "../workspace.js";
import { hasEnded, OVERRUN_BYTES, UNEXPECTED_END } from "./kernel.js";

const TOO_LONG = "it is too long";
/** Few enough to be still in the processor's cache when they are summed. */
const PIECE_BYTES = 2 ** 18;

/** The room in which the kernel can inflate to `maxBytes`. */
export const roomFor = (maxBytes: number): number => maxBytes + OVERRUN_BYTES;

/** Deflate, without a preset dictionary. zlib says what is wrong with any other header. */
function hasUsualHeader(bytes: Buffer): boolean {
  return bytes.length > 2 && (bytes.readUInt16BE(0) & 0x8f20) === 0x0800 && bytes.readUInt16BE(0) % 31 === 0;
}

function byKernel(kernels: Kernels, bytes: Buffer, maxBytes: number, room: Buffer): Buffer {
  const [inEnd, outStart] = [bytes.byteOffset + bytes.length, room.byteOffset];
  let [inAt, outAt, checksum] = [bytes.byteOffset + 2, outStart, 1];
  kernels.startInflating();
  for (let ended = false; !ended; ) {
    const outLimit = Math.min(outAt + PIECE_BYTES, outStart + maxBytes + 1);
    ended = hasEnded(kernels, kernels.inflate(inAt, inEnd + 1, outStart, outAt, outLimit), inEnd);
    checksum = kernels.adler32(outAt, kernels.inflatedTo() - outAt, checksum);
    [inAt, outAt] = [Math.floor(kernels.inflatedFrom()), kernels.inflatedTo()];
    if (outAt > outStart + maxBytes) throw new Error(TOO_LONG);
  }
  if (inAt + 4 > inEnd) throw new Error(UNEXPECTED_END);
  if (checksum !== bytes.readInt32BE(inAt - bytes.byteOffset)) throw new Error("incorrect data check");
  return room.subarray(0, outAt - outStart);
}

/** Inflates to at most `maxBytes`. The kernel does it if the bytes lie in the workspace, and behind them a `room`. */
export function inflateInOnePiece(bytes: Buffer, maxBytes: number, room?: Buffer): Buffer {
  const kernels = room && room.length >= roomFor(maxBytes) && kernelsFor(room) && kernelsFor(bytes);
  if (kernels && hasUsualHeader(bytes)) return byKernel(kernels, bytes, maxBytes, room);
  try {
    return inflateSync(bytes, { chunkSize: maxBytes + constants.Z_MIN_CHUNK, maxOutputLength: maxBytes });
  } catch (error) {
    throw codeOf(error) === "ERR_BUFFER_TOO_LARGE" ? new Error(TOO_LONG, { cause: error }) : error;
  }
}
