// What the two editions of GRIB (WMO FM 92) have in common.
import { ContentError } from "../../../base/errors.js";
import { DAY_MS, HOUR_MS, MINUTE_MS, monthStartMs, type TimeSpan } from "../../../base/time.js";
import { type ByteSource, damaged, readBytes } from "../bytes.js";

/** The octahedral grid O2560 has 26 million points. */
const MAX_POINTS = 2 ** 25;
export const MAX_MESSAGE_BYTES = 2 ** 28 - 16;

/** Some bytes of a file. */
export interface Span {
  start: number;
  length: number;
}

export interface GridSpec {
  /** Rows, and points in a row. A reduced grid has `ringSizes` in place of the latter. */
  rows: number;
  columns: number;
  ringSizes?: number[];
  points: number;
  firstLatitudeDeg: number;
  lastLatitudeDeg: number;
  firstLongitudeDeg: number;
  lastLongitudeDeg: number;
  /** Of a Gaussian grid: the number of rows from a pole to the equator. */
  gaussianRows?: number;
  scanning: number;
}

export interface ComplexPacking {
  kind: "complex";
  missingValues: number;
  groups: number;
  widthReference: number;
  widthBits: number;
  lengthReference: number;
  lengthIncrement: number;
  lastLength: number;
  lengthBits: number;
  /** Of the spatial differencing, or 0. */
  order: number;
  descriptorBytes: number;
}

export interface CcsdsPacking {
  kind: "ccsds";
  flags: number;
  blockSize: number;
  blocksPerInterval: number;
}

/** A value is (reference + code × 2^binaryScale) / 10^decimalScale. */
export interface Encoding {
  method: { kind: "simple" | "ieee" } | ComplexPacking | CcsdsPacking;
  reference: number;
  binaryScale: number;
  decimalScale: number;
  bits: number;
  /** How many values are stored, where the message says so. */
  count?: number;
}

export interface GribTime {
  /** The time for which it is valid, or the start of a mean's span. */
  timeMs: number;
  bounds?: TimeSpan;
  forecastHours: number;
}

/** Where a field lies in ECMWF's archive. */
export interface ArchiveLabels {
  type: number;
  stream: number;
  expver: string;
}

/** One parameter on one level at one time. A part that is not read is text that says why. */
export interface GribField {
  edition: 1 | 2;
  /** ecCodes' short name of the commonest parameters, and the numbers of any other. */
  name: string;
  levelType: "pressure" | "model" | "surface" | "other";
  /** In hPa, or the number of a model level. */
  level: number;
  /** Absent for what is neither a state nor a mean, such as an accumulation. */
  time?: GribTime;
  member?: string;
  labels?: ArchiveLabels;
  /** The vertical coordinate's parameters: all a, then all b. */
  coefficients(): number[];
  grid: GridSpec | string;
  encoding: Encoding | string;
  bitmap?: Span;
  data: Span;
}

/** Reads octets by the numbers that the WMO's tables give them, which count from 1. */
export class Section {
  constructor(readonly bytes: Buffer) {}

  static at(source: ByteSource, { start, length }: Span): Section {
    // Only bitmaps and data are longer, and of them only the head is read this way.
    if (length > 2 ** 20) throw damaged(`a GRIB header of ${length} bytes`);
    return new Section(readBytes(source, start, length));
  }

  private index(octet: number, size: number): number {
    if (octet < 1 || octet + size - 1 > this.bytes.length) throw damaged("a GRIB section is too short");
    return octet - 1;
  }

  unsigned(octet: number, size = 1): number {
    return this.bytes.readUIntBE(this.index(octet, size), size);
  }

  /** GRIB's negative numbers are a sign bit and a magnitude. */
  signed(octet: number, size = 1): number {
    const [value, sign] = [this.unsigned(octet, size), 2 ** (8 * size - 1)];
    return value > sign ? sign - value : value % sign;
  }

  float(octet: number): number {
    return this.bytes.readFloatBE(this.index(octet, 4));
  }

