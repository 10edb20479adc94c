// The sections of a GRIB 2 message, which may repeat to give several fields.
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

const MISSING = 0xffffffff;
const MAX_FIELDS = 10_000;
/** By discipline, category and number. */
const NAMES: Record<string, string> = {
  "0.0.0": "t",
  "0.1.0": "q",
  "0.1.1": "r",
  "0.2.2": "u",
  "0.2.3": "v",
  "0.3.0": "pres",
  "0.3.4": "z",
  "0.3.5": "gh",
  "0.3.25": "lnsp",
};
const GRID_NAMES: Record<number, string> = {
  1: "rotated",
  10: "Mercator",
  20: "polar stereographic",
  30: "Lambert conformal",
  41: "rotated",
  101: "unstructured",
  150: "HEALPix",
};
const PACKING_NAMES: Record<number, string> = { 40: "JPEG 2000", 41: "PNG", 40000: "JPEG 2000", 40010: "PNG" };
const LEVEL_TYPES: Record<number, GribField["levelType"]> = { 1: "surface", 100: "pressure", 105: "model" };
/** The product templates of states and statistics: the kind of ensemble, and the octet at which a span's end is. */
const PRODUCTS: Record<number, { ensemble?: "member" | "derived"; endOctet?: number }> = {
  0: {},
  1: { ensemble: "member" },
  2: { ensemble: "derived" },
  8: { endOctet: 35 },
  11: { ensemble: "member", endOctet: 38 },
  12: { ensemble: "derived", endOctet: 37 },
  60: { ensemble: "member" },
};
/** The generating processes whose values are errors, not states. */
const ERROR_PROCESSES = [6, 7];
/** The production statuses of TIGGE and the regional reanalyses, whose local sections are laid out otherwise. */
const OTHER_LOCAL_SECTIONS = [4, 5, 10, 11];

function gridOf(section: Section): GridSpec | string {
  const template = section.unsigned(13, 2);
  if (section.unsigned(6) !== 0) return NO_GRID;
  if (template >= 50 && template <= 53) return SPECTRAL;
  if (template !== 0 && template !== 40) return otherGrid(GRID_NAMES[template], template);
  const [columns, rows, angle, parts] = [31, 35, 39, 43].map((octet) => section.unsigned(octet, 4));
  const plain = [angle, parts].some((value) => value === 0 || value === MISSING);
  const degrees = (octet: number): number => (section.signed(octet, 4) * (plain ? 1 : angle)) / (plain ? 1e6 : parts);
  const size = section.unsigned(11);
  const reduced = columns === MISSING;
  if (reduced && (size < 1 || size > 4 || 72 + size * rows > section.bytes.length)) {
    throw damaged("a reduced GRIB grid lacks the lengths of its rows");
  }
  if (section.unsigned(72) & 0x0f) return otherGrid("staggered", template);
  return countedGrid({
    rows,
    columns: reduced ? 0 : columns,
    ringSizes: reduced ? Array.from({ length: rows }, (_, j) => section.unsigned(73 + size * j, size)) : undefined,
    firstLatitudeDeg: degrees(47),
    firstLongitudeDeg: degrees(51),
    lastLatitudeDeg: degrees(56),
    lastLongitudeDeg: degrees(60),
    gaussianRows: template === 40 ? section.unsigned(68, 4) : undefined,
    scanning: section.unsigned(72),
  });
}

function methodOf(section: Section, template: number): Encoding["method"] {
  if (template === 0) return { kind: "simple" };
  if (template === 42) {
    const [flags, blockSize] = [section.unsigned(22), section.unsigned(23)];
    return { kind: "ccsds", flags, blockSize, blocksPerInterval: section.unsigned(24, 2) };
  }
  return {
    kind: "complex",
    missingValues: section.unsigned(23),
    groups: section.unsigned(32, 4),
    widthReference: section.unsigned(36),
    widthBits: section.unsigned(37),
    lengthReference: section.unsigned(38, 4),
    lengthIncrement: section.unsigned(42),
    lastLength: section.unsigned(43, 4),
    lengthBits: section.unsigned(47),
    order: template === 3 ? section.unsigned(48) : 0,
    descriptorBytes: template === 3 ? section.unsigned(49) : 0,
  };
}

function encodingOf(section: Section): Encoding | string {
  const [count, template] = [section.unsigned(6, 4), section.unsigned(10, 2)];
  if (template === 50 || template === 51) return SPECTRAL;
  if (template === 4 && [1, 2].includes(section.unsigned(12))) {
    const bits = 32 * section.unsigned(12);
    return { method: { kind: "ieee" }, reference: 0, binaryScale: 0, decimalScale: 0, bits, count };
  }
  if (![0, 2, 3, 42].includes(template)) return otherPacking(PACKING_NAMES[template] ?? `template 5.${template}`);
  return {
    method: methodOf(section, template),
    reference: section.float(12),
    binaryScale: section.signed(16, 2),
    decimalScale: section.signed(18, 2),
    bits: section.unsigned(20),
    count,
  };
}

