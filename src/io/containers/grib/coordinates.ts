// The latitudes and longitudes of a GRIB grid.
import { ContentError } from "../../../base/errors.js";
import { RADIANS_PER_DEGREE } from "../../../science/physics/constants.js";
import { damaged } from "../bytes.js";
import type { GridSpec } from "./field.js";

const [WESTWARD, NORTHWARD] = [0x80, 0x40];
const MAX_GAUSSIAN_ROWS = 4000;
/** Edition 1 gives angles in thousandths of a degree. */
const ROUNDING_DEG = 0.0011;

export interface GribCoordinates {
  latitudesDeg: number[];
  /** Of a reduced grid, those of its longest row. */
  longitudesDeg: number[];
  /** Only of a reduced grid, whose rows begin at Greenwich and go all the way round. */
  ringSizes?: number[];
}

/** A root of the Legendre polynomial of degree `rows`, counted from the north, by Newton's method. */
function gaussianLatitudeDeg(row: number, rows: number): number {
  let x = Math.cos((Math.PI * (row + 0.75)) / (rows + 0.5));
  for (let change = 1, turn = 0; Math.abs(change) > 1e-14 && turn < 10; turn++) {
    let [lower, value] = [1, x];
    for (let n = 2; n <= rows; n++) {
      const next = ((2 * n - 1) * x * value - (n - 1) * lower) / n;
      lower = value;
      value = next;
    }
    change = (value * (x * x - 1)) / (rows * (x * value - lower));
    x -= change;
  }
  return Math.asin(x) / RADIANS_PER_DEGREE;
}

function spaced(first: number, span: number, count: number): number[] {
  return Array.from({ length: count }, (_, i) => first + (span * i) / Math.max(1, count - 1));
}

function latitudesOf({ rows, firstLatitudeDeg: first, lastLatitudeDeg: last, gaussianRows, scanning }: GridSpec) {
  const direction = scanning & NORTHWARD ? -1 : 1;
  if (direction * (first - last) < 0 || Math.max(Math.abs(first), Math.abs(last)) > 90 + ROUNDING_DEG) {
    throw damaged("the latitudes of a GRIB grid contradict its scanning mode");
  }
  if (gaussianRows === undefined) return spaced(first, last - first, rows);
  const all = 2 * gaussianRows;
  const rowAt = (latitudeDeg: number): number => Math.round(((90 - latitudeDeg) / 180) * (all + 0.5) - 0.75);
  const ends = [rowAt(first), rowAt(last)];
  if (
    gaussianRows > MAX_GAUSSIAN_ROWS ||
    direction * (ends[1] - ends[0]) !== rows - 1 ||
    ends.some((row) => row < 0 || row >= all)
  ) {
    throw damaged("the rows of a GRIB grid are not those of its Gaussian number");
  }
  return Array.from({ length: rows }, (_, j) => gaussianLatitudeDeg(ends[0] + direction * j, all));
}

export function coordinatesOf(grid: GridSpec): GribCoordinates {
  const { ringSizes, firstLongitudeDeg: first, lastLongitudeDeg: last } = grid;
  const columns = ringSizes?.reduce((most, size) => Math.max(most, size)) ?? grid.columns;
  if (columns > 2 ** 16 || Math.max(Math.abs(first), Math.abs(last)) > 720) {
    throw damaged("the longitudes of a GRIB grid are impossible");
  }
  const direction = grid.scanning & WESTWARD ? -1 : 1;
  const signed = direction * (last - first);
  const stated = signed > 0 || columns === 1 ? signed : (signed % 360) + 360;
  const round = 360 - 360 / columns;
  // Some encoders give an octahedral grid the last longitude of the regular grid with as many rows.
  const slackDeg = ringSizes ? 360 / columns : ROUNDING_DEG;
  const isRound = Math.abs(stated - round) <= slackDeg;
  if (ringSizes && !(isRound && first === 0 && direction > 0 && ringSizes.every((size) => size > 1))) {
    throw new ContentError(
      "it is a part of a reduced grid, which is not read. Request the whole globe, or the area on a regular grid",
    );
  }
  const longitudesDeg = spaced(first, direction * (isRound ? round : stated), columns);
  return { latitudesDeg: latitudesOf(grid), longitudesDeg, ringSizes };
}
