// The header of NetCDF-3 files: classic (CDF-1), 64-bit offset (CDF-2) and 64-bit data (CDF-5).
import { type ByteSource, cutShort, damaged, HEAD_BYTES, readBytes } from "./bytes.js";
import { ARRAY_TYPES, type Attributes, type NumberType } from "./dataset.js";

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

const MAX_HEADER_BYTES = 64 * 2 ** 20;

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
  begin: number;
}

export interface ClassicHeader {
  version: number;
  records: number;
  attributes: Attributes;
  variables: ClassicVariable[];
}

export function sizeOf(type: ClassicType): number {
  return type === "text" ? 1 : ARRAY_TYPES[type].BYTES_PER_ELEMENT;
}

export function padded(bytes: number): number {
  return Math.ceil(bytes / 4) * 4;
}

const DECODERS: Record<NumberType, (bytes: Buffer, position: number) => number> = {
  int8: (bytes, position) => bytes.readInt8(position),
  uint8: (bytes, position) => bytes.readUInt8(position),
  int16: (bytes, position) => bytes.readInt16BE(position),
  uint16: (bytes, position) => bytes.readUInt16BE(position),
  int32: (bytes, position) => bytes.readInt32BE(position),
  uint32: (bytes, position) => bytes.readUInt32BE(position),
  int64: (bytes, position) => Number(bytes.readBigInt64BE(position)),
  uint64: (bytes, position) => Number(bytes.readBigUInt64BE(position)),
  float32: (bytes, position) => bytes.readFloatBE(position),
  float64: (bytes, position) => bytes.readDoubleBE(position),
};

class Cursor {
  readonly version: number;
  private bytes: Buffer;
  private position = 4;

  constructor(private readonly source: ByteSource) {
    this.bytes = readBytes(source, 0, HEAD_BYTES);
    this.version = this.bytes[3];
  }

  /** Moves past `length` bytes, loading them if need be, and returns where they start. */
  private take(length: number): number {
    const start = this.position;
    this.position += padded(length);
    if (this.position > this.bytes.length) {
      if (this.position > MAX_HEADER_BYTES) throw damaged("its NetCDF header claims more than 64 MB");
      if (this.position > this.source.size) throw cutShort(this.source.size);
      this.bytes = readBytes(this.source, 0, 2 * this.position);
    }
    return start;
  }

  word(): number {
    const start = this.take(4);
    return this.bytes.readUInt32BE(start);
  }

  long(): number {
    return this.word() * 2 ** 32 + this.word();
  }

  count(): number {
    return this.version === 5 ? this.long() : this.word();
  }

  text(): string {
    const length = this.count();
    const start = this.take(length);
    let end = start + length;
    while (end > start && this.bytes[end - 1] === 0) end--;
    return this.bytes.toString("utf8", start, end);
  }

  type(): ClassicType {
    const type = CLASSIC_TYPES[this.word() - 1];
    if (!type) throw damaged("its NetCDF header names an unknown type");
    return type;
  }

  numbers(type: NumberType): number[] {
    const count = this.count();
    const start = this.take(count * sizeOf(type));
    const values: number[] = [];
    for (let i = 0; i < count; i++) values.push(DECODERS[type](this.bytes, start + i * sizeOf(type)));
    return values;
  }

  repeat<T>(count: number, read: () => T): T[] {
    if (4 * count > Math.min(this.source.size, MAX_HEADER_BYTES)) throw damaged("its NetCDF header is inconsistent");
    const items: T[] = [];
    while (items.length < count) items.push(read());
    return items;
  }

  list<T>(tag: number, read: () => T): T[] {
    const found = this.word();
    const count = this.count();
    if (found !== tag && (found !== 0 || count !== 0)) throw damaged("its NetCDF header is out of order");
    return this.repeat(count, read);
  }

  attributes(): Attributes {
    const attributes: Attributes = Object.create(null);
    this.list(ATTRIBUTE_TAG, () => {
      const name = this.text();
      const type = this.type();
      attributes[name] = type === "text" ? this.text() : this.numbers(type);
    });
    return attributes;
  }
}

export function readClassicHeader(source: ByteSource): ClassicHeader {
  const cursor = new Cursor(source);
  const records = cursor.count();
  const known = cursor.list(DIMENSION_TAG, () => ({ name: cursor.text(), size: cursor.count() }));
  const attributes = cursor.attributes();
  const variables = cursor.list(VARIABLE_TAG, (): ClassicVariable => {
    const name = cursor.text();
    const dimensions = cursor.repeat(cursor.count(), () => known[cursor.count()]);
    if (dimensions.some((dimension, axis) => !dimension || (axis > 0 && dimension.size === 0))) {
      throw damaged(`the dimensions of ${name} are not valid`);
    }
    const ownAttributes = cursor.attributes();
    const type = cursor.type();
    cursor.count(); // The stated size overflows at 4 GB, so the shape is used instead.
    return {
      name,
      dimensions,
      attributes: ownAttributes,
      type,
      begin: cursor.version === 1 ? cursor.word() : cursor.long(),
    };
  });
  return { version: cursor.version, records, attributes, variables };
}
