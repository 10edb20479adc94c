// The metadata of an Arrow IPC file, which are FlatBuffers. Every offset and count is checked before it is used.
import { damaged } from "../bytes.js";

const MAX_FIELDS = 10_000;
const MAX_FIELD_DEPTH = 16;

export const badArrow = (): Error => damaged("its Arrow metadata are inconsistent");

/** A FlatBuffers table, whose members go by their number in the schema. */
export class FlatTable {
  private readonly vtable: number;

  private constructor(
    private readonly bytes: Buffer,
    private readonly position: number,
  ) {
    this.vtable = position - this.integerAt(position, 4);
  }

  static root(bytes: Buffer): FlatTable {
    if (bytes.length < 4) throw badArrow();
    return new FlatTable(bytes, bytes.readInt32LE(0));
  }

  private integerAt(position: number, size: number): number {
    if (!(position >= 0 && position + size <= this.bytes.length)) throw badArrow();
    return size === 8 ? Number(this.bytes.readBigInt64LE(position)) : this.bytes.readIntLE(position, size);
  }

  private find(member: number): number | undefined {
    const entry = 4 + 2 * member;
    const offset = entry < this.integerAt(this.vtable, 2) ? this.integerAt(this.vtable + entry, 2) : 0;
    return offset === 0 ? undefined : this.position + offset;
  }

  private follow(position: number | undefined): number | undefined {
    return position === undefined ? undefined : position + this.integerAt(position, 4);
  }

  /** Where each element of a vector starts. */
  private elements(member: number, size: number): number[] {
    const start = this.follow(this.find(member));
    if (start === undefined) return [];
    const length = this.integerAt(start, 4);
    if (length < 0 || start + 4 + length * size > this.bytes.length) throw badArrow();
    return Array.from({ length }, (_, i) => start + 4 + i * size);
  }

  integer(member: number, size: number, fallback = 0): number {
    const position = this.find(member);
    return position === undefined ? fallback : this.integerAt(position, size);
  }

  table(member: number): FlatTable | undefined {
    const position = this.follow(this.find(member));
    return position === undefined ? undefined : new FlatTable(this.bytes, position);
  }

  /** At most the first kilobyte, which is enough for a name. */
  text(member: number): string {
    const start = this.follow(this.find(member));
    if (start === undefined) return "";
    return this.bytes.toString("utf8", start + 4, start + 4 + Math.min(this.integerAt(start, 4), 1024));
  }

  tables(member: number): FlatTable[] {
    const elements = this.elements(member, 4);
    if (elements.length > MAX_FIELDS) throw badArrow();
    return elements.map((position) => new FlatTable(this.bytes, position + this.integerAt(position, 4)));
  }

  /** A vector of structs whose integers, of these sizes, each take 8 bytes. None may be negative. */
  structs(member: number, sizes: number[]): number[][] {
    return this.elements(member, 8 * sizes.length).map((position) =>
      sizes.map((size, i) => {
        const value = this.integerAt(position + 8 * i, size);
        if (value < 0) throw badArrow();
        return value;
      }),
    );
  }
}

export interface ArrowField {
  name: string;
  kind:
    | "null"
    | "int"
    | "uint"
    | "float"
    | "bool"
    | "timestamp"
    | "text"
    | "text view"
    | "list"
    | "fixed list"
    | "other";
  /** The bytes of a number or of an offset, or the length of a fixed list. */
  size: number;
  /** What a timestamp counts. */
  unitMs?: number;
  /** The buffers that it takes in a batch, without its children's. A view has further ones. */
  buffers: number;
  isView?: boolean;
  /** Set where a batch holds only indices, of the type of `index`, into the values of this dictionary. */
  dictionary?: { id: number; index: ArrowField };
  children: ArrowField[];
}

type Layout = Omit<ArrowField, "name" | "children">;

/** The buffers of the types that are only ever skipped, by their number in the union `Type`, where not two. */
const OTHER_BUFFERS: Record<number, number> = { 4: 3, 13: 1, 19: 3, 22: 0, 25: 3, 26: 3 };

function layoutOf(code: number, type: FlatTable | undefined): Layout {
  const member = (index: number, size: number): number => type?.integer(index, size) ?? 0;
  switch (code) {
    case 1:
      return { kind: "null", size: 0, buffers: 0 };
    case 2:
      return { kind: member(1, 1) ? "int" : "uint", size: member(0, 4) / 8, buffers: 2 };
    case 3:
      return { kind: "float", size: 2 << member(0, 2), buffers: 2 };
    case 5:
    case 20:
      return { kind: "text", size: code === 5 ? 4 : 8, buffers: 3 };
    case 6:
      return { kind: "bool", size: 0, buffers: 2 };
    case 10:
      return { kind: "timestamp", size: 8, unitMs: 1000 ** (1 - member(0, 2)), buffers: 2 };
    case 12:
    case 21:
      return { kind: "list", size: code === 12 ? 4 : 8, buffers: 2 };
    case 14:
      return { kind: "other", size: 0, buffers: 1 + member(0, 2) };
    case 16:
      return { kind: "fixed list", size: member(0, 4), buffers: 1 };
    case 23:
    case 24:
      return { kind: code === 24 ? "text view" : "other", size: 16, buffers: 2, isView: true };
    default:
      return { kind: "other", size: 0, buffers: OTHER_BUFFERS[code] ?? 2 };
  }
}

export function fieldsOf(schema: FlatTable): ArrowField[] {
  let count = 0;
  const describe = (field: FlatTable, depth: number): ArrowField => {
    if (++count > MAX_FIELDS || depth > MAX_FIELD_DEPTH) throw badArrow();
    const [name, encoding] = [field.text(0), field.table(4)];
    return {
      name,
      ...layoutOf(field.integer(2, 1), field.table(3)),
      dictionary: encoding && {
        id: encoding.integer(0, 8),
        index: { name, ...layoutOf(2, encoding.table(1)), children: [] },
      },
      children: field.tables(5).map((child) => describe(child, depth + 1)),
    };
  };
  return schema.tables(1).map((field) => describe(field, 0));
}
