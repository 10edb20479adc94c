// The header of NetCDF-3 files: classic (CDF-1), 64-bit offset (CDF-2) and 64-bit data (CDF-5).
import { type ByteSource, cutShort, damaged, HEAD_BYTES, readBytes } from "../bytes.js";
import { ARRAY_TYPES, type Attributes, type NumberType } from "../dataset.js";
import { MAX_HEADER_BYTES } from "../limits.js";

export type ClassicType = NumberType | "text";

/** In the order of their codes, which count from 1. */
export const CLASSIC_TYPES: readonly ClassicType[] = [
  "int8",
  "text",
  "int16",
  "int32",
  "float32",
  "float64",
  "uint8",
  "uint16",
  "uint32",
  "int64",
  "uint64",
];
export const DIMENSION_TAG = 10;
export const VARIABLE_TAG = 11;
export const ATTRIBUTE_TAG = 12;

/** NetCDF's own limit. */
const MAX_RANK = 1024;

export interface ClassicDimension {
  name: string;
  /** Zero marks the record dimension. */
  size: number;
}

export interface ClassicVariable {
  name: string;
  dimensions: ClassicDimension[];
  attributes: Attributes;
  type: ClassicType;
  elementBytes: number;
  begin: number;
}

export interface ClassicHeader {
  version: number;
  records: number;
  attributes: Attributes;
  variables: ClassicVariable[];
}

const SIZES = CLASSIC_TYPES.map((type) => (type === "text" ? 1 : ARRAY_TYPES[type].BYTES_PER_ELEMENT));

export function padded(bytes: number): number {
  return Math.ceil(bytes / 4) * 4;
}

function decode(view: DataView, at: number, type: ClassicType): number {
  switch (type) {
    case "float64":
      return view.getFloat64(at);
    case "float32":
      return view.getFloat32(at);
    case "int32":
      return view.getInt32(at);
    case "uint32":
      return view.getUint32(at);
    case "int16":
      return view.getInt16(at);
    case "uint16":
      return view.getUint16(at);
    case "int64":
      return Number(view.getBigInt64(at));
    case "uint64":
      return Number(view.getBigUint64(at));
    case "int8":
      return view.getInt8(at);
    default:
      return view.getUint8(at);
  }
}

const viewOf = (bytes: Buffer): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** Every header is first read into this. Nothing that is returned refers to it. */
const HEAD = Buffer.allocUnsafeSlow(HEAD_BYTES);
const HEAD_VIEW = viewOf(HEAD);

// Files of one kind repeat their names and most texts, and decoding those again would be most of a header's cost. So
// each short text is kept in a slot chosen by its hash, beside its length and words.
const [SLOTS, SLOT_WORDS] = [4096, 16];
const KNOWN_WORDS = new Int32Array(SLOTS * SLOT_WORDS);
const KNOWN_TEXTS: string[] = new Array(SLOTS).fill("");

class Cursor {
  readonly version: number;
  private bytes: Buffer = HEAD;
  private view = HEAD_VIEW;
  private loaded: number;
  private position = 4;

  constructor(private readonly source: ByteSource) {
    this.loaded = Math.min(source.size, HEAD_BYTES);
    source.readInto(this.loaded < HEAD_BYTES ? HEAD.subarray(0, this.loaded) : HEAD, 0);
    this.version = HEAD[3];
  }

  /** Moves past `length` bytes, loading them if need be, and returns where they start. */
  private take(length: number): number {
    const start = this.position;
    const end = start + length + (-length & 3);
    if (end > this.loaded) this.load(end);
    this.position = end;
    return start;
  }

  private load(end: number): void {
    if (end > MAX_HEADER_BYTES) throw damaged("its NetCDF header claims more than 64 MB");
    if (end > this.source.size) throw cutShort(this.source.size);
    this.bytes = readBytes(this.source, 0, 2 * end);
    this.view = viewOf(this.bytes);
    this.loaded = this.bytes.length;
  }

  word(): number {
    const start = this.take(4);
    return this.view.getUint32(start);
  }

  long(): number {
    return this.word() * 2 ** 32 + this.word();
  }

