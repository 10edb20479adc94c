// AssemblyScript. CRC-32 as zlib has it. A long text is first shortened without changing its sum, by exclusive or alone.
//
// The polynomial of CRC-32 divides x^300 + x^155 + x^117 + x^89 + 1, and since squaring a polynomial over GF(2) only
// doubles its exponents, also the same in x^8. So a byte may be taken away from the front of a text if it is added to the
// bytes that lie 145, 183, 211 and 300 further on. Only the last 300 bytes then remain.

import { copyShort } from "./arrays";

/** Those 300, as whole vectors. */
const KEPT: usize = 304;
const STRETCH: usize = 8192;
/** The bytes last taken away, and room for the next. */
const TAKEN = memory.data((KEPT + STRETCH) as i32, 64);

/** What the earlier bytes add to the sixteen that would be stored at `at + KEPT`. */
function carried(at: usize): v128 {
  return v128.xor(
    v128.xor(v128.load(at, TAKEN + KEPT - 300), v128.load(at, TAKEN + KEPT - 211)),
    v128.xor(v128.load(at, TAKEN + KEPT - 183), v128.load(at, TAKEN + KEPT - 145)),
  );
}

function clear(at: usize): void {
  for (let i: usize = 0; i < KEPT; i += 16) v128.store(at + i, i32x4.splat(0));
}

/**
 * Leaves at `TAKEN` the `KEPT` bytes that take a CRC register from zero to where `bytes` take it from `register`.
 * `bytes` must be a multiple of 16, and more than `KEPT`.
 */
function fold(at: usize, bytes: usize, register: u32): void {
  clear(TAKEN);
  // The bytes 300 before the first are added to the first alone.
  store<u32>(TAKEN + KEPT - 300, register);
  for (const end = at + bytes - KEPT; at < end; ) {
    const length = min(STRETCH, end - at);
    for (let i: usize = 0; i < length; i += 16) v128.store(i, v128.xor(v128.load(at + i), carried(i)), TAKEN + KEPT);
    copyShort(TAKEN + length, TAKEN, KEPT);
    at += length;
  }
  // The bytes that remain add nothing to each other.
  clear(TAKEN + KEPT);
  for (let i: usize = 0; i < KEPT; i += 16) v128.store(i, v128.xor(v128.load(at + i), carried(i)), TAKEN);
}

/** For each of sixteen places in a stretch, from the last: what each value of the byte there adds to the register. */
const TABLES = memory.data(16 * 1024, 64);

function entry(place: usize, byte: u32): u32 {
  return load<u32>(1024 * place + 4 * (byte & 255), TABLES);
}

function fillTables(): void {
  for (let i: u32 = 0; i < 16 * 256; i++) {
    let remainder = i < 256 ? i : load<u32>(4 * (i - 256), TABLES);
    for (let bit = 0; bit < 8; bit++) remainder = (remainder >>> 1) ^ (remainder & 1 ? 0xedb88320 : 0);
    store<u32>(4 * i, remainder, TABLES);
  }
}

function ofWord(place: usize, word: u32): u32 {
  return (
    entry(place + 3, word) ^ entry(place + 2, word >>> 8) ^ (entry(place + 1, word >>> 16) ^ entry(place, word >>> 24))
  );
}

/** Takes a CRC register through a short text, sixteen bytes at a time. */
function step(at: usize, bytes: usize, register: u32): u32 {
  if (entry(0, 1) === 0) fillTables();
  const end = at + bytes;
  for (; at + 16 <= end; at += 16) {
    const later = ofWord(0, load<u32>(at, 12)) ^ ofWord(4, load<u32>(at, 8)) ^ ofWord(8, load<u32>(at, 4));
    register = later ^ ofWord(12, load<u32>(at) ^ register);
  }
  for (; at + 4 <= end; at += 4) register = ofWord(0, load<u32>(at) ^ register);
  for (; at < end; at++) register = entry(0, register ^ load<u8>(at)) ^ (register >>> 8);
  return register;
}

export function crc32(at: usize, bytes: usize, earlier: u32): u32 {
  if (bytes < 2 * KEPT) return ~step(at, bytes, ~earlier);
  const folded = bytes & ~15;
  fold(at, folded, ~earlier);
  return ~step(at + folded, bytes - folded, step(TAKEN, KEPT, 0));
}