  /** The hexadecimal floating point of edition 1. */
  ibmFloat(octet: number): number {
    const head = this.unsigned(octet);
    return (head & 0x80 ? -1 : 1) * this.unsigned(octet + 1, 3) * 16 ** ((head & 0x7f) - 70);
  }

  text(octet: number, size: number): string {
    const index = this.index(octet, size);
    return this.bytes.toString("latin1", index, index + size);
  }
}

const UNITS_MS: Record<number, number> = {
  0: MINUTE_MS,
  1: HOUR_MS,
  2: DAY_MS,
  10: 3 * HOUR_MS,
  11: 6 * HOUR_MS,
  12: 12 * HOUR_MS,
};
const EDITION_UNITS_MS: Record<1 | 2, Record<number, number>> = {
  1: { 13: 15 * MINUTE_MS, 14: 30 * MINUTE_MS, 254: 1000 },
  2: { 13: 1000 },
};
const UNITS_MONTHS: Record<number, number> = { 3: 1, 4: 12 };

/** A time some units later. NaN if the unit is unknown. */
export function later(timeMs: number, count: number, unit: number, edition: 1 | 2): number {
  if (count === 0) return timeMs;
  if (!(unit in UNITS_MONTHS)) return timeMs + count * (UNITS_MS[unit] ?? EDITION_UNITS_MS[edition][unit]);
  const date = new Date(timeMs);
  const [year, month] = [date.getUTCFullYear(), date.getUTCMonth() + 1];
  return timeMs - monthStartMs(year, month) + monthStartMs(year, month + count * UNITS_MONTHS[unit]);
}

/** The time of a state, or of a mean until `endMs`. A mean of 27 to 32 days from a month's first day is that month's. */
export function gribTime(referenceMs: number, startMs: number, endMs = startMs): GribTime {
  if (![referenceMs, startMs, endMs].every((timeMs) => Math.abs(timeMs) < 2e14) || endMs < startMs) {
    throw damaged("a GRIB message has an impossible date");
  }
  const forecastHours = (startMs - referenceMs) / HOUR_MS;
  if (endMs === startMs) return { timeMs: startMs, forecastHours };
  const start = new Date(startMs);
  const days = (endMs - startMs) / DAY_MS;
  if (start.getUTCDate() !== 1 || days < 27 || days > 32)
    return { timeMs: startMs, bounds: { startMs, endMs }, forecastHours };
  const [first, next] = [1, 2].map((add) => monthStartMs(start.getUTCFullYear(), start.getUTCMonth() + add));
  return { timeMs: startMs, bounds: { startMs: first, endMs: next }, forecastHours };
}

const REGRID = "Regrid it to latitude and longitude";
export const SPECTRAL =
  "it holds spherical harmonics, which are not read. Convert them to grid points with cdo sp2gp, or request a grid";
export const NO_GRID = "it names a predefined grid instead of describing it. Rewrite it with cdo copy";

export function otherGrid(name: string | undefined, number: number): string {
  const grid = name ? `${name} grid` : `grid of type ${number}`;
  return `it is on a ${grid}, which is not read. ${REGRID}, as with cdo remapbil,r360x181`;
}

export function otherPacking(name: string): string {
  return `its values are in ${name} packing, which is not read. Repack them with grib_set -r -s packingType=grid_simple`;
}

export function readable<Part>(part: Part | string): Part {
  if (typeof part === "string") throw new ContentError(part);
  return part;
}

/** Completes a grid with its number of points. */
export function countedGrid(grid: Omit<GridSpec, "points">): GridSpec {
  const points = grid.ringSizes?.reduce((sum, size) => sum + size, 0) ?? grid.rows * grid.columns;
  if (points > MAX_POINTS || Math.max(grid.rows, grid.columns) > 2 ** 16) {
    throw new ContentError(`it declares a grid of ${points} points, beyond the limit of ${MAX_POINTS}. ${REGRID}`);
  }
  if (points === 0) throw damaged("a GRIB grid has no points");
  return { ...grid, points };
}
