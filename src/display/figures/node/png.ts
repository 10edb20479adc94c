import { crc32 } from "node:zlib";
import { type Figure, toSvg } from "../svg.js";
import { fontFile } from "./assets.js";

/** The signature and the IHDR chunk, which must come first. */
const HEADER_BYTES = 33;

/** Marks the picture as ours, so that a later one may replace it. A chunk is its length, type, data and checksum. */
function softwareChunk(): Buffer {
  const content = Buffer.from("tEXtSoftware\0champclim", "latin1");
  const chunk = Buffer.concat([Buffer.alloc(4), content, Buffer.alloc(4)]);
  chunk.writeUInt32BE(content.length - 4, 0);
  chunk.writeUInt32BE(crc32(content), chunk.length - 4);
  return chunk;
}

/** `zoom` is the number of image pixels to one of the figure. The font is our own, so every machine draws the same. */
export async function toPng(figure: Figure, zoom = 2): Promise<Uint8Array> {
  const { Resvg } = await import("@resvg/resvg-js");
  const font = { fontFiles: [fontFile()], loadSystemFonts: false, defaultFontFamily: "DejaVu Sans" };
  const png = new Resvg(toSvg(figure), { font, fitTo: { mode: "zoom", value: zoom } }).render().asPng();
  return Buffer.concat([png.subarray(0, HEADER_BYTES), softwareChunk(), png.subarray(HEADER_BYTES)]);
}