  count(): number {
    return this.version === 5 ? this.long() : this.word();
  }

  private decodeText(start: number, length: number): string {
    let end = start + length;
    while (end > start && this.bytes[end - 1] === 0) end--;
    return this.bytes.toString("utf8", start, end);
  }

  text(): string {
    const length = this.count();
    const start = this.take(length);
    const words = (length + 3) >> 2;
    if (words >= SLOT_WORDS) return this.decodeText(start, length);
    const { view } = this;
    let hash = length;
    for (let i = 0; i < words; i++) hash = Math.imul(hash ^ (hash >>> 15) ^ view.getInt32(start + 4 * i), 0x9e3779b1);
    const slot = hash >>> 20;
    const first = slot * SLOT_WORDS;
    let differs = KNOWN_WORDS[first] ^ length;
    for (let i = 0; i < words; i++) differs |= KNOWN_WORDS[first + 1 + i] ^ view.getInt32(start + 4 * i);
    if (differs !== 0) {
      KNOWN_WORDS[first] = length;
      for (let i = 0; i < words; i++) KNOWN_WORDS[first + 1 + i] = view.getInt32(start + 4 * i);
      KNOWN_TEXTS[slot] = this.decodeText(start, length);
    }
    return KNOWN_TEXTS[slot];
  }

  /** An index into `CLASSIC_TYPES`. */
  type(): number {
    const index = this.word() - 1;
    if (index < 0 || index >= CLASSIC_TYPES.length) throw damaged("its NetCDF header names an unknown type");
    return index;
  }

  numbers(type: number): number[] {
    const count = this.count();
    const start = this.take(count * SIZES[type]);
    if (count === 1) return [decode(this.view, start, CLASSIC_TYPES[type])];
    const values: number[] = [];
    for (let i = 0; i < count; i++) values.push(decode(this.view, start + i * SIZES[type], CLASSIC_TYPES[type]));
    return values;
  }

  /** The number of items in the list that starts here. */
  list(tag: number): number {
    const found = this.word();
    const count = this.count();
    if (found !== tag && (found !== 0 || count !== 0)) throw damaged("its NetCDF header is out of order");
    if (8 * count > Math.min(this.source.size, MAX_HEADER_BYTES)) throw damaged("its NetCDF header is inconsistent");
    return count;
  }

  attributes(): Attributes {
    const attributes: Attributes = Object.create(null);
    for (let left = this.list(ATTRIBUTE_TAG); left > 0; left--) {
      const name = this.text();
      const type = this.type();
      attributes[name] = CLASSIC_TYPES[type] === "text" ? this.text() : this.numbers(type);
    }
    return attributes;
  }

  variable(known: ClassicDimension[]): ClassicVariable {
    const name = this.text();
    const dimensions: ClassicDimension[] = [];
    for (let axis = 0, rank = this.count(); axis < rank; axis++) {
      const dimension = known[this.count()];
      if (!dimension || rank > MAX_RANK || (axis > 0 && dimension.size === 0)) {
        throw damaged(`the dimensions of ${name} are not valid`);
      }
      dimensions.push(dimension);
    }
    const attributes = this.attributes();
    const type = this.type();
    this.count(); // The stated size overflows at 4 GB, so the shape is used instead.
    const begin = this.version === 1 ? this.word() : this.long();
    if (begin < this.position) throw damaged(`the values of ${name} would lie inside its NetCDF header`);
    return { name, dimensions, attributes, type: CLASSIC_TYPES[type], elementBytes: SIZES[type], begin };
  }
}

export function readClassicHeader(source: ByteSource): ClassicHeader {
  const cursor = new Cursor(source);
  const records = cursor.count();
  const known: ClassicDimension[] = [];
  for (let left = cursor.list(DIMENSION_TAG); left > 0; left--)
    known.push({ name: cursor.text(), size: cursor.count() });
  const attributes = cursor.attributes();
  const variables: ClassicVariable[] = [];
  for (let left = cursor.list(VARIABLE_TAG); left > 0; left--) variables.push(cursor.variable(known));
  return { version: cursor.version, records, attributes, variables };
}
