// Reads a tile's stored numbers from its files, opening each once.

import { blame } from "../../base/errors.js";
import { type ByteSource, damaged, fileSource } from "../containers/bytes.js";
import { type Dataset, elementCount, requireVariable, stridesOf } from "../containers/dataset.js";
import { type GribField, readable } from "../containers/grib/field.js";
import { readMessage } from "../containers/grib/messages.js";
import { readGribValues } from "../containers/grib/values.js";
import { withDataset } from "../containers/open.js";
import { readStored } from "../containers/packing.js";
import { takeBytes } from "../containers/workspace.js";
import type { Axis } from "./cf/axes.js";
import type { ArrayStorage, GribStorage } from "./fields.js";
import type { FileTile, Read } from "./tiles.js";
import type { Layer } from "./unpack.js";

/** For the sums of a row, and the pseudo-samples. */
const FURTHER_BYTES = 2 ** 25;
const AS_GRIB_IS_KEPT = { valueBytes: 4, versionOrder: [0], chunks: [] };

async function readArray(dataset: Dataset, read: Read, storage: ArrayStorage, tile: FileTile): Promise<Layer[]> {
  const { order, timeIndex, stepCount, packing } = read;
  const { axes, picked, versionOrder } = storage;
  const wanted: Record<Exclude<Axis, "other">, number[]> = {
    time: [timeIndex, timeIndex + stepCount - 1],
    level: read.levelIndices,
    latitude: tile.rows.map((row) => order.rows[row]),
    longitude: tile.columns.map((column) => order.columns[column]),
    expver: versionOrder,
  };
  const indices = axes.map((axis, i) => (axis === "other" ? [picked[i]] : wanted[axis].filter((index) => index >= 0)));
  const start = indices.map((along) => Math.min(...along));
  const count = indices.map((along, i) => Math.max(...along) - start[i] + 1);
  const stored = await readStored(requireVariable(dataset, read.name), { start, count });

  const strides = stridesOf(count);
  const offsets = (axis: keyof typeof wanted): Int32Array => {
    const i = axes.indexOf(axis);
    return Int32Array.from(wanted[axis], (index) => (index < 0 ? -1 : i < 0 ? 0 : (index - start[i]) * strides[i]));
  };
  return Array.from(offsets("expver"), (versionOffset) => ({
    stored: stored.subarray(versionOffset),
    packing,
    stepStride: stepCount > 1 ? strides[axes.indexOf("time")] : 0,
    levelOffsets: offsets("level"),
    rowOffsets: offsets("latitude"),
    columnOffsets: offsets("longitude"),
  }));
}

function readGrib(source: ByteSource, read: Read, { starts, ordinals }: GribStorage, tile: FileTile): Layer[] {
  const { order, stepCount, levelIndices } = read;
  const fieldAt = (step: number, level: number): GribField => {
    const at = (step * starts.length) / stepCount + level;
    const field = readMessage(source, starts[at]).fields[ordinals[at]];
    if (field?.name !== read.name) throw damaged("it has changed since it was opened");
    return field;
  };
  const levels = levelIndices.filter((index) => index >= 0);
  const { rows, columns, ringSizes } = readable(fieldAt(0, levels[0]).grid);
  const rowStarts = [0];
  for (let row = 0; row < rows; row++) rowStarts.push(rowStarts[row] + (ringSizes?.[row] ?? columns));
  const fileRows = tile.rows.map((row) => order.rows[row]);
  const first = rowStarts[Math.min(...fileRows)];
  const length = rowStarts[Math.max(...fileRows) + 1] - first;

  const room = takeBytes(4 * stepCount * levels.length * length);
  const stored = new Float32Array(room.buffer, room.byteOffset, room.length / 4);
  for (let step = 0, at = 0; step < stepCount; step++) {
    for (const level of levels) {
      readGribValues(source, fieldAt(step, level), stored.subarray(at, at + length), first);
      at += length;
    }
  }
  const layer: Layer = {
    stored,
    packing: read.packing,
    stepStride: stepCount > 1 ? levels.length * length : 0,
    levelOffsets: Int32Array.from(levelIndices, (index) => (index < 0 ? -1 : levels.indexOf(index) * length)),
    rowOffsets: Int32Array.from(fileRows, (row) => rowStarts[row] - first),
    columnOffsets: Int32Array.from(tile.columns, (column) => order.columns[column]),
  };
  return [layer];
}

async function readFile(path: string, reads: Read[], tile: FileTile, layers: Map<Read, Layer[]>): Promise<void> {
  if (reads[0].storage.kind === "array") {
    return withDataset(path, async (dataset) => {
      for (const read of reads) layers.set(read, await readArray(dataset, read, read.storage as ArrayStorage, tile));
    });
  }
  const source = fileSource(path);
  try {
    for (const read of reads) layers.set(read, readGrib(source, read, read.storage as GribStorage, tile));
  } finally {
    source.close();
  }
}

/** The workspace that a tile needs: for its stored numbers, and for one chunk both deflated and inflated. */
export function bytesToRead({ reads, rows, columns }: FileTile): number {
  let [kept, chunk] = [0, 0];
  for (const { storage, stepCount, levelIndices } of reads) {
    const { valueBytes, versionOrder, chunks = [] } = storage.kind === "array" ? storage : AS_GRIB_IS_KEPT;
    const present = levelIndices.filter((index) => index >= 0);
    const levels = present.length > 0 ? Math.max(...present) - Math.min(...present) + 1 : 0;
    kept += levels * stepCount * rows.length * columns.length * valueBytes * versionOrder.length;
    chunk = Math.max(chunk, elementCount(chunks) * valueBytes);
  }
  return kept + 2 * chunk + FURTHER_BYTES;
}

/** The layers of each of the tile's reads that has any of its levels. */
export async function readLayers(tile: FileTile): Promise<Map<Read, Layer[]>> {
  const useful = tile.reads.filter(({ levelIndices }) => levelIndices.some((index) => index >= 0));
  const placeOf = ({ path, unpackedPath }: Read): string => unpackedPath ?? path;
  const layers = new Map<Read, Layer[]>();
  for (const place of new Set(useful.map(placeOf))) {
    const reads = useful.filter((read) => placeOf(read) === place);
    await readFile(place, reads, tile, layers).catch((error: unknown) => {
      throw blame(reads[0].path, error);
    });
  }
  return layers;
}
