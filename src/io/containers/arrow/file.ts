// Reads chosen columns of an Arrow IPC file. The Arrow library reads every column, and trusts every length.
import { isAscii } from "node:buffer";
import { ContentError } from "../../../base/errors.js";
import { type ByteSource, cutShort, readBytes, type Stretch } from "../bytes.js";
import { ARRAY_TYPES, bytesOf, type NumberArray, type NumberType, withoutBigInts } from "../dataset.js";
import { spareBytes, takeBytes } from "../workspace.js";
import { type ArrowField, badArrow, FlatTable, fieldsOf } from "./metadata.js";

const MAX_METADATA_BYTES = 64 * 2 ** 20;

/** One column's place in a batch. */
interface Column {
  field: ArrowField;
  length: number;
  nulls: number;
  /** The offset and length of each. The first marks the nulls. */
  buffers: number[][];
  children: Column[];
}

type Floats = Float32Array | Float64Array;

/** For each column of lists, the part of the workspace into which batch after batch is read. */
type Rooms = Map<ArrowField, Buffer>;

function roomFor(rooms: Rooms, field: ArrowField, bytes: number): Buffer | undefined {
  const room = rooms.get(field);
  if (room && room.length >= bytes) return room;
  const ample = Math.ceil(1.25 * bytes);
  return spareBytes(ample) && rooms.set(field, takeBytes(ample)).get(field);
}

export class ArrowBatch {
  readonly rows: number;
  private readonly columns = new Map<string, Column>();
  /** Those that hold the numbers of lists. */
  private readonly items = new Set<Column>();

  constructor(
    private readonly source: ByteSource,
    private readonly body: { start: number; length: number },
    header: FlatTable,
    fields: ArrowField[],
    private readonly dictionaryOf: (field: ArrowField) => string[],
    private readonly rooms?: Rooms,
  ) {
    if (header.table(3)) throw new ContentError("its batches are compressed. Save it uncompressed");
    this.rows = header.integer(0, 8);
    if (this.rows < 0 || this.rows > body.length) throw badArrow();
    const [nodes, buffers, variadic] = [header.structs(1, [8, 8]), header.structs(2, [8, 8]), header.structs(4, [8])];
    let [node, buffer, view] = [0, 0, 0];
    const place = (field: ArrowField): Column => {
      const stored = field.dictionary?.index ?? field;
      const count = stored.buffers + (stored.isView ? (variadic[view++]?.[0] ?? 0) : 0);
      if (node >= nodes.length || count < 0 || buffer + count > buffers.length) throw badArrow();
      const [length, nulls] = nodes[node++];
      if (length > 8 * body.length) throw badArrow();
      buffer += count;
      return {
        field,
        length,
        nulls,
        buffers: buffers.slice(buffer - count, buffer),
        children: stored.children.map(place),
      };
    };
    for (const field of fields) {
      const column = place(field);
      if (column.length !== this.rows) throw badArrow();
      this.columns.set(field.name, column);
    }
  }

  private read(column: Column, index: number, type: string, count: number): NumberArray {
    const { buffers, field } = column;
    if (!Object.hasOwn(ARRAY_TYPES, type))
      throw new ContentError(`its column ${field.name} has a type that is not read`);
    const Type = ARRAY_TYPES[type as NumberType];
    const [offset, length] = buffers[index] ?? [0, 0];
    if (!(count >= 0 && count * Type.BYTES_PER_ELEMENT <= length && offset + length <= this.body.length))
      throw badArrow();
    if (type === "int64") {
      // Much faster than by way of BigInts.
      const words = this.read(column, index, "int32", 2 * count);
      const numbers = new Float64Array(count);
      for (let i = 0; i < count; i++) numbers[i] = words[2 * i + 1] * 2 ** 32 + (words[2 * i] >>> 0);
      return numbers;
    }
    const room = type === "float32" && this.rooms && this.items.has(column) && roomFor(this.rooms, field, 4 * count);
    const values = room ? new Float32Array(room.buffer, room.byteOffset, count) : new Type(count);
    this.source.readInto(bytesOf(values), this.body.start + offset);
    return withoutBigInts(values);
  }

