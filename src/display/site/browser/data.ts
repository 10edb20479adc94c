// Reads a product's Zarr store over HTTP, a chunk at a time.
import * as zarr from "zarrita";
import type { Product, ProductField } from "../../../science/climatology/product.js";
import type { Cell } from "../../figures/field.js";
import { type Entry, type Manifest, PRODUCTS_FOLDER, verticalAxisOf } from "../catalogue.js";

export type Direction = keyof Cell;

/** Chunks are kept until there are this many, and then the oldest go. */
const KEPT_CHUNKS = 600;
const chunks = new Map<string, Promise<Uint8Array>>();

export async function fetchFile(address: string, cache?: RequestCache): Promise<Response> {
  const response = await fetch(address, { cache });
  if (!response.ok) throw new Error(`the server answers ${response.status} for ${address.split("?")[0]}`);
  return response;
}

/** Every chunk of a site is written, so one that is absent is an error and not a region without data. */
function chunkAt(address: string): Promise<Uint8Array> {
  let chunk = chunks.get(address);
  if (!chunk) {
    chunk = fetchFile(address).then(async (response) => new Uint8Array(await response.arrayBuffer()));
    chunk.catch(() => chunks.delete(address));
    chunks.set(address, chunk);
    if (chunks.size > KEPT_CHUNKS) chunks.delete(chunks.keys().next().value as string);
  }
  return chunk;
}

export function directionOf(dimension: string): Direction {
  return dimension === "time" ? "time" : dimension === "lat" ? "row" : dimension === "lon" ? "column" : "level";
}

export class Source {
  private constructor(
    readonly entry: Entry,
    readonly manifest: Manifest,
  ) {}

  static async open(entry: Entry): Promise<Source> {
    const response = await fetchFile(`${PRODUCTS_FOLDER}/${entry.id}.json?v=${entry.revision}`);
    return new Source(entry, await response.json());
  }

  has(name: string): boolean {
    return Object.hasOwn(this.manifest.fields, name);
  }

  /** The whole of a variable along some directions, at `cell` in the others. */
  async read(name: string, cell: Required<Cell>, along: readonly Direction[]): Promise<ProductField> {
    const { dimensions, shape, attributes } = this.manifest.fields[name];
    const { id, revision } = this.entry;
    const folder = `${PRODUCTS_FOLDER}/${id}.zarr/${encodeURIComponent(name)}`;
    const get = async (key: string): Promise<Uint8Array | undefined> => {
      if (key === "/.zarray") return new TextEncoder().encode(JSON.stringify(this.manifest.arrays[name]));
      return key.startsWith("/.") ? undefined : chunkAt(`${folder}${key}?v=${revision}`);
    };
    const array = await zarr.open.v2(zarr.root({ get }), { kind: "array" });
    const ranges = dimensions.map(directionOf).map((direction, axis) => {
      return along.includes(direction) ? zarr.slice(0, shape[axis]) : zarr.slice(cell[direction], cell[direction] + 1);
    });
    const part = await zarr.get(array, ranges);
    return { dimensions, shape: part.shape, attributes, values: Float32Array.from(part.data as ArrayLike<number>) };
  }

  /** The product cut down in the same way, with those of some variables that it has. The first one decides the axes. */
  async cut(names: string[], cell: Required<Cell>, along: readonly Direction[]): Promise<Product> {
    const { manifest } = this;
    const present = [...new Set(names)].filter((name) => this.has(name));
    const fields = await Promise.all(present.map(async (name) => [name, await this.read(name, cell, along)] as const));
    const main = manifest.fields[names[0]];
    const kept = <T>(direction: Direction, list: T[], length = 1): T[] =>
      along.includes(direction) ? list : list.slice(cell[direction], cell[direction] + length);
    const axes = ["lat", "lon", verticalAxisOf(main) ?? ""].filter((axis) => axis in manifest.axes);
    return {
      ...manifest,
      path: manifest.id,
      times: main.dimensions.includes("time") ? kept("time", manifest.times) : manifest.times,
      axes: Object.fromEntries(axes.map((axis) => [axis, kept(directionOf(axis), manifest.axes[axis])])),
      latitudeEdgesDeg: kept("row", manifest.latitudeEdgesDeg, 2),
      binWidthsDeg: kept("row", manifest.binWidthsDeg),
      binsInBands: manifest.binsInBands && kept("row", manifest.binsInBands),
      fields: new Map(fields),
    };
  }
}
