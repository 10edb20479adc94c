// The two checksums of the HDF5 file format.

const rotated = (word: number, bits: number): number => (word << bits) | (word >>> (32 - bits));

/** Bob Jenkins's lookup3 with a seed of zero, which guards metadata. */
export function lookup3(bytes: Uint8Array): number {
  const word = (at: number): number => bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);
  let a = (0xdeadbeef + bytes.length) | 0;
  let b = a;
  let c = a;
  for (let at = 0; at < bytes.length; at += 12) {
    // Bytes past the end count as zero.
    a = (a + word(at)) | 0;
    b = (b + word(at + 4)) | 0;
    c = (c + word(at + 8)) | 0;
    if (at + 12 >= bytes.length) break;
    for (let round = 0; round < MIXING.length; round++) {
      const next = (a - c) ^ rotated(c, MIXING[round]);
      a = b;
      b = (c + b) | 0;
      c = next;
    }
  }
  if (bytes.length === 0) return c >>> 0;
  for (const bits of FINISHING) [a, b, c] = [b, ((c ^ b) - rotated(b, bits)) | 0, a];
  return b >>> 0;
}

const MIXING = [4, 6, 8, 16, 19, 4];
const FINISHING = [14, 11, 25, 16, 4, 14, 24];

/** Fletcher's sum over big-endian pairs of bytes, which guards chunks. */
export function fletcher32(bytes: Uint8Array): number {
  const folded = (sum: number): number => (sum === 0 ? 0 : ((sum - 1) % 65535) + 1);
  let [low, high] = [0, 0];
  for (let block = 0; block < bytes.length; block += 8192) {
    for (let at = block, end = Math.min(bytes.length, block + 8192); at < end; at += 2) {
      low += (bytes[at] << 8) | bytes[at + 1];
      high += low;
    }
    [low, high] = [folded(low), folded(high)];
  }
  return high * 65536 + low;
}
