import type { Kernels } from "../workspace.js";

/** What kernels/crc.ts leaves of any text. */
const FOLDED_BYTES = 1200;

/** CRC-32 of an array in the kernels' memory. Node's zlib sums by tables, which takes several times as long. */
export function crc32ByKernel(kernels: Kernels, { byteOffset, byteLength }: ArrayBufferView, earlier: number): number {
  const folded = byteLength < 2 * FOLDED_BYTES ? 0 : byteLength - (byteLength % 16);
  const register =
    folded > 0 ? kernels.stepCrc(kernels.foldForCrc(byteOffset, folded, ~earlier), FOLDED_BYTES, 0) : ~earlier;
  return ~kernels.stepCrc(byteOffset + folded, byteLength - folded, register) >>> 0;
}
