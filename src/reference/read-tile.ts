// A tile's values as model columns, whatever the format and the kind of levels.
import type { ModelRow } from "./column.js";
import type { Role } from "./fields.js";
import { type Block, fillHeights, fillPressures, type Shape } from "./hybrid.js";
import { readLayers } from "./read-layers.js";
import { columnsOf, type Tile } from "./tiles.js";
import { Layers } from "./unpack.js";

/** Beyond these, a surface pressure is a wrong unit or damage, and its column is missing. */
const [LOWEST_SURFACE_HPA, HIGHEST_SURFACE_HPA] = [300, 1200];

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
  hasHumidity: boolean;
  hasPressure: boolean;
  row(step: number, row: number): ModelRow;
  column(step: number, row: number, column: number): ModelRow;
  /** Writes a row as `[level * stride + column]`. */
  planes(step: number, row: number, target: ModelPlanes, stride: number): void;
}

export async function readTile(tile: Tile, pressuresHPa: number[]): Promise<TileValues> {
  const { reads, hybrid } = tile;
  const found = await readLayers(tile);
  const layersOf = (role: Role): Layers | undefined => {
    const layers = reads.flatMap((read) => (read.role === role && found.get(read)) || []);
    return layers.length > 0 ? new Layers(layers) : undefined;
  };
  const aloft = (
    [
      ["temperatureK", layersOf("temperature")],
      ["geopotentialHeightM", layersOf("geopotential")],
      ["humidity", layersOf("humidity")],
      ["pressureHPa", layersOf("pressure")],
    ] as [keyof ModelPlanes, Layers | undefined][]
  ).filter((pair): pair is [keyof ModelPlanes, Layers] => pair[1] !== undefined);
  const humidTop = aloft.find(([key]) => key === "humidity")?.[1].top;
  const hasHumidity = humidTop !== undefined;
  const hasPressure = hybrid !== undefined || aloft.some(([key]) => key === "pressureHPa");
  const levels = pressuresHPa.length;

  const [surface, orography] = [layersOf("surfacePressure"), layersOf("surfaceGeopotential")];
  const isLogarithm = reads.some((read) => read.isLogarithm);
  const [surfaceHPa, surfaceM] = [0, 1].map(() => new Float64Array(tile.columns.length));
  /** On hybrid levels, adds what follows from the surface. */
  const complete = (
    block: Block<Float32Array | Float64Array>,
    step: number,
    row: number,
    first: number,
    shape: Shape,
  ) => {
    if (!hybrid || !surface || !block.pressureHPa) return;
    for (let i = 0; i < shape.columns; i++) {
      const stored = surface.at(step, row, first + i, 0);
      const hPa = isLogarithm ? Math.exp(stored) / 100 : stored;
      const isPossible = hPa > LOWEST_SURFACE_HPA && hPa < HIGHEST_SURFACE_HPA;
      surfaceHPa[i] = isPossible ? hPa : Number.NaN;
      surfaceM[i] = orography?.at(step, row, first + i, 0) ?? 0;
      for (let k = 0; !isPossible && k < levels; k++) {
        block.temperatureK[k * shape.levelStride + i * shape.columnStride] = Number.NaN;
      }
    }
    fillPressures(hybrid, surfaceHPa, block.pressureHPa, shape);
    if (orography) fillHeights(hybrid, surfaceHPa, surfaceM, humidTop ?? levels, block, shape);
  };

  const rowOf = (columns: number): ModelRow => {
    const scratch = (): Float64Array => new Float64Array(columns * levels);
    return {
      temperatureK: scratch(),
      geopotentialHeightM: scratch(),
      humidity: hasHumidity ? scratch() : undefined,
      pressureHPa: hasPressure ? scratch() : undefined,
    };
  };
  const fill = (values: ModelRow, step: number, row: number, first: number, columns: number): ModelRow => {
    for (const [key, layers] of aloft) layers.columns(step, row, first, columns, values[key] as Float64Array);
    complete(values, step, row, first, { columns, levelStride: 1, columnStride: levels });
    return values;
  };
  const single = rowOf(1);
  let whole: ModelRow | undefined;
  return {
    hasHumidity,
    hasPressure,
    row(step: number, row: number): ModelRow {
      whole ??= rowOf(tile.columns.length);
      return fill(whole, step, row, 0, columnsOf(tile, row).length);
    },
    column: (step, row, column) => fill(single, step, row, column, 1),
    planes(step: number, row: number, target: ModelPlanes, stride: number): void {
      const columns = columnsOf(tile, row).length;
      for (const [key, layers] of aloft) layers.planes(step, row, columns, target[key], stride);
      if (hybrid) complete(target, step, row, 0, { columns, levelStride: stride, columnStride: 1 });
    },
  };
}
