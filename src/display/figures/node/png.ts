import { type Figure, toSvg } from "../svg.js";
import { fontFile } from "./assets.js";

/** `zoom` is the number of image pixels to one of the figure. The font is our own, so every machine draws the same. */
export async function toPng(figure: Figure, zoom = 2): Promise<Uint8Array> {
  const { Resvg } = await import("@resvg/resvg-js");
  const font = { fontFiles: [fontFile()], loadSystemFonts: false, defaultFontFamily: "DejaVu Sans" };
  return new Resvg(toSvg(figure), { font, fitTo: { mode: "zoom", value: zoom } }).render().asPng();
}
