// The sections of a GRIB 1 message.
import { utcMs } from "../../../base/time.js";
import { type ByteSource, damaged } from "../bytes.js";
import { ECMWF, labelled } from "./ecmwf-labels.js";
import {
  countedGrid,
  type Encoding,
  type GribField,
  type GribTime,
  type GridSpec,
  gribTime,
  later,
  NO_GRID,
  otherGrid,
  otherPacking,
  Section,
  SPECTRAL,
  type Span,
} from "./field.js";

const [NCEP, JMA] = [7, 34];
const WMO_NAMES: Record<number, string> = { 1: "pres", 6: "z", 7: "gh", 11: "t", 33: "u", 34: "v", 51: "q", 52: "r" };
const ECMWF_NAMES: Record<number, string> = {
  54: "pres",
  129: "z",
  130: "t",
  131: "u",
  132: "v",
  133: "q",
  134: "sp",
  152: "lnsp",
  156: "gh",
  157: "r",
};
const GRID_NAMES: Record<number, string> = {
  1: "Mercator",
  3: "Lambert conformal",
  5: "polar stereographic",
  10: "rotated",
  14: "rotated",
};
const LEVEL_TYPES: Record<number, GribField["levelType"]> = { 1: "surface", 100: "pressure", 109: "model" };
/** ECMWF's own level type for pressures in Pa. */
const PASCAL_LEVEL = 210;
/** ECMWF's local definitions that have a member's number at octet 50, in one octet or in two. */
const NUMBERED_DEFINITIONS = [
  [1, 13, 14, 17, 18, 26, 27, 28, 30, 31, 36, 37, 40, 49, 50],
  [15, 16, 23],
];
/** The ranges that are means of N analyses or forecasts, P2 apart. */
const MEANS_OF_SEVERAL = [113, 123];

function nameOf(product: Section, isEcmwf: boolean): string {
  const [table, centre, number] = [4, 5, 9].map((octet) => product.unsigned(octet));
  const wmo = table < 128 || (centre === JMA && table === 200);
  // Files that are rewritten by other programs often keep ECMWF's table and name no centre.
  const ecmwf = table === 128 && (isEcmwf || centre === 0 || centre === 255);
  return (wmo ? WMO_NAMES : ecmwf ? ECMWF_NAMES : {})[number] ?? `${table}.${number}`;
}

function referenceMsOf(product: Section): number {
  const [year, month, day, hour, minute] = [13, 14, 15, 16, 17].map((octet) => product.unsigned(octet));
  return utcMs(100 * (product.unsigned(25) - 1) + year, month, day, hour, minute);
}

function timeOf(product: Section, referenceMs: number): GribTime | undefined {
  const [unit, p1, p2, range] = [18, 19, 20, 21].map((octet) => product.unsigned(octet));
  const after = (count: number): number => later(referenceMs, count, unit, 1);
  if (range === 0) return gribTime(referenceMs, after(p1));
  if (range === 1) return gribTime(referenceMs, referenceMs);
  if (range === 10) return gribTime(referenceMs, after(256 * p1 + p2));
  if (range === 3) return gribTime(referenceMs, after(p1), after(p2));
  if (MEANS_OF_SEVERAL.includes(range)) return gribTime(referenceMs, referenceMs, after(product.unsigned(22, 2) * p2));
  return undefined;
}

/** What ECMWF and NCEP add after the 40th octet. */
function labelsOf(product: Section, isEcmwf: boolean): Pick<GribField, "member" | "labels"> {
  const { length } = product.bytes;
  if (product.unsigned(5) === NCEP && length >= 45 && product.unsigned(41) === 1) {
    return { member: `${product.unsigned(42)}.${product.unsigned(43)}` };
  }
  if (!isEcmwf || length < 51) return {};
  const definition = product.unsigned(41);
  const numberOctets = 1 + NUMBERED_DEFINITIONS.findIndex((definitions) => definitions.includes(definition));
  return {
    member: numberOctets > 0 ? String(product.unsigned(50, numberOctets)) : undefined,
    labels: { type: product.unsigned(43), stream: product.unsigned(44, 2), expver: product.text(46, 4) },
  };
}

