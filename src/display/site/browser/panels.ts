// The linked figures: which of them a view has, how each is drawn, and which cell lies under a pixel.
import land from "world-atlas/land-110m.json" with { type: "json" };
import { cellOf } from "../../figures/axes.js";
import type { Chart } from "../../figures/chart.js";
import { type Cell, type Field, fieldOf } from "../../figures/field.js";
import { mapOf, meridianOf, profileOf, sectionOf, seriesOf, timeSectionOf } from "../../figures/field-figures.js";
import type { Placing } from "../../figures/frame.js";
import { TROPOPAUSE } from "../../figures/look.js";
import { coastlinesOf } from "../../figures/map.js";
import { judgesOf } from "../../figures/significance.js";
import { element, type Figure, linePath } from "../../figures/svg.js";
import type { Direction } from "./data.js";
import { nearest, type View } from "./view.js";

export const PANEL_IDS = ["section", "map", "history", "series", "profile"] as const;

export interface Drawn {
  figure: Figure;
  /** The indices along the figure's own directions. */
  cellAt(x: number, y: number): Cell | undefined;
  /** SVG elements that mark a cell. */
  marker(cell: Required<Cell>): string;
}

export interface Panel {
  id: (typeof PANEL_IDS)[number];
  label: string;
  /** Where the arrow keys lead. */
  across?: Direction;
  up?: Direction;
  draw(field: Field, width: number): Drawn;
}

const ring = (cx: number, cy: number): string =>
  ["halo", "marker"].map((name) => element("circle", { cx, cy, r: 6, class: name })).join("");
const rule = (...ends: number[][]): string => element("path", { d: linePath(ends), class: "rule" });

function coordinatesOf({ times, vertical, product }: Field, direction: Direction): number[] {
  if (direction === "time") return times.map(({ startMs, endMs }) => (startMs + endMs) / 2);
  return direction === "level" ? (vertical?.levels ?? []) : product.axes.lat;
}

function indexOf(field: Field, direction: Direction, value: number): number {
  if (direction === "row") return cellOf(field.product.latitudeEdgesDeg, value);
  if (direction === "level") return cellOf(field.vertical?.edges ?? [], value);
  return nearest(coordinatesOf(field, direction), (middle) => middle - value);
}

/** A figure with axes, of which one or both are directions of the field. */
function framed(field: Field, figure: Figure & Placing, across?: Direction, up?: Direction): Drawn {
  const { plot, xOf, yOf, valuesAt } = figure;
  return {
    figure,
    cellAt(x, y) {
      const values = valuesAt(x, y);
      if (!values) return undefined;
      const found = [across, up].flatMap((direction, i) =>
        direction ? [[direction, indexOf(field, direction, values[i])] as const] : [],
      );
      return found.every(([, index]) => index >= 0) ? Object.fromEntries(found) : undefined;
    },
    marker(cell) {
      const x = across && xOf(coordinatesOf(field, across)[cell[across]]);
      const y = up && yOf(coordinatesOf(field, up)[cell[up]]);
      if (x !== undefined && y !== undefined) return ring(x, y);
      if (x !== undefined) return rule([x, plot.y], [x, plot.y + plot.height]);
      return y === undefined ? "" : rule([plot.x, y], [plot.x + plot.width, y]);
    },
  };
}

const plotHeightAt = (width: number): number => Math.round(Math.min(300, Math.max(210, width / 2.2)));

function withAxes(
  id: Panel["id"],
  label: string,
  [across, up]: (Direction | undefined)[],
  draw: (field: Field, look: { width: number; plotHeight: number }) => Chart,
): Panel {
  return {
    id,
    label,
    across,
    up,
    draw: (field, width) => framed(field, draw(field, { width, plotHeight: plotHeightAt(width) }), across, up),
  };
}

const COASTLINES = coastlinesOf(land);

const MAP: Panel = {
  id: "map",
  label: "Map",
  across: "column",
  up: "row",
  draw(field, width) {
    const figure = mapOf(field, COASTLINES, { width });
    const marker: Drawn["marker"] = ({ row, column }) => {
      const at = (lon: number): [number, number] => figure.pixelOf(lon, field.product.axes.lat[row]);
      return field.lons ? ring(...at(field.lons[column])) : rule(at(-180), at(180));
    };
    return { figure, cellAt: figure.cellAt, marker };
  },
};

export function panelsOf({ rulers: { time, level, column } }: View): Panel[] {
  const up = level ? "level" : "row";
  return [
    level
      ? withAxes("section", "Section", ["row", "level"], sectionOf)
      : withAxes("section", "Along latitude", ["row"], meridianOf),
    ...(column || !time ? [MAP] : []),
    ...(time
      ? [withAxes("history", "Through time", ["time", up], (field, look) => timeSectionOf(field, up, look))]
      : []),
    ...(time ? [withAxes("series", "Series", ["time"], seriesOf)] : []),
    ...(level ? [withAxes("profile", "Profile", [undefined, "level"], profileOf)] : []),
  ];
}

export function directionsOf({ across, up }: Panel): Direction[] {
  return [up, across].filter((direction) => direction !== undefined);
}

/** Fetches what the panel shows: the variable, the error that marks it, the tropopause, and for a line its range and reference. */
export async function drawPanel(panel: Panel, { source, field, cell, quantity }: View, width: number): Promise<Drawn> {
  const { name } = field;
  const along = directionsOf(panel);
  const beside: Record<string, string[] | undefined> = {
    "": ["_stddev", "_reference"],
    _corrected: ["_uncertainty", "_reference"],
    _bias: ["_standard_error"],
    _bias_relative: ["_standard_error_relative"],
  };
  const endings = (along.length === 1 && beside[name.slice(quantity.length)]) || [];
  const product = await source.cut(
    [
      name,
      ...judgesOf(name),
      ...(along.length > 1 && along.includes("level") ? [TROPOPAUSE] : []),
      ...endings.map((ending) => quantity + ending),
    ],
    cell,
    along,
  );
  return panel.draw({ ...fieldOf(product, name), label: field.label }, width);
}
