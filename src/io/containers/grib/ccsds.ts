// GRIB 2 template 5.42: the adaptive Rice code of CCSDS 121.0-B.
import { damaged } from "../bytes.js";
import type { Bits } from "./bits.js";
import type { CcsdsPacking } from "./field.js";

const [SIGNED, PREDICTED, RESTRICTED, PADDED] = [1, 8, 16, 32];
/** A run of zero blocks never crosses a multiple of this many blocks. */
const SEGMENT_BLOCKS = 64;
/** The length of a run that stands for "to the end of the segment". */
const REST_OF_SEGMENT = 5;
export const MAX_BLOCK_SIZE = 64;

/** Each number but the first is a difference from the last, folded so that it is never negative. */
function undoPrediction(codes: Uint32Array, from: number, to: number, largest: number): void {
  let value = codes[from];
  for (let i = from + 1; i < to; i++) {
    const folded = codes[i];
    const room = Math.min(value, largest - value);
    if (folded <= 2 * room) value += (folded >>> 1) ^ -(folded & 1);
    else if (folded > largest) throw damaged("a CCSDS code is out of range");
    else value = room === value ? folded : largest - folded;
    codes[i] = value;
  }
}

/** The second extension codes each pair (a, b) as (a + b)(a + b + 1) / 2 + b. A reference takes the place of an a. */
function readPairs(bits: Bits, codes: Uint32Array, at: number, blockSize: number, skip: number): void {
  for (let i = 0; i < blockSize; i += 2) {
    const code = bits.readUnary();
    const sum = Math.floor((Math.sqrt(8 * code + 1) - 1) / 2);
    const second = code - (sum * (sum + 1)) / 2;
    if (i >= skip) codes[at + i] = sum - second;
    codes[at + i + 1] = second;
  }
}

/** Decodes the first `count` numbers into `codes`, which has room for a block more. */
export function decodeCcsds(bits: Bits, packing: CcsdsPacking, width: number, codes: Uint32Array, count: number): void {
  const { flags, blockSize, blocksPerInterval } = packing;
  if (flags & SIGNED || blockSize === 0 || blockSize % 2 || blockSize > MAX_BLOCK_SIZE || blocksPerInterval === 0) {
    throw damaged("the CCSDS parameters of a GRIB field are impossible");
  }
  const optionBits = width > 16 ? 5 : width > 8 ? 4 : !(flags & RESTRICTED) || width > 4 ? 3 : width > 2 ? 2 : 1;
  const uncoded = 2 ** optionBits - 1;
  for (let start = 0; start < count; start += blocksPerInterval * blockSize) {
    const end = Math.min(count, start + blocksPerInterval * blockSize);
    for (let block = 0, at = start; at < end; at = start + block * blockSize) {
      const option = bits.read(optionBits);
      const paired = option === 0 && bits.read(1) === 1;
      const skip = block === 0 && flags & PREDICTED ? 1 : 0;
      if (skip) codes[at] = bits.read(width);
      let blocks = 1;
      if (option === uncoded) bits.readInto(codes, at + skip, blockSize - skip, width);
      else if (option > 0) bits.readSplit(codes, at + skip, blockSize - skip, option - 1);
      else if (paired) readPairs(bits, codes, at, blockSize, skip);
      else {
        const run = bits.readUnary() + 1;
        const rest = Math.min(blocksPerInterval - block, SEGMENT_BLOCKS - (block % SEGMENT_BLOCKS));
        blocks = run === REST_OF_SEGMENT ? rest : run > REST_OF_SEGMENT ? run - 1 : run;
        if (blocks > rest) throw damaged("a CCSDS run of zeros is too long");
        codes.fill(0, at + skip, Math.min(end, at + blocks * blockSize));
      }
      block += blocks;
    }
    if (flags & PREDICTED) undoPrediction(codes, start, end, 2 ** width - 1);
    if (flags & PADDED) bits.toNextByte();
  }
}
