// Sounding data of the Integrated Global Radiosonde Archive, versions 2.0 to 2.2: text in fixed columns.

import { ContentError } from "../../base/errors.js";
import { DAY_MS, utcMs } from "../../base/time.js";
import { ZERO_CELSIUS_K } from "../../science/physics/constants.js";
import { type Sounding, type SoundingFile, saturationPressureHPa } from "../../science/validation/sounding.js";
import { type ByteSource, blocksOf, damaged, readBytes } from "../containers/bytes.js";
import { encodingOf } from "../containers/text.js";

const HEADER_START = /^\s*#[A-Z]{2}\S{9}\s+\d{4}\s+\d\d\s+\d\d\s+\d\d\s/;
const HEADER =
  /^#(\S{11}) (\d{4}) (\d\d) (\d\d) (\d\d) ([ \d]{3}\d) ([ \d]{3}\d) .{8} .{8} ([ \d-]{6}\d) ([ \d-]{7}\d)$/;
/** Type, elapsed time, then pressure, height and temperature, each with a flag, two humidities and the wind. */
const LEVEL = /^([123][012]) .{5} (.{6})[ AB](.{5})[ AB](.{5})[ AB](.{5}) (.{5}) .{4}\d .{4}\d$/;
const LONGEST_LINE = 1000;
/** Significant levels follow bends of the profile down to about this size. */
const RESOLUTION_M = 300;
/** The type of a level that is neither a standard one, nor the surface, nor a tropopause. */
const SIGNIFICANT = 20;

function* linesOf(source: ByteSource): Generator<string> {
  const decoder = new TextDecoder(encodingOf(readBytes(source, 0, 1024)));
  let rest = "";
  for (const block of blocksOf(source)) {
    // A carriage return at the end of a block may be half of a line break.
    const lines = (rest + decoder.decode(block, { stream: true })).split(/\r*\n|\r(?!\r*$)/);
    rest = lines.pop() ?? "";
    yield* lines;
    if (rest.length > LONGEST_LINE) break;
  }
  yield rest;
}

function misshapen(line: number, what: string): ContentError {
  return new ContentError(
    `line ${line} is not ${what} in the fixed columns of IGRA 2 sounding data. Give the station's -data.txt file as it was downloaded`,
  );
}

/** −9999 was never reported, and −8888 was removed by the archive's checks. */
function numberIn(cell: string, line: number): number {
  if (!/^ *-?\d+$/.test(cell)) throw misshapen(line, "a record");
  const value = Number(cell);
  return value === -9999 || value === -8888 ? Number.NaN : value;
}

/** The release time, else the nominal hour. The date is the nominal one: a 00 UTC sonde leaves on the day before. */
function launchMs(year: number, month: number, day: number, hour: number, release: number): number {
  const nominalMs = utcMs(year, month, day, hour);
  const [releaseHour, minute] = [Math.floor(release / 100), release % 100];
  const releaseMs = utcMs(year, month, day, releaseHour, minute === 99 ? 30 : minute);
  if (Number.isNaN(releaseMs)) return nominalMs;
  return Number.isNaN(nominalMs) ? releaseMs : releaseMs - DAY_MS * Math.round((releaseMs - nominalMs) / DAY_MS);
}

function soundingOf(header: string[], headerLine: number, levels: number[][]): Sounding {
  const [, station, ...cells] = header;
  const [year, month, day, hour, release, , latitude, longitude] = cells.map((cell) =>
    // In these two columns −9999 is a place just south or west of zero.
    /^ *-(9999|8888)$/.test(cell) ? Number(cell) : numberIn(cell, headerLine),
  );
  const column = (of: (level: number[]) => number): Float64Array => Float64Array.from(levels, of);
  const kelvin = (tenths: number): number => tenths / 10 + ZERO_CELSIUS_K;
  return {
    id: `${station}.${cells.slice(0, 4).join("")}`,
    timeMs: launchMs(year, month, day, hour, release),
    latitudeDeg: latitude / 10_000,
    longitudeDeg: longitude / 10_000,
    simulated: false,
    rejected: false,
    resolutionM: RESOLUTION_M,
    retrieved: false,
    significantToHPa: levels.reduce(
      (top, [type, pascals, , temperature]) =>
        type === SIGNIFICANT && pascals > 0 && !Number.isNaN(temperature) ? Math.min(top, pascals / 100) : top,
      Number.POSITIVE_INFINITY,
    ),
    pressureHPa: column(([, pascals]) => pascals / 100),
    geopotentialHeightM: column(([, , height]) => height),
    temperatureK: column(([, , , temperature]) => kelvin(temperature)),
    vapourPressureHPa: column(([, , , temperature, permille, depression]) =>
      depression >= 0
        ? saturationPressureHPa(kelvin(temperature - depression))
        : (permille / 1000) * saturationPressureHPa(kelvin(temperature)),
    ),
  };
}

function* soundingsOf(source: ByteSource): Generator<Sounding> {
  let header: RegExpExecArray | null = null;
  let [number, headerLine] = [0, 0];
  let levels: number[][] = [];
  const incomplete = (): ContentError =>
    damaged(`the sounding at line ${headerLine} has ${levels.length} of its ${Number(header?.[7])} levels`);
  for (const padded of linesOf(source)) {
    number++;
    const line = padded.trimEnd();
    if (line === "" || line === "\x1a") continue;
    if (header) {
      const level = LEVEL.exec(line);
      if (!level) throw line.startsWith("#") ? incomplete() : misshapen(number, "a level");
      levels.push(level.slice(1).map((cell) => numberIn(cell, number)));
    } else {
      // Files that were joined keep their byte-order marks.
      header = HEADER.exec(line.replace(/^\uFEFF/, ""));
      if (!header) throw misshapen(number, "the header of a sounding");
      headerLine = number;
      numberIn(header[7], number);
    }
    if (levels.length < Number(header[7])) continue;
    yield soundingOf(header, headerLine, levels);
    [header, levels] = [null, []];
  }
  if (header) throw incomplete();
}

/** `undefined` if the file is something else. A fault further down is thrown when it is reached. */
export function openIgra(source: ByteSource): SoundingFile | undefined {
  const head = readBytes(source, 0, 1024);
  const lines = new TextDecoder(encodingOf(head)).decode(head).split(/[\r\n]+/);
  if (!lines.some((line) => HEADER_START.test(line))) return undefined;
  return {
    format: "IGRA 2 radiosondes, text",
    variables: ["PRESS", "GPH", "TEMP", "RH", "DPDP"],
    soundings: soundingsOf(source),
  };
}
