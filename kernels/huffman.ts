// AssemblyScript. Turns the code lengths of a deflate block (RFC 1951, 3.2.2) into a table that is looked up by the
// next bits of the input. A code that is longer than the table is wide goes on in a second table behind it.
//
// An entry is 32 bits: 0-5 the bits that it takes from the input, extra bits included; 8-13 the bits of its code alone;
// 16-30 its value; and the flags below.

export const LITERAL: u32 = 0x80000000;
/** Its value is the place of a second table, and the code's bits are that table's width. */
export const LINK: u32 = 0x8000;
/** The end of the block, or with a value of 1 a code that stands for nothing. */
export const STOP: u32 = 0x4000;
export const INVALID: u32 = STOP | (1 << 16);

const LONGEST: u32 = 15;
const COUNTS = memory.data(4 * (LONGEST + 1), 16);
const STARTS = memory.data(4 * (LONGEST + 1), 16);
const SORTED = memory.data(2 * 288, 16);

/** The code after one of `length` bits. Both are written backwards, as the input has them. */
function nextCode(code: u32, length: u32): u32 {
  const highestZero = 0x80000000 >>> clz<u32>(code ^ ((1 << length) - 1));
  return (code & (highestZero - 1)) | highestZero;
}

/**
 * Fills a table of `width` bits for `symbols` code lengths of a byte each. `meaningsAt` has each symbol's entry without
 * its code. As in zlib, the code must use all patterns, unless it has one symbol of one bit and `mayBeLone`, or none.
 */
export function buildTable(
  tableAt: usize,
  width: u32,
  lengthsAt: usize,
  symbols: u32,
  meaningsAt: usize,
  mayBeLone: bool,
): bool {
  for (let length: u32 = 0; length <= LONGEST; length++) store<u32>(COUNTS + 4 * length, 0);
  for (let symbol: u32 = 0; symbol < symbols; symbol++) {
    const countAt = COUNTS + 4 * load<u8>(lengthsAt + symbol);
    store<u32>(countAt, load<u32>(countAt) + 1);
  }
  let unused = 1;
  let longest: u32 = 0;
  for (let length: u32 = 1, start = 0; length <= LONGEST; length++) {
    const count = load<i32>(COUNTS + 4 * length);
    store<u32>(STARTS + 4 * length, start);
    start += count;
    unused = 2 * unused - count;
    if (unused < 0) return false;
    if (count > 0) longest = length;
  }
  if (unused > 0 && longest > 0 && !(mayBeLone && longest === 1)) return false;
  for (let symbol: u32 = 0; symbol < symbols; symbol++) {
    const length = load<u8>(lengthsAt + symbol);
    if (length === 0) continue;
    const place = load<u32>(STARTS + 4 * length);
    store<u16>(SORTED + 2 * place, symbol);
    store<u32>(STARTS + 4 * length, place + 1);
  }

  let code: u32 = 0;
  let sortedAt = SORTED;
  store<u32>(tableAt, INVALID | 1);
  // The table doubles with each length, which repeats the shorter codes for every bit that may follow them.
  for (let length: u32 = 1; length <= width; length++) {
    memory.copy(tableAt + (2 << length), tableAt, 2 << length);
    for (let left = load<u32>(COUNTS + 4 * length); left > 0; left--, sortedAt += 2) {
      store<u32>(tableAt + 4 * code, load<u32>(meaningsAt + 4 * load<u16>(sortedAt)) + 0x101 * length);
      code = nextCode(code, length);
    }
  }
  const secondWidth = longest - width;
  let second: u32 = 0;
  let free: u32 = 1 << width;
  let prefix: u32 = free;
  for (let length = width + 1; length <= longest; length++) {
    for (let left = load<u32>(COUNTS + 4 * length); left > 0; left--, sortedAt += 2) {
      if ((code & ((1 << width) - 1)) !== prefix) {
        prefix = code & ((1 << width) - 1);
        second = free;
        free += 1 << secondWidth;
        store<u32>(tableAt + 4 * prefix, LINK | (second << 16) | (secondWidth << 8) | width);
      }
      const entry = load<u32>(meaningsAt + 4 * load<u16>(sortedAt)) + 0x101 * (length - width);
      for (let i = code >> width; i < 1 << secondWidth; i += 1 << (length - width))
        store<u32>(tableAt + 4 * (second + i), entry);
      code = nextCode(code, length);
    }
  }
  return true;
}
