// The entries of the WMO's BUFR tables that radio occultations use. They are the same in versions 12 to 39.
import type { BufrTables } from "../containers/bufr/data.js";

export const WMO_TEMPLATE = 310026;
/** ECMWF's local template, which has the same header and then only bending angles, without errors. */
export const ECMWF_TEMPLATE = 310226;

const numbers = (text: string): number[] => text.trim().split(/\s+/).map(Number);

const HEADER = `
  310022 025060 008021 301011 301012 201138 202131 004006 202000 201000 033039 033007 304030 304031
  002020 001050 202127 304030 202000 304031 201133 202131 004016 202000 201000
  301021 304030 010035 005021 010036`;

export const OCCULTATION_TABLES: BufrTables = {
  sequences: {
    301011: numbers("004001 004002 004003"),
    301012: numbers("004004 004005"),
    301021: numbers("005001 006001"),
    304030: numbers("027031 028031 010031"),
    304031: numbers("001041 001042 001043"),
    310022: numbers("001007 002019 001033 002172"),
    [WMO_TEMPLATE]: numbers(`${HEADER}
      113000 031002 301021 005021 108000 031001 002121 007040 015037 008023 201125 015037 201000 008023 033007
      108000 031002 007007 015036 008023 201123 015036 201000 008023 033007
      116000 031002 007009 010004 012001 013001
        008023 201120 010004 201000 201122 012001 201000 201123 013001 201000 008023 033007
      008003 007009 010004 008023 201120 010004 201000 008023 033007`),
    [ECMWF_TEMPLATE]: numbers(`${HEADER} 107000 031002 301021 005021 103000 031001 002121 007040 015037`),
  },
  elements: {
    1007: [0, 0, 10], // satellite
    1016: [0, 0, 16], // satellite sub-identifier
    1033: [0, 0, 8], // centre
    1034: [0, 0, 8], // sub-centre
    1041: [5, -1073741824, 31], // velocity, m/s
    1042: [5, -1073741824, 31],
    1043: [5, -1073741824, 31],
    1050: [0, 0, 17], // transmitter
    2019: [0, 0, 11], // instrument
    2020: [0, 0, 9], // constellation
    2121: [-8, 0, 7], // frequency, Hz
    2172: [0, 0, 8], // product type
    4001: [0, 0, 12], // year to second
    4002: [0, 0, 4],
    4003: [0, 0, 6],
    4004: [0, 0, 5],
    4005: [0, 0, 6],
    4006: [0, 0, 6],
    4016: [0, -4096, 13], // time increment, s
    5001: [5, -9000000, 25], // latitude
    5021: [2, 0, 16], // azimuth
    6001: [5, -18000000, 26], // longitude
    7007: [0, -1000, 17], // height, m
    7009: [0, -1000, 17], // geopotential height, gpm
    7040: [1, 62000000, 22], // impact parameter, m
    8003: [0, 0, 6], // vertical significance
    8021: [0, 0, 5], // time significance
    8023: [0, 0, 6], // first-order statistics
    10004: [-1, 0, 14], // pressure, Pa
    10031: [2, -1073741824, 31], // position z, m
    10035: [1, 62000000, 22], // radius of curvature, m
    10036: [2, -15000, 15], // undulation, m
    12001: [1, 0, 12], // temperature, K
    13001: [5, 0, 14], // specific humidity, kg/kg
    15036: [3, 0, 19], // refractivity
    15037: [8, -100000, 23], // bending angle, rad
    25060: [0, 0, 14], // software
    27031: [2, -1073741824, 31], // position x, m
    28031: [2, -1073741824, 31], // position y, m
    31001: [0, 0, 8], // replication counts
    31002: [0, 0, 16],
    33007: [0, 0, 7], // confidence, percent
    33039: [0, 0, 16], // quality flags
  },
};

const series = (first: number, names: string[]): [number, string][] => names.map((name, i) => [first + i, name]);
const SIX = [1, 2, 3, 4, 5, 6];

/** Common code table C-5. It calls 741 "COSMIC-2", meaning the second satellite of COSMIC-1, so those go by CDAAC's codes. */
export const SATELLITES = new Map<number, string>([
  ...series(3, ["METOP-B", "METOP-A", "METOP-C"]),
  ...series(40, ["OERSTED", "CHAMP", "TERRASAR-X", "TANDEM-X", "PAZ"]),
  ...series(66, ["SENTINEL-6A", "SENTINEL-6B"]),
  [421, "OCEANSAT-2"],
  [440, "MEGHA-TROPIQUES"],
  ...series(522, ["FY-3C", "FY-3D", "FY-3E"]),
  ...series(722, ["GRACE-A", "GRACE-B"]),
  ...series(
    740,
    SIX.map((n) => `C00${n}`),
  ),
  ...series(
    750,
    SIX.map((n) => `C2E${n}`),
  ),
  [786, "C/NOFS"],
  ...series(803, ["GRACE-C", "GRACE-D"]),
  [820, "SAC-C"],
  [825, "KOMPSAT-5"],
]);

/** Entries of C-5 that each stand for many satellites. */
export const FLEETS = new Map(series(265, ["GEOOPTICS", "GEOOPTICS", "PLANETIQ", "PLANETIQ", "SPIRE"]));

/** Code table 0 02 020, as the letters of RINEX. */
export const CONSTELLATIONS = new Map(series(401, ["G", "R", "E", "C", "J"]));

/** Common code table C-1, for the centres that process occultations. GFZ sends through Offenbach (78). */
export const CENTRES = new Map([
  [60, "UCAR"],
  [78, "GFZ"],
  [94, "ROM SAF"],
  [160, "NOAA"],
  [178, "Spire"],
  [179, "GeoOptics"],
  [180, "PlanetiQ"],
  [254, "EUMETSAT"],
]);
