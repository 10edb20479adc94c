import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import * as zarr from "zarrita";
import { ContentError, causeOf } from "../errors.js";
import { damaged } from "./bytes.js";
import {
  ARRAY_TYPES,
  type Attributes,
  type Dataset,
  type NumberArray,
  type NumberType,
  type Slab,
  toAttribute,
  type Variable,
  wholeSlab,
  withoutBigInts,
} from "./dataset.js";

function attributesOf(stored: Record<string, unknown>): Attributes {
  return Object.fromEntries(Object.entries(stored).map(([name, value]) => [name, toAttribute(value)]));
}

function describe(name: string, array: zarr.Array<zarr.DataType>, stored: Record<string, unknown>): Variable {
  if (stored.order !== "C") throw new ContentError(`${name} is stored in column-major order, which is not read`);
  const type = array.dtype in ARRAY_TYPES ? (array.dtype as NumberType) : "other";
  const { shape, chunks } = array;
  const fill = stored.fill_value === null ? {} : { _FillValue: [Number(stored.fill_value)] };
  return {
    name,
    type,
    dimensions: (array.attrs._ARRAY_DIMENSIONS as string[] | undefined) ?? shape.map((_, axis) => `${name}_${axis}`),
    shape,
    chunks,
    attributes: { ...attributesOf(array.attrs), ...fill },
    async read({ start, count }: Slab = wholeSlab(shape)): Promise<NumberArray> {
      if (type === "other") throw new ContentError(`${name} does not hold numbers`);
      try {
        if (shape.length === 0) return Float64Array.of(Number(await zarr.get(array)));
        const ranges = start.map((first, axis) => zarr.slice(first, first + count[axis]));
        return withoutBigInts((await zarr.get(array, ranges)).data as NumberArray);
      } catch (error) {
        throw damaged(`${name}: ${causeOf(error)}`);
      }
    },
    readText: () => Promise.reject(new ContentError(`${name} holds text, which is not read from Zarr`)),
  };
}

/** Opens the arrays at the top of a Zarr v2 store. */
export async function openZarr(folder: string): Promise<Dataset> {
  const root = zarr.root({
    get: async (key: string): Promise<Uint8Array | undefined> =>
      existsSync(join(folder, key)) ? new Uint8Array(readFileSync(join(folder, key))) : undefined,
  });
  const group = await zarr.open.v2(root, { kind: "group" });
  const variables = new Map<string, Variable>();
  for (const name of readdirSync(folder).sort()) {
    const description = join(folder, name, ".zarray");
    if (!existsSync(description)) continue;
    const array = await zarr.open.v2(root.resolve(name), { kind: "array" });
    variables.set(name, describe(name, array, JSON.parse(readFileSync(description, "utf8"))));
  }
  return { container: "Zarr v2", attributes: attributesOf(group.attrs), variables, close: () => {} };
}
