// Reads a figure as a person does: by its printed labels and the colours of its pixels, not by the code that drew it.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Resvg } from "@resvg/resvg-js";
import { build } from "../../dist/index.js";
import { HEADER, pressureAt, range, textFile } from "./profiles.js";
import { modelFile } from "./reference.js";
import { scratch } from "./scratch.js";

export const labelsOf = (svg) =>
  [...svg.matchAll(/<text x="([\d.]+)" y="([\d.]+)"([^>]*)>([^<]*)</g)].map(([, x, y, rest, words]) => ({
    x: Number(x),
    y: Number(y),
    words,
    atLeft: rest.includes('"end"'),
    small: rest.includes("9.5"),
  }));

/** `colourAt(x, y)` gives [red, green, blue]. It is taken from the SVG, unless another rendering is given. */
export function picture(svg, colourAt = undefined) {
  const image = colourAt ? undefined : new Resvg(svg, { font: { loadSystemFonts: false } }).render();
  const pixels = image?.pixels;
  const at =
    colourAt ?? ((x, y) => [...pixels.subarray(4 * (Math.floor(y) * image.width + Math.floor(x))).subarray(0, 3)]);
  const labels = labelsOf(svg);
  const find = (words, where = () => true) => {
    const label = labels.find((one) => one.words === words && where(one));
    if (!label) throw new Error(`no label "${words}" among ${labels.map((one) => one.words)}`);
    return label;
  };
  const between = (a, b, fraction) => a + fraction * (b - a);
  const x = (a, b, fraction) => between(find(a, (l) => !l.atLeft).x, find(b, (l) => !l.atLeft).x, fraction);
  // The baseline of a label is 4 pixels below its tick.
  const y = (a, b, fraction) => between(find(a, (l) => l.atLeft).y, find(b, (l) => l.atLeft).y, fraction) - 4;
  return {
    at,
    x,
    y,
    section: (lat, km) => at(x("90°S", "90°N", (lat + 90) / 180), y("0", "40", km / 40)),
    /** The colour bar, a fraction of the way from one of its labels to another. */
    bar(a, b, fraction) {
      const onBar = (label) => label.y === find("no data").y;
      return at(between(find(a, onBar).x, find(b, onBar).x, fraction), find(a, onBar).y - 19);
    },
    /** By the formulas of Equal Earth (Šavrič, Patterson and Jenny 2018), scaled to two labels. */
    pixelOnMap(lon, lat) {
      const [east] = equalEarth(120, -90);
      const [u, v] = equalEarth(lon, lat);
      return [x("120°W", "120°E", 0.5 + u / east / 2), y("60°S", "60°N", 0.5 + v / equalEarth(0, 60)[1] / 2)];
    },
  };
}

function equalEarth(lon, lat) {
  const [a, b, c, d] = [1.340264, -0.081106, 0.000893, 0.003796];
  const t = Math.asin((Math.sqrt(3) / 2) * Math.sin((lat * Math.PI) / 180));
  const slope = a + 3 * b * t ** 2 + 7 * c * t ** 6 + 9 * d * t ** 8;
  return [
    (2 * ((lon * Math.PI) / 180) * Math.cos(t)) / Math.sqrt(3) / slope,
    a * t + b * t ** 3 + c * t ** 7 + d * t ** 9,
  ];
}

export const isRed = ([red, , blue]) => red > blue + 60;
export const isBlue = ([red, , blue]) => blue > red + 60;
export const isPale = (colour) => Math.min(...colour) > 220;
export const isGrey = (colour) => Math.max(...colour) - Math.min(...colour) < 3 && colour[0] < 220 && colour[0] > 150;

/**
 * Both shipped grids, built against air of 240 K. Profiles are 0.1 K warmer, but for three features from 26 to 30 km:
 * +1.35 K at 35° N 120° E, −1.95 K at 25° S on the date line, and +3 K at 55° S 60° W. No profile is near 5° N.
 */
export async function plantedProducts() {
  const planted = { "35,120": 1.35, "-25,180": -1.95, "-55,-60": 3 };
  const places = [-85, -55, -35, -25, 25, 35, 85].flatMap((lat) => [-120, -60, 60, 120, 180].map((lon) => [lat, lon]));
  const rows = places.flatMap(([lat, lon], i) =>
    range(1000, 40_000, 1000).map((z) => {
      const kelvin = 240 + ((z >= 26_000 && z <= 30_000 && planted[`${lat},${lon}`]) || 0.1);
      return [`p${i}`, "2003-07-01T00:00:00Z", lat, lon, 0, z, (77.6 * pressureAt(z)) / kelvin, kelvin, pressureAt(z)];
    }),
  );
  const out = scratch();
  const profiles = textFile("planted.csv", `${HEADER}\n${rows.join("\n")}\n`);
  await build({ profiles, reference: await modelFile(), period: "2003-07-01/2003-07-02", minCount: 1, jobs: 1, out });
  writeFileSync(join(out, "notes.txt"), "Not a product.");
  const product = (grid) => join(out, `champclim_${grid}_20030701-20030702.nc`);
  return { out, zonal: product("zonal-18"), binned: product("equal-area-18x24") };
}
