// Hybrid model levels: their coefficients, and the pressure and geopotential that follow from them.
import { readFileSync } from "node:fs";
import { blame, ChampclimError, ContentError } from "../../../base/errors.js";
import { STANDARD_GRAVITY_M_S2 } from "../../../science/physics/constants.js";
import { decodeText } from "../../containers/text.js";
import type { HybridLevel, Term } from "../fields.js";
import { ECMWF_HALF_LEVELS } from "./hybrid-tables.js";

/** The constants of ECMWF's own model, so that heights are those that it has. */
const GAS_CONSTANT_J_PER_KG_K = 287.06;
export const VAPOUR_EXCESS = 0.609133;
export const METRES_PER_KELVIN = GAS_CONSTANT_J_PER_KG_K / STANDARD_GRAVITY_M_S2;
const STANDARD_SURFACE_HPA = 1013.25;

export function nominalHPa([a, b]: Term): number {
  return a + b * STANDARD_SURFACE_HPA;
}

/** The full level midway between two half levels, given in either order. */
export function between(one: Term, other: Term): HybridLevel {
  const full: Term = [(one[0] + other[0]) / 2, (one[1] + other[1]) / 2];
  return { full, halves: nominalHPa(one) < nominalHPa(other) ? [one, other] : [other, one] };
}

/** From GRIB's list of all a, in Pa, and then all b. */
export function halvesOfPv(pv: number[]): Term[] {
  const count = pv.length % 2 ? 0 : pv.length / 2;
  return Array.from({ length: count }, (_, k) => [pv[k] / 100, pv[count + k]]);
}

/** Level n lies between the half levels n − 1 and n. Undefined if the table has no such levels. */
export function numberedLevels(halves: Term[], numbers: number[]): HybridLevel[] | undefined {
  if (!numbers.every((n) => halves[n - 1] && halves[n])) return undefined;
  return numbers.map((n) => between(halves[n - 1], halves[n]));
}

export function ecmwfHalves(count: number): Term[] | undefined {
  const table = ECMWF_HALF_LEVELS[count];
  return table && halvesOfPv([...table.aPa, ...table.b]);
}

function numbersIn(line: string): number[] {
  const text = line.normalize("NFKC").replaceAll('"', "").trim();
  const separator = /[;\t]/.test(text) ? /[;\t]/ : /^[^,]*$|\d\s+\d/.test(text) ? /\s+/ : /,/;
  const cells = text.startsWith("#") ? [] : text.split(separator).filter((cell) => cell.trim() !== "");
  return cells.map((cell) => Number(cell.replace(",", ".")));
}

/** A line for each half level: a and b, after its number if there is one. Returns them from the top down. */
export function parseHalfLevels(text: string): Term[] {
  const lines = text
    .split(/\r\n?|\n/)
    .map((line, i) => ({ number: i + 1, cells: numbersIn(line) }))
    .filter(({ cells }) => cells.some(Number.isFinite));
  const width = lines.at(-1)?.cells.length ?? 0;
  const isTitle = ({ cells }: (typeof lines)[number]): boolean => Number.isNaN(cells[0]) && cells.length !== width;
  const rows = lines.slice(lines.findIndex((line) => !isTitle(line)));
  // A line that was passed over would move every level below it.
  const pairs = rows.map(({ number, cells }, k) => {
    const pair = width > 2 ? cells.slice(1, 3) : cells;
    const inTurn = width <= 2 || Math.abs(cells[0] - rows[0].cells[0]) === k;
    if (cells.length === width && width >= 2 && inTurn && pair.every(Number.isFinite)) return pair;
    throw new ContentError(
      `line ${number} is not a half level. Give a and b, or the next number, a and b, as plain numbers`,
    );
  });
  // In hPa, no a exceeds the pressure at the surface. In Pa, the largest always does.
  const scale = pairs.some(([a]) => a > 1100) ? 0.01 : 1;
  const halves = pairs.map(([a, b]): Term => [a * scale, b]);
  if (halves[0]?.[1] === 1) halves.reverse();
  const ordered = halves.every((term, k) => nominalHPa(term) > (k > 0 ? nominalHPa(halves[k - 1]) : -1e-9));
  if (halves.length > 2 && ordered && halves.at(-1)?.[1] === 1) return halves;
  throw new ContentError("it is not a table of half levels. Give a line of a and b for each, from the top to b = 1");
}

/** What `--hybrid-levels` names. */
export function loadHalfLevels(name: number | string): Term[] {
  const count = /^L?(\d+)$/i.exec(String(name))?.[1];
  if (count !== undefined) {
    const halves = ecmwfHalves(Number(count));
    if (halves) return halves;
    throw new ChampclimError("usage", `--hybrid-levels is ${name}. Give 60, 91, 137 or the path of a table.`);
  }
  try {
    return parseHalfLevels(decodeText(readFileSync(name)));
  } catch (error) {
    throw blame(String(name), error);
  }
}

/** Columns whose value on a level is at `level * levelStride + column * columnStride`. */
export interface Block<Values> {
  temperatureK: Values;
  geopotentialHeightM: Values;
  humidity?: Values;
  pressureHPa?: Values;
}

export interface Shape {
  columns: number;
  levelStride: number;
  columnStride: number;
}

type Values = Float32Array | Float64Array;

export function fillPressures(levels: HybridLevel[], surfaceHPa: Float64Array, target: Values, shape: Shape): void {
  const { columns, levelStride, columnStride } = shape;
  for (const [k, { full }] of levels.entries()) {
    const [a, b] = full;
    for (let i = 0, at = k * levelStride; i < columns; i++, at += columnStride) target[at] = a + b * surfaceHPa[i];
  }
}

/**
 * Integrates the hydrostatic equation upward, as ECMWF's model does. `heightsM` begins as the surface's geopotential
 * height and is used up. The air is dry above the level `humidTop`.
 */
export function fillHeights(
  levels: HybridLevel[],
  surfaceHPa: Float64Array,
  heightsM: Float64Array,
  humidTop: number,
  { temperatureK, geopotentialHeightM, humidity }: Block<Values>,
  { columns, levelStride, columnStride }: Shape,
): void {
  for (let k = levels.length - 1; k >= 0; k--) {
    const [[aAbove, bAbove], [aBelow, bBelow]] = levels[k].halves as [Term, Term];
    const moist = k >= humidTop ? humidity : undefined;
    // Pure pressure levels, the upper two fifths, are equally thick in every column.
    const varies = bAbove !== 0 || bBelow !== 0;
    let [thickness, alpha] = [0, 0];
    for (let i = 0, at = k * levelStride; i < columns; i++, at += columnStride) {
      if (varies || i === 0) {
        const above = varies ? aAbove + bAbove * surfaceHPa[i] : aAbove;
        const below = varies ? aBelow + bBelow * surfaceHPa[i] : aBelow;
        thickness = Math.log(below / above);
        alpha = above === 0 ? Math.LN2 : 1 - (thickness * above) / (below - above);
      }
      const scaleHeightM = METRES_PER_KELVIN * temperatureK[at] * (moist ? 1 + VAPOUR_EXCESS * moist[at] : 1);
      geopotentialHeightM[at] = heightsM[i] + alpha * scaleHeightM;
      heightsM[i] += thickness * scaleHeightM;
    }
  }
}
