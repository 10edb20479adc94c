// Turns the stored numbers of a tile into values. These loops run over every value of the reference.
import type { NumberArray } from "../containers/dataset.js";
import type { Packing } from "../containers/packing.js";
import { type Kernels, kernelsFor, takeBytes } from "../containers/workspace.js";

/** Stored numbers in their file's own order, and where in them each index of the tile lies. */
export interface Layer {
  stored: NumberArray;
  packing: Packing;
  stepStride: number;
  /** −1 for a level that this layer lacks. */
  levelOffsets: Int32Array;
  rowOffsets: Int32Array;
  /** From the start of a row. On a reduced grid a row uses as many of them as it has columns. */
  columnOffsets: Int32Array;
}

/** Below this, a loop is faster than a copy. */
const WORTH_A_COPY = 32;

function unpacked(value: number, { scale, offset, fill, missing }: Packing): number {
  return value === fill || value === missing ? Number.NaN : value * scale + offset;
}

function convert(stored: NumberArray, packing: Packing, from: number, target: Float32Array, to: number, n: number) {
  const { scale, offset, fill, missing } = packing;
  for (let i = 0; i < n; i++) {
    const value = stored[from + i];
    if (value === fill || value === missing) target[to + i] = Number.NaN;
    else target[to + i] = value * scale + offset;
  }
}

/** The columns at which a stretch of neighbours in the file begins, and the number of columns. */
function runStartsOf(columnOffsets: Int32Array): number[] {
  const starts = [...columnOffsets.keys()].filter((i) => i === 0 || columnOffsets[i] !== columnOffsets[i - 1] + 1);
  return [...starts, columnOffsets.length];
}

/** A class, and no closures: V8 would compile those anew for every tile. */
class Reader {
  private readonly stored: NumberArray;
  private readonly packing: Packing;
  private readonly runStarts: number[];
  /** The stored numbers are the values. */
  private readonly ready: boolean;
  /** Its level offsets, with −1 where an earlier layer has the level. In the workspace, if the kernel can serve. */
  private readonly leading: Int32Array;
  private readonly kernels?: Kernels;

  constructor(
    readonly layer: Layer,
    earlier: Layer[],
  ) {
    const { stored, packing, levelOffsets, columnOffsets } = layer;
    const { scale, offset, fill, missing } = packing;
    this.stored = stored;
    this.packing = packing;
    this.runStarts = runStartsOf(columnOffsets);
    this.ready = stored instanceof Float32Array && scale === 1 && offset === 0 && [fill, missing].every(Number.isNaN);
    const suits = stored instanceof Int16Array || stored instanceof Float32Array;
    const isSingle = (marker: number): boolean => Object.is(Math.fround(marker), marker);
    const byKernel = suits && [fill, missing].every(isSingle) && kernelsFor(stored);
    const room = byKernel ? takeBytes(levelOffsets.byteLength) : Buffer.alloc(levelOffsets.byteLength);
    this.leading = new Int32Array(room.buffer, room.byteOffset, levelOffsets.length);
    this.kernels = kernelsFor(this.leading);
    this.leading.set(levelOffsets.map((at, k) => (earlier.some((other) => other.levelOffsets[k] >= 0) ? -1 : at)));
  }

  at(step: number, row: number, column: number, level: number): number {
    const { stepStride, levelOffsets, rowOffsets, columnOffsets } = this.layer;
    return unpacked(
      this.stored[step * stepStride + levelOffsets[level] + rowOffsets[row] + columnOffsets[column]],
      this.packing,
    );
  }

  /** As `Layers.columns`, with NaN for the levels that it lacks. Only the first layer is asked. */
  columns(step: number, row: number, first: number, count: number, target: Float64Array): void {
    const { stored } = this;
    const { stepStride, levelOffsets, rowOffsets, columnOffsets } = this.layer;
    const { scale, offset, fill, missing } = this.packing;
    const levels = levelOffsets.length;
    const kernels = this.kernels && kernelsFor(target);
    const size = stored.BYTES_PER_ELEMENT;
    for (let i = 0; i < count; i++) {
      const start = (step * stepStride + rowOffsets[row] + columnOffsets[first + i]) | 0;
      const [from, into] = [stored.byteOffset + size * start, target.byteOffset + 8 * i * levels];
      kernels?.unpackColumn(from, size, this.leading.byteOffset, levels, into, scale, offset, fill, missing);
      for (let k = 0, to = i * levels; !kernels && k < levels; k++, to++) {
        const at = levelOffsets[k];
        const value = stored[at < 0 ? 0 : start + at];
        if (at < 0 || value === fill || value === missing) target[to] = Number.NaN;
        else target[to] = value * scale + offset;
      }
    }
  }

