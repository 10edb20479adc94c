// A figure as a file: its numbers, or its picture.

import { float32Cell, textCell } from "../../../base/csv-cells.js";
import { isoTime } from "../../../base/time.js";
import { type Cell, fieldOf } from "../../figures/field.js";
import { type Figure, toSvg } from "../../figures/svg.js";
import type { Direction } from "./data.js";
import { make } from "./dom.js";
import { namesToRead, rulersIn, type View } from "./view.js";

const PNG_ZOOM = 3;
const COLUMNS: Record<string, string> = {
  altitude: "altitude_m",
  impact_altitude: "impact_altitude_m",
  plev: "pressure_Pa",
  lat: "latitude",
  lon: "longitude",
};

/** A row a cell, with the value, its count and its errors. */
export async function csvOf(view: View, along: Direction[]): Promise<Blob> {
  const { source, rulers, field } = view;
  const names = namesToRead(view);
  const product = await source.cut(names, view.cell, along);
  const fields = names.map((name) => fieldOf(product, name));
  const places = rulersIn(view).filter(([direction]) => direction !== "time");
  const cells = along.reduce<Cell[]>(
    (partial, direction) =>
      partial.flatMap((cell) => (rulers[direction]?.values ?? [0]).map((_, i) => ({ ...cell, [direction]: i }))),
    [{}],
  );
  const { times, simulated } = source.manifest;
  const rows = cells.map((inCut) => {
    const cell = { ...view.cell, ...inCut };
    const [first, last] = field.times.length > 0 ? [cell.time, cell.time] : [0, times.length - 1];
    return [
      isoTime(times[first].startMs),
      isoTime(times[last].endMs),
      ...places.map(([direction, { values }]) => values[cell[direction]]),
      ...fields.map(({ at }) => float32Cell(at(inCut))),
      simulated,
    ];
  });
  const titles = fields.map(({ name, unit }) => textCell(/^(1|profiles)?$/.test(unit) ? name : `${name} (${unit})`));
  const header = ["start", "end", ...places.map(([, { key }]) => COLUMNS[key]), ...titles, "simulated"];
  return new Blob([`${[header, ...rows].join("\n")}\n`], { type: "text/csv" });
}

export function svgOf(figure: Figure): Blob {
  return new Blob([toSvg(figure)], { type: "image/svg+xml" });
}

export async function pngOf(figure: Figure): Promise<Blob> {
  const image = make("img", { src: URL.createObjectURL(svgOf(figure)) });
  await image.decode().finally(() => URL.revokeObjectURL(image.src));
  const canvas = make("canvas", { width: PNG_ZOOM * figure.width, height: PNG_ZOOM * figure.height });
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  return new Promise((resolve, reject) =>
    canvas.toBlob((blob) => (blob ? resolve(blob) : reject(new Error("the browser could not make the picture")))),
  );
}

export function offer(content: Blob, name: string): void {
  const link = make("a", { href: URL.createObjectURL(content), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
