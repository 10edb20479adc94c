// AssemblyScript.

const LOW_BYTE = memory.data<u16>([255]);
/** How often each of 32 bytes enters the second sum: the even and the odd ones of the first 16, then of the others. */
const WEIGHTS = memory.data<i16>(
  [
    32, 30, 28, 26, 24, 22, 20, 18, 31, 29, 27, 25, 23, 21, 19, 17, 16, 14, 12, 10, 8, 6, 4, 2, 15, 13, 11, 9, 7, 5, 3,
    1,
  ],
  16,
);

function sumOfLanes(v: v128): u64 {
  return (i32x4.extract_lane(v, 0) +
    i32x4.extract_lane(v, 1) +
    i32x4.extract_lane(v, 2) +
    i32x4.extract_lane(v, 3)) as u32;
}

/** The checksum of a zlib stream (RFC 1950, 8.2), which starts from 1. */
export function adler32(at: usize, bytes: usize, before: u32): i32 {
  const end = at + bytes;
  let low: u64 = before & 0xffff;
  let high: u64 = before >> 16;
  while (end - at >= 32) {
    // So few rounds that the sums of each byte's place fit in 15 bits.
    const rounds = min<usize>(128, (end - at) >> 5);
    let sums = i32x4.splat(0);
    let earlier = sums;
    let even0 = sums;
    let odd0 = sums;
    let even1 = sums;
    let odd1 = sums;
    const lowBytes = v128.load16_splat(LOW_BYTE);
    for (const stop = at + 32 * rounds; at < stop; at += 32) {
      const first = v128.load(at);
      const second = v128.load(at, 16);
      const a = v128.and(first, lowBytes);
      const b = i16x8.shr_u(first, 8);
      const c = v128.and(second, lowBytes);
      const d = i16x8.shr_u(second, 8);
      even0 = i16x8.add(even0, a);
      odd0 = i16x8.add(odd0, b);
      even1 = i16x8.add(even1, c);
      odd1 = i16x8.add(odd1, d);
      earlier = i32x4.add(earlier, sums);
      sums = i32x4.add(sums, i32x4.extadd_pairwise_i16x8_s(i16x8.add(i16x8.add(a, b), i16x8.add(c, d))));
    }
    const weighted = i32x4.add(
      i32x4.add(i32x4.dot_i16x8_s(even0, v128.load(WEIGHTS)), i32x4.dot_i16x8_s(odd0, v128.load(WEIGHTS, 16))),
      i32x4.add(i32x4.dot_i16x8_s(even1, v128.load(WEIGHTS, 32)), i32x4.dot_i16x8_s(odd1, v128.load(WEIGHTS, 48))),
    );
    high = (high + 32 * (low * rounds + sumOfLanes(earlier)) + sumOfLanes(weighted)) % 65521;
    low = (low + sumOfLanes(sums)) % 65521;
  }
  for (; at < end; at++) {
    low += load<u8>(at);
    high += low;
  }
  return (((high % 65521) << 16) | (low % 65521)) as i32;
}
