// The data section of BUFR: numeric elements, delayed replication, and the operators for width and scale.
import { POWERS_OF_TEN } from "../../../base/decimal.js";
import { damaged } from "../bytes.js";
import type { BufrMessage } from "./messages.js";

/** Compression lets a few bits stand for many values. Real messages have about 10,000 a subset. */
const MAX_VALUES = 2 ** 23;
/** More than any centre pads a section by. */
const MAX_PADDING_BYTES = 16;

export interface BufrTables {
  /** Table B: the decimal scale, the reference value and the width in bits. */
  elements: Record<number, readonly [scale: number, reference: number, width: number]>;
  /** Table D. */
  sequences: Record<number, readonly number[]>;
}

/** One value to read. With a `body`, the value is how many times that follows. */
export interface BufrStep {
  width: number;
  reference: number;
  scale: number;
  body?: BufrStep[];
}

export function expandSequences(descriptors: readonly number[], tables: BufrTables): number[] {
  return descriptors.flatMap((descriptor) => {
    const sequence = tables.sequences[descriptor];
    return sequence ? expandSequences(sequence, tables) : [descriptor];
  });
}

/** The steps that read one of our own templates, in which an operator never applies to a code table. */
export function compileTemplate(template: readonly number[], tables: BufrTables): BufrStep[] {
  const changes = { width: 0, scale: 0 };
  const stepOf = (descriptor: number): BufrStep => {
    const [scale, reference, width] = tables.elements[descriptor];
    return { width: width + changes.width, reference, scale: scale + changes.scale };
  };
  const compile = (descriptors: readonly number[]): BufrStep[] => {
    const steps: BufrStep[] = [];
    for (let i = 0; i < descriptors.length; i++) {
      const descriptor = descriptors[i];
      const [f, x, y] = [Math.floor(descriptor / 100_000), Math.floor(descriptor / 1000) % 100, descriptor % 1000];
      if (f === 0) steps.push(stepOf(descriptor));
      else if (f === 2) changes[x === 1 ? "width" : "scale"] = y === 0 ? 0 : y - 128;
      else if (f === 3) steps.push(...compile(tables.sequences[descriptor]));
      else {
        steps.push({ ...stepOf(descriptors[i + 1]), body: compile(descriptors.slice(i + 2, i + 2 + x)) });
        i += 1 + x;
      }
    }
    return steps;
  };
  return compile(template);
}

class Bits {
  private position = 0;

  constructor(private readonly bytes: Buffer) {}

  get left(): number {
    return 8 * this.bytes.length - this.position;
  }

  read(width: number): number {
    if (width > 24) return this.read(width - 16) * 65_536 + this.read(16);
    if (width > this.left) throw damaged("a BUFR message holds less than its template needs");
    const { bytes, position } = this;
    const at = position >> 3;
    this.position += width;
    const word = (bytes[at] << 24) | (bytes[at + 1] << 16) | (bytes[at + 2] << 8) | bytes[at + 3];
    return (word << (position & 7)) >>> (32 - width);
  }
}

const POWERS_OF_TWO = Array.from({ length: 64 }, (_, power) => 2 ** power);

function decoded(stored: number, { width, reference, scale, body }: BufrStep): number {
  if (stored === POWERS_OF_TWO[width] - 1 && !body) return Number.NaN;
  return scale < 0 ? (stored + reference) * POWERS_OF_TEN[-scale] : (stored + reference) / POWERS_OF_TEN[scale];
}

function readPlain(bits: Bits, steps: BufrStep[], values: number[]): void {
  for (const step of steps) {
    const value = decoded(bits.read(step.width), step);
    values.push(value);
    for (let i = 0; step.body && i < value; i++) readPlain(bits, step.body, values);
  }
}

/** Each element has its least value and then, unless all are equal, an increment for each subset. */
function readCompressed(bits: Bits, steps: BufrStep[], subsets: number[][]): void {
  for (const step of steps) {
    const [least, width] = [bits.read(step.width), bits.read(6)];
    if (width > step.width || (step.body && width > 0)) throw damaged("a compressed BUFR message is inconsistent");
    if (subsets.length * subsets[0].length > MAX_VALUES) throw damaged("a BUFR message claims over 8 million values");
    for (const values of subsets) {
      const increment = width > 0 ? bits.read(width) : 0;
      values.push(width > 0 && increment === POWERS_OF_TWO[width] - 1 ? Number.NaN : decoded(least + increment, step));
    }
    for (let i = 0; step.body && i < least; i++) readCompressed(bits, step.body, subsets);
  }
}

/**
 * Each subset's values in the order of the template, with the counts of replications, and NaN for what is missing.
 * Unless the steps cover the `whole` of the message's template, they must find all they need before the rest.
 */
export function decodeSubsets(message: BufrMessage, steps: BufrStep[], whole: boolean): number[][] {
  const bits = new Bits(message.data);
  const subsets = Array.from({ length: message.subsets }, (): number[] => []);
  if (message.compressed && subsets.length > 0) readCompressed(bits, steps, subsets);
  else for (const values of subsets) readPlain(bits, steps, values);
  if (whole && bits.left > 8 * MAX_PADDING_BYTES)
    throw damaged("a BUFR message holds more than its template describes");
  return subsets;
}
