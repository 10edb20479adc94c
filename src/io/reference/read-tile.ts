// A tile's values as model columns, whatever the format and the kind of levels.
import type { ModelRow } from "../../science/colocation/column.js";
import { columnsOf } from "../../science/colocation/tile.js";
import { takeDoubles } from "../containers/workspace.js";
import type { Role } from "./fields.js";
import { type Block, fillHeights, fillPressures, type Shape } from "./levels/hybrid.js";
import { fillFromThickness } from "./levels/thickness.js";
import { readLayers } from "./read-layers.js";
import type { FileTile, Read } from "./tiles.js";
import { type Layer, Layers } from "./unpack.js";

/** Beyond these, a surface pressure is a wrong unit or damage, and its column is missing. */
const [LOWEST_SURFACE_HPA, HIGHEST_SURFACE_HPA] = [300, 1200];
/** More than the last place of any possible temperature in float32. */
const LAST_PLACE_K = 2e-4;

/** A row of model columns, level after level from the top down. NaN marks what is missing. */
export interface ModelPlanes {
  temperatureK: Float32Array;
  geopotentialHeightM: Float32Array;
  /** Written only if the catalogue has humidity. */
  humidity: Float32Array;
  /** Written only on model levels. */
  pressureHPa: Float32Array;
}

const ALOFT: [keyof ModelPlanes, Role][] = [
  ["temperatureK", "temperature"],
  ["geopotentialHeightM", "geopotential"],
  ["humidity", "humidity"],
  ["pressureHPa", "pressure"],
  // Until `complete` has summed them.
  ["pressureHPa", "thickness"],
];

/** Steps, rows and columns count within the tile. Each call of `row` or `column` overwrites its last result. */
export class TileValues {
  readonly hasHumidity: boolean;
  readonly hasPressure: boolean;
  private readonly aloft: { key: keyof ModelPlanes; layers: Layers }[];
  private readonly humidTop: number;
  private readonly surface?: Layers;
  private readonly orography?: Layers;
  private readonly isLogarithm: boolean;
  private readonly surfaceHPa: Float64Array;
  private readonly surfaceM: Float64Array;
  private readonly single: ModelRow;
  private whole?: ModelRow;
  /** Of pressure levels without a geopotential. They only put the levels in order. */
  private readonly nominalHeightsM?: number[];
  private readonly levels: number;

  constructor(
    private readonly tile: FileTile,
    pressuresHPa: number[],
    found: Map<Read, Layer[]>,
  ) {
    this.levels = pressuresHPa.length;
    const layersOf = (role: Role): Layers | undefined => {
      const layers = tile.reads.flatMap((read) => (read.role === role && found.get(read)) || []);
      return layers.length > 0 ? new Layers(layers) : undefined;
    };
    this.aloft = ALOFT.flatMap(([key, role]) => {
      const layers = layersOf(role);
      return layers ? { key, layers } : [];
    });
    const humidTop = this.aloft.find(({ key }) => key === "humidity")?.layers.top;
    this.humidTop = humidTop ?? this.levels;
    this.hasHumidity = humidTop !== undefined;
    this.hasPressure = tile.hybrid !== undefined || this.aloft.some(({ key }) => key === "pressureHPa");
    if (!this.hasPressure && !this.aloft.some(({ key }) => key === "geopotentialHeightM"))
      this.nominalHeightsM = pressuresHPa.map((hPa) => 7000 * Math.log(1013.25 / hPa));
    this.surface = layersOf("surfacePressure");
    this.orography = layersOf("surfaceGeopotential");
    this.isLogarithm = tile.reads.some((read) => read.isLogarithm);
    this.surfaceHPa = new Float64Array(tile.columns.length);
    this.surfaceM = new Float64Array(tile.columns.length);
    this.single = this.rowOf(1);
  }

  /** Two temperatures that `planes` makes equal are equal in float64 too. */
  get keepsTemperaturesApart(): boolean {
    return this.aloft.every(({ key, layers }) => key !== "temperatureK" || layers.differBy(LAST_PLACE_K));
  }

  row(step: number, row: number): ModelRow {
    this.whole ??= this.rowOf(this.tile.columns.length);
    return this.fill(this.whole, step, row, 0, columnsOf(this.tile, row).length);
  }

  column(step: number, row: number, column: number): ModelRow {
    return this.fill(this.single, step, row, column, 1);
  }

  /** Writes a row as `[level * stride + column]`. */
  planes(step: number, row: number, target: ModelPlanes, stride: number): void {
    const columns = columnsOf(this.tile, row).length;
    for (const { key, layers } of this.aloft) layers.planes(step, row, columns, target[key], stride);
    for (const [k, heightM] of this.nominalHeightsM?.entries() ?? [])
      target.geopotentialHeightM.fill(heightM, k * stride, k * stride + columns);
    if (this.surface) this.complete(target, step, row, 0, { columns, levelStride: stride, columnStride: 1 });
  }

  private rowOf(columns: number): ModelRow {
    const length = columns * this.levels;
    const all = takeDoubles(4 * length).fill(0);
    const part = (i: number): Float64Array => all.subarray(i * length, (i + 1) * length);
    return {
      temperatureK: part(0),
      geopotentialHeightM: part(1),
      humidity: this.hasHumidity ? part(2) : undefined,
      pressureHPa: this.hasPressure ? part(3) : undefined,
    };
  }

  private fill(values: ModelRow, step: number, row: number, first: number, columns: number): ModelRow {
    for (const { key, layers } of this.aloft) layers.columns(step, row, first, columns, values[key] as Float64Array);
    for (let i = 0; this.nominalHeightsM && i < columns; i++)
      values.geopotentialHeightM.set(this.nominalHeightsM, i * this.levels);
    if (this.surface) this.complete(values, step, row, first, { columns, levelStride: 1, columnStride: this.levels });
    return values;
  }

  /** On hybrid levels and layers of given thickness, adds what follows from the surface. */
  private complete(
    block: Block<Float32Array | Float64Array>,
    step: number,
    row: number,
    first: number,
    shape: Shape,
  ): void {
    const { surface, orography, surfaceHPa, surfaceM, levels } = this;
    const { hybrid } = this.tile;
    if (!surface || !block.pressureHPa) return;
    for (let i = 0; i < shape.columns; i++) {
      const stored = surface.at(step, row, first + i, 0);
      const hPa = this.isLogarithm ? Math.exp(stored) / 100 : stored;
      const isPossible = hPa > LOWEST_SURFACE_HPA && hPa < HIGHEST_SURFACE_HPA;
      surfaceHPa[i] = isPossible ? hPa : Number.NaN;
      surfaceM[i] = orography?.at(step, row, first + i, 0) ?? 0;
      for (let k = 0; !isPossible && k < levels; k++) {
        block.temperatureK[k * shape.levelStride + i * shape.columnStride] = Number.NaN;
      }
    }
    if (!hybrid) {
      const path = this.tile.reads.find(({ role }) => role === "thickness")?.path ?? "";
      fillFromThickness({ path, levels, humidTop: this.humidTop }, surfaceHPa, orography && surfaceM, block, shape);
      return;
    }
    fillPressures(hybrid, surfaceHPa, block.pressureHPa, shape);
    if (orography) fillHeights(hybrid, surfaceHPa, surfaceM, this.humidTop, block, shape);
  }
}

export async function readTile(tile: FileTile, pressuresHPa: number[]): Promise<TileValues> {
  return new TileValues(tile, pressuresHPa, await readLayers(tile));
}