  private bits(column: Column, index: number): (i: number) => number {
    const bytes = this.read(column, index, "uint8", Math.ceil(column.length / 8));
    return (i) => (bytes[i >> 3] >> (i & 7)) & 1;
  }

  private presence(column: Column): (i: number) => number {
    return column.nulls > 0 ? this.bits(column, 0) : () => 1;
  }

  private offsets(column: Column, limit: number): NumberArray {
    if (column.length === 0) return Int32Array.of(0);
    const offsets = this.read(column, 1, `int${8 * column.field.size}`, column.length + 1);
    if (offsets[0] < 0 || offsets[column.length] > limit) throw badArrow();
    for (let i = 0; i < column.length; i++) if (offsets[i] > offsets[i + 1]) throw badArrow();
    return offsets;
  }

  private values<Values extends Floats>(column: Column, Type: new (from: ArrayLike<number>) => Values): Values {
    const { kind, size, name, unitMs } = column.field.dictionary?.index ?? column.field;
    let stored: ArrayLike<number>;
    if (kind === "bool") {
      const bit = this.bits(column, 1);
      stored = new Uint8Array(column.length).map((_, i) => bit(i));
    } else if (kind === "timestamp") {
      stored = this.read(column, 1, "int64", column.length).map((count) => count * (unitMs ?? 1));
    } else if (kind === "int" || kind === "uint" || kind === "float") {
      stored = this.read(column, 1, `${kind}${8 * size}`, column.length);
    } else throw new ContentError(`its column ${name} must hold numbers`);
    const values = stored instanceof Type ? stored : new Type(stored);
    const isPresent = this.presence(column);
    for (let i = 0; column.nulls > 0 && i < values.length; i++) if (!isPresent(i)) values[i] = Number.NaN;
    return values;
  }

  private find(name: string): Column | undefined {
    const column = this.columns.get(name);
    return column?.field.kind === "null" ? undefined : column;
  }

  /** NaN for a null, and throughout if there is no such column. Timestamps are in milliseconds. */
  numbers(name: string): Float64Array {
    const column = this.find(name);
    if (!column) return new Float64Array(this.rows).fill(Number.NaN);
    if (!column.field.dictionary) return this.values(column, Float64Array);
    return Float64Array.from(this.texts(name), (text) => (text === "" ? Number.NaN : Number(text)));
  }

  /** Empty for a null, and throughout if there is no such column. Numbers are spelt out. */
  texts(name: string): string[] {
    const column = this.find(name);
    if (!column) return new Array(this.rows).fill("");
    const { field, length, buffers } = column;
    if (field.dictionary) {
      const words = this.dictionaryOf(field);
      return Array.from(this.values(column, Float64Array), (index) => words[index] ?? "");
    }
    if (!field.kind.startsWith("text")) {
      return Array.from(this.values(column, Float64Array), (value) => (Number.isNaN(value) ? "" : String(value)));
    }
    if (field.kind === "text view") {
      throw new ContentError(`its column ${name} holds string views. Save it with plain strings`);
    }
    const offsets = this.offsets(column, buffers[2][1]);
    const bytes = bytesOf(this.read(column, 2, "uint8", offsets[length]));
    const isPresent = this.presence(column);
    // Decoding each row alone would cost more than all its numbers.
    const whole = isAscii(bytes) ? bytes.toString("latin1") : undefined;
    const texts = new Array<string>(length).fill("");
    for (let i = 0; i < length; i++) {
      if (!isPresent(i)) continue;
      const text = whole?.slice(offsets[i], offsets[i + 1]) ?? bytes.toString("utf8", offsets[i], offsets[i + 1]);
      // Most columns repeat themselves, and one string then serves many rows.
      texts[i] = i > 0 && text === texts[i - 1] ? texts[i - 1] : text;
    }
    return texts;
  }

