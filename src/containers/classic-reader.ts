import { ContentError } from "../errors.js";
import { type ByteSource, cutShort, swapBytes } from "./bytes.js";
import { type ClassicVariable, padded, readClassicHeader, sizeOf } from "./classic-header.js";
import {
  ARRAY_TYPES,
  bytesOf,
  type Dataset,
  elementCount,
  type NumberArray,
  type Slab,
  stridesOf,
  type Variable,
  wholeSlab,
  withoutBigInts,
} from "./dataset.js";

const VERSION_NAMES: Record<number, string> = { 1: "classic", 2: "64-bit offset", 5: "CDF-5" };

function isRecordVariable(variable: ClassicVariable): boolean {
  return variable.dimensions[0]?.size === 0;
}

/** The size of a fixed variable, or of one record of a record variable. */
function blockBytes(variable: ClassicVariable): number {
  return elementCount(variable.dimensions.map(({ size }) => size || 1)) * sizeOf(variable.type);
}

/** Opens a NetCDF-3 file of any size. Only the slabs asked for are read, but a short file is refused at once. */
export function openClassic(source: ByteSource): Dataset {
  const header = readClassicHeader(source);
  const recordSizes = header.variables.filter(isRecordVariable).map(blockBytes);
  // Records are not padded when there is only one record variable.
  const recordBytes =
    recordSizes.length === 1 ? recordSizes[0] : recordSizes.reduce((sum, size) => sum + padded(size), 0);

  const variables = new Map<string, Variable>();
  let needed = 0;
  for (const stored of header.variables) {
    const shape = stored.dimensions.map(({ size }) => size || header.records);
    const byteStrides = stridesOf(shape).map((stride) => stride * sizeOf(stored.type));
    const blocks = isRecordVariable(stored) ? header.records : 1;
    if (isRecordVariable(stored)) byteStrides[0] = recordBytes;
    if (blocks > 0) needed = Math.max(needed, stored.begin + (blocks - 1) * recordBytes + blockBytes(stored));
    variables.set(stored.name, describe(source, stored, shape, byteStrides));
  }
  if (needed > source.size) throw cutShort(source.size, needed);
  const container = `NetCDF-3 (${VERSION_NAMES[header.version]})`;
  return { container, attributes: header.attributes, variables, close: () => {} };
}

function describe(source: ByteSource, stored: ClassicVariable, shape: number[], byteStrides: number[]): Variable {
  const { name, type, attributes, begin } = stored;

  function fill(target: Buffer, { start, count }: Slab): void {
    if (target.length === 0) return;
    // The trailing axes that lie unbroken in the file are read in one piece.
    let outer = count.length;
    let runBytes = sizeOf(type);
    while (outer > 0 && byteStrides[outer - 1] === runBytes) runBytes *= count[--outer];
    let written = 0;
    const visit = (axis: number, position: number): void => {
      if (axis === outer) {
        source.readInto(target.subarray(written, written + runBytes), position);
        written += runBytes;
      } else {
        for (let i = 0; i < count[axis]; i++) visit(axis + 1, position + i * byteStrides[axis]);
      }
    };
    const first = start.reduce((position, index, axis) => position + index * byteStrides[axis], begin);
    visit(0, first);
  }

  return {
    name,
    type,
    dimensions: stored.dimensions.map((dimension) => dimension.name),
    shape,
    attributes,
    async read(slab: Slab = wholeSlab(shape)): Promise<NumberArray> {
      if (type === "text") throw new ContentError(`${name} holds text where numbers are expected`);
      const values = new ARRAY_TYPES[type](elementCount(slab.count));
      const bytes = bytesOf(values);
      fill(bytes, slab);
      swapBytes(bytes, sizeOf(type));
      return withoutBigInts(values);
    },
    async readText(): Promise<string[]> {
      if (type !== "text") throw new ContentError(`${name} holds numbers where text is expected`);
      const bytes = Buffer.alloc(elementCount(shape));
      fill(bytes, wholeSlab(shape));
      const width = shape.at(-1) || 1;
      return Array.from({ length: bytes.length / width }, (_, i) =>
        bytes.toString("utf8", i * width, (i + 1) * width).replace(/\0+$/, ""),
      );
    },
  };
}
