import { crc32 } from "node:zlib";
import type { Kernels } from "../workspace.js";

/** What kernels/crc.ts leaves of any text. */
const FOLDED_BYTES = 1200;

/** CRC-32 of an array in the kernels' memory. Node's zlib sums by tables, which takes several times as long. */
export function crc32ByKernel(
  kernels: Kernels,
  { buffer, byteOffset, byteLength }: ArrayBufferView,
  earlier: number,
): number {
  const folded = byteLength < 2 * FOLDED_BYTES ? 0 : byteLength - (byteLength % 16);
  let sum = earlier;
  if (folded > 0)
    sum = crc32(new Uint8Array(buffer, kernels.foldForCrc(byteOffset, folded, ~earlier), FOLDED_BYTES), 0xffffffff);
  return folded < byteLength ? crc32(new Uint8Array(buffer, byteOffset + folded, byteLength - folded), sum) : sum;
}
