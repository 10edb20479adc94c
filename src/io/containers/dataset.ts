// The one model of NetCDF-3, NetCDF-4 and Zarr content.
import { ContentError } from "../../base/errors.js";

export const ARRAY_TYPES = {
  int8: Int8Array,
  uint8: Uint8Array,
  int16: Int16Array,
  uint16: Uint16Array,
  int32: Int32Array,
  uint32: Uint32Array,
  int64: BigInt64Array,
  uint64: BigUint64Array,
  float32: Float32Array,
  float64: Float64Array,
} as const;

export type NumberType = keyof typeof ARRAY_TYPES;

/** 64-bit integers are read as float64. */
export type NumberArray =
  Int8Array | Uint8Array | Int16Array | Uint16Array | Int32Array | Uint32Array | Float32Array | Float64Array;

export type Attributes = Record<string, string | number[] | undefined>;

export interface Slab {
  start: number[];
  count: number[];
}

export interface Variable {
  name: string;
  type: NumberType | "text" | "other";
  dimensions: string[];
  shape: number[];
  /** The blocks in which it is stored, if it is. Reading part of one costs as much as reading all of it. */
  chunks?: number[];
  attributes: Attributes;
  /** The stored numbers, still packed and with their fill values. */
  read(slab?: Slab): Promise<NumberArray>;
  readText(): Promise<string[]>;
}

export interface Dataset {
  container: string;
  attributes: Attributes;
  variables: Map<string, Variable>;
  /** The groups of a NetCDF-4 file, each read when it is asked for. Closing the file closes them. */
  groups?: Map<string, () => Promise<Dataset>>;
  close(): void;
}

/** To be written. A plain number is stored as float64. */
export type OutputAttributes = Record<string, string | number | NumberArray>;

export interface OutputVariable<Data = NumberArray> {
  name: string;
  dimensions: string[];
  attributes: OutputAttributes;
  data: Data;
}

export interface OutputDataset<Data = NumberArray> {
  dimensions: Record<string, number>;
  /** The dimension along which files can be joined or extended. */
  unlimited?: string;
  attributes: OutputAttributes;
  variables: OutputVariable<Data>[];
}

export function elementCount(shape: readonly number[]): number {
  return shape.reduce((product, size) => product * size, 1);
}

export function wholeSlab(shape: number[]): Slab {
  return { start: shape.map(() => 0), count: shape };
}

/** The distance between neighbours along each axis of a row-major array. */
export function stridesOf(shape: readonly number[]): number[] {
  return shape.map((_, axis) => elementCount(shape.slice(axis + 1)));
}

export function numberTypeOf(array: unknown): NumberType | undefined {
  return (Object.keys(ARRAY_TYPES) as NumberType[]).find((type) => array instanceof ARRAY_TYPES[type]);
}

export function withoutBigInts(array: NumberArray | BigInt64Array | BigUint64Array): NumberArray {
  if (array instanceof BigInt64Array || array instanceof BigUint64Array) {
    return Float64Array.from(array as Iterable<bigint>, Number);
  }
  return array;
}

export function bytesOf(array: ArrayBufferView): Buffer {
  return Buffer.from(array.buffer, array.byteOffset, array.byteLength);
}

/** An attribute as trimmed text, empty if it is absent. */
export function textAttribute({ attributes }: { attributes: Attributes }, name: string): string {
  return String(attributes[name] ?? "").trim();
}

/** An attribute's first number, also where it is stored as text. NaN if there is none. */
export function numberAttribute({ attributes }: { attributes: Attributes }, name: string): number {
  const value = attributes[name];
  if (typeof value === "string") return value.trim() === "" ? Number.NaN : Number(value);
  return value?.[0] ?? Number.NaN;
}

/** Brings an attribute from a library's loose types to ours. */
export function toAttribute(value: unknown): string | number[] {
  if (typeof value === "string") return value;
  const items: unknown[] =
    Array.isArray(value) || ArrayBuffer.isView(value) ? Array.from(value as ArrayLike<unknown>) : [value];
  const numeric = items.every((item) => typeof item === "number" || typeof item === "bigint");
  return numeric ? items.map(Number) : items.join(" ");
}

/** The variable `name`, which must lie along exactly these dimensions if any are given. */
export function requireVariable(dataset: Dataset, name: string, dimensions?: string[]): Variable {
  const variable = dataset.variables.get(name);
  if (!variable) throw new ContentError(`it has no variable ${name}`);
  const own = variable.dimensions;
  if (dimensions && (own.length !== dimensions.length || own.some((one, axis) => one !== dimensions[axis]))) {
    throw new ContentError(`${name} lies along (${variable.dimensions.join(", ")}), not (${dimensions.join(", ")})`);
  }
  return variable;
}

export function isSimulated(dataset: Dataset): boolean {
  return /^(true|yes|1)\b/i.test(textAttribute(dataset, "simulated"));
}
