// Maps of the world or of a polar cap, in projections that keep areas.
import { type GeoProjection, geoAzimuthalEqualArea, geoEqualEarth, geoPath } from "d3-geo";
import { mesh } from "topojson-client";
import { wrapDegrees } from "../../science/physics/longitude.js";
import { cellOf, formatLatitude, formatLongitude } from "./axes.js";
import { type Cells, drawCells } from "./cells.js";
import { SERIES_COLOURS } from "./colours.js";
import type { Captions } from "./frame.js";
import { COLUMN_WIDTHS, type Pole } from "./look.js";
import { captioned, type Panel, topOf } from "./panels.js";
import { type Box, dots, element, FAINT_INK, INK, leanPath, SMALL_FONT_SIZE, stroke, text } from "./svg.js";

/** Lines of longitude and latitude pairs. */
export interface Coastlines {
  type: "MultiLineString";
  coordinates: number[][][];
}

/** From the parsed content of `world-atlas/land-110m.json`. */
export function coastlinesOf(topology: unknown): Coastlines {
  return mesh(topology as Parameters<typeof mesh>[0]);
}

/** In degrees. `east` is above `west`, and either may lie beyond the date line. */
export interface Region {
  west: number;
  east: number;
  south: number;
  north: number;
}

/** A column is a longitude, and a row a latitude. */
export interface MapCells extends Cells {
  /** Both ascend, in degrees. */
  latEdges: readonly number[];
  lonEdges: readonly number[];
}

export interface MapOptions extends Captions {
  coastlines: Coastlines;
  /** The cap beyond 50°, in Lambert's azimuthal projection, in place of the world in Equal Earth. */
  pole?: Pole;
  cells?: MapCells;
  points?: { lat: ArrayLike<number>; lon: ArrayLike<number>; colour?: string; diameter?: number }[];
  /** Outlined, and tinted if they have a `fill`, so that overlaps show. */
  regions?: (Region & { colour?: string; fill?: string })[];
  /** In place of the usual parallels and meridians. */
  graticule?: { lat: readonly number[]; lon: readonly number[] };
}

export interface WorldMap extends Panel {
  plot: Box;
  pixelOf(lon: number, lat: number): [number, number];
  /** Longitude and latitude at a pixel, or nothing off the map. */
  placeAt(x: number, y: number): [number, number] | undefined;
  cellAt(x: number, y: number): { column: number; row: number } | undefined;
}

/** What differs between the two kinds of map. */
interface Aspect {
  projection: GeoProjection;
  latitudes: [south: number, north: number];
  graticule: NonNullable<MapOptions["graticule"]>;
  labels: string;
}

const SPHERE = { type: "Sphere" } as const;
const SMALL = { size: SMALL_FONT_SIZE, fill: FAINT_INK };
const CAP_DEG = 40;

function worldAspect(width: number, top: number): Aspect {
  const projection = geoEqualEarth().fitWidth(width - 42, SPHERE);
  const [shiftX, shiftY] = projection.translate();
  projection.translate([shiftX + 34, shiftY + top]);
  const at = (lon: number, lat: number): number[] => projection([lon, lat]) as number[];
  const lat = [-60, -30, 0, 30, 60];
  const labels = [
    ...lat.map((one) =>
      text(at(-180, one)[0] - 4 - Math.abs(one) / 12, at(-180, one)[1] + 4, formatLatitude(one), {
        ...SMALL,
        anchor: "end",
      }),
    ),
    ...(width < 520 ? [-120, 0, 120] : [-180, -120, -60, 0, 60, 120, 180]).map((one) =>
      text(at(one, -90)[0], at(0, -90)[1] + 13, formatLongitude(one), { ...SMALL, anchor: "middle" }),
    ),
  ];
  const graticule = { lat, lon: [-120, -60, 0, 60, 120] };
  return { projection, latitudes: [-90, 90], graticule, labels: labels.join("") };
}

function polarAspect(pole: Pole, width: number, top: number): Aspect {
  const sign = pole === "north" ? 1 : -1;
  const [diameter, rim] = [Math.min(width - 30, 420), sign * (90 - CAP_DEG)];
  const projection = geoAzimuthalEqualArea()
    .rotate([0, -90 * sign])
    .clipAngle(CAP_DEG)
    .fitExtent(
      [
        [(width - diameter) / 2, top],
        [(width + diameter) / 2, top + diameter],
      ],
      SPHERE,
    );
  const below = pole === "north" ? "0°" : "180°";
  return {
    projection,
    latitudes: sign > 0 ? [rim, 90] : [-90, rim],
    graticule: { lat: [60 * sign, 75 * sign], lon: [-120, -60, 0, 60, 120, 180] },
    labels: text(width / 2, top + diameter + 13, below, { ...SMALL, anchor: "middle" }),
  };
}

