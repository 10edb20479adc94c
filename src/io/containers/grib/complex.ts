// GRIB 2 templates 5.2 and 5.3: groups of values with their own reference and width, and spatial differencing.
import { damaged } from "../bytes.js";
import type { Bits } from "./bits.js";
import type { ComplexPacking } from "./field.js";

function readList(bits: Bits, count: number, width: number): Uint32Array {
  const list = new Uint32Array(count);
  bits.readInto(list, 0, count, width);
  bits.toNextByte();
  return list;
}

/** The first values are given. Each later one is a difference of that order, less the smallest such difference. */
function undoDifferences(codes: Float64Array, firsts: number[], smallest: number): void {
  const order = firsts.length;
  let [seen, last, beforeLast] = [0, 0, 0];
  for (let i = 0; i < codes.length; i++) {
    if (Number.isNaN(codes[i])) continue;
    const value = seen < order ? firsts[seen] : codes[i] + smallest + (order === 1 ? last : 2 * last - beforeLast);
    seen++;
    beforeLast = last;
    last = value;
    codes[i] = value;
  }
}

/** All `count` codes of a field, with NaN for those marked as missing. */
export function decodeComplex(bits: Bits, packing: ComplexPacking, referenceBits: number, count: number): Float64Array {
  const { groups, order, missingValues, descriptorBytes } = packing;
  const described = order === 0 || (order <= 2 && descriptorBytes >= 1 && descriptorBytes <= 4);
  if (groups > count || missingValues > 2 || !described) throw damaged("the groups of a GRIB field are impossible");
  const readSigned = (): number => (bits.read(1) ? -1 : 1) * bits.read(8 * descriptorBytes - 1);
  const firsts = Array.from({ length: order }, () => bits.read(8 * descriptorBytes));
  const smallest = order > 0 ? readSigned() : 0;
  const references = readList(bits, groups, referenceBits);
  const widths = readList(bits, groups, packing.widthBits);
  const lengths = readList(bits, groups, packing.lengthBits);
  const lengthOf = (group: number): number =>
    group === groups - 1 ? packing.lastLength : packing.lengthReference + packing.lengthIncrement * lengths[group];
  if (lengths.reduce((sum, _, group) => sum + lengthOf(group), 0) !== count) {
    throw damaged("the groups of a GRIB field do not add up to its points");
  }

  const codes = new Float64Array(count);
  for (let group = 0, at = 0; group < groups; group++) {
    const [reference, width, end] = [references[group], packing.widthReference + widths[group], at + lengthOf(group)];
    // The highest one or two numbers of a width mark missing values. In a group of no width, its reference does.
    const firstMissing = 2 ** (width || referenceBits) - missingValues;
    if (width === 0) codes.fill(reference >= firstMissing ? Number.NaN : reference, at, end);
    else {
      for (; at < end; at++) {
        const code = bits.read(width);
        codes[at] = code >= firstMissing ? Number.NaN : reference + code;
      }
    }
    at = end;
  }
  if (order > 0) undoDifferences(codes, firsts, smallest);
  return codes;
}
