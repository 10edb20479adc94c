// Turns the stored numbers of a tile into values. These loops run over every value of the reference.
import type { NumberArray } from "../containers/dataset.js";
import type { Packing } from "../containers/packing.js";
import { kernelsFor } from "../containers/workspace.js";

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

/** Writes `length` values that lie side by side. */
type RunWriter = (from: number, target: Float32Array, to: number, length: number) => void;

function convert(stored: NumberArray, packing: Packing, from: number, target: Float32Array, to: number, n: number) {
  const { scale, offset, fill, missing } = packing;
  for (let i = 0; i < n; i++) {
    const value = stored[from + i];
    if (value === fill || value === missing) target[to + i] = Number.NaN;
    else target[to + i] = value * scale + offset;
  }
}

function runWriterOf({ stored, packing }: Layer): RunWriter {
  const { scale, offset, fill, missing } = packing;
  const ready = stored instanceof Float32Array && scale === 1 && offset === 0 && [fill, missing].every(Number.isNaN);
  const suits =
    (stored instanceof Int16Array || stored instanceof Float32Array) &&
    [fill, missing].every((marker) => Object.is(Math.fround(marker), marker));
  const kernels = suits ? kernelsFor(stored) : undefined;
  const { byteOffset, BYTES_PER_ELEMENT: size } = stored;
  // Asking an array for its buffer is slow, and the target is the same for a whole tile.
  let reachable: Float32Array | undefined;
  return (from, target, to, length) => {
    if (kernels && target !== reachable && kernelsFor(target)) reachable = target;
    if (kernels && target === reachable)
      kernels.unpack(byteOffset + size * from, size, target.byteOffset + 4 * to, length, scale, offset, fill, missing);
    else if (ready && length >= WORTH_A_COPY) target.set(stored.subarray(from, from + length), to);
    else convert(stored, packing, from, target, to, length);
  };
}

/** The columns at which a stretch of neighbours in the file begins, and the number of columns. */
function runStartsOf(columnOffsets: Int32Array): number[] {
  const starts = [...columnOffsets.keys()].filter((i) => i === 0 || columnOffsets[i] !== columnOffsets[i - 1] + 1);
  return [...starts, columnOffsets.length];
}

interface Reader extends Layer {
  runStarts: number[];
  writeRun: RunWriter;
}

/** One variable of a tile. A later layer only fills what the earlier ones leave missing. */
export class Layers {
  /** For each level, the layers that have it. */
  private readonly readers: Reader[][];

  constructor(layers: Layer[]) {
    const all = layers.map((layer) => ({
      ...layer,
      runStarts: runStartsOf(layer.columnOffsets),
      writeRun: runWriterOf(layer),
    }));
    this.readers = Array.from(layers[0].levelOffsets, (_, k) => all.filter(({ levelOffsets }) => levelOffsets[k] >= 0));
  }

  /** The highest level that any layer has. */
  get top(): number {
    return this.readers.findIndex((readers) => readers.length > 0);
  }

  at(step: number, row: number, column: number, level: number): number {
    for (const { stored, packing, stepStride, levelOffsets, rowOffsets, columnOffsets } of this.readers[level]) {
      const index = step * stepStride + levelOffsets[level] + rowOffsets[row] + columnOffsets[column];
      const value = unpacked(stored[index], packing);
      if (!Number.isNaN(value)) return value;
    }
    return Number.NaN;
  }

  /** Writes `count` columns from `first` on, one after the other. */
  columns(step: number, row: number, first: number, count: number, target: Float64Array): void {
    const levels = this.readers.length;
    for (let i = 0; i < count; i++) {
      for (let k = 0; k < levels; k++) target[i * levels + k] = this.at(step, row, first + i, k);
    }
  }

  /** Writes a row of `count` columns as `[level * stride + column]`. */
  planes(step: number, row: number, count: number, target: Float32Array, stride: number): void {
    for (let k = 0, to = 0; k < this.readers.length; k++, to += stride) {
      const readers = this.readers[k];
      if (readers.length === 0) {
        target.fill(Number.NaN, to, to + count);
        continue;
      }
      const { stepStride, levelOffsets, rowOffsets, columnOffsets, runStarts, writeRun } = readers[0];
      const start = step * stepStride + rowOffsets[row] + levelOffsets[k];
      for (let run = 0; runStarts[run] < count; run++) {
        const column = runStarts[run];
        writeRun(start + columnOffsets[column], target, to + column, Math.min(count, runStarts[run + 1]) - column);
      }
      if (readers.length === 1) continue;
      for (let i = 0; i < count; i++) if (Number.isNaN(target[to + i])) target[to + i] = this.at(step, row, i, k);
    }
  }
}
