import { crc32 } from "node:zlib";
import { requireVariable, stridesOf } from "../containers/dataset.js";
import { withDataset } from "../containers/open.js";
import { readStored } from "../containers/packing.js";
import { blame } from "../errors.js";
import type { Axis } from "./axes.js";
import type { Source } from "./catalogue.js";
import type { ModelRow } from "./column.js";
import { ROLES, type Role } from "./fields.js";
import type { Tile } from "./tiles.js";
import { type Layer, Layers } from "./unpack.js";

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

/** A row of model columns, level after level from the top down. NaN marks what is missing. */
export interface ModelPlanes {
  temperatureK: Float32Array;
  geopotentialHeightM: Float32Array;
  /** Written only if the catalogue has humidity. */
  humidity: Float32Array;
  /** Written only on model levels. */
  pressureHPa: Float32Array;
}

/** Steps, rows and columns count within the tile. Each call of `row` or `column` overwrites its last result. */
export interface TileValues {
  /** A CRC-32 of the stored numbers and their packing. */
  checksum: number;
  hasHumidity: boolean;
  hasPressure: boolean;
  row(step: number, row: number): ModelRow;
  column(step: number, row: number, column: number): ModelRow;
  /** Writes a row as `[level * stride + column]`. */
  planes(step: number, row: number, target: ModelPlanes, stride: number): void;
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
  const [t, z] = [new Layers(layers.temperature), new Layers(layers.geopotential)];
  const q = layers.humidity.length > 0 ? new Layers(layers.humidity) : undefined;
  const width = tile.columns.length;
  const rowOf = (columns: number): ModelRow => {
    const scratch = (): Float64Array => new Float64Array(columns * pressuresHPa.length);
    return { temperatureK: scratch(), geopotentialHeightM: scratch(), humidity: q && scratch() };
  };
  const fill = (values: ModelRow, step: number, row: number, first: number, count: number): ModelRow => {
    t.columns(step, row, first, count, values.temperatureK);
    z.columns(step, row, first, count, values.geopotentialHeightM);
    if (values.humidity) q?.columns(step, row, first, count, values.humidity);
    return values;
  };
  const [whole, single] = [rowOf(width), rowOf(1)];
  return {
    checksum,
    hasHumidity: q !== undefined,
    hasPressure: false,
    row: (step, row) => fill(whole, step, row, 0, width),
    column: (step, row, column) => fill(single, step, row, column, 1),
    planes(step: number, row: number, target: ModelPlanes, stride: number): void {
      t.planes(step, row, width, target.temperatureK, stride);
      z.planes(step, row, width, target.geopotentialHeightM, stride);
      q?.planes(step, row, width, target.humidity, stride);
    },
  };
}
