import { crc32 } from "../../base/crc32.js";
import type { ColumnConverter, ModelRow } from "./column.js";
import { addScaled, type Share } from "./field-sums.js";

/** A tile's values. Steps, rows and columns count within it, and each call may overwrite its last result. */
export interface TileColumns {
  row(step: number, row: number): ModelRow;
  column(step: number, row: number, column: number): ModelRow;
}

/** What was met in the rows that were added. */
export interface RowFindings {
  /** Some column reached a level. */
  filled: boolean;
  impossibleValues: number;
  checksum: number;
  /** The first column whose heights are out of order, if there is one. */
  disordered?: number;
}

/** A row of a tile that is about to be summed. */
export interface RowStart {
  row: number;
  columns: number;
  latitudeDeg: number;
  /** So many will be added, and then these shares taken. */
  steps: number;
  shares: Share[];
}

/** The sums over some steps, for each column of one row of a tile. */
export interface RowSums<Values> {
  /** Starts a row afresh. */
  start(values: Values, row: RowStart): void;
  add(step: number): RowFindings;
  /** Adds a bin's share of the row to its sums. That may wait for `settle`. */
  addShare(sums: Float64Array, share: Share, height: number): void;
  settle?(): void;
}

/** In float64, a column at a time, for any layout. */
export class PlainSums implements RowSums<TileColumns> {
  private readonly sums = new Map<number, Float64Array>();
  private readonly spare: Float64Array[] = [];
  private current?: RowStart & { values: TileColumns };

  constructor(private readonly converter: ColumnConverter) {}

  start(values: TileColumns, row: RowStart): void {
    this.current = { ...row, values };
    for (const sums of this.sums.values()) this.spare.push(sums.fill(0));
    this.sums.clear();
  }

  /** Lets go of the tile, so that its values can be collected. */
  finish(): void {
    this.current = undefined;
  }

  add(step: number): RowFindings {
    const { values, row, columns } = this.current as NonNullable<PlainSums["current"]>;
    const findings: RowFindings = { filled: false, impossibleValues: 0, checksum: 0 };
    const model = values.row(step, row);
    for (let column = 0; column < columns; column++) this.addColumn(model, column, column, findings);
    const length = columns * this.converter.levelCount;
    for (const plane of [model.temperatureK, model.geopotentialHeightM, model.humidity]) {
      if (plane) findings.checksum = crc32(plane.subarray(0, length), findings.checksum);
    }
    return findings;
  }

  /** Adds column `index` of `model` as the row's `column`. */
  addColumn(model: ModelRow, index: number, column: number, findings: RowFindings): void {
    const { converter } = this;
    if (!converter.convert(model, index, this.current?.latitudeDeg ?? 0)) {
      findings.disordered ??= column;
      return;
    }
    findings.impossibleValues += converter.impossibleValues;
    const { values } = converter;
    const width = values.length;
    const sums = this.sums.get(column) ?? this.spare.pop() ?? new Float64Array(2 * width);
    this.sums.set(column, sums);
    let filled = false;
    for (let i = 0; i < width; i++) {
      if (Number.isNaN(values[i])) continue;
      sums[i] += values[i];
      sums[width + i]++;
      filled = true;
    }
    findings.filled ||= filled;
  }

  addShare(sums: Float64Array, { columns, widths }: Share, height: number): void {
    for (let i = 0; this.sums.size > 0 && i < columns.length; i++) {
      const own = this.sums.get(columns[i]);
      if (own) addScaled(sums, 0, own, 0, own.length, height * widths[i]);
    }
  }
}
