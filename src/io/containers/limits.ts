// What a file may claim before it is refused unread. docs/faults.md states the main limits.
import { ContentError } from "../../base/errors.js";
import { elementCount, type Slab } from "./dataset.js";

export const MAX_HEADER_BYTES = 64 * 2 ** 20;
/** Of one read or one chunk. A step of 0.25° ERA5 on 137 levels is 569 MB, and is read in smaller pieces. */
const MAX_ARRAY_BYTES = 2 ** 31 - 1024;
/** Deflate cannot do better than 1032 to 1, so anything past this was never written. */
const MAX_EXPANSION = 1100;
/** So much may be read from a file however small, as a variable that holds only its fill value takes no space. */
const ALWAYS_ALLOWED_BYTES = 64 * 2 ** 20;

/** To be called before memory is taken for an array whose shape comes from a file. */
export function checkArraySize(name: string, shape: readonly number[], elementBytes: number, fileBytes: number): void {
  const bytes = elementCount(shape) * elementBytes;
  if (bytes <= Math.min(MAX_ARRAY_BYTES, Math.max(ALWAYS_ALLOWED_BYTES, MAX_EXPANSION * fileBytes))) return;
  const claim = `${name} claims ${shape.join(" × ")} values`;
  if (bytes > MAX_EXPANSION * fileBytes) {
    throw new ContentError(`${claim}, far more than ${fileBytes} bytes can hold. Download or copy it again`);
  }
  throw new ContentError(`${claim}, and at most 2 GB are read at once. Split the file, or rechunk it with nccopy`);
}

/** A slab that leaves its variable would read other data. A file that changed since it was listed can cause that. */
export function checkSlab(name: string, shape: readonly number[], { start, count }: Slab): void {
  const fits = shape.every((size, axis) => start[axis] >= 0 && count[axis] >= 0 && start[axis] + count[axis] <= size);
  if (fits && count.length === shape.length) return;
  throw new ContentError(`${name} has ${shape.join(" × ")} values, and lacks some that were expected in it`);
}
