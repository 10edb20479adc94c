import { ContentError } from "../../base/errors.js";
import { checkFormatVersion } from "../../base/format-version.js";
import { asNumber, asObject, asText, type JsonObject } from "../../base/json.js";
import { RADIANS_PER_DEGREE } from "../physics/constants.js";
import { binCount, type Grid } from "./grid.js";

/** Ascending: a list, or even steps with both ends included. */
type Axis = readonly number[] | { from: number; to: number; step: number };

/** The content of a grid file. */
export interface GridDefinition {
  format_version?: number;
  name?: string;
  description?: string;
  /** One of these two. */
  altitude_m?: Axis;
  pressure_hPa?: Axis;
  latitude_edges_deg?: Axis;
  longitude?: { centres_deg: Axis; width_deg: number; equal_area?: boolean };
  /** In place of the two above. */
  bins_per_band?: readonly number[];
}

const GRID_FORMAT_VERSION = 2;
/** Bins × levels. The shipped grids have 210,000 at most. */
const MAX_CELLS = 4_000_000;
const MAX_AXIS_LENGTH = 10_000;

/** An ascending list, given as it is or as `{ from, to, step }` with both ends included. */
function axis(value: unknown, what: string, low: number, high: number, minLength: number): number[] {
  if (value === undefined) throw new ContentError(`${what} is missing. Give a list, or { "from", "to", "step" }`);
  const values = Array.isArray(value)
    ? value.map((item) => asNumber(item, `a value of ${what}`, low, high))
    : stepped(value, what, low, high);
  if (values.length < minLength || values.some((item, i) => i > 0 && item <= values[i - 1])) {
    throw new ContentError(`${what} must hold ${minLength} or more values in ascending order`);
  }
  return values;
}

function stepped(value: unknown, what: string, low: number, high: number): number[] {
  const range = asObject(value, what, ["from", "to", "step"]);
  const from = asNumber(range.from, `${what}.from`, low, high);
  const to = asNumber(range.to, `${what}.to`, from, high);
  const step = asNumber(range.step, `${what}.step`, 0.001, high - low);
  const steps = Math.round((to - from) / step);
  if (Math.abs((to - from) / step - steps) > 1e-6) {
    throw new ContentError(`${what}.step (${step}) does not divide ${from} to ${to}. Change the step or an end`);
  }
  if (steps >= MAX_AXIS_LENGTH) throw new ContentError(`${what} has over ${MAX_AXIS_LENGTH} values. Use a larger step`);
  return Array.from({ length: steps + 1 }, (_, i) => Number((from + i * step).toFixed(9)));
}

/** Widths that give every bin the area it has in the largest band. No bin goes round the Earth more than once. */
function equalAreaWidths(widthDeg: number, edgesDeg: number[]): number[] {
  const areas = edgesDeg.slice(1).map((north, band) => {
    const south = edgesDeg[band];
    return Math.cos(((north + south) / 2) * RADIANS_PER_DEGREE) * Math.sin(((north - south) / 2) * RADIANS_PER_DEGREE);
  });
  const largest = Math.max(...areas);
  return areas.map((area) => Math.min(360, widthDeg * (largest / area)));
}

function longitudeBins(value: unknown, edgesDeg: number[]): Pick<Grid, "longitudeCentresDeg" | "binWidthsDeg"> {
  if (value === undefined) return { binWidthsDeg: edgesDeg.slice(1).map(() => 360) };
  const bins = asObject(value, "longitude", ["centres_deg", "width_deg", "equal_area"]);
  const centres = axis(bins.centres_deg, "longitude.centres_deg", -360, 360, 1);
  if (centres[centres.length - 1] - centres[0] >= 360) {
    throw new ContentError("longitude.centres_deg names a meridian twice. Keep the centres within less than 360°");
  }
  const width = asNumber(bins.width_deg, "longitude.width_deg", 0.001, 360);
  if (typeof (bins.equal_area ?? false) !== "boolean")
    throw new ContentError("longitude.equal_area must be true or false");
  const binWidthsDeg = bins.equal_area ? equalAreaWidths(width, edgesDeg) : edgesDeg.slice(1).map(() => width);
  return { longitudeCentresDeg: centres, binWidthsDeg };
}