function dateAt(section: Section, octet: number): number {
  const [month, day, hour, minute, second] = [2, 3, 4, 5, 6].map((add) => section.unsigned(octet + add));
  return utcMs(section.unsigned(octet, 2), month, day, hour, minute, second);
}

function timeOf(identity: Section, product: Section, endOctet?: number): GribTime | undefined {
  if (ERROR_PROCESSES.includes(product.unsigned(12))) return undefined;
  // Of all statistics over a span, only the mean (0) serves.
  if (endOctet && product.unsigned(endOctet + 12) !== 0) return undefined;
  const referenceMs = dateAt(identity, 13);
  const startMs = later(referenceMs, product.signed(19, 4), product.unsigned(18), 2);
  return gribTime(referenceMs, startMs, endOctet ? dateAt(product, endOctet) : startMs);
}

type Product = Pick<GribField, "levelType" | "level" | "time" | "member" | "labels">;

/** ECMWF's local section has the class at octets 8 and 9, and these after it. */
function labelsOf(identity: Section, local?: Section): GribField["labels"] {
  const isEcmwf = [6, 8].some((octet) => identity.unsigned(octet, 2) === ECMWF);
  if (!isEcmwf || !local || OTHER_LOCAL_SECTIONS.includes(identity.unsigned(20))) return undefined;
  if (local.bytes.length < 17 || local.unsigned(6, 2) === 0) return undefined;
  return { type: local.unsigned(10, 2), stream: local.unsigned(12, 2), expver: local.text(14, 4) };
}

function productOf(identity: Section, local: Section | undefined, product: Section): Product {
  const kind = PRODUCTS[product.unsigned(8, 2)];
  if (!kind) return { levelType: "other", level: 0 };
  const isLayer = product.unsigned(29) !== 255;
  const levelType = (!isLayer && LEVEL_TYPES[product.unsigned(23)]) || "other";
  const unscaled = levelType === "surface" || product.unsigned(24) === 255;
  const level = unscaled ? 0 : product.unsigned(25, 4) / 10 ** product.signed(24);
  const derived = (code: number): string => (code <= 1 ? "mean" : code === 4 ? "spread" : `statistic-${code}`);
  const member =
    kind.ensemble && (kind.ensemble === "member" ? String(product.unsigned(36)) : derived(product.unsigned(35)));
  const time = timeOf(identity, product, kind.endOctet);
  return {
    levelType,
    level: levelType === "pressure" ? level / 100 : level,
    ...labelled({ time, member, labels: labelsOf(identity, local) }, dateAt(identity, 13)),
  };
}

function coefficientsOf(product: Section): number[] {
  const count = product.unsigned(6, 2);
  return Array.from({ length: count }, (_, i) => product.float(product.bytes.length - 4 * (count - i) + 1));
}

/** The fields of the message at `start`, which is `length` bytes long. */
export function readEdition2(source: ByteSource, start: number, length: number): GribField[] {
  const discipline = Section.at(source, { start, length: 8 }).unsigned(7);
  const end = start + length - 4;
  const sections: (Section | undefined)[] = [];
  const fields: GribField[] = [];
  let bitmap: Span | undefined;
  let indicator = 255;
  let last = 0;
  for (let position = start + 16; position < end; ) {
    const head = Section.at(source, { start: position, length: 6 });
    const [size, number] = [head.unsigned(1, 4), head.unsigned(5)];
    const follows =
      (number === last + 1 && last < 7) || (last === 1 && number === 3) || (last === 7 && number >= 2 && number <= 4);
    if (!follows || size < (number === 6 ? 6 : 5) || position + size > end || fields.length >= MAX_FIELDS) {
      throw damaged("the sections of a GRIB message do not add up");
    }
    const [, identity, local, grid, product, representation] = sections;
    if (number < 6) sections[number] = Section.at(source, { start: position, length: size });
    else if (number === 6) {
      // 0 gives a bitmap, 254 repeats the last one, and 255 has none.
      indicator = head.unsigned(6);
      if (indicator === 0) bitmap = { start: position + 6, length: size - 6 };
      if (indicator === 254 && !bitmap) throw damaged("a GRIB field repeats a bitmap that is not there");
    } else if (identity && grid && product && representation) {
      const parameter = `${discipline}.${product.unsigned(10)}.${product.unsigned(11)}`;
      fields.push({
        edition: 2,
        name: NAMES[parameter] ?? parameter,
        ...productOf(identity, local, product),
        coefficients: () => coefficientsOf(product),
        grid: gridOf(grid),
        encoding: indicator > 0 && indicator < 254 ? otherPacking("predefined bitmap") : encodingOf(representation),
        bitmap: indicator === 255 ? undefined : bitmap,
        data: { start: position + 5, length: size - 5 },
      });
    }
    position += size;
    last = number;
  }
  if (last !== 7) throw damaged("a GRIB message has no data");
  return fields;
}
