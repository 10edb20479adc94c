import { ContentError } from "../../../base/errors.js";
import { type ByteSource, cutShort, swapBytes } from "../bytes.js";
import {
  ARRAY_TYPES,
  type Dataset,
  elementCount,
  type NumberArray,
  type Slab,
  stridesOf,
  type Variable,
  wholeSlab,
  withoutBigInts,
} from "../dataset.js";
import { checkArraySize, checkSlab } from "../limits.js";
import { takeBytes } from "../workspace.js";
import { type ClassicVariable, padded, readClassicHeader } from "./classic-header.js";

const CONTAINERS: Record<number, string> = {
  1: "NetCDF-3 (classic)",
  2: "NetCDF-3 (64-bit offset)",
  5: "NetCDF-3 (CDF-5)",
};
const SMALL_GAP_BYTES = 4096;

function isRecordVariable(variable: ClassicVariable): boolean {
  return variable.dimensions[0]?.size === 0;
}

/** The size of a fixed variable, or of one record of a record variable. */
function blockBytes({ dimensions, elementBytes }: ClassicVariable): number {
  let bytes = elementBytes;
  for (const { size } of dimensions) bytes *= size || 1;
  return bytes;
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
    const blocks = isRecordVariable(stored) ? header.records : 1;
    const last = stored.begin + (blocks > 1 ? (blocks - 1) * recordBytes : 0);
    if (blocks > 0) needed = Math.max(needed, last + blockBytes(stored));
    variables.set(stored.name, describe(source, stored, header.records, recordBytes));
  }
  if (needed > source.size) throw cutShort(source.size, needed);
  return { container: CONTAINERS[header.version], attributes: header.attributes, variables, close: () => {} };
}

function readSlab(
  source: ByteSource,
  begin: number,
  byteStrides: number[],
  elementBytes: number,
  { start, count }: Slab,
  target: Buffer,
): void {
  // The trailing axes that lie unbroken in the file are read in one piece.
  let outer = count.length;
  let runBytes = elementBytes;
  while (outer > 0 && byteStrides[outer - 1] === runBytes) runBytes *= count[--outer];
  // Where runs are short and close, one read of them and their gaps costs less than a read for each.
  const stride = byteStrides[outer - 1];
  const spanBytes = (count[outer - 1] - 1) * stride + runBytes;
  const span = stride - runBytes < SMALL_GAP_BYTES && spanBytes < 2 ** 24 ? Buffer.allocUnsafe(spanBytes) : undefined;
  let written = 0;
  const visit = (axis: number, position: number): void => {
    if (axis === outer) {
      source.readInto(target.subarray(written, written + runBytes), position);
      written += runBytes;
    } else if (span && axis === outer - 1) {
      source.readInto(span, position);
      for (let at = 0; at < spanBytes; at += stride) written += span.copy(target, written, at, at + runBytes);
    } else {
      for (let i = 0; i < count[axis]; i++) visit(axis + 1, position + i * byteStrides[axis]);
    }
  };
  const first = start.reduce((position, index, axis) => position + index * byteStrides[axis], begin);
  visit(0, first);
}

function describe(source: ByteSource, stored: ClassicVariable, records: number, recordBytes: number): Variable {
  const { name, type, attributes, begin, elementBytes } = stored;
  const shape = stored.dimensions.map(({ size }) => size || records);

  function readBytesOf(slab?: Slab): Buffer {
    if (slab) checkSlab(name, shape, slab);
    checkArraySize(name, slab?.count ?? shape, elementBytes, source.size);
    const bytes = takeBytes(elementCount(slab?.count ?? shape) * elementBytes);
    if (bytes.length === 0) return bytes;
    if (!slab && !isRecordVariable(stored)) source.readInto(bytes, begin);
    else {
      const byteStrides = stridesOf(shape).map((stride) => stride * elementBytes);
      if (isRecordVariable(stored)) byteStrides[0] = recordBytes;
      readSlab(source, begin, byteStrides, elementBytes, slab ?? wholeSlab(shape), bytes);
    }
    return bytes;
  }

  return {
    name,
    type,
    dimensions: stored.dimensions.map((dimension) => dimension.name),
    shape,
    attributes,
    async read(slab?: Slab): Promise<NumberArray> {
      if (type === "text") throw new ContentError(`${name} holds text where numbers are expected`);
      const { buffer, byteOffset, length } = swapBytes(readBytesOf(slab), elementBytes);
      return withoutBigInts(new ARRAY_TYPES[type](buffer as ArrayBuffer, byteOffset, length / elementBytes));
    },
    async readText(): Promise<string[]> {
      if (type !== "text") throw new ContentError(`${name} holds numbers where text is expected`);
      const bytes = readBytesOf();
      const width = shape.at(-1) || 1;
      return Array.from({ length: bytes.length / width }, (_, i) => {
        let end = (i + 1) * width;
        while (end > i * width && bytes[end - 1] === 0) end--;
        return bytes.toString("utf8", i * width, end);
      });
    },
  };
}
