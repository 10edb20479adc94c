// Decodes the values of a GRIB field, or of a stretch of it.
import { type ByteSource, damaged, readBytes, swapBytes } from "../bytes.js";
import { kernelsFor, spareBytes } from "../workspace.js";
import { Bits } from "./bits.js";
import { decodeCcsds, MAX_BLOCK_SIZE } from "./ccsds.js";
import { decodeComplex } from "./complex.js";
import { type Encoding, type GribField, type GridSpec, readable, type Span } from "./field.js";

type Values = Float32Array | Float64Array;

const [COLUMN_FIRST, ALTERNATING] = [0x20, 0x10];
/** An encoder may round its data up by a few bytes. */
const SPARE_BYTES = 120;

let scratch = new Uint32Array(0);

function codesFor(count: number): Uint32Array {
  if (scratch.length < count + MAX_BLOCK_SIZE) scratch = new Uint32Array(count + MAX_BLOCK_SIZE);
  return scratch;
}

function factorsOf({ reference, binaryScale, decimalScale }: Encoding): { binary: number; decimal: number } {
  const [binary, decimal] = [2 ** binaryScale, 10 ** -decimalScale];
  if (!Number.isFinite((Math.abs(reference) + binary) * decimal)) throw damaged("a GRIB field's scale is impossible");
  return { binary, decimal };
}

function scale(codes: Uint32Array | Float64Array, from: number, encoding: Encoding, target: Values): void {
  const { reference } = encoding;
  const { binary, decimal } = factorsOf(encoding);
  for (let i = 0; i < target.length; i++) target[i] = (codes[from + i] * binary + reference) * decimal;
}

/** Decodes 16-bit codes by the SIMD kernel, if that can reach the target. */
function scaledByKernel(source: ByteSource, { start, length }: Span, encoding: Encoding, target: Values): boolean {
  const kernels = encoding.bits === 16 && target instanceof Float32Array && kernelsFor(target);
  const codes = kernels && spareBytes(length);
  if (!kernels || !codes) return false;
  source.readInto(codes, start);
  const { binary, decimal } = factorsOf(encoding);
  const groups = target.length >> 2;
  kernels.unpackGrib16(codes.byteOffset, target.byteOffset, groups, binary, encoding.reference, decimal);
  for (let i = 4 * groups; i < target.length; i++)
    target[i] = (codes.readUInt16BE(2 * i) * binary + encoding.reference) * decimal;
  return true;
}

/** Decodes the stored values from `first` on, of which there are `total`. */
function readStored(source: ByteSource, data: Span, encoding: Encoding, total: number, first: number, target: Values) {
  const { method, bits: width } = encoding;
  const count = target.length;
  if (count === 0) return;
  const isConstant = method.kind === "complex" ? method.groups === 0 : width === 0;
  if (isConstant) {
    if (data.length > SPARE_BYTES) throw damaged("a constant GRIB field has data");
    // Encoders store a constant as it is, whatever the decimal scale.
    target.fill(encoding.reference);
  } else if (width > 32 && method.kind !== "ieee") throw damaged(`a GRIB field has numbers of ${width} bits`);
  else if (method.kind === "complex")
    scale(decodeComplex(new Bits(source, data), method, width, total), first, encoding, target);
  else if (method.kind === "ccsds") {
    const [bits, codes] = [new Bits(source, data), codesFor(first + count)];
    decodeCcsds(bits, method, width, codes, first + count);
    if (first + count === total && bits.end - bits.position > 8 * SPARE_BYTES) {
      throw damaged("a GRIB field has more data than values");
    }
    scale(codes, first, encoding, target);
  } else {
    const spare = data.length - (total * width) / 8;
    if (spare < 0 || spare > SPARE_BYTES) throw damaged("the data of a GRIB field do not match its number of points");
    const skipped = Math.floor((first * width) / 8);
    const span = { start: data.start + skipped, length: Math.ceil(((first + count) * width) / 8) - skipped };
    if (method.kind === "ieee") {
      const { buffer } = Uint8Array.from(swapBytes(readBytes(source, span.start, span.length), width / 8));
      target.set(width === 32 ? new Float32Array(buffer) : new Float64Array(buffer));
      return;
    }
    if (scaledByKernel(source, span, encoding, target)) return;
    const [bits, codes] = [new Bits(source, span), codesFor(count)];
    bits.position = (first * width) % 8;
    bits.readInto(codes, 0, count, width);
    scale(codes, 0, encoding, target);
  }
}

/** Decodes points in the order of the message. */
function readScanned(source: ByteSource, field: GribField, first: number, target: Values): void {
  const [{ points }, encoding] = [readable(field.grid), readable(field.encoding)];
  if (field.bitmap && 8 * field.bitmap.length < points) throw damaged("a GRIB bitmap is too short");
  const bitmap = field.bitmap && readBytes(source, field.bitmap.start, Math.ceil(points / 8));
  const isPresent = (point: number): number => (bitmap ? (bitmap[point >> 3] >> (~point & 7)) & 1 : 1);
  const presentIn = (from: number, to: number): number => {
    if (!bitmap) return to - from;
    let count = 0;
    for (let point = from; point < to; point++) count += isPresent(point);
    return count;
  };
  const total = presentIn(0, points);
  if ((encoding.count ?? total) !== total) throw damaged("a GRIB field has not as many values as points");
  let stored = presentIn(first, first + target.length);
  readStored(source, field.data, encoding, total, presentIn(0, first), target.subarray(0, stored));
  for (let i = target.length - 1; i >= stored; i--) target[i] = isPresent(first + i) ? target[--stored] : Number.NaN;
}

/** Puts points in rows that all run the way of the first. */
function straighten(scanned: Float64Array, { rows, columns, ringSizes, scanning }: GridSpec): Float64Array {
  const byColumn = (scanning & COLUMN_FIRST) !== 0;
  if (byColumn && ringSizes) throw damaged("a reduced GRIB grid is scanned by columns");
  for (let line = 0, start = 0; scanning & ALTERNATING && line < (byColumn ? columns : rows); line++) {
    const length = byColumn ? rows : (ringSizes?.[line] ?? columns);
    if (line % 2) scanned.subarray(start, start + length).reverse();
    start += length;
  }
  return byColumn ? scanned.map((_, i) => scanned[(i % columns) * rows + Math.floor(i / columns)]) : scanned;
}

/** Fills `target` with the points from `first` on, row after row as `coordinatesOf` has them. NaN marks the missing. */
export function readGribValues(source: ByteSource, field: GribField, target: Values, first = 0): void {
  const grid = readable(field.grid);
  if (first + target.length > grid.points) throw damaged("a GRIB field has fewer points than when it was opened");
  if (grid.scanning & (COLUMN_FIRST | ALTERNATING)) {
    const scanned = new Float64Array(grid.points);
    readScanned(source, field, 0, scanned);
    target.set(straighten(scanned, grid).subarray(first, first + target.length));
  } else readScanned(source, field, first, target);
}

/** Whether a stretch of a field can be decoded without all that comes before it. */
export function isSeekable({ grid, encoding, bitmap }: GribField): boolean {
  const plain = !bitmap && !(readable(grid).scanning & (COLUMN_FIRST | ALTERNATING));
  return plain && ["simple", "ieee"].includes(readable(encoding).method.kind);
}
