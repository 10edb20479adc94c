import type { Floats } from "../../../base/crc32.js";
import { addressOf, type Kernels, kernelsFor, spareAddress } from "../workspace.js";

/** CRC-32 of an array in the kernels' memory. Node's zlib sums by tables, which takes several times as long. */
export function crc32ByKernel(kernels: Kernels, { byteOffset, byteLength }: ArrayBufferView, earlier: number): number {
  return kernels.crc32(byteOffset, byteLength, earlier) >>> 0;
}

/** Of arrays end to end, if all lie in the workspace. They are joined first, since the kernel gains most on a long text. */
export function joinedCrc32(parts: readonly Floats[], earlier: number): number | undefined {
  let kernels: Kernels | undefined;
  let bytes = 0;
  for (const part of parts) {
    kernels = kernelsFor(part);
    if (!kernels) return undefined;
    bytes += part.length * part.BYTES_PER_ELEMENT;
  }
  const start = spareAddress(bytes);
  if (!kernels || start === undefined) return undefined;
  let to = start;
  for (const part of parts) {
    const length = part.length * part.BYTES_PER_ELEMENT;
    kernels.copyShort(addressOf(part), to, length);
    to += length;
  }
  return kernels.crc32(start, bytes, earlier) >>> 0;
}
