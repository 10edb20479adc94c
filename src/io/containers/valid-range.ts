// `valid_range`, `valid_min` and `valid_max` (CF 2.5.1): a value outside them is missing.
import { type NumberArray, numberAttribute, textAttribute, type Variable } from "./dataset.js";
import { kernelsFor } from "./workspace.js";

/** How stored numbers stand for values (CF 2.5.1 and 8.1). A marker is NaN where there is none. */
export interface Packing {
  scale: number;
  offset: number;
  fill: number;
  missing: number;
}

/** In stored numbers, both ends included. */
type Range = [low: number, high: number];

export const RANGE_ATTRIBUTES = ["valid_range", "valid_min", "valid_max", "unpacked_valid_range"];

/**
 * The ranges of angles and orbits are nominal: CDAAC declares bending angles from 0, and noise takes them below it.
 * Cutting there would bias a mean, so these are missing only beyond the range by its own width.
 */
const NOMINAL_UNITS = /^(rad(ians?)?|deg(rees?)?(_?(e|east))?|km(\s*\/\s*s(ec)?)?)$/i;
/** No one packs a field into so few of 65,536 steps, but a range of 150 to 350 K would be that narrow. */
const FEWEST_STEPS = 500;

function pairOf({ attributes }: Variable, name: string): Range | undefined {
  const value = attributes[name];
  const pair =
    typeof value === "string"
      ? value
          .trim()
          .split(/[\s,]+/)
          .map(Number)
      : value;
  return pair?.length === 2 && pair[0] < pair[1] ? [pair[0], pair[1]] : undefined;
}

function statedRange(variable: Variable): Range | undefined {
  const end = (name: string, open: number): number => {
    const value = numberAttribute(variable, name);
    return Number.isNaN(value) ? open : value;
  };
  const [low, high] = pairOf(variable, "valid_range") ?? [end("valid_min", -Infinity), end("valid_max", Infinity)];
  return low < high && (Number.isFinite(low) || Number.isFinite(high)) ? [low, high] : undefined;
}

/** Whether an array of this type can hold a number as it is. */
function holds(stored: NumberArray, value: number): boolean {
  return Object.is(stored.slice(0, 1).fill(value)[0], value);
}

function countWithin(stored: NumberArray, [low, high]: Range, { fill, missing }: Packing): number {
  let count = 0;
  for (let i = 0; i < stored.length; i++) {
    const value = stored[i];
    if (value >= low && value <= high && value !== fill && value !== missing) count++;
  }
  return count;
}

/** CF wants the range in stored numbers, but many packed files give it in the variable's units. The values tell which. */
function storedRange(variable: Variable, stored: NumberArray, packing: Packing): Range | undefined {
  const { scale, offset } = packing;
  const isWhole = !variable.type.startsWith("float");
  const packed = (range: Range): Range => {
    const ends = range.map((value) => (value - offset) / scale).sort((a, b) => a - b);
    return ends.map(isWhole ? Math.round : Number) as Range;
  };
  const unpacked = pairOf(variable, "unpacked_valid_range");
  if (unpacked) return packed(unpacked);
  const stated = statedRange(variable);
  if (!stated || (scale === 1 && offset === 0)) return stated;
  const isStorable = (end: number): boolean => !Number.isFinite(end) || holds(stored, end);
  if (isWhole && !stated.every(isStorable)) return packed(stated);
  const [asStored, asUnits] = [stated, packed(stated)].map((range) => countWithin(stored, range, packing));
  const isNarrow = stored.BYTES_PER_ELEMENT > 1 && stated[1] - stated[0] < FEWEST_STEPS;
  return (isNarrow ? asUnits > 0 : asUnits > 4 * asStored) ? packed(stated) : stated;
}

const isSingle = (value: number): boolean => Object.is(Math.fround(value), value);

/** Nearly always there is none, and then this is all the work. */
function firstOutside(stored: NumberArray, low: number, high: number, { fill, missing }: Packing): number {
  const { length, byteOffset, BYTES_PER_ELEMENT: size } = stored;
  const suits =
    (stored instanceof Float32Array || stored instanceof Int16Array) && [low, high, fill, missing].every(isSingle);
  let i = (suits && kernelsFor(stored)?.skipValid(byteOffset, size, length, low, high, fill, missing)) || 0;
  while (i < length && !((stored[i] < low || stored[i] > high) && stored[i] !== fill && stored[i] !== missing)) i++;
  return i;
}

/**
 * `stored` with its fill value, or NaN, in place of what is out of range. `packing` must not convert units.
 * `onStale` is called if the range is ignored.
 */
export function withinValidRange(
  variable: Variable,
  stored: NumberArray,
  packing: Packing,
  onStale?: () => void,
): NumberArray {
  // An axis cannot have missing values.
  if (variable.dimensions.length === 1 && variable.dimensions[0] === variable.name) return stored;
  const range = storedRange(variable, stored, packing);
  if (!range) return stored;
  const slack = NOMINAL_UNITS.test(textAttribute(variable, "units")) ? range[1] - range[0] : 0;
  const [low, high] = [range[0] - slack, range[1] + slack].map(variable.type === "float32" ? Math.fround : Number);
  const { fill, missing } = packing;
  const isOutside = (value: number): boolean => (value < low || value > high) && value !== fill && value !== missing;
  const first = firstOutside(stored, low, high, packing);
  if (first === stored.length) return stored;
  // A range that excludes a whole varying field is left over from before it was unpacked or converted.
  const varies = (): boolean => stored.some((value) => isOutside(value) && value !== stored[first]);
  if (countWithin(stored, [low, high], packing) === 0 && varies()) {
    onStale?.();
    return stored;
  }
  const marker = variable.type.startsWith("float") ? Number.NaN : fill;
  const holdsMarker = holds(stored, marker);
  const masked = holdsMarker ? stored : Float64Array.from(stored);
  for (let i = first; i < masked.length; i++) if (isOutside(masked[i])) masked[i] = holdsMarker ? marker : Number.NaN;
  return masked;
}