function gridOf(section: Section): GridSpec | string {
  const type = section.unsigned(6);
  if ([50, 60, 70, 80].includes(type)) return SPECTRAL;
  if (type !== 0 && type !== 4) return otherGrid(GRID_NAMES[type], type);
  const [columns, rows] = [section.unsigned(7, 2), section.unsigned(9, 2)];
  const listOctet = section.unsigned(5) + 4 * section.unsigned(4);
  const degrees = (octet: number): number => section.signed(octet, 3) / 1000;
  return countedGrid({
    rows,
    columns: columns === 0xffff ? 0 : columns,
    ringSizes:
      columns === 0xffff ? Array.from({ length: rows }, (_, j) => section.unsigned(listOctet + 2 * j, 2)) : undefined,
    firstLatitudeDeg: degrees(11),
    firstLongitudeDeg: degrees(14),
    lastLatitudeDeg: degrees(18),
    lastLongitudeDeg: degrees(21),
    gaussianRows: type === 4 ? section.unsigned(26, 2) : undefined,
    scanning: section.unsigned(28) & 0xe0,
  });
}

function encodingOf(product: Section, data: Section): Encoding | string {
  const flags = data.unsigned(4);
  if (flags & 0x80) return SPECTRAL;
  if (flags & 0x50) return otherPacking(flags & 0x40 ? "second-order" : "matrix or IEEE");
  return {
    method: { kind: "simple" },
    reference: data.ibmFloat(7),
    binaryScale: data.signed(5, 2),
    decimalScale: product.signed(27, 2),
    bits: data.unsigned(11),
  };
}

/** The field of the message at `start`, and the message's length. */
export function readEdition1(source: ByteSource, start: number): { fields: GribField[]; length: number } {
  let length = Section.at(source, { start, length: 8 }).unsigned(5, 3);
  let position = start + 8;
  const next = (): Span => {
    const span = { start: position, length: Section.at(source, { start: position, length: 3 }).unsigned(1, 3) };
    position += span.length;
    return span;
  };
  const product = Section.at(source, next());
  const grid = product.unsigned(8) & 0x80 ? Section.at(source, next()) : undefined;
  const bitmap = product.unsigned(8) & 0x40 ? next() : undefined;
  const data = next();
  // ECMWF counts a message of more than 8 MB in units of 120 bytes, and puts the excess in place of the data's length.
  if (length >= 2 ** 23 && data.length < 120) {
    length = 120 * (length - 2 ** 23) - data.length + 4;
    data.length = start + length - 4 - data.start;
  }
  const spare = start + length - 4 - (data.start + data.length);
  if (data.length < 11 || spare < 0 || spare >= 120) throw damaged("the lengths of a GRIB message do not add up");

  const isEcmwf = product.unsigned(5) === ECMWF || product.unsigned(26) === ECMWF;
  const referenceMs = referenceMsOf(product);
  const [levelCode, level] = [product.unsigned(10), product.unsigned(11, 2)];
  const inPascal = isEcmwf && levelCode === PASCAL_LEVEL;
  const predefinedBitmap = bitmap && Section.at(source, { start: bitmap.start, length: 6 }).unsigned(5, 2) !== 0;
  const field: GribField = {
    edition: 1,
    name: nameOf(product, isEcmwf),
    levelType: inPascal ? "pressure" : (LEVEL_TYPES[levelCode] ?? "other"),
    level: inPascal ? level / 100 : level,
    ...labelled({ time: timeOf(product, referenceMs), ...labelsOf(product, isEcmwf) }, referenceMs),
    coefficients: () =>
      grid ? Array.from({ length: grid.unsigned(4) }, (_, i) => grid.ibmFloat(grid.unsigned(5) + 4 * i)) : [],
    grid: grid ? gridOf(grid) : NO_GRID,
    encoding: predefinedBitmap
      ? otherPacking("predefined bitmap")
      : encodingOf(product, Section.at(source, { start: data.start, length: 11 })),
    bitmap: bitmap && { start: bitmap.start + 6, length: bitmap.length - 6 },
    data: { start: data.start + 11, length: data.length - 11 },
  };
  return { fields: [field], length };
}