type Bins = Pick<Grid, "latitudeEdgesDeg" | "longitudeCentresDeg" | "binWidthsDeg" | "binsInBands">;

/** Each band is as high as gives its bins the same area as all others. */
function equalAreaBands(value: unknown): Bins {
  const counts = Array.isArray(value) ? value.map((item) => asNumber(item, "a value of bins_per_band", 1, 720)) : [];
  if (counts.length === 0 || counts.length > 360 || !counts.every(Number.isInteger)) {
    throw new ContentError("bins_per_band must be a list of up to 360 whole numbers, from the south to the north");
  }
  const upTo = (band: number): number => counts.slice(0, band).reduce((sum, count) => sum + count, 0);
  const edgeDeg = (band: number): number => Math.asin((2 * upTo(band)) / upTo(counts.length) - 1) / RADIANS_PER_DEGREE;
  const ring = Math.max(...counts);
  return {
    latitudeEdgesDeg: [0, ...counts].map((_, band) => Number(edgeDeg(band).toFixed(9))),
    longitudeCentresDeg: Array.from({ length: ring }, (_, i) => -180 + (360 * (i + 0.5)) / ring),
    binWidthsDeg: counts.map((count) => 360 / count),
    binsInBands: counts,
  };
}

function binsOf(file: JsonObject): Bins {
  if (file.bins_per_band === undefined) {
    const latitudeEdgesDeg = axis(file.latitude_edges_deg, "latitude_edges_deg", -90, 90, 2);
    return { latitudeEdgesDeg, ...longitudeBins(file.longitude, latitudeEdgesDeg) };
  }
  if (file.latitude_edges_deg === undefined && file.longitude === undefined) return equalAreaBands(file.bins_per_band);
  throw new ContentError("bins_per_band sets the bands and bins by itself. Remove latitude_edges_deg and longitude");
}

function levelsOf({
  altitude_m: altitudes,
  pressure_hPa: pressures,
}: JsonObject): Pick<Grid, "levelsM" | "pressuresHPa"> {
  if (pressures !== undefined) {
    if (altitudes !== undefined) throw new ContentError("it has both altitude_m and pressure_hPa. Keep one");
    const rising = Array.isArray(pressures) && pressures[0] > pressures[1] ? pressures.toReversed() : pressures;
    return { levelsM: [], pressuresHPa: axis(rising, "pressure_hPa", 0.001, 1100, 1).reverse() };
  }
  const levelsM = axis(altitudes, "altitude_m", 0, 120_000, 1);
  const top = levelsM[levelsM.length - 1];
  if (top <= 120) throw new ContentError(`altitude_m ends at ${top} m. Give the levels in metres, not kilometres`);
  return { levelsM };
}

export function parseGrid(content: unknown, stem: string): Grid {
  checkFormatVersion(asObject(content, "a grid").format_version, GRID_FORMAT_VERSION);
  const keys = [
    "format_version",
    "name",
    "description",
    "altitude_m",
    "pressure_hPa",
    "latitude_edges_deg",
    "longitude",
    "bins_per_band",
  ];
  const file = asObject(content, "the grid", keys);
  const name = asText(file.name ?? stem, "name");
  if (!/^[\p{L}\p{N}][\p{L}\p{M}\p{N} ._+()-]*$/u.test(name)) {
    throw new ContentError(
      `"${name}" cannot be part of a file name. Give the grid a "name" of letters, digits and hyphens`,
    );
  }
  const grid: Grid = {
    name,
    description: asText(file.description ?? "", "description"),
    ...levelsOf(file),
    ...binsOf(file),
  };
  if (binCount(grid) * (grid.pressuresHPa ?? grid.levelsM).length > MAX_CELLS) {
    throw new ContentError(`it has more than ${MAX_CELLS} cells (bins × levels). Make it coarser`);
  }
  return grid;
}