/** Adds points, so that a line follows parallels and meridians. d3 would follow great circles. */
function densified(line: number[][]): number[][] {
  return line.flatMap(([lon, lat], i) => {
    const [fromLon, fromLat] = line[i - 1] ?? [lon, lat];
    const steps = Math.max(1, Math.ceil(Math.max(Math.abs(lon - fromLon), Math.abs(lat - fromLat)) / 2.5));
    const rest = (step: number): number => 1 - (step + 1) / steps;
    return Array.from({ length: steps }, (_, k) => [lon - rest(k) * (lon - fromLon), lat - rest(k) * (lat - fromLat)]);
  });
}

export function drawMap(options: MapOptions): WorldMap {
  const { coastlines, pole, cells, points = [], regions = [], width = COLUMN_WIDTHS.double } = options;
  const aspect = pole ? polarAspect(pole, width, topOf(options, width)) : worldAspect(width, topOf(options, width));
  const { projection, latitudes } = aspect;
  const path = geoPath(projection).digits(1);
  const [[left, top], [right, base]] = path.bounds(SPHERE);
  const plot = { x: left, y: top, width: right - left, height: base - top };
  const pixelOf = (lon: number, lat: number): [number, number] =>
    projection([Math.abs(lon) <= 180 ? lon : wrapDegrees(lon), lat]) as [number, number];
  const project = (line: number[][]): number[][] => densified(line).map(([lon, lat]) => pixelOf(lon, lat));
  const trace = (...line: number[][]): string => leanPath(project(line));
  // It is in two pieces if it crosses the date line.
  const outlineOf = (region: Region): string => {
    const [south, north] = [Math.max(region.south, latitudes[0]), Math.min(region.north, latitudes[1])];
    const start = region.east - region.west >= 360 ? -180 : wrapDegrees(region.west);
    const end = start + Math.min(360, region.east - region.west);
    const piece = (from: number, to: number): string =>
      `${trace([from, south], [from, north], [to, north], [to, south], [from, south])}Z`;
    if (south >= north) return "";
    return piece(start, Math.min(end, 180)) + (end > 180 + 1e-9 ? piece(-180, end - 360) : "");
  };
  const placeAt: WorldMap["placeAt"] = (x, y) => {
    const place = y >= top && y <= base ? projection.invert?.([x, y]) : undefined;
    const shown = place && place[1] >= latitudes[0] && place[1] <= latitudes[1];
    return shown && Math.abs(pixelOf(...place)[0] - x) < 0.01 ? place : undefined;
  };
  const cellAt: WorldMap["cellAt"] = (x, y) => {
    const place = placeAt(x, y);
    if (!place || !cells) return undefined;
    const lon = cells.lonEdges[0] + 180 + wrapDegrees(place[0] - cells.lonEdges[0] - 180);
    const [column, row] = [cellOf(cells.lonEdges, lon), cellOf(cells.latEdges, place[1])];
    return column < 0 || row < 0 ? undefined : { column, row };
  };
  const outline = pole ? (path(SPHERE) ?? "") : outlineOf({ west: -180, east: 180, south: -90, north: 90 });
  const field =
    cells &&
    drawCells(cells, {
      x: { edges: cells.lonEdges, limits: [-180, 180], period: 360 },
      y: { edges: cells.latEdges, limits: latitudes },
      box: plot,
      outline,
      outlineOf: (row, start, end) =>
        outlineOf({
          west: cells.lonEdges[start],
          east: cells.lonEdges[end],
          south: cells.latEdges[row],
          north: cells.latEdges[row + 1],
        }),
      project,
      cellAt,
    });
  const { lat: parallels, lon: meridians } = options.graticule ?? aspect.graticule;
  const lattice = [
    ...parallels.map((lat) => trace([-180, lat], [180, lat])),
    ...meridians.map((lon) => trace([lon, latitudes[0]], [lon, latitudes[1]])),
  ];
  const body = [
    field ?? "",
    stroke(lattice.join(""), "#777777", 0.4, { "stroke-opacity": cells ? 0.4 : 0.7 }),
    stroke(path(coastlines) ?? "", cells ? "#6b6b6b" : INK, 0.6, { "stroke-linejoin": "round" }),
    ...regions.map(({ colour = INK, fill = "none", ...region }) =>
      element("path", { d: outlineOf(region), fill, "fill-opacity": 0.3, stroke: colour, "stroke-width": 0.9 }),
    ),
    ...points.map(({ lat, lon, colour = SERIES_COLOURS[0], diameter }) => {
      const pixels = Array.from(lat, (degrees, i) => pixelOf(lon[i], degrees)).filter(([x]) => Number.isFinite(x));
      return dots(pixels, colour, diameter ?? Math.min(4, Math.max(0.8, 180 / Math.sqrt(pixels.length))));
    }),
    stroke(outline),
    aspect.labels,
  ];
  const whole = captioned({ body: body.join(""), bottom: base + 18 }, options, width, cells?.scale);
  return { ...whole, plot, pixelOf, placeAt, cellAt };
}
