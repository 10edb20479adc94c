// What is on show. The address holds it as names and coordinates, which keep their meaning from one product to the next.

import { isoDate, parseTime } from "../../../base/time.js";
import { wrapDegrees } from "../../../science/physics/longitude.js";
import { byQuantity, errorNameOf } from "../../../science/trends/names.js";
import { formatLatitude, formatLongitude } from "../../figures/axes.js";
import { type Cell, type Field, fieldOf, spanLabel } from "../../figures/field.js";
import type { Entry } from "../catalogue.js";
import type { Direction, Source } from "./data.js";

/** One direction of the field on show. */
export interface Ruler {
  /** Its name in the address. */
  key: string;
  values: number[];
  spell(index: number): string;
  label(index: number): string;
}

export interface View {
  source: Source;
  quantity: string;
  /** The variables of each quantity. */
  groups: Map<string, string[]>;
  /** Without values. */
  field: Field;
  /** Only the directions that the field has. */
  rulers: Partial<Record<Direction, Ruler>>;
  cell: Required<Cell>;
}

const USUAL: Record<string, number> = { altitude: 20_000, impact_altitude: 20_000, plev: 5000, lat: 1, lon: 0 };

export function nearest(values: readonly number[], distance: (value: number) => number): number {
  const distances = values.map((value) => Math.abs(distance(value)));
  return Math.max(0, distances.indexOf(Math.min(...distances)));
}

/** The last period of the first grid, unless the address names another. */
export function entryOf(entries: Entry[], wanted: URLSearchParams): Entry {
  const grid = entries.find((entry) => entry.grid === wanted.get("grid"))?.grid ?? entries[0].grid;
  const onGrid = entries.filter((entry) => entry.grid === grid);
  return onGrid.find(({ period }) => period === wanted.get("period")) ?? onGrid[onGrid.length - 1];
}

function rulersOf({ product, times, vertical, lons }: Field): View["rulers"] {
  const ruler = (key: string, values: number[], label: Ruler["label"]): Ruler => ({
    key,
    values,
    label,
    spell: (i) => (key === "time" ? isoDate(values[i]) : String(values[i])),
  });
  const band = (i: number): string =>
    product.latitudeEdgesDeg
      .slice(i, i + 2)
      .map(formatLatitude)
      .join(" to ");
  const starts = times.map(({ startMs }) => startMs);
  return {
    ...(times.length > 1 && { time: ruler("time", starts, (i) => spanLabel(times[i])) }),
    ...(vertical && { level: ruler(vertical.dimension, vertical.levels, vertical.label) }),
    row: ruler("lat", product.axes.lat, band),
    ...(lons && { column: ruler("lon", lons, (i) => formatLongitude(lons[i])) }),
  };
}

function indexOn(ruler: Ruler | undefined, wanted: URLSearchParams): number {
  if (!ruler) return 0;
  const { key, values } = ruler;
  const text = wanted.get(key) || "none";
  const asked = key === "time" ? parseTime(text) : Number(text);
  const target = Number.isFinite(asked) ? asked : (USUAL[key] ?? values[values.length - 1]);
  return nearest(values, (value) => (key === "lon" ? wrapDegrees(value - target) : value - target));
}

export function viewOf(source: Source, wanted: URLSearchParams): View {
  const { manifest } = source;
  const groups = byQuantity(Object.keys(manifest.fields));
  const asked = wanted.get("field") ?? "";
  const stem = [...groups.keys()].findLast((quantity) => `${asked}_`.startsWith(`${quantity}_`));
  const quantity = [...groups].find(([, names]) => names.includes(asked))?.[0] ?? stem ?? [...groups.keys()][0];
  const names = groups.get(quantity) ?? [];
  // The five figures of an anomaly with longitudes would make a heavy first view.
  const ofRecord = "lon" in manifest.axes ? "trend" : "anomaly";
  const usual = [`${ofRecord}_relative`, ofRecord, "difference_relative"].map((ending) => `${quantity}_${ending}`);
  const name = [asked, ...usual].find((each) => names.includes(each)) ?? names[0];
  const fields = new Map([[name, { ...manifest.fields[name], values: new Float32Array() }]]);
  const field = fieldOf({ ...manifest, path: manifest.id, fields }, name);
  const rulers = rulersOf(field);
  const at = (direction: Direction): number => indexOn(rulers[direction], wanted);
  const cell = { time: at("time"), level: at("level"), row: at("row"), column: at("column") };
  return { source, quantity, groups, field, rulers, cell };
}

export function rulersIn({ rulers }: View): [Direction, Ruler][] {
  return Object.entries(rulers) as [Direction, Ruler][];
}

export function addressOf(view: View, cell = view.cell): URLSearchParams {
  const { grid, period } = view.source.entry;
  const place = rulersIn(view).map(([direction, { key, spell }]) => [key, spell(cell[direction])]);
  return new URLSearchParams([["grid", grid], ["period", period], ["field", view.field.name], ...place]);
}

const ERRORS = ["uncertainty", "sampling_error", "bias", "random_error", "total_error"];

/** The variable on show, its count and its errors. */
export function namesToRead({ source, quantity, field }: View): string[] {
  const form = field.name.endsWith("_relative") ? "_relative" : "";
  const own = errorNameOf(field.name);
  const errors = ERRORS.map((ending) => `${quantity}_${ending}`).map((name) =>
    source.has(name + form) ? name + form : name,
  );
  const others = [`${quantity}_count`, `${quantity}_trend_count`, ...(own ? [own] : errors)];
  if (!errors.some((name) => source.has(name))) others.push(`${quantity}_stddev`);
  const axesOf = (name: string): string => String(source.has(name) && source.manifest.fields[name].dimensions);
  return [...new Set([field.name, ...others])].filter((name) => axesOf(name) === axesOf(field.name));
}
