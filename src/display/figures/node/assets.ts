// The files of other packages that figures need.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { type Coastlines, coastlinesOf } from "../map.js";

const { resolve } = createRequire(import.meta.url);

let coastlines: Coastlines | undefined;

/** Natural Earth's, at 1:110 million. */
export function loadCoastlines(): Coastlines {
  coastlines ??= coastlinesOf(JSON.parse(readFileSync(resolve("world-atlas/land-110m.json"), "utf8")));
  return coastlines;
}

export function fontFile(): string {
  return resolve("dejavu-fonts-ttf/ttf/DejaVuSans.ttf");
}
