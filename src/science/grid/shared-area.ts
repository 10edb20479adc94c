// Areas on the unit sphere. A latitude-longitude box has (difference in sine of latitude) × (width in radians).
import { RADIANS_PER_DEGREE } from "../physics/constants.js";
import { wrapDegrees } from "../physics/longitude.js";
import { binCentreDeg, binsPerBand, type Grid } from "./grid.js";

/** Less than this, in degrees, is rounding where two edges coincide. */
const SLIVER_DEG = 1e-9;

/** The latitude factor of the area that a band shares with the strip from `southDeg` to `northDeg`. */
export function sharedHeight(grid: Grid, band: number, southDeg: number, northDeg: number): number {
  const south = Math.max(southDeg, grid.latitudeEdgesDeg[band]);
  const north = Math.min(northDeg, grid.latitudeEdgesDeg[band + 1]);
  return north - south > SLIVER_DEG ? Math.sin(north * RADIANS_PER_DEGREE) - Math.sin(south * RADIANS_PER_DEGREE) : 0;
}

/** The longitude factor of the area that a bin shares with the sector from `westDeg` eastward to `eastDeg`. */
export function sharedWidth(grid: Grid, bin: number, westDeg: number, eastDeg: number): number {
  const ring = binsPerBand(grid);
  const half = grid.binWidthsDeg[Math.floor(bin / ring)] / 2;
  const west = wrapDegrees(westDeg - binCentreDeg(grid, bin));
  const east = west + (eastDeg - westDeg);
  const overlap = (turn: number): number => Math.max(0, Math.min(east, turn + half) - Math.max(west, turn - half));
  const degrees = overlap(0) + overlap(360);
  return degrees > SLIVER_DEG ? degrees * RADIANS_PER_DEGREE : 0;
}

export interface Box {
  southDeg: number;
  northDeg: number;
  westDeg: number;
  eastDeg: number;
}

export const GLOBE: Box = { southDeg: -90, northDeg: 90, westDeg: -180, eastDeg: 180 };

export function sharedArea(grid: Grid, bin: number, box: Box): number {
  const band = Math.floor(bin / binsPerBand(grid));
  return sharedHeight(grid, band, box.southDeg, box.northDeg) * sharedWidth(grid, bin, box.westDeg, box.eastDeg);
}
