import { closeSync, openSync, writeFileSync } from "node:fs";
import { swapBytes } from "../bytes.js";
import {
  bytesOf,
  elementCount,
  type NumberArray,
  numberTypeOf,
  type OutputAttributes,
  type OutputDataset,
  type OutputVariable,
} from "../dataset.js";
import { ATTRIBUTE_TAG, CLASSIC_TYPES, DIMENSION_TAG, padded, VARIABLE_TAG } from "./classic-header.js";

function words(...values: number[]): Buffer {
  const bytes = Buffer.allocUnsafe(4 * values.length);
  for (const [i, value] of values.entries()) bytes.writeUInt32BE(value, 4 * i);
  return bytes;
}

function bigEndian(values: NumberArray): Buffer {
  const bytes = Buffer.allocUnsafe(padded(values.byteLength)).fill(0, values.byteLength);
  bytesOf(values).copy(bytes);
  return swapBytes(bytes, values.BYTES_PER_ELEMENT);
}

function text(value: string): Buffer[] {
  const bytes = Buffer.from(value);
  return [words(bytes.length), bigEndian(bytes)];
}

function typeCode(values: NumberArray | string): number {
  return CLASSIC_TYPES.indexOf(numberTypeOf(values) ?? "text") + 1;
}

function list(tag: number, items: Buffer[][]): Buffer[] {
  return [words(items.length > 0 ? tag : 0, items.length), ...items.flat()];
}

function attributeList(attributes: OutputAttributes): Buffer[] {
  const items = Object.entries(attributes).map(([name, given]) => {
    const value = typeof given === "number" ? Float64Array.of(given) : given;
    const content = typeof value === "string" ? text(value) : [words(value.length), bigEndian(value)];
    return [...text(name), words(typeCode(value)), ...content];
  });
  return list(ATTRIBUTE_TAG, items);
}

/**
 * Writes NetCDF-3 with 64-bit offsets. Variables along the unlimited dimension, of which there must be none or several,
 * take their type from their `data` and their values from `records`: for each record, one array a variable.
 */
export function writeClassic(path: string, dataset: OutputDataset, records: Iterable<NumberArray[]> = []): void {
  const { dimensions, unlimited, variables } = dataset;
  const names = Object.keys(dimensions);
  const fixed = variables.filter((variable) => !unlimited || variable.dimensions[0] !== unlimited);
  const sizeOf = (variable: OutputVariable): number =>
    padded(
      elementCount(variable.dimensions.map((name) => (name === unlimited ? 1 : dimensions[name]))) *
        variable.data.BYTES_PER_ELEMENT,
    );

  const offsets = new Map(variables.map((variable) => [variable, Buffer.alloc(8)]));
  const header = [
    Buffer.from("CDF\x02"),
    words(unlimited ? dimensions[unlimited] : 0),
    ...list(
      DIMENSION_TAG,
      names.map((name) => [...text(name), words(name === unlimited ? 0 : dimensions[name])]),
    ),
    ...attributeList(dataset.attributes),
    ...list(
      VARIABLE_TAG,
      [...offsets].map(([variable, offset]) => [
        ...text(variable.name),
        words(variable.dimensions.length, ...variable.dimensions.map((name) => names.indexOf(name))),
        ...attributeList(variable.attributes),
        words(typeCode(variable.data), sizeOf(variable)),
        offset,
      ]),
    ),
  ];
  let position = header.reduce((sum, part) => sum + part.length, 0);
  for (const variable of new Set([...fixed, ...variables])) {
    offsets.get(variable)?.writeBigUInt64BE(BigInt(position));
    position += sizeOf(variable);
  }

  const descriptor = openSync(path, "w");
  try {
    writeFileSync(descriptor, Buffer.concat([...header, ...fixed.map(({ data }) => bigEndian(data))]));
    for (const record of records) writeFileSync(descriptor, Buffer.concat(record.map(bigEndian)));
  } finally {
    closeSync(descriptor);
  }
}
