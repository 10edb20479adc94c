/** All that a double holds exactly. */
export const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, k) => Number(`1e${k}`));
const [MINUS, POINT, ZERO] = [45, 46, 48];

/** The most bytes that `writeFloat32` writes. */
export const FLOAT32_BYTES = 24;

function writeRare(bytes: Uint8Array, at: number, value: number): number {
  let digits = 7;
  while (digits < 9 && Math.fround(Number(value.toPrecision(digits))) !== value) digits++;
  const text = Number.isFinite(value) ? String(Number(value.toPrecision(digits))) : "";
  for (let i = 0; i < text.length; i++) bytes[at + i] = text.charCodeAt(i);
  return at + text.length;
}

/**
 * Writes a float32 in ASCII, with the fewest of 7, 8 or 9 significant digits that read back as the same, less trailing
 * zeros. It writes nothing for NaN or an infinity, and returns where it ended. No string is made for usual sizes.
 */
export function writeFloat32(bytes: Uint8Array, start: number, value: number): number {
  const size = Math.abs(value);
  if (!(size >= 1e-6 && size < 1e7)) return writeRare(bytes, start, value);
  let places = 0;
  while (size * POWERS_OF_TEN[places] < 1e6) places++;
  let whole = Math.round(size * POWERS_OF_TEN[places]);
  for (let more = 0; more < 2 && Math.fround(whole / POWERS_OF_TEN[places]) !== size; more++) {
    whole = Math.round(size * POWERS_OF_TEN[++places]);
  }
  let digits = whole | 0;
  for (; places > 0 && digits % 10 === 0; places--) digits = (digits / 10) | 0;
  let count = places + 1;
  while (digits >= POWERS_OF_TEN[count]) count++;
  if (value < 0) bytes[start] = MINUS;
  const end = start + (value < 0 ? 1 : 0) + count + (places > 0 ? 1 : 0);
  for (let k = 0, at = end; k < count; k++) {
    if (k === places && places > 0) bytes[--at] = POINT;
    const rest = (digits / 10) | 0;
    bytes[--at] = ZERO + digits - 10 * rest;
    digits = rest;
  }
  return end;
}
