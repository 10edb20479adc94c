// A Zarr store on a server. Its metadata and coordinates are copied into a folder, the skeleton, which opens as a store
// like any other. Chunks are added to a copy of that as they are needed.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { causeOf, fileError, isDamage } from "../../base/errors.js";
import { ARRAY_TYPES, elementCount } from "../containers/dataset.js";
import { arrayMetadata, type Json, objectOf, readJson } from "../containers/zarr/metadata.js";
import { SIGNS } from "../reference/cf/variables.js";
import { pathOfKey, shown, within } from "./address.js";
import { tryBlocks } from "./blosc-blocks.js";
import { dataOf, isAbsent, save, tryDownload } from "./download.js";
import { type Http, refusal, Transient } from "./http.js";

/** The names of arrays come from the server, and become folders. */
const PLAIN_NAME = /^\w[\w.+-]*$/;

export interface RemoteArray {
  name: string;
  dimensions: string[];
  shape: number[];
  /** The shape of a stored object: a chunk, or a shard of them. */
  chunks: number[];
  valueBytes: number;
  /** Whether an absent chunk reads as missing, and not as zeros or an error. */
  hasFill: boolean;
  /** Whether a chunk is Blosc around the bare values, in row-major order. */
  isPlainBlosc: boolean;
  keyOf(index: number[]): string;
}

interface Description {
  stored: Json;
  attributes: Json;
}

function remoteArray(name: string, { stored, attributes }: Description): RemoteArray {
  const { type, dimensions, shape, chunks, attributes: known } = arrayMetadata(name, stored, attributes);
  const encoding = objectOf(stored.chunk_key_encoding);
  const prefix = stored.codecs && encoding.name !== "v2" ? ["c"] : [];
  const separator = stored.dimension_separator ?? objectOf(encoding.configuration).separator ?? (prefix[0] ? "/" : ".");
  const shards = objectOf(objectOf(stored.chunk_grid).configuration).chunk_shape as number[] | undefined;
  const isBare = [stored.filters ?? []].flat().length === 0 && stored.order !== "F";
  return {
    ...{ name, dimensions, shape, chunks: shards ?? chunks },
    valueBytes: type === "text" || type === "other" ? 8 : ARRAY_TYPES[type].BYTES_PER_ELEMENT,
    hasFill: (stored.fill_value ?? 0) !== 0 && known._FillValue !== undefined,
    isPlainBlosc: objectOf(stored.compressor).id === "blosc" && isBare,
    keyOf: (index) => `${name}/${[...prefix, ...index].join(separator === "/" ? "/" : ".") || "0"}`,
  };
}

/** The arrays of a skeleton. */
export function arraysIn(folder: string): RemoteArray[] {
  const read = (name: string, file: string): Json | undefined =>
    existsSync(join(folder, name, file)) ? readJson(join(folder, name, file), name) : undefined;
  return readdirSync(folder).flatMap((name) => {
    const stored = read(name, ".zarray") ?? read(name, "zarr.json");
    return stored
      ? remoteArray(name, { stored, attributes: read(name, ".zattrs") ?? objectOf(stored.attributes) })
      : [];
  });
}

/** The index of each chunk, or of those at one place along one axis. */
export function chunksOf({ shape, chunks }: RemoteArray, only?: { axis: number; index: number }): number[][] {
  return shape.reduce<number[][]>(
    (indices, size, axis) => {
      const along = axis === only?.axis ? [only.index] : [...Array(Math.ceil(size / chunks[axis])).keys()];
      return indices.flatMap((index) => along.map((i) => [...index, i]));
    },
    [[]],
  );
}

export function rawBytes({ shape, valueBytes }: RemoteArray): number {
  return elementCount(shape) * valueBytes;
}

/** Coordinates, their bounds, and the coefficients of model levels. */
export function isCoordinate({ shape }: RemoteArray): boolean {
  return shape.length < 2 || (shape.length === 2 && shape.includes(2));
}

export class RemoteStore {
  constructor(
    private readonly http: Http,
    readonly url: URL,
  ) {}

  urlOf(key: string): URL {
    return within(this.url, pathOfKey(key));
  }

