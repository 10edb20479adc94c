// AssemblyScript. Loops over every stored value. Each gives exactly what its plain twin in src/ gives.

/** Shifts, because V8 builds the mask of a general shuffle anew each time. */
function swapPairs(v: v128): v128 {
  return v128.or(i16x8.shl(v, 8), i16x8.shr_u(v, 8));
}

/** Faster than `memory.copy`, which leaves WebAssembly. It copies whole vectors, and so up to 15 bytes more. */
export function copyShort(from: usize, to: usize, bytes: usize): void {
  for (let i: usize = 0; i < bytes; i += 16) v128.store(to + i, v128.load(from + i));
}

export function swap16(at: usize, bytes: usize): void {
  const end = at + bytes;
  for (; at + 16 <= end; at += 16) {
    v128.store(at, swapPairs(v128.load(at)));
  }
  for (; at < end; at += 2) store<u16>(at, bswap<u16>(load<u16>(at)));
}

export function swap32(at: usize, bytes: usize): void {
  const end = at + bytes;
  for (; at + 16 <= end; at += 16) {
    const v = swapPairs(v128.load(at));
    v128.store(at, v128.or(i32x4.shl(v, 16), i32x4.shr_u(v, 16)));
  }
  for (; at < end; at += 4) store<u32>(at, bswap<u32>(load<u32>(at)));
}

/** Undoes HDF5's shuffle for `count` elements of four bytes, whose planes are `plane` bytes apart. */
export function unshuffle32(from: usize, plane: usize, to: usize, count: usize): void {
  const end = from + count;
  for (; from + 8 <= end; from += 8, to += 32) {
    const low = interleave(v128.load64_zero(from), v128.load64_zero(from + plane));
    const high = interleave(v128.load64_zero(from + 2 * plane), v128.load64_zero(from + 3 * plane));
    v128.store(to, i16x8.shuffle(low, high, 0, 8, 1, 9, 2, 10, 3, 11));
    v128.store(to, i16x8.shuffle(low, high, 4, 12, 5, 13, 6, 14, 7, 15), 16);
  }
  for (; from < end; from++, to += 4) {
    for (let byte: usize = 0; byte < 4; byte++) store<u8>(to + byte, load<u8>(from + byte * plane));
  }
}

function interleave(a: v128, b: v128): v128 {
  return i8x16.shuffle(a, b, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
}

/** Sets the float32 values outside a range to NaN, and returns how many there were. */
export function dropImpossible(at: usize, count: usize, low: f32, high: f32): i32 {
  const end = at + 4 * count;
  let dropped = 0;
  while (at < end) {
    const four = v128.load(at);
    if (at + 16 <= end && !v128.any_true(v128.or(f32x4.le(four, f32x4.splat(low)), f32x4.gt(four, f32x4.splat(high)))))
      at += 16;
    else {
      const value = load<f32>(at);
      if (value <= low || value > high) {
        store<u32>(at, 0x7fc00000);
        dropped++;
      }
      at += 4;
    }
  }
  return dropped;
}

export function reverse32(at: usize, count: usize): void {
  let end = at + 4 * count;
  for (; at + 32 <= end; at += 16, end -= 16) {
    const first = v128.load(at);
    const last = v128.load(end - 16);
    v128.store(at, i32x4.shuffle(last, last, 3, 2, 1, 0));
    v128.store(end - 16, i32x4.shuffle(first, first, 3, 2, 1, 0));
  }
  for (; at + 8 <= end; at += 4, end -= 4) {
    const first = load<u32>(at);
    store<u32>(at, load<u32>(end - 4));
    store<u32>(end - 4, first);
  }
}

/** Whether float32 values rise throughout, or with `step` −1 fall throughout. */
export function isMonotonic(at: usize, count: usize, step: i32): bool {
  const low = step > 0 ? at : at + 4;
  const high = step > 0 ? at + 4 : at;
  let i: usize = 0;
  for (; i + 20 <= 4 * count; i += 16)
    if (!i32x4.all_true(f32x4.lt(v128.load(low + i), v128.load(high + i)))) return false;
  for (; i + 8 <= 4 * count; i += 4) if (!(load<f32>(low + i) < load<f32>(high + i))) return false;
  return true;
}
