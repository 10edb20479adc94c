import { writeFileSync } from "node:fs";
import { resolve } from "node:path";
import type * as H5 from "h5wasm";
import { ContentError } from "../../../base/errors.js";
import {
  elementCount,
  type NumberArray,
  type OutputAttributes,
  type OutputDataset,
  type OutputVariable,
} from "../dataset.js";
import { RareFeature } from "../hdf5/blocks.js";
import { BARE_DIMENSION, callHdf5, loadHdf5 } from "./hdf5-library.js";
import { encodeNetcdf4 } from "./netcdf4-encoder.js";

export type Netcdf4Data = NumberArray | string[];

/** Values a chunk, along an unlimited dimension that starts empty. */
const GROWING_CHUNK = 4096;

function guarded<T>(call: () => T): T {
  return callHdf5(
    call,
    (detail) => new ContentError(`it could not be written (HDF5: ${detail}). Check the free space`),
  );
}

function setAttributes(owner: H5.Group | H5.Dataset, attributes: OutputAttributes): void {
  for (const [name, value] of Object.entries(attributes)) {
    // Fixed-length text is what netCDF calls `char`, the only kind that every tool reads.
    if (typeof value === "string") owner.create_attribute(name, value, [], `S${Math.max(1, Buffer.byteLength(value))}`);
    else owner.create_attribute(name, typeof value === "number" ? Float64Array.of(value) : value);
  }
}

/** A NetCDF-4 file being written. Dimensions come before the variables that use them. */
export class Netcdf4Writer {
  private readonly sizes = new Map<string, number>();
  private readonly stored = new Map<string, H5.Dataset>();
  private unlimited?: string;

  private constructor(private readonly file: H5.File) {}

  static async create(path: string): Promise<Netcdf4Writer> {
    const h5 = await loadHdf5();
    // netCDF can reopen a file for writing only if the order of creation is tracked.
    return new Netcdf4Writer(guarded(() => new h5.File(resolve(path), "w", { track_order: true })));
  }

  add({ dimensions, unlimited, attributes, variables }: OutputDataset<Netcdf4Data>): void {
    this.unlimited = unlimited ?? this.unlimited;
    guarded(() => {
      setAttributes(this.file, attributes);
      for (const [name, size] of Object.entries(dimensions)) {
        this.sizes.set(name, size);
        const coordinate = variables.find((variable) => variable.name === name);
        const stored = this.create(
          coordinate ?? { name, dimensions: [name], attributes: {}, data: new Float32Array(size) },
        );
        stored.make_scale(coordinate ? name : BARE_DIMENSION + String(size).padStart(10));
      }
      for (const variable of variables.filter(({ name }) => !(name in dimensions))) {
        const stored = this.create(variable);
        for (const [axis, dimension] of variable.dimensions.entries()) stored.attach_scale(axis, `/${dimension}`);
      }
    });
  }

  /** Extends the variables whose first dimension is the latest unlimited one. All must be given, with equally many steps. */
  append(columns: Record<string, NumberArray>): void {
    const dimension = this.unlimited ?? "";
    const start = this.sizes.get(dimension) ?? 0;
    const restOf = (name: string): number[] => this.stored.get(name)?.shape?.slice(1) ?? [];
    const [[first, { length }]] = Object.entries(columns);
    const end = start + length / elementCount(restOf(first));
    if (end === start) return;
    this.sizes.set(dimension, end);
    guarded(() => {
      this.stored.get(dimension)?.resize([end]);
      for (const [name, values] of Object.entries(columns)) {
        this.stored.get(name)?.resize([end, ...restOf(name)]);
        this.stored.get(name)?.write_slice([[start, end]], values);
      }
    });
  }

  close(): void {
    guarded(() => this.file.close());
  }

  private create({ name, dimensions, attributes, data }: OutputVariable<Netcdf4Data>): H5.Dataset {
    const shape = dimensions.map((dimension) => this.sizes.get(dimension) ?? 0);
    const growing = dimensions.includes(this.unlimited ?? "");
    const storage = {
      maxshape: dimensions.map((dimension, axis) => (dimension === this.unlimited ? null : shape[axis])),
      chunks: shape.map((size, axis) =>
        size === 0 && shape.length === 1 ? GROWING_CHUNK : dimensions[axis] === this.unlimited ? 1 : size,
      ),
    };
    // Deflate without the shuffle filter, which h5wasm lacks, pays on gridded fields but not on long noisy series.
    const compression = dimensions.length > 2 ? ({ compression: "gzip", compression_opts: 1 } as const) : {};
    const chunked = growing || dimensions.length > 2 ? { ...storage, ...compression } : {};
    const stored = this.file.create_dataset({ name, data, shape, track_order: true, ...chunked });
    setAttributes(stored, attributes);
    this.stored.set(name, stored);
    return stored;
  }
}

function holdsOnlyNumbers(dataset: OutputDataset<Netcdf4Data>): dataset is OutputDataset {
  return dataset.variables.every(({ data }) => !Array.isArray(data));
}

/** Products are encoded here. Texts, long series and the like go through the library. */
export async function writeNetcdf4(path: string, dataset: OutputDataset<Netcdf4Data>): Promise<void> {
  try {
    if (holdsOnlyNumbers(dataset)) return writeFileSync(path, encodeNetcdf4(dataset));
  } catch (error) {
    if (!(error instanceof RareFeature)) throw error;
  }
  const writer = await Netcdf4Writer.create(path);
  try {
    writer.add(dataset);
  } finally {
    writer.close();
  }
}