  /**
   * Brings a chunk into a copy of the store, and gives false if it does not exist. With `rows`, only those indices
   * along the chunk's first axis need be right.
   */
  fetchChunk(array: RemoteArray, index: number[], folder: string, rows?: number[]): Promise<boolean> {
    const key = array.keyOf(index);
    const [url, path] = [this.urlOf(key), join(folder, key)];
    const size = elementCount(array.chunks) * array.valueBytes;
    const rowBytes = size / array.chunks[0];
    mkdirSync(dirname(path), { recursive: true });
    return this.http.retrying(url, async () => {
      if (array.isPlainBlosc && rows && rows.length < array.chunks[0]) {
        const wanted = rows.map((row): [number, number] => [row * rowBytes, (row + 1) * rowBytes]);
        return tryBlocks(this.http, url, path, size, wanted);
      }
      if (!(await tryDownload(this.http, { url }, path))) return false;
      const bytes = array.isPlainBlosc ? readFileSync(path) : undefined;
      if (!bytes || (bytes.length >= 16 && bytes.readUInt32LE(12) <= bytes.length)) return true;
      rmSync(path);
      throw new Transient("it is not a whole Blosc chunk");
    });
  }

  /** An axis with a hole would read as zeros, so that is an error. */
  async fetchArray(array: RemoteArray, folder: string): Promise<void> {
    for (const index of chunksOf(array)) {
      const found = await this.fetchChunk(array, index, folder);
      if (found || array.shape.length !== 1 || array.shape[0] === 1) continue;
      throw fileError(shown(this.urlOf(array.keyOf(index))), "the store lacks this part of an axis. Try again later");
    }
  }

  /** Writes the metadata and the coordinates, of `variables` alone if they are given. False if this is no store. */
  async copySkeleton(folder: string, variables?: string[], guesses: string[] = []): Promise<boolean> {
    mkdirSync(folder, { recursive: true });
    const consolidated = objectOf((await this.json(".zmetadata", folder))?.metadata);
    const group3 = consolidated[".zgroup"] ? undefined : await this.json("zarr.json", folder);
    for (const [name, array] of Object.entries(objectOf(objectOf(group3?.consolidated_metadata).metadata))) {
      consolidated[`${name}/zarr.json`] = array;
    }
    const listed = Object.keys(consolidated).map((key) => key.split("/")[0]);
    const get = async (key: string): Promise<Json | undefined> =>
      listed.length > 0 ? (consolidated[key] as Json | undefined) : this.json(key, folder);
    const write = (key: string, content: unknown): void => {
      mkdirSync(dirname(join(folder, key)), { recursive: true });
      writeFileSync(join(folder, key), JSON.stringify(content ?? {}));
    };
    if (group3) write("zarr.json", { ...group3, consolidated_metadata: undefined });
    else if (await get(".zgroup")) for (const key of [".zgroup", ".zattrs"]) write(key, await get(key));
    else return false;

    // A store without consolidated metadata cannot be listed, so the usual names are tried.
    const usual = [...guesses, ...Object.values(SIGNS).flatMap(({ names }) => names)];
    const names = new Set(variables ?? (listed.length > 0 ? listed : usual));
    for (const name of names) {
      const key = `${name}/${group3 ? "zarr.json" : ".zarray"}`;
      const stored = objectOf(PLAIN_NAME.test(name) && (await get(key)));
      if (!stored.shape) continue;
      const attributes = objectOf(group3 ? stored.attributes : await get(`${name}/.zattrs`));
      write(key, stored);
      if (!group3) write(`${name}/.zattrs`, attributes);
      const array = remoteArray(name, { stored, attributes });
      const named = ["coordinates", "bounds", "formula_terms"].flatMap((one) =>
        `${attributes[one] ?? ""}`.split(/\s+/),
      );
      for (const other of [...array.dimensions, ...named]) names.add(other);
      if (isCoordinate(array)) await this.fetchArray(array, folder);
    }
    return true;
  }

  /** A bucket that may not be listed answers 403 for what it lacks. */
  private json(key: string, scratch: string): Promise<Json | undefined> {
    const [url, path] = [this.urlOf(key), join(scratch, ".arriving")];
    return this.http.retrying(url, () =>
      this.http.exchange(url, {}, async (reply) => {
        if (isAbsent(reply) || reply.status === 403) return undefined;
        if (reply.status !== 200) throw refusal(reply);
        try {
          await save(dataOf(reply), path);
          return readJson(path, key);
        } catch (error) {
          throw isDamage(error) ? new Transient(causeOf(error), { cause: error }) : error;
        } finally {
          rmSync(path, { force: true });
        }
      }),
    );
  }
}
