// World maps in the Equal Earth projection, which keeps areas.
import { type GeoPermissibleObjects, geoEqualEarth, geoPath } from "d3-geo";
import { mesh } from "topojson-client";
import { wrapDegrees } from "../../science/physics/longitude.js";
import { cellOf, formatLatitude, formatLongitude } from "./axes.js";
import { type ColourScale, colourOf, SERIES_COLOURS } from "./colours.js";
import { type Captions, footnote, heading, spokenTitle } from "./frame.js";
import { colourBar, forEachRun, hatching, Shading, stippling } from "./shading.js";
import { type Box, clipped, dots, element, FAINT_INK, type Figure, INK, linePath, stroke, text } from "./svg.js";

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

export interface MapCells {
  /** Both ascend, in degrees. */
  latEdges: readonly number[];
  lonEdges: readonly number[];
  /** A column is a longitude, and a row a latitude. NaN where it is missing. */
  value(column: number, row: number): number;
  marked?(column: number, row: number): boolean;
  scale: ColourScale;
}

export interface MapOptions extends Captions {
  coastlines: Coastlines;
  cells?: MapCells;
  points?: { lat: ArrayLike<number>; lon: ArrayLike<number>; colour?: string; diameter?: number }[];
  /** Outlined, and tinted if they have a `fill`, so that overlaps show. */
  regions?: (Region & { colour?: string; fill?: string })[];
  /** In place of a line every 30° of latitude and 60° of longitude. */
  graticule?: { lat: readonly number[]; lon: readonly number[] };
}

export interface WorldMap extends Figure {
  plot: Box;
  pixelOf(lon: number, lat: number): [number, number];
  /** Longitude and latitude at a pixel, or nothing off the globe. */
  placeAt(x: number, y: number): [number, number] | undefined;
  cellAt(x: number, y: number): { column: number; row: number } | undefined;
  /** As SVG path data, in two pieces if it crosses the date line. */
  outlineOf(region: Region): string;
}

const SPHERE: GeoPermissibleObjects = { type: "Sphere" };
const LABELLED_LATITUDES = [-60, -30, 0, 30, 60];

export function drawMap(options: MapOptions): WorldMap {
  const { coastlines, cells, points = [], regions = [], width = 640 } = options;
  const { lat: parallels, lon: meridians } = options.graticule ?? {
    lat: LABELLED_LATITUDES,
    lon: [-120, -60, 0, 60, 120],
  };
  const head = heading(options, width);
  const projection = geoEqualEarth().fitWidth(width - 56, SPHERE);
  const [shiftX, shiftY] = projection.translate();
  projection.translate([shiftX + 42, shiftY + head.bottom]);
  const path = geoPath(projection).digits(1);
  const [[left, top], [right, base]] = path.bounds(SPHERE);
  const plot = { x: left, y: top, width: right - left, height: base - top };
  const pixelOf = (lon: number, lat: number): [number, number] =>
    projection([Math.abs(lon) <= 180 ? lon : wrapDegrees(lon), lat]) as [number, number];
  const meridian = (lon: number, from: number, to: number): number[][] => {
    const steps = Math.max(1, Math.ceil(Math.abs(to - from) / 2.5));
    return Array.from({ length: steps + 1 }, (_, i) => pixelOf(lon, from + ((to - from) * i) / steps));
  };
  // Parallels are straight in this projection, and a bin follows them. A polygon of d3 would follow great circles.
  const outlineOf = ({ west, east, south, north }: Region): string => {
    const start = east - west >= 360 ? -180 : wrapDegrees(west);
    const end = start + Math.min(360, east - west);
    const piece = (from: number, to: number): string =>
      `${linePath([...meridian(from, south, north), ...meridian(to, north, south)])}Z`;
    return piece(start, Math.min(end, 180)) + (end > 180 + 1e-9 ? piece(-180, end - 360) : "");
  };
  const placeAt: WorldMap["placeAt"] = (x, y) => {
    const place = y >= top && y <= base ? projection.invert?.([x, y]) : undefined;
    return place && Math.abs(pixelOf(...place)[0] - x) < 0.01 ? place : undefined;
  };
  const cellAt: WorldMap["cellAt"] = (x, y) => {
    const place = placeAt(x, y);
    if (!place || !cells) return undefined;
    const lon = cells.lonEdges[0] + 180 + wrapDegrees(place[0] - cells.lonEdges[0] - 180);
    const [column, row] = [cellOf(cells.lonEdges, lon), cellOf(cells.latEdges, place[1])];
    return column < 0 || row < 0 ? undefined : { column, row };
  };
  const shade = ({ latEdges, lonEdges, value, marked, scale }: MapCells): string => {
    const shading = new Shading();
    latEdges.slice(1).forEach((north, row) => {
      forEachRun(
        lonEdges.length - 1,
        (column) => colourOf(scale, value(column, row)),
        (colour, start, end) =>
          shading.add(colour, outlineOf({ west: lonEdges[start], east: lonEdges[end], south: latEdges[row], north })),
      );
    });
    const isMarked = (x: number, y: number): boolean => {
      const cell = cellAt(x, y);
      return cell !== undefined && marked?.(cell.column, cell.row) === true;
    };
    return clipped(globe, hatching(plot)) + shading.toString() + (marked ? stippling(plot, isMarked) : "");
  };
  const globe = outlineOf({ west: -180, east: 180, south: -90, north: 90 });
  const lattice = [
    ...parallels.map((lat) => linePath([pixelOf(-180, lat), pixelOf(180, lat)])),
    ...meridians.map((lon) => linePath(meridian(lon, -90, 90))),
  ];
  const coast = path(coastlines) ?? "";
  const small = { size: 10.5, fill: FAINT_INK };
  const bar = cells ? colourBar(cells.scale, 20, width - 32, base + 20) : { body: "", bottom: base + 18 };
  const foot = footnote(options, width, bar.bottom);
  const body = [
    head.body,
    cells ? shade(cells) : "",
    stroke(lattice.join(""), "#777777", 0.4, { "stroke-opacity": 0.7 }),
    cells ? stroke(coast, "#ffffff", 1.5, { "stroke-opacity": 0.5, "stroke-linejoin": "round" }) : "",
    stroke(coast, INK, 0.6, { "stroke-linejoin": "round" }),
    ...regions.map(({ colour = INK, fill = "none", ...region }) =>
      element("path", { d: outlineOf(region), fill, "fill-opacity": 0.3, stroke: colour, "stroke-width": 0.9 }),
    ),
    ...points.map(({ lat, lon, colour = SERIES_COLOURS[0], diameter }) => {
      const pixels = Array.from(lat, (degrees, i) => pixelOf(lon[i], degrees)).filter(([x]) => Number.isFinite(x));
      return dots(pixels, colour, diameter ?? Math.min(4, Math.max(0.8, 180 / Math.sqrt(pixels.length))));
    }),
    stroke(globe),
    ...LABELLED_LATITUDES.map((lat) => {
      const [x, y] = pixelOf(-180, lat);
      return text(x - 5 - Math.abs(lat) / 12, y + 4, formatLatitude(lat), { ...small, anchor: "end" });
    }),
    ...(width < 520 ? [-120, 0, 120] : [-180, -120, -60, 0, 60, 120, 180]).map((lon) =>
      text(pixelOf(lon, -90)[0], base + 14, formatLongitude(lon), { ...small, anchor: "middle" }),
    ),
    bar.body,
    foot.body,
  ];
  const whole = { width, height: Math.ceil(foot.bottom), title: spokenTitle(options), body: body.join("") };
  return { ...whole, plot, pixelOf, placeAt, cellAt, outlineOf };
}
