// AssemblyScript. Inflates a raw deflate stream (RFC 1951), and accepts exactly what zlib accepts.
//
// It looks at its limits only between symbols, so it needs no second, careful loop: it may read 1 kB past the limit of
// its input and write 512 bytes past that of its output. src/io/containers/inflate/ leaves that room, and judges the overrun.
import { buildTable, INVALID, LINK, LITERAL, STOP } from "./huffman";

// Why it returned. src/io/containers/inflate/kernel.ts has the words for the faults.
const ENDED = 0;
const PAUSED = 1;
const BAD_BLOCK_TYPE = 2;
const BAD_STORED_LENGTH = 3;
const TOO_MANY_SYMBOLS = 4;
const BAD_CODE_LENGTHS = 5;
const BAD_REPEAT = 6;
const NO_END_OF_BLOCK = 7;
const BAD_LITERAL_SET = 8;
const BAD_DISTANCE_SET = 9;
const BAD_LITERAL = 10;
const BAD_DISTANCE = 11;
const TOO_FAR_BACK = 12;

const BETWEEN_BLOCKS = 0;
const IN_STORED = 1;
const IN_CODED = 2;

const LITERAL_WIDTH: u32 = 11;
const DISTANCE_WIDTH: u32 = 8;
// Each second table holds at least two symbols.
const LITERALS = memory.data(4 * (2048 + 144 * 16), 64);
const DISTANCES = memory.data(4 * (256 + 16 * 128), 64);
const LENGTHS = memory.data(288 + 32 + 138, 16);
const LENGTH_ORDER = memory.data<u8>([16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15]);
const LITERAL_MEANINGS = memory.data(4 * 288, 16);
const DISTANCE_MEANINGS = memory.data(4 * 32, 16);
/** For each distance below 16: the lanes that repeat so many bytes, and how many of the 16 are whole repeats. */
const PATTERNS = memory.data(16 * 16, 16);
const PATTERN_STEPS = memory.data(16);

let stage = BETWEEN_BLOCKS;
let isLast = false;
let hasFixedCodes = false;
let storedLeft: usize = 0;
/** In bits. */
let position: u64 = 0;
let written: usize = 0;

/** RFC 1951, 3.2.5. */
function describeSymbols(): void {
  for (let byte: u32 = 0; byte < 256; byte++) store<u32>(LITERAL_MEANINGS + 4 * byte, LITERAL | (byte << 16));
  store<u32>(LITERAL_MEANINGS + 4 * 256, STOP);
  for (let i: u32 = 0, length: u32 = 3; i < 31; i++) {
    const extra: u32 = i < 8 ? 0 : (i >> 2) - 1;
    store<u32>(LITERAL_MEANINGS + 4 * (257 + i), i < 28 ? (length << 16) | extra : i === 28 ? 258 << 16 : INVALID);
    length += 1 << extra;
  }
  for (let i: u32 = 0, distance: u32 = 1; i < 32; i++) {
    const extra: u32 = i < 4 ? 0 : (i >> 1) - 1;
    store<u32>(DISTANCE_MEANINGS + 4 * i, i < 30 ? (distance << 16) | extra : INVALID);
    distance += 1 << extra;
  }
  for (let distance: u32 = 1; distance < 16; distance++) {
    for (let lane: u32 = 0; lane < 16; lane++) store<u8>(PATTERNS + 16 * distance + lane, lane % distance);
    store<u8>(PATTERN_STEPS + distance, 16 - (16 % distance));
  }
}

function peek(): u32 {
  return (load<u64>((position >> 3) as usize) >> (position & 7)) as u32;
}

function take(count: u32): u32 {
  const value = peek() & ((1 << count) - 1);
  position += count;
  return value;
}

function useCodes(literals: u32, distances: u32): i32 {
  if (!buildTable(LITERALS, LITERAL_WIDTH, LENGTHS, literals, LITERAL_MEANINGS, true)) return BAD_LITERAL_SET;
  if (!buildTable(DISTANCES, DISTANCE_WIDTH, LENGTHS + literals, distances, DISTANCE_MEANINGS, true))
    return BAD_DISTANCE_SET;
  stage = IN_CODED;
  return PAUSED;
}

