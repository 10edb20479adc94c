// The first release put no mark in its PNG files. They are known by their encoder's habits, their paper and their ink.
import { inflateSync } from "node:zlib";
import { asDamage, onlyDamage } from "../../base/errors.js";

/** The signature; IHDR for RGBA of 8 bits, not interlaced; and at once the one IDAT. */
const START = /^89504e470d0a1a0a0000000d49484452(.{8})(.{8})0806000000.{8}(.{8})49444154789c/;
const [START_BYTES, CHECKSUM_AND_IEND_BYTES] = [41, 16];
const SUB_FILTER = 1;
const MOST_BYTES = 2 ** 29;
/** At two pixels to one of the figure. */
const [LEAST_WIDTH, MARGIN] = [640, 16];
/** Of titles and of subtitles, as RGBA. */
const [PAPER, INK, FAINT_INK] = [0xffffffff, 0x1a1a1aff, 0x555555ff];

async function inflated(data: Buffer, bytes: number): Promise<Buffer> {
  try {
    return inflateSync(data, { maxOutputLength: bytes });
  } catch (error) {
    throw asDamage(error, "its pixels are damaged");
  }
}

export async function isUnmarkedPng(png: Buffer): Promise<boolean> {
  const [width, height, length] = (START.exec(png.toString("hex", 0, START_BYTES + 2)) ?? [])
    .slice(1)
    .map((hex) => Number.parseInt(hex, 16));
  const rowBytes = 1 + 4 * width;
  const fits = width >= LEAST_WIDTH && height > MARGIN && height * rowBytes <= MOST_BYTES;
  if (!fits || png.length !== START_BYTES + length + CHECKSUM_AND_IEND_BYTES) return false;
  const rows = await inflated(png.subarray(START_BYTES, START_BYTES + length), height * rowBytes).catch(onlyDamage);
  if (rows?.length !== height * rowBytes) return false;
  const lacking = new Set([INK, FAINT_INK]);
  for (let y = 0, start = 0; y < height; y++, start += rowBytes) {
    if (rows[start] !== SUB_FILTER) return false;
    // Each byte is stored as its difference from that of the pixel on its left.
    for (let i = start + 5; i < start + rowBytes; i++) rows[i] += rows[i - 4];
    for (let i = start + 1; i < start + rowBytes; i += 4) {
      const pixel = rows.readUInt32BE(i);
      if (pixel === PAPER) continue;
      if (y < MARGIN) return false;
      lacking.delete(pixel);
    }
  }
  return lacking.size === 0;
}
