// HDF5's shuffle filter stores the first byte of every element, then the second of every element, and so on.

const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);

/** Turns four words from four planes into four bytes of each of four elements, `groups` times. */
function transpose(
  planes: DataView,
  from: number,
  plane: number,
  target: DataView,
  to: number,
  size: number,
  groups: number,
): void {
  for (let i = 0, at = from, out = to; i < groups; i++, at += 4, out += 4 * size) {
    const a = planes.getInt32(at, true);
    const b = planes.getInt32(at + plane, true);
    const c = planes.getInt32(at + 2 * plane, true);
    const d = planes.getInt32(at + 3 * plane, true);
    const evenLow = (a & 0x00ff00ff) | ((b & 0x00ff00ff) << 8);
    const oddLow = ((a >>> 8) & 0x00ff00ff) | (b & ~0x00ff00ff);
    const evenHigh = (c & 0x00ff00ff) | ((d & 0x00ff00ff) << 8);
    const oddHigh = ((c >>> 8) & 0x00ff00ff) | (d & ~0x00ff00ff);
    target.setInt32(out, (evenLow & 0xffff) | (evenHigh << 16), true);
    target.setInt32(out + size, (oddLow & 0xffff) | (oddHigh << 16), true);
    target.setInt32(out + 2 * size, (evenLow >>> 16) | (evenHigh & ~0xffff), true);
    target.setInt32(out + 3 * size, (oddLow >>> 16) | (oddHigh & ~0xffff), true);
  }
}

/** Gives the function that puts a run of a shuffled chunk's elements together again in `target`. */
export function unshuffler(
  shuffled: Uint8Array,
  target: Uint8Array,
  size: number,
): (from: number, to: number, length: number) => void {
  const plane = Math.floor(shuffled.length / size);
  const [planes, elements] = [viewOf(shuffled), viewOf(target)];
  return (from, to, length) => {
    const groups = size % 4 === 0 ? Math.floor(length / 4) : 0;
    for (let byte = 0; byte < size; byte++) {
      const [at, out] = [byte * plane + from, to * size + byte];
      if (byte % 4 === 0) transpose(planes, at, plane, elements, out, size, groups);
      for (let i = 4 * groups; i < length; i++) target[out + i * size] = shuffled[at + i];
    }
  };
}

/** All of it. Bytes left over after the last whole element stay as they are. */
export function unshuffled(bytes: Buffer, size: number): Buffer {
  const result = Buffer.from(bytes);
  unshuffler(bytes, result, size)(0, 0, Math.floor(bytes.length / size));
  return result;
}

export function shuffled(bytes: Uint8Array, size: number): Buffer {
  const result = Buffer.allocUnsafe(bytes.length);
  for (let byte = 0, out = 0; byte < size; byte++) {
    for (let at = byte; at < bytes.length; at += size) result[out++] = bytes[at];
  }
  return result;
}
