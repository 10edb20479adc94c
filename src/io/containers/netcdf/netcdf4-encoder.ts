// Makes a whole NetCDF-4 file of numbers in memory, in less time than the HDF5 library takes to load.
import { constants, deflateSync } from "node:zlib";
import { bytesOf, elementCount, type OutputAttributes, type OutputDataset, type OutputVariable } from "../dataset.js";
import { RareFeature, UNDEFINED } from "../hdf5/blocks.js";
import * as encode from "../hdf5/encode.js";
import { MESSAGE } from "../hdf5/objects.js";
import { shuffled } from "../hdf5/shuffle.js";
import { DEFLATE, SHUFFLE } from "../hdf5/storage.js";
import { BARE_DIMENSION } from "./hdf5-library.js";

const { joined, uints } = encode;
/** Shuffled numbers repeat in runs, and looking for nothing else takes a third less time. */
const PACKING = { level: 1, strategy: constants.Z_RLE };
/** When space is given out, with the fill value written only if one is set. */
const [LATE, BY_CHUNK] = [0x0a, 0x0b];

/** Adds bytes to the file, and gives their address. */
type Append = (bytes: Buffer) => number;

function attributesOf(attributes: OutputAttributes): encode.EncodedAttribute[] {
  return Object.entries(attributes).map(([name, value]) =>
    typeof value === "string"
      ? encode.textAttributeOf(name, value)
      : encode.numberAttributeOf(name, typeof value === "number" ? Float64Array.of(value) : value),
  );
}

/** Stores a variable's values, and gives the messages that describe them. Fields are compressed. */
function store(
  { name, dimensions, data }: OutputVariable,
  dataset: OutputDataset,
  append: Append,
): encode.EncodedMessage[] {
  const shape = dimensions.map((dimension) => dataset.dimensions[dimension]);
  const growing = dimensions.indexOf(dataset.unlimited ?? "");
  const steps = growing < 0 ? 1 : shape[0];
  if (growing > 0 || steps > encode.CHUNKS_IN_NODE || data.length === 0) throw new RareFeature("an unusual shape");
  if (data.length !== elementCount(shape))
    throw new Error(`${name} has ${data.length} values for ${shape.join(" × ")}`);
  const [bytes, size, compressed] = [bytesOf(data), data.BYTES_PER_ELEMENT, dimensions.length > 2];
  const largest = shape.map((length, axis) => (axis === growing ? UNDEFINED : length));
  const messages: encode.EncodedMessage[] = [
    [MESSAGE.dataspace, encode.dataspace(shape, shape.length > 0 ? largest : undefined)],
    [MESSAGE.datatype, encode.numberType(data)],
  ];
  if (growing < 0 && !compressed) {
    const layout = joined([3, 1], uints(8, append(bytes), bytes.length));
    return [...messages, [MESSAGE.fill, joined([3, LATE])], [MESSAGE.layout, layout]];
  }

  const chunk = shape.map((length, axis) => (axis === growing ? 1 : length));
  const chunkBytes = bytes.length / steps;
  const stored = Array.from({ length: steps }, (_, step) => {
    const plain = bytes.subarray(step * chunkBytes, (step + 1) * chunkBytes);
    const content = compressed
      ? deflateSync(shuffled(plain, size), { ...PACKING, chunkSize: chunkBytes + 1024 })
      : plain;
    return { origin: shape.map((_, axis) => (axis === 0 ? step : 0)), address: append(content), bytes: content.length };
  });
  const index = append(encode.chunkIndex(chunk, size, stored));
  const filter = (id: number, parameter: number): Buffer => joined(uints(2, id, 1, 1), uints(4, parameter));
  messages.push([MESSAGE.fill, joined([3, BY_CHUNK])]);
  if (compressed)
    messages.push([MESSAGE.filters, joined([2, 2], filter(SHUFFLE, size), filter(DEFLATE, PACKING.level))]);
  return [...messages, [MESSAGE.layout, joined([3, 2, shape.length + 1], uints(8, index), uints(4, ...chunk, size))]];
}

/** The file's bytes, or `RareFeature` for a dataset that needs the library. */
export function encodeNetcdf4(dataset: OutputDataset): Buffer {
  const parts: Buffer[] = [];
  let end = encode.SUPERBLOCK_BYTES;
  const append: Append = (bytes) => {
    parts.push(bytes);
    end += bytes.length;
    return end - bytes.length;
  };

  const scales = Object.entries(dataset.dimensions).map(([name, size]) => {
    const coordinate = dataset.variables.find((variable) => variable.name === name);
    const bare = (): OutputVariable => ({ name, dimensions: [name], attributes: {}, data: new Float32Array(size) });
    return { ...(coordinate ?? bare()), label: coordinate ? name : BARE_DIMENSION + String(size).padStart(10) };
  });
  const others = dataset.variables.filter(({ name }) => !Object.hasOwn(dataset.dimensions, name));
  const all = [...scales, ...others];
  const messages = all.map((variable) => store(variable, dataset, append));
  const ties = others.flatMap(({ name, dimensions }) => dimensions.map((scale, axis) => ({ name, scale, axis })));

  // Headers refer to each other, but their sizes do not depend on where they are. So they are made twice.
  const heap = end;
  const addresses = new Map<string, number>();
  const addressOf = (name: string): number => addresses.get(name) ?? 0;
  const tiesOf = (variable: (typeof all)[number]): encode.EncodedAttribute[] => {
    if (!("label" in variable)) {
      const objects = ties.flatMap(({ name }, i) => (name === variable.name ? [i + 1] : []));
      return objects.length > 0 ? [encode.dimensionList(heap, objects)] : [];
    }
    const users = ties.filter(({ scale }) => scale === variable.name).map(({ name, axis }) => [addressOf(name), axis]);
    return [
      encode.textAttributeOf("CLASS", "DIMENSION_SCALE\0"),
      encode.textAttributeOf("NAME", `${variable.label}\0`),
      ...(users.length > 0 ? [encode.referenceList(users)] : []),
    ];
  };
  const headers = (): Buffer[] => [
    encode.referenceHeap(ties.map(({ scale }) => addressOf(scale))),
    ...all.map((variable, i) =>
      encode.objectHeader(messages[i], [...attributesOf(variable.attributes), ...tiesOf(variable)]),
    ),
  ];
  let position = heap;
  for (const [i, header] of headers().entries()) {
    if (i > 0) addresses.set(all[i - 1].name, position);
    position += header.length;
  }
  headers().forEach(append);
  const root = append(encode.objectHeader(encode.groupMessages([...addresses]), attributesOf(dataset.attributes)));
  return Buffer.concat([encode.superblock(root, end), ...parts]);
}
