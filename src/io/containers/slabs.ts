import { stridesOf } from "./dataset.js";

/** Where a box lies in a row-major array: the array's shape, and the box's first corner. */
export interface Placement {
  shape: readonly number[];
  start: readonly number[];
}

/** Visits the unbroken runs of elements that make up a box of `count` which lies in two arrays. */
export function forEachRun(
  count: readonly number[],
  source: Placement,
  target: Placement,
  visit: (from: number, to: number, length: number) => void,
): void {
  const [fromStrides, toStrides] = [stridesOf(source.shape), stridesOf(target.shape)];
  let outer = count.length;
  let length = 1;
  while (outer > 0 && fromStrides[outer - 1] === length && toStrides[outer - 1] === length) length *= count[--outer];
  if (length === 0) return;
  const descend = (axis: number, from: number, to: number): void => {
    if (axis === outer) visit(from, to, length);
    else
      for (let i = 0; i < count[axis]; i++) descend(axis + 1, from + i * fromStrides[axis], to + i * toStrides[axis]);
  };
  const offset = (start: readonly number[], strides: number[]): number =>
    start.reduce((sum, index, axis) => sum + index * strides[axis], 0);
  descend(0, offset(source.start, fromStrides), offset(target.start, toStrides));
}

/** The part of a slab that lies in one chunk. */
export interface ChunkPart {
  /** The chunk's first corner in the whole array. */
  origin: number[];
  count: number[];
  inChunk: Placement;
  inSlab: Placement;
}

/** Its count is zero or less along an axis on which the two do not meet. */
export function partOf(
  origin: number[],
  start: readonly number[],
  count: readonly number[],
  chunk: readonly number[],
): ChunkPart {
  const low = origin.map((index, i) => Math.max(index, start[i]));
  return {
    origin,
    count: low.map((index, i) => Math.min(origin[i] + chunk[i], start[i] + count[i]) - index),
    inChunk: { shape: chunk, start: low.map((index, i) => index - origin[i]) },
    inSlab: { shape: count, start: low.map((index, i) => index - start[i]) },
  };
}

/** Cuts a slab along the edges of chunks. */
export function* chunkParts(
  start: readonly number[],
  count: readonly number[],
  chunk: readonly number[],
): Generator<ChunkPart> {
  if (count.includes(0)) return;
  const first = start.map((index, axis) => index - (index % chunk[axis]));
  const origin = [...first];
  for (let axis = 0; axis >= 0; ) {
    yield partOf([...origin], start, count, chunk);
    for (axis = origin.length - 1; axis >= 0; axis--) {
      origin[axis] += chunk[axis];
      if (origin[axis] < start[axis] + count[axis]) break;
      origin[axis] = first[axis];
    }
  }
}
