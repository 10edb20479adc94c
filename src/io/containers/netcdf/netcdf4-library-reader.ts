// NetCDF-4 through h5wasm, for the files that use what the reader in `hdf5/` leaves out.
import type * as H5 from "h5wasm";
import { ContentError } from "../../../base/errors.js";
import { type ByteSource, cutShort, damaged } from "../bytes.js";
import {
  type Attributes,
  type Dataset,
  elementCount,
  type NumberArray,
  type NumberType,
  type Slab,
  textAttribute,
  toAttribute,
  type Variable,
  withoutBigInts,
} from "../dataset.js";
import { LAST_BUILT_IN_FILTER } from "../hdf5/storage.js";
import { checkArraySize, checkSlab } from "../limits.js";
import { asFile } from "../temporary.js";
import { BARE_DIMENSION, callHdf5, loadHdf5 } from "./hdf5-library.js";

const [INTEGER, FLOAT, STRING] = [0, 1, 3];

function guarded<T>(call: () => T): T {
  return callHdf5(call, (detail) => {
    const sizes = /truncated file: eof = (\d+).*stored_eof = (\d+)/.exec(detail);
    return sizes ? cutShort(Number(sizes[1]), Number(sizes[2])) : damaged(`HDF5: ${detail}`);
  });
}

function attributesOf(owner: H5.Group | H5.Dataset): Attributes {
  const attributes: Attributes = Object.create(null);
  for (const [name, attribute] of Object.entries(owner.attrs)) {
    if ([INTEGER, FLOAT, STRING].includes(attribute.metadata.type))
      attributes[name] = toAttribute(attribute.value ?? "");
  }
  return attributes;
}

function typeOf({ type, size, signed }: H5.Metadata): Variable["type"] {
  if (type === INTEGER) return `${signed ? "int" : "uint"}${8 * size}` as NumberType;
  if (type === FLOAT && size >= 4) return size === 4 ? "float32" : "float64";
  return type === STRING ? "text" : "other";
}

function describe(name: string, stored: H5.Dataset, attributes: Attributes, fileBytes: number): Variable {
  const { metadata } = stored;
  const shape = metadata.shape ?? [];
  const type = typeOf(metadata);
  const isCoordinate = attributes.CLASS === "DIMENSION_SCALE";
  const dimensions = shape.map((_, axis) => {
    if (isCoordinate) return axis === 0 ? name : `${name}_${axis}`;
    return stored.get_attached_scales(axis)[0]?.split("/").at(-1) ?? `${name}_${axis}`;
  });
  const plugIn = stored.filters.find(({ id }) => id > LAST_BUILT_IN_FILTER);
  const checkSize = (count: number[]): void => {
    checkArraySize(name, count, metadata.size, fileBytes);
    checkArraySize(`a chunk of ${name}`, metadata.chunks ?? [], metadata.size, fileBytes);
  };
  return {
    name,
    type,
    dimensions,
    shape,
    chunks: metadata.chunks ?? undefined,
    attributes,
    async read(slab?: Slab): Promise<NumberArray> {
      if (type === "text" || type === "other") throw new ContentError(`${name} does not hold numbers`);
      if (plugIn) {
        throw new ContentError(`${name} is compressed by HDF5 filter ${plugIn.id}. Rewrite the file with nccopy -d 1`);
      }
      if (slab) checkSlab(name, shape, slab);
      checkSize(slab?.count ?? shape);
      if (elementCount(slab?.count ?? shape) === 0) return new Float64Array(0);
      const ranges = slab?.start.map((start, axis): [number, number] => [start, start + slab.count[axis]]);
      const value = guarded(() => (ranges?.length ? stored.slice(ranges) : stored.value));
      if (!ArrayBuffer.isView(value)) return Float64Array.of(Number(value));

      return withoutBigInts(value as NumberArray);
    },
    async readText(): Promise<string[]> {
      if (type !== "text") throw new ContentError(`${name} does not hold text`);
      checkSize(shape);
      const strings = [guarded(() => stored.value) ?? []].flat().map(String);
      if (metadata.vlen || metadata.size !== 1 || shape.length === 0) return strings;
      const width = shape[shape.length - 1];
      return Array.from({ length: strings.length / width }, (_, i) =>
        strings.slice(i * width, (i + 1) * width).join(""),
      );
    },
  };
}

/** Opens the root, or a group, of a NetCDF-4 file. The library reads only from disk, so bytes in memory go there first. */
export async function openWithLibrary(source: ByteSource, groupPath?: string): Promise<Dataset> {
  const h5 = await loadHdf5();
  const { path, release } = asFile(source);
  let file: H5.File | undefined;
  const close = (): void => {
    try {
      guarded(() => file?.close());
    } finally {
      release();
    }
  };
  const datasetOf = (group: H5.Group): Dataset => {
    const variables = new Map<string, Variable>();
    const groups: Dataset["groups"] = new Map();
    for (const key of group.keys()) {
      const item = group.get(key);
      if (item instanceof h5.Group) groups.set(key, async () => guarded(() => datasetOf(item)));
      if (!(item instanceof h5.Dataset)) continue;
      const attributes = attributesOf(item);
      if (textAttribute({ attributes }, "NAME").startsWith(BARE_DIMENSION)) continue;
      // netCDF renames a variable that shares a dimension's name without being its coordinate.
      const name = key.replace(/^_nc4_non_coord_/, "");
      variables.set(name, describe(name, item, attributes, source.size));
    }
    return { container: "NetCDF-4", attributes: attributesOf(group), variables, groups, close: () => {} };
  };
  try {
    return guarded(() => {
      file = new h5.File(path, "r");
      const group = groupPath === undefined ? file : file.get(groupPath);
      if (!(group instanceof h5.Group)) throw damaged(`${groupPath} is not a group`);
      return { ...datasetOf(group), close };
    });
  } catch (error) {
    close();
    throw error;
  }
}