/** RFC 1951, 3.2.7. */
function readCodes(): i32 {
  const literals = take(5) + 257;
  const distances = take(5) + 1;
  const given = take(4) + 4;
  if (literals > 286 || distances > 30) return TOO_MANY_SYMBOLS;
  for (let i: u32 = 0; i < 19; i++) store<u8>(LENGTHS + load<u8>(LENGTH_ORDER + i), i < given ? take(3) : 0);
  if (!buildTable(LITERALS, 7, LENGTHS, 19, LITERAL_MEANINGS, false)) return BAD_CODE_LENGTHS;
  const total = literals + distances;
  for (let have: u32 = 0; have < total; ) {
    const entry = load<u32>(LITERALS + 4 * (peek() & 127));
    position += entry & 63;
    // Under a code without symbols, zlib reads each bit as a length of zero.
    const symbol = entry & LITERAL ? (entry >> 16) & 255 : 0;
    if (symbol < 16) store<u8>(LENGTHS + have++, symbol);
    else {
      const end = have + (symbol === 16 ? 3 + take(2) : symbol === 17 ? 3 + take(3) : 11 + take(7));
      if (end > total || (symbol === 16 && have === 0)) return BAD_REPEAT;
      for (const length = symbol === 16 ? load<u8>(LENGTHS + have - 1) : 0; have < end; have++)
        store<u8>(LENGTHS + have, length);
    }
  }
  return load<u8>(LENGTHS + 256) === 0 ? NO_END_OF_BLOCK : useCodes(literals, distances);
}

function startBlock(): i32 {
  isLast = take(1) === 1;
  const type = take(2);
  if (type === 3) return BAD_BLOCK_TYPE;
  if (type === 2) {
    hasFixedCodes = false;
    return readCodes();
  }
  if (type === 1) {
    stage = IN_CODED;
    if (hasFixedCodes) return PAUSED;
    hasFixedCodes = true;
    for (let i: u32 = 0; i < 320; i++)
      store<u8>(LENGTHS + i, i < 144 ? 8 : i < 256 ? 9 : i < 280 ? 7 : i < 288 ? 8 : 5);
    return useCodes(288, 32);
  }
  position = (position + 7) & ~7;
  storedLeft = take(16);
  stage = IN_STORED;
  return take(16) === ((storedLeft as u32) ^ 0xffff) ? PAUSED : BAD_STORED_LENGTH;
}

function copyStored(inLimit: usize, outLimit: usize): i32 {
  const at = (position >> 3) as usize;
  const count = min(storedLeft, min(inLimit - at, outLimit - written));
  memory.copy(written, at, count);
  written += count;
  position += 8 * (count as u64);
  storedLeft -= count;
  if (storedLeft === 0) stage = BETWEEN_BLOCKS;
  return PAUSED;
}

/**
 * The loop in which the time goes. `bits` begins two bits before the next code, so that masking it gives an entry's
 * address at once. Only the low six bits of `count` mean anything, and so whole entries are subtracted and shifted by.
 * A refill leaves at least 56 bits to take, and 62 to look at.
 */
