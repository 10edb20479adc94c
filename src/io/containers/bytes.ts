import { closeSync, fstatSync, lstatSync, openSync, readSync } from "node:fs";
import { ContentError, codeOf } from "../../base/errors.js";
import { kernelsFor } from "./workspace.js";

/** Random access to a file on disk, or to a member of an archive in memory. */
export interface ByteSource {
  size: number;
  /** Where it is on disk, if it is. */
  path?: string;
  readInto(target: Uint8Array, position: number): void;
  /** Text that changes whenever the content does, if there is any such. */
  identity?(): string | undefined;
  close(): void;
}

/** The bytes of a file from `start` to before `end`. */
export interface Stretch {
  start: number;
  end: number;
}

export function cutShort(size: number, needed?: number): ContentError {
  const sizes = needed === undefined ? `after ${size} bytes` : `(${size} bytes of ${needed})`;
  return new ContentError(`it is cut short ${sizes}. Download or copy it again`);
}

export function damaged(detail: string, cause?: unknown): ContentError {
  return new ContentError(`it is damaged (${detail}). Download or copy it again`, cause ? { cause } : {});
}

/** The signature and most headers lie within this, so they cost one read between them. */
export const HEAD_BYTES = 8192;

/** File times are coarse, so a file changed more recently than this could change again and keep them. */
const SETTLED_MS = 2500;

/** The head of the file closed last, for the next one to use. */
let spareHead: Buffer | undefined;

function fill(descriptor: number, target: Uint8Array, length: number, position: number): void {
  for (let done = 0; done < length; ) {
    const count = readSync(descriptor, target, done, Math.min(length - done, 2 ** 30), position + done);
    if (count === 0) throw cutShort(position + done);
    done += count;
  }
}

function openToRead(path: string): number {
  try {
    return openSync(path, "r");
  } catch (error) {
    const isBrokenLink = codeOf(error) === "ENOENT" && lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink();
    throw isBrokenLink
      ? new ContentError("it is a link to no such file or folder. Mend or remove it", { cause: error })
      : error;
  }
}

export function fileSource(path: string): ByteSource {
  const descriptor = openToRead(path);
  const { size, ino, mtimeMs, ctimeMs } = fstatSync(descriptor);
  const headBytes = Math.min(size, HEAD_BYTES);
  let head: Buffer | undefined;
  let closed = false;
  return {
    size,
    path,
    readInto(target: Uint8Array, position: number): void {
      // The descriptor's number may by now stand for another file.
      if (closed) throw new Error(`${path} was read after it was closed`);
      if (position + target.length > headBytes) fill(descriptor, target, target.length, position);
      else {
        if (!head) {
          const bytes = spareHead ?? Buffer.allocUnsafeSlow(HEAD_BYTES);
          spareHead = undefined;
          fill(descriptor, bytes, headBytes, 0);
          head = bytes;
        }
        head.copy(target, 0, position, position + target.length);
      }
    },
    identity: () => (Date.now() - ctimeMs > SETTLED_MS ? [ino, size, mtimeMs, ctimeMs, path].join() : undefined),
    close(): void {
      if (closed) return;
      closed = true;
      spareHead ??= head;
      closeSync(descriptor);
    },
  };
}

export function memorySource(bytes: Uint8Array): ByteSource {
  return {
    size: bytes.length,
    readInto(target: Uint8Array, position: number): void {
      if (position + target.length > bytes.length) throw cutShort(bytes.length);
      target.set(bytes.subarray(position, position + target.length));
    },
    close: () => {},
  };
}

/** Up to `length` bytes: fewer only where the source ends. */
export function readBytes(source: ByteSource, position: number, length: number): Buffer {
  const bytes = Buffer.allocUnsafe(Math.max(0, Math.min(length, source.size - position)));
  source.readInto(bytes, position);
  return bytes;
}

export function* blocksOf(source: ByteSource): Generator<Buffer> {
  const length = 1 << 18;
  for (let position = 0; position < source.size; position += length) yield readBytes(source, position, length);
}

/** Turns big-endian elements to this machine's little-endian order or back, in place. */
export function swapBytes(bytes: Buffer, elementSize: number): Buffer {
  const kernels = elementSize === 2 || elementSize === 4 ? kernelsFor(bytes) : undefined;
  if (kernels) {
    (elementSize === 2 ? kernels.swap16 : kernels.swap32)(bytes.byteOffset, bytes.length);
    return bytes;
  }
  if (elementSize === 2) return bytes.swap16();
  if (elementSize === 4) return bytes.swap32();
  return elementSize === 8 ? bytes.swap64() : bytes;
}