  /** Gives each row's list of numbers, which is empty for a null. `undefined` if there is no such column. */
  lists<Values extends Floats>(
    name: string,
    Type: new (from: ArrayLike<number>) => Values,
  ): ((row: number) => Values) | undefined {
    const column = this.find(name);
    if (!column) return undefined;
    const { field, children, length } = column;
    const [items] = children;
    if (!field.kind.endsWith("list") || !items || items.field.dictionary) {
      throw new ContentError(`its column ${name} must hold a list of numbers for each row`);
    }
    if (field.kind === "fixed list" && field.size * length !== items.length) throw badArrow();
    const offsets =
      field.kind === "list"
        ? this.offsets(column, items.length)
        : new Float64Array(length + 1).map((_, i) => i * field.size);
    this.items.add(items);
    const values = this.values(items, Type);
    const isPresent = this.presence(column);
    return (row) => values.subarray(offsets[row], offsets[row + isPresent(row)]) as Values;
  }
}

export class ArrowFile {
  readonly fields: ArrowField[];
  readonly metadata: Map<string, string>;
  private readonly footer: FlatTable;
  private readonly dictionaries = new Map<number, string[]>();

  constructor(private readonly source: ByteSource) {
    const end = source.size < 24 ? undefined : readBytes(source, source.size - 10, 10);
    if (end?.toString("latin1", 4) !== "ARROW1") throw cutShort(source.size);
    const length = end.readInt32LE(0);
    this.footer = this.metadataAt(source.size - 10 - length, length);
    const schema = this.footer.table(1);
    if (!schema) throw badArrow();
    if (schema.integer(0, 2) !== 0) throw new ContentError("it is big-endian. Save it on a little-endian machine");
    this.fields = fieldsOf(schema);
    this.metadata = new Map(schema.tables(2).map((pair) => [pair.text(0), pair.text(1)]));
  }

  private metadataAt(position: number, length: number): FlatTable {
    if (position < 8 || length < 0 || length > MAX_METADATA_BYTES || position + length > this.source.size)
      throw badArrow();
    return FlatTable.root(readBytes(this.source, position, length));
  }

  /** The messages that one of the footer's two lists points to. They may not overlap, so the work is bounded. */
  private *messages(
    list: number,
    type: number,
    stretch?: Stretch,
  ): Generator<[FlatTable, { start: number; length: number }]> {
    let end = 0;
    for (const [position, metadataLength, length] of this.footer.structs(list, [8, 4, 8])) {
      const start = position + metadataLength;
      if (position < end || metadataLength < 8 || start + length > this.source.size) throw badArrow();
      end = start + length;
      if (stretch && (position < stretch.start || position >= stretch.end)) continue;
      // Files from before version 0.15 have no marker in front of the length.
      const prefix = readBytes(this.source, position, 4).readInt32LE(0) === -1 ? 8 : 4;
      const message = this.metadataAt(position + prefix, metadataLength - prefix);
      const header = message.table(2);
      if (!header || message.integer(1, 1) !== type) throw badArrow();
      yield [header, { start, length }];
    }
  }

  private dictionaryOf = (field: ArrowField): string[] => {
    const id = field.dictionary?.id ?? 0;
    let words = this.dictionaries.get(id);
    if (words) return words;
    words = [];
    for (const [header, body] of this.messages(2, 2)) {
      const data = header.table(1);
      if (!data || header.integer(0, 8) !== id) continue;
      const batch = new ArrowBatch(this.source, body, data, [{ ...field, dictionary: undefined }], this.dictionaryOf);
      words = words.concat(batch.texts(field.name));
    }
    this.dictionaries.set(id, words);
    return words;
  };

  /** All, or those that start in `stretch`. Within `inWorkspace`, a batch overwrites the lists of the one before. */
  *batches(stretch?: Stretch): Generator<ArrowBatch> {
    const rooms: Rooms = new Map();
    for (const [header, body] of this.messages(3, 3, stretch)) {
      yield new ArrowBatch(this.source, body, header, this.fields, this.dictionaryOf, rooms);
    }
  }
}
