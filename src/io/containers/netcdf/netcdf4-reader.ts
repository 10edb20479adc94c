import { ContentError } from "../../../base/errors.js";
import type { ByteSource } from "../bytes.js";
import {
  type Attributes,
  type Dataset,
  type NumberArray,
  type Slab,
  textAttribute,
  type Variable,
  wholeSlab,
} from "../dataset.js";
import { Blocks, broken, RareFeature } from "../hdf5/blocks.js";
import { readElements } from "../hdf5/elements.js";
import { GlobalHeap } from "../hdf5/heaps.js";
import { bodyOf, linksOf, MESSAGE, messagesOf } from "../hdf5/objects.js";
import { LAST_BUILT_IN_FILTER, type Storage, storageOf } from "../hdf5/storage.js";
import { asNumbers, asTexts, attributesOf, type Datatype, datatypeOf, shapeOf } from "../hdf5/values.js";
import { checkSlab, MAX_HEADER_BYTES } from "../limits.js";
import { BARE_DIMENSION } from "./hdf5-library.js";

interface StoredVariable {
  name: string;
  dimensions: string[];
  attributes: Attributes;
  datatype: Datatype;
  storage: Storage;
}

/** All that is known of a file without holding it open. */
interface Contents {
  attributes: Attributes;
  variables: StoredVariable[];
  groups: { name: string; address: number }[];
  /** What may be a dimension, here or in a group above, by its address. */
  names: Map<number, string>;
}

/** A reference is opened again for each tile, so this thread's last few files are remembered. */
const remembered = new Map<string, Contents>();
const REMEMBERED_FILES = 16;

function readContents(source: ByteSource, group?: number, above: Contents["names"] = new Map()): Contents {
  const blocks = new Blocks(source);
  const heap = new GlobalHeap(blocks);
  const root = messagesOf(blocks, group ?? blocks.root());
  const links = linksOf(blocks, root);
  const names = new Map([...above, ...links.map(({ address, name }) => [address, name] as const)]);
  const groups: Contents["groups"] = [];
  const variables: StoredVariable[] = [];
  for (const link of links) {
    const messages = messagesOf(blocks, link.address);
    const [layout, space] = [bodyOf(messages, MESSAGE.layout), bodyOf(messages, MESSAGE.dataspace)];
    // Groups and named types have neither.
    const type = messages.find((message) => message.type === MESSAGE.datatype);
    if (!layout && !space) {
      if (!type) groups.push({ name: link.name, address: link.address });
      continue;
    }
    if (!layout || !space || !type) throw broken(`the header of ${link.name}`);
    const { attributes, scales } = attributesOf(blocks, heap, messages);
    if (textAttribute({ attributes }, "NAME").startsWith(BARE_DIMENSION)) continue;
    // netCDF renames a variable that shares a dimension's name without being its coordinate.
    const name = link.name.replace(/^_nc4_non_coord_/, "");
    const shape = shapeOf(space) ?? [0];
    const dimensions = shape.map((_, axis) => {
      if (attributes.CLASS === "DIMENSION_SCALE") return axis === 0 ? name : `${name}_${axis}`;
      const scale = scales[axis];
      if (scale !== undefined && !names.has(scale)) throw new RareFeature("a dimension in another group");
      return names.get(scale ?? -1) ?? `${name}_${axis}`;
    });
    const datatype = datatypeOf(blocks, type.body, type.shared);
    variables.push({
      name,
      dimensions,
      attributes,
      datatype,
      storage: storageOf(messages, layout, shape, datatype.size),
    });
  }
  return { attributes: attributesOf(blocks, heap, root).attributes, variables, groups, names };
}

function describe(source: ByteSource, { name, dimensions, attributes, datatype, storage }: StoredVariable): Variable {
  const { shape, chunks, filters } = storage;
  const { type } = datatype;
  const elements = (slab: Slab): Buffer => {
    const plugIn = filters.find((id) => id > LAST_BUILT_IN_FILTER);
    if (plugIn)
      throw new ContentError(`${name} is compressed by HDF5 filter ${plugIn}. Rewrite the file with nccopy -d 1`);
    checkSlab(name, shape, slab);
    return readElements(source, storage, slab, name);
  };
  return {
    name,
    type,
    dimensions,
    shape,
    chunks,
    attributes,
    async read(slab: Slab = wholeSlab(shape)): Promise<NumberArray> {
      if (type === "text" || type === "other") throw new ContentError(`${name} does not hold numbers`);
      return asNumbers(elements(slab), datatype);
    },
    async readText(): Promise<string[]> {
      if (type !== "text") throw new ContentError(`${name} does not hold text`);
      const bytes = elements(wholeSlab(shape));
      // netCDF's `char` is a text of one letter, and its last axis runs along a word.
      const size = datatype.size === 1 ? shape.at(-1) || 1 : datatype.size;
      const heap = new GlobalHeap(new Blocks(source, MAX_HEADER_BYTES + 4 * source.size));
      return asTexts(bytes, { ...datatype, size }, heap);
    },
  };
}

async function byLibrary(source: ByteSource, error: unknown, path?: string): Promise<Dataset> {
  if (!(error instanceof RareFeature)) throw error;
  return (await import("./netcdf4-library-reader.js")).openWithLibrary(source, path);
}

function datasetOf(source: ByteSource, { attributes, variables, groups, names }: Contents, path: string): Dataset {
  const opened: Dataset[] = [];
  const open = async (name: string, address: number): Promise<Dataset> => {
    let group: Dataset;
    try {
      group = datasetOf(source, readContents(source, address, names), `${path}/${name}`);
    } catch (error) {
      group = await byLibrary(source, error, `${path}/${name}`);
    }
    opened.push(group);
    return group;
  };
  return {
    container: "NetCDF-4",
    attributes,
    variables: new Map(variables.map((stored) => [stored.name, describe(source, stored)])),
    groups: new Map(groups.map(({ name, address }) => [name, () => open(name, address)])),
    close(): void {
      for (const group of opened.splice(0)) group.close();
    },
  };
}

/** Opens a file without the HDF5 library, or throws `RareFeature`. The source must stay open while it is read. */
export function openDirectly(source: ByteSource): Dataset {
  const identity = source.identity?.();
  const contents = remembered.get(identity ?? "") ?? readContents(source);
  if (identity) {
    remembered.delete(identity);
    remembered.set(identity, contents);
    if (remembered.size > REMEMBERED_FILES) remembered.delete(remembered.keys().next().value ?? "");
  }
  return datasetOf(source, contents, "");
}

/** Opens the root group of a NetCDF-4 file. */
export async function openNetcdf4(source: ByteSource): Promise<Dataset> {
  try {
    return openDirectly(source);
  } catch (error) {
    return byLibrary(source, error);
  }
}