  /** Writes the levels that no earlier layer has, as `[level * stride + column]`. */
  planes(step: number, row: number, count: number, target: Float32Array, stride: number): void {
    const { stored, packing, runStarts, leading } = this;
    const { stepStride, rowOffsets, columnOffsets } = this.layer;
    const { scale, offset, fill, missing } = packing;
    const kernels = this.kernels && kernelsFor(target);
    const size = stored.BYTES_PER_ELEMENT;
    for (let run = 0; runStarts[run] < count; run++) {
      const column = runStarts[run];
      const start = step * stepStride + rowOffsets[row] + columnOffsets[column];
      const length = Math.min(count, runStarts[run + 1]) - column;
      kernels?.unpackLevels(
        stored.byteOffset + size * start,
        size,
        leading.byteOffset,
        leading.length,
        target.byteOffset + 4 * column,
        stride,
        length,
        scale,
        offset,
        fill,
        missing,
      );
      for (let k = 0; !kernels && k < leading.length; k++) {
        if (leading[k] < 0) continue;
        const [from, to] = [start + leading[k], k * stride + column];
        if (this.ready && length >= WORTH_A_COPY) target.set(stored.subarray(from, from + length), to);
        else convert(stored, packing, from, target, to, length);
      }
    }
  }
}

/** One variable of a tile. A later layer only fills what the earlier ones leave missing. */
export class Layers {
  private readonly all: Reader[];
  /** For each level, the layers that have it. */
  private readonly readers: Reader[][];

  constructor(layers: Layer[]) {
    this.all = layers.map((layer, i) => new Reader(layer, layers.slice(0, i)));
    this.readers = Array.from(layers[0].levelOffsets, (_, k) =>
      this.all.filter(({ layer }) => layer.levelOffsets[k] >= 0),
    );
  }

  /** The highest level that any layer has. */
  get top(): number {
    return this.readers.findIndex((readers) => readers.length > 0);
  }

  /** Whether unequal values are sure to differ by `least`, or to be float32 numbers. */
  differBy(least: number): boolean {
    const [{ layer }, ...others] = this.all;
    const { stored, packing } = layer;
    const isWhole = !(stored instanceof Float32Array || stored instanceof Float64Array);
    const isSingle = stored instanceof Float32Array && packing.scale === 1 && packing.offset === 0;
    return others.length === 0 && (isWhole ? Math.abs(packing.scale) >= least : isSingle);
  }

  at(step: number, row: number, column: number, level: number): number {
    const readers = this.readers[level];
    let value = Number.NaN;
    for (let i = 0; i < readers.length && Number.isNaN(value); i++) value = readers[i].at(step, row, column, level);
    return value;
  }

  /** Writes `count` columns from `first` on, one after the other. */
  columns(step: number, row: number, first: number, count: number, target: Float64Array): void {
    const levels = this.readers.length;
    this.all[0].columns(step, row, first, count, target);
    for (let i = 0; this.all.length > 1 && i < count * levels; i++) {
      if (Number.isNaN(target[i])) target[i] = this.at(step, row, first + Math.floor(i / levels), i % levels);
    }
  }

  /** Writes a row of `count` columns as `[level * stride + column]`. */
  planes(step: number, row: number, count: number, target: Float32Array, stride: number): void {
    for (const reader of this.all) reader.planes(step, row, count, target, stride);
    for (let k = 0, to = 0; k < this.readers.length; k++, to += stride) {
      const { length } = this.readers[k];
      if (length === 0) target.fill(Number.NaN, to, to + count);
      for (let i = 0; length > 1 && i < count; i++)
        if (Number.isNaN(target[to + i])) target[to + i] = this.at(step, row, i, k);
    }
  }
}
