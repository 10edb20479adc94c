import { crc32 } from "node:zlib";
import { type NumberArray, requireVariable, stridesOf } from "../containers/dataset.js";
import { withDataset } from "../containers/open.js";
import { type Packing, readStored } from "../containers/packing.js";
import { blame } from "../errors.js";
import type { Axis } from "./axes.js";
import type { Source } from "./catalogue.js";
import type { ModelRow } from "./column.js";
import { ROLES, type Role } from "./fields.js";
import type { Tile } from "./tiles.js";

/** Stored numbers in their file's own order, and where in them each index of the tile lies. */
interface Layer {
  stored: NumberArray;
  packing: Packing;
  stepStride: number;
  /** −1 for a level that this layer lacks. */
  levelOffsets: Int32Array;
  rowOffsets: Int32Array;
  columnOffsets: Int32Array;
}

async function readLayers({ field, order, timeIndex }: Source, tile: Tile, pressuresHPa: number[]): Promise<Layer[]> {
  const wanted: Record<Axis, number[]> = {
    time: [timeIndex, timeIndex + tile.stepCount - 1],
    level: pressuresHPa.map((pressure) => field.pressuresHPa.indexOf(pressure)),
    latitude: tile.rows.map((row) => order.rows[row]),
    longitude: tile.columns.map((column) => order.columns[column]),
    expver: field.versionOrder,
    other: [0],
  };
  if (wanted.level.every((index) => index < 0)) return [];
  const start = field.axes.map((axis) => Math.min(...wanted[axis].filter((index) => index >= 0)));
  const count = field.axes.map((axis, i) => Math.max(...wanted[axis]) - start[i] + 1);
  const stored = await withDataset(field.path, (dataset) =>
    readStored(requireVariable(dataset, field.name), { start, count }),
  );

  const strides = stridesOf(count);
  const offsets = (axis: Axis): Int32Array => {
    const i = field.axes.indexOf(axis);
    return Int32Array.from(wanted[axis], (index) => (i < 0 ? 0 : index < 0 ? -1 : (index - start[i]) * strides[i]));
  };
  return Array.from(offsets("expver"), (versionOffset) => ({
    stored: stored.subarray(versionOffset),
    packing: field.packing,
    stepStride: strides[field.axes.indexOf("time")] ?? 0,
    levelOffsets: offsets("level"),
    rowOffsets: offsets("latitude"),
    columnOffsets: offsets("longitude"),
  }));
}

function unpackLayer(layer: Layer, step: number, row: number, target: Float64Array): void {
  const { stored, levelOffsets, columnOffsets } = layer;
  const { scale, offset, fill, missing } = layer.packing;
  const start = step * layer.stepStride + layer.rowOffsets[row];
  const levels = levelOffsets.length;
  for (let k = 0; k < levels; k++) {
    const level = start + levelOffsets[k];
    if (levelOffsets[k] < 0) for (let at = k; at < target.length; at += levels) target[at] = Number.NaN;
    else {
      for (let i = 0, at = k; i < columnOffsets.length; i++, at += levels) {
        const value = stored[level + columnOffsets[i]];
        target[at] = value === fill || value === missing ? Number.NaN : value * scale + offset;
      }
    }
  }
}

/** A later layer only fills what the earlier ones left missing. */
function unpackRow(layers: Layer[], step: number, row: number, target: Float64Array, spare: Float64Array): void {
  unpackLayer(layers[0], step, row, target);
  for (let next = 1; next < layers.length; next++) {
    unpackLayer(layers[next], step, row, spare);
    for (let i = 0; i < target.length; i++) if (Number.isNaN(target[i])) target[i] = spare[i];
  }
}

export interface TileValues {
  /** A CRC-32 of the stored numbers and their packing. */
  checksum: number;
  /** One row at one step, both counted within the tile. Each call overwrites the last one's result. */
  row(step: number, row: number): ModelRow;
}

export async function readTile(tile: Tile, pressuresHPa: number[]): Promise<TileValues> {
  const layers: Record<Role, Layer[]> = { temperature: [], geopotential: [], humidity: [] };
  let checksum = 0;
  for (const role of ROLES) {
    for (const source of tile.sources[role]) {
      const found = await readLayers(source, tile, pressuresHPa).catch((error: unknown) => {
        throw blame(source.field.path, error);
      });
      for (const { stored, packing } of found) checksum = crc32(stored, crc32(JSON.stringify(packing), checksum));
      layers[role].push(...found);
    }
  }
  const scratch = (): Float64Array => new Float64Array(tile.columns.length * pressuresHPa.length);
  const spare = scratch();
  const values: ModelRow = {
    temperatureK: scratch(),
    geopotentialHeightM: scratch(),
    humidity: layers.humidity.length > 0 ? scratch() : undefined,
  };
  return {
    checksum,
    row(step: number, row: number): ModelRow {
      unpackRow(layers.temperature, step, row, values.temperatureK, spare);
      unpackRow(layers.geopotential, step, row, values.geopotentialHeightM, spare);
      if (values.humidity) unpackRow(layers.humidity, step, row, values.humidity, spare);
      return values;
    },
  };
}
