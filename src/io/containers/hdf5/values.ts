// Types, shapes and attributes.
import { swapBytes } from "../bytes.js";
import {
  ARRAY_TYPES,
  type Attributes,
  elementCount,
  type NumberArray,
  type NumberType,
  type Variable,
  withoutBigInts,
} from "../dataset.js";
import { type Blocks, broken, Fields, RareFeature } from "./blocks.js";
import type { GlobalHeap } from "./heaps.js";
import { bodyOf, denseStorage, inOrder, MESSAGE, type Message, messagesOf } from "./objects.js";

export interface Datatype {
  type: Variable["type"];
  /** Of one element as it is stored. */
  size: number;
  bigEndian?: boolean;
  /** How a text ends: at its first zero, before its last spaces, or as the global heap says. */
  ending?: "zero" | "spaces" | "heap";
}

const [INTEGER, FLOAT, STRING, VARYING] = [0, 1, 3, 9];
/** Bit offset, precision, and the place and size of exponent and mantissa, then the bias, of IEEE numbers. */
export const IEEE: Record<number, string> = { 4: "00002000170800177f000000", 8: "00004000340b0034ff030000" };

function readDatatype(body: Fields): Datatype {
  const [kind, bits, size] = [body.uint(1) & 15, body.uint(3), body.uint(4)];
  if (size === 0) throw broken("a type");
  const bigEndian = (bits & 1) === 1;
  if (kind === INTEGER) {
    if (![1, 2, 4, 8].includes(size) || body.uint(4) !== 8 * size * 65536) throw new RareFeature("an odd integer");
    return { type: `${bits & 8 ? "int" : "uint"}${8 * size}` as NumberType, size, bigEndian };
  }
  if (kind === FLOAT && size in IEEE) {
    if (bits & 64 || body.take(12).toString("hex") !== IEEE[size]) throw new RareFeature("a float that is not IEEE");
    return { type: size === 4 ? "float32" : "float64", size, bigEndian };
  }
  if (kind === STRING) return { type: "text", size, ending: (bits & 15) === 2 ? "spaces" : "zero" };
  return kind === VARYING && (bits & 15) === 1 ? { type: "text", size, ending: "heap" } : { type: "other", size };
}

/** A type that has a name of its own is stored once, as an object. */
export function datatypeOf(blocks: Blocks, body: Fields, shared: boolean): Datatype {
  if (!shared) return readDatatype(body);
  const [version, place] = [body.uint(1), body.uint(1)];
  if (version < 2 || (version > 2 && place !== 2)) throw new RareFeature("a shared type");
  const named = bodyOf(messagesOf(blocks, body.uint(8)), MESSAGE.datatype);
  if (!named) throw broken("a named type");
  return readDatatype(named);
}

/** Undefined for the space that has no elements. */
export function shapeOf(body: Fields): number[] | undefined {
  const [version, rank, flags, kind] = [body.uint(1), body.uint(1), body.uint(1), body.uint(1)];
  if (version < 1 || version > 2 || rank > 32) throw broken("a shape");
  if (version === 1) body.skip(4);
  else if (kind === 2) return undefined;
  const shape = Array.from({ length: rank }, () => body.uint(8));
  if (shape.some((size) => size > 2 ** 53 || (flags & 1 && size > body.uint(8)))) throw broken("a shape");
  return shape;
}

/** Takes over the bytes, which must start at a multiple of the element's size. */
export function asNumbers(bytes: Buffer, { type, size, bigEndian }: Datatype): NumberArray {
  if (bigEndian) swapBytes(bytes, size);
  const Numbers = ARRAY_TYPES[type as NumberType];
  return withoutBigInts(new Numbers(bytes.buffer as ArrayBuffer, bytes.byteOffset, bytes.length / size));
}

export function asTexts(bytes: Buffer, { size, ending }: Datatype, heap: GlobalHeap): string[] {
  const elements = new Fields(bytes, "a text");
  return Array.from({ length: bytes.length / size }, () => {
    const text = ending === "heap" ? heap.get(elements.part(size), 1) : elements.take(size);
    let end = text.includes(0) ? text.indexOf(0) : text.length;
    while (ending === "spaces" && text[end - 1] === 32) end--;
    return text.toString("utf8", 0, end);
  });
}

export interface Described {
  attributes: Attributes;
  /** For each axis, the address of its dimension's dataset, if it has one. */
  scales: (number | undefined)[];
}

export function attributesOf(blocks: Blocks, heap: GlobalHeap, messages: Message[]): Described {
  const dense = denseStorage(blocks, bodyOf(messages, MESSAGE.attributeInfo), 2, (record, find) => {
    const id = record.part(8);
    if (record.uint(1) & 2) throw new RareFeature("a shared attribute");
    return { body: find(id), order: record.uint(4), shared: false };
  });
  const stored = [...messages.filter(({ type }) => type === MESSAGE.attribute), ...dense].map(
    ({ body, order, shared }) => {
      blocks.charge(body.left);
      const [version, flags] = [body.uint(1), body.uint(1)];
      if (shared || (version > 1 && flags & 2)) throw new RareFeature("a shared attribute");
      if (version < 1 || version > 3) throw broken("an attribute");
      const sizes = [body.uint(2), body.uint(2), body.uint(2)];
      body.skip(version === 3 ? 1 : 0);
      const [name, type, space] = sizes.map((size) => body.part(version === 1 ? size + (-size & 7) : size));
      const datatype = datatypeOf(blocks, type, version > 1 && (flags & 1) === 1);
      const shape = shapeOf(space);
      const bytes = shape && datatype.type !== "other" ? body.take(elementCount(shape) * datatype.size) : undefined;
      return { name: name.bytes.toString("utf8", 0, sizes[0] - 1), order, datatype, shape, bytes, body };
    },
  );

  const described: Described = { attributes: Object.create(null), scales: [] };
  for (const { name, datatype, shape, bytes, body } of inOrder(stored)) {
    if (name === "DIMENSION_LIST" && datatype.type === "other") {
      for (let axis = 0; axis < Math.min(32, shape?.[0] ?? 0); axis++) {
        const references = heap.get(body.part(16), 8);
        described.scales.push(references.length > 0 ? new Fields(references, name).uint(8) : undefined);
      }
    } else if (datatype.type === "other") continue;
    else if (!bytes) described.attributes[name] = "";
    else if (datatype.type === "text") described.attributes[name] = asTexts(bytes, datatype, heap).join(" ");
    else described.attributes[name] = Array.from(asNumbers(Buffer.from(new Uint8Array(bytes).buffer), datatype));
  }
  return described;
}