function decode(inLimit: usize, outStart: usize, outLimit: usize): i32 {
  const literalMask: u32 = 4 * ((1 << LITERAL_WIDTH) - 1);
  const distanceMask: u32 = 4 * ((1 << DISTANCE_WIDTH) - 1);
  let out = written;
  let at = ((position - 2) >> 3) as usize;
  let bits = load<u64>(at) >> ((position - 2) & 7);
  let count = 56 - (((position - 2) as u32) & 7);
  at += 7;
  let entry = load<u32>((bits as u32) & literalMask, LITERALS);
  let outcome = PAUSED;
  do {
    bits |= load<u64>(at) << count;
    at += (~count >> 3) & 7;
    count |= 56;
    if ((entry as i32) < 0) {
      bits >>= entry;
      count -= entry;
      store<u8>(out, entry >> 16);
      entry = load<u32>((bits as u32) & literalMask, LITERALS);
      if ((entry as i32) < 0) {
        bits >>= entry;
        count -= entry;
        store<u8>(out, entry >> 16, 1);
        entry = load<u32>((bits as u32) & literalMask, LITERALS);
        if ((entry as i32) < 0) {
          bits >>= entry;
          count -= entry;
          store<u8>(out, entry >> 16, 2);
          entry = load<u32>((bits as u32) & literalMask, LITERALS);
          if ((entry as i32) < 0) {
            bits >>= entry;
            count -= entry;
            store<u8>(out, entry >> 16, 3);
            entry = load<u32>((bits as u32) & literalMask, LITERALS);
            out += 4;
            continue;
          }
          out += 3;
        } else out += 2;
      } else out += 1;
      bits |= load<u64>(at) << count;
      at += (~count >> 3) & 7;
      count |= 56;
    }
    if (entry & (LINK | STOP)) {
      if (entry & LINK) {
        bits >>= entry;
        count -= entry;
        entry = load<u32>(4 * ((entry >> 16) + (((bits as u32) >> 2) & ((1 << (entry >> 8)) - 1))), LITERALS);
      }
      if (entry & (LITERAL | STOP)) {
        bits >>= entry;
        count -= entry;
        if (entry & STOP) {
          stage = BETWEEN_BLOCKS;
          if (entry >> 16) outcome = BAD_LITERAL;
          break;
        }
        store<u8>(out++, entry >> 16);
        entry = load<u32>((bits as u32) & literalMask, LITERALS);
        continue;
      }
    }
    const end = out + (entry >> 16) + ((((bits as u32) >> 2) & ((1 << entry) - 1)) >> (entry >> 8));
    bits >>= entry;
    count -= entry;

    entry = load<u32>((bits as u32) & distanceMask, DISTANCES);
    if (entry & (LINK | STOP)) {
      if (entry & LINK) {
        bits >>= entry;
        count -= entry;
        entry = load<u32>(4 * ((entry >> 16) + (((bits as u32) >> 2) & ((1 << (entry >> 8)) - 1))), DISTANCES);
      }
      if (entry & STOP) {
        count -= entry;
        outcome = BAD_DISTANCE;
        break;
      }
    }
    const distance: usize = (entry >> 16) + ((((bits as u32) >> 2) & ((1 << entry) - 1)) >> (entry >> 8));
    bits >>= entry;
    count -= entry;
    entry = load<u32>((bits as u32) & literalMask, LITERALS);
    if (distance > out - outStart) {
      outcome = TOO_FAR_BACK;
      break;
    }

    if (distance >= 16) {
      v128.store(out, v128.load(out - distance));
      v128.store(out, v128.load(out - distance, 16), 16);
      for (out += 32; out < end; out += 32) {
        v128.store(out, v128.load(out - distance));
        v128.store(out, v128.load(out - distance, 16), 16);
      }
    } else {
      const pattern = i8x16.swizzle(v128.load(out - distance), v128.load(16 * distance, PATTERNS));
      const step: usize = load<u8>(distance, PATTERN_STEPS);
      do {
        v128.store(out, pattern);
        v128.store(out + step, pattern);
        out += 2 * step;
      } while (out < end);
    }
    out = end;
    // The input's address is up to 8 bytes ahead of what has been taken.
  } while (out < outLimit && at < inLimit + 8);
  position = 8 * (at as u64) - (count & 63) + 2;
  written = out;
  return outcome;
}

/** Forgets any earlier stream. */
export function startInflating(): void {
  if (load<u32>(LITERAL_MEANINGS) === 0) describeSymbols();
  stage = BETWEEN_BLOCKS;
  isLast = false;
  position = 0;
}

/**
 * Goes on until the stream ends, a fault is found or a limit is reached. `inAt` is the byte that `inflatedFrom` gave,
 * wherever it now lies. What was written earlier lies from `outStart` to `outAt`, or at least its last 32 kB.
 */
export function inflate(inAt: usize, inLimit: usize, outStart: usize, outAt: usize, outLimit: usize): i32 {
  position = 8 * (inAt as u64) + (position & 7);
  written = outAt;
  let outcome = PAUSED;
  while (outcome === PAUSED) {
    if (stage === BETWEEN_BLOCKS && isLast) {
      position = (position + 7) & ~7;
      return ENDED;
    }
    if (((position >> 3) as usize) >= inLimit || written >= outLimit) break;
    if (stage === BETWEEN_BLOCKS) outcome = startBlock();
    else if (stage === IN_STORED) outcome = copyStored(inLimit, outLimit);
    // V8 replaces a function by its optimised code only between calls.
    else outcome = decode(inLimit, outStart, min(outLimit, written + 65536));
  }
  return outcome;
}

/** The address of the first bit not yet taken, in bytes and eighths. */
export function inflatedFrom(): f64 {
  return (position as f64) / 8;
}

export function inflatedTo(): usize {
  return written;
}
