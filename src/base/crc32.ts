// CRC-32 as zlib computes it. Node's own is many times faster, and is used where there is one.

type Crc32 = (values: ArrayBufferView, earlier: number) => number;

const TABLE = Uint32Array.from({ length: 256 }, (_, byte) => {
  let remainder = byte;
  for (let bit = 0; bit < 8; bit++) remainder = (remainder >>> 1) ^ (remainder & 1 ? 0xedb88320 : 0);
  return remainder;
});

export const portableCrc32: Crc32 = ({ buffer, byteOffset, byteLength }, earlier) => {
  let sum = ~earlier;
  for (const byte of new Uint8Array(buffer, byteOffset, byteLength)) sum = TABLE[(sum ^ byte) & 255] ^ (sum >>> 8);
  return ~sum >>> 0;
};

const host = globalThis as { process?: { getBuiltinModule?(name: string): unknown } };
const zlib = host.process?.getBuiltinModule?.("node:zlib") as { crc32?: Crc32 } | undefined;

export const crc32: Crc32 = zlib?.crc32 ?? portableCrc32;

export type Floats = Float32Array | Float64Array;

let faster = (_parts: readonly Floats[], _earlier: number): number | undefined => undefined;

/** For a reader that keeps its arrays where a kernel can reach them. `sum` gives undefined for any others. */
export function useFasterCrc32(sum: typeof faster): void {
  faster = sum;
}

/** Of some arrays, end to end. */
export function crc32OfAll(parts: readonly Floats[], earlier: number): number {
  // Node's gives 0 for some empty arrays.
  return (
    faster(parts, earlier) ?? parts.reduce((sum: number, part) => (part.length > 0 ? crc32(part, sum) : sum), earlier)
  );
}
