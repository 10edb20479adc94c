// The coefficients of hybrid levels, where a NetCDF file or Zarr store carries them.
import { ContentError } from "../../../base/errors.js";
import { type Dataset, elementCount, stridesOf, textAttribute, type Variable } from "../../containers/dataset.js";
import { readValues } from "../../containers/packing.js";
import { conversionOf } from "../../containers/units.js";
import type { HybridLevel, Term } from "../fields.js";
import { between, halvesOfPv, nominalHPa, numberedLevels } from "../levels/hybrid.js";
import { MAX_LEVELS } from "./axes.js";

/** The names of a and b on half levels: of CDO, ECHAM and CAM, of the finite-volume models, and of JRA-3Q. */
const HALF_LEVEL_NAMES = [
  ["hyai", "hybi"],
  ["ak", "bk"],
  ["a_hybrid_half_level", "b_hybrid_half_level"],
];
/** The names of a and b on full levels, for files that have lost their `formula_terms`. */
const FULL_LEVEL_NAMES = [
  ["ap", "b"],
  ["a", "b"],
  ["hyam", "hybm"],
];

/** A variable on model levels, with its file. */
interface Levelled {
  dataset: Dataset;
  variable: Variable;
  coordinate: Variable;
}

/**
 * A list of coefficients, level after level. Joining files copies them along the joined dimension, so of the field's
 * other dimensions only the ends are read, which must agree.
 */
async function readList({ variable, coordinate }: Levelled, list: Variable): Promise<number[] | undefined> {
  const [levelName] = coordinate.dimensions;
  const isJoined = list.dimensions.map((name) => name !== levelName && variable.dimensions.includes(name));
  const count = list.shape.map((size, i) => (isJoined[i] ? 1 : size));
  if (elementCount(list.shape) === 0 || elementCount(count) > 2 * MAX_LEVELS) return undefined;
  const read = (start: number[]): Promise<Float64Array> => readValues(list, undefined, { start, count });
  const values = await read(count.map(() => 0));
  if (!values.every(Number.isFinite)) throw new ContentError(`its coefficients ${list.name} have missing values`);
  const last = await read(list.shape.map((size, i) => size - count[i]));
  if (values.some((value, k) => !(Math.abs(value - last[k]) <= 1e-6 * Math.abs(value)))) {
    throw new ContentError(`its coefficients ${list.name} change with time. Give the files of one model`);
  }
  const axis = list.dimensions.indexOf(levelName);
  const isLevelLast = axis >= 0 && stridesOf(count)[axis] === 1 && values.length === 2 * count[axis];
  return Array.from(values, (value, i) => (isLevelLast ? values[(i >> 1) + (i % 2) * count[axis]] : value));
}

async function readTerms(field: Levelled, a?: Variable, b?: Variable, p0?: Variable): Promise<Term[] | undefined> {
  const [as, bs] = [a && (await readList(field, a)), b && (await readList(field, b))];
  if (!a || !as || !bs || as.length !== bs.length) return undefined;
  // An a without a unit is a fraction of the reference pressure.
  const isFraction = p0 && /^1?$/.test(textAttribute(a, "units")) && as.every((value) => value <= 1);
  const unit = conversionOf(isFraction ? p0 : a, "hPa", "Pa").scale;
  const scale = isFraction ? unit * ((await readList(field, p0))?.[0] ?? Number.NaN) : unit;
  return as.map((value, k) => [value * scale, bs[k]]);
}

/** CESM2 stores the bounds of a and b in the reverse order of the levels. */
function alignedBounds(full: Term[], edges: Term[]): Term[] {
  const [as, bs] = [0, 1].map((part) => {
    const stored = edges.map((term) => term[part]);
    const reversed = stored.map((_, i) => stored[stored.length - 2 - i + 2 * (i % 2)]);
    const misfit = (list: number[]): number =>
      full.reduce((sum, term, k) => sum + Math.abs(term[part] - (list[2 * k] + list[2 * k + 1]) / 2), 0);
    return misfit(reversed) < misfit(stored) ? reversed : stored;
  });
  return as.map((a, i) => [a, bs[i]]);
}

/** The variable that a coordinate's `formula_terms` (CF 4.3.3) gives for the first of some keys. */
function termOf({ variables }: Dataset, coordinate: Variable | undefined, ...keys: string[]): Variable | undefined {
  const formula = coordinate ? textAttribute(coordinate, "formula_terms") : "";
  const names = keys.map((key) => new RegExp(`(?:^|\\s)${key}:\\s*(\\S+)`).exec(formula)?.[1] ?? "");
  return names.map((name) => variables.get(name)).find(Boolean);
}

function boundsOf({ variables }: Dataset, list: Variable): Variable | undefined {
  const names = [textAttribute(list, "bounds"), `${list.name}_bnds`, `${list.name}_bounds`];
  return names.map((name) => variables.get(name)).find(Boolean);
}

/** From a and b on the full levels, and their bounds. */
async function readFullLevels(field: Levelled, count: number, p0?: Variable): Promise<HybridLevel[] | undefined> {
  const { dataset, coordinate } = field;
  // Hybrid height has an a and a b too.
  if (/height|sleve/.test(textAttribute(coordinate, "standard_name")) || termOf(dataset, coordinate, "orog"))
    return undefined;
  const [a, b] =
    [
      [termOf(dataset, coordinate, "ap", "a"), termOf(dataset, coordinate, "b")],
      ...FULL_LEVEL_NAMES.map((names) => names.map((name) => dataset.variables.get(name))),
    ].find((pair) => pair.every(Boolean)) ?? [];
  const full = await readTerms(field, a, b, p0);
  if (!a || !b || full?.length !== count) return undefined;
  const bounds = boundsOf(dataset, coordinate);
  const aBounds = termOf(dataset, bounds, "ap", "a") ?? boundsOf(dataset, a);
  const bBounds = termOf(dataset, bounds, "b") ?? boundsOf(dataset, b);
  const inUnitsOfA = aBounds && { ...aBounds, attributes: { units: a.attributes.units, ...aBounds.attributes } };
  const stored = await readTerms(field, inUnitsOfA, bBounds, p0);
  const edges = stored?.length === 2 * count ? alignedBounds(full, stored) : undefined;
  return full.map((middle, k) => ({ full: middle, halves: edges && between(edges[2 * k], edges[2 * k + 1]).halves }));
}

export async function readHybrid(field: Levelled, levels: number[]): Promise<HybridLevel[] | undefined> {
  const { dataset, variable, coordinate } = field;
  const { variables } = dataset;
  const p0 = termOf(dataset, coordinate, "p0") ?? variables.get("P0") ?? variables.get("p0");
  const isNumbered = levels.every((level) => Number.isInteger(level) && level >= 1);

  for (const [a, b] of HALF_LEVEL_NAMES) {
    const halves = await readTerms(field, variables.get(a), variables.get(b), p0);
    const numbered = halves && isNumbered ? numberedLevels(halves, levels) : undefined;
    if (numbered) return numbered;
    if (halves?.length === levels.length + 1) {
      const all = levels.map((_, k) => between(halves[k], halves[k + 1]));
      // Such a coordinate grows with pressure, and may have been turned over without its half levels.
      const grows = Math.abs(levels[1]) > Math.abs(levels[0]);
      return all.length > 1 && nominalHPa(all[1].full) > nominalHPa(all[0].full) !== grows ? all.reverse() : all;
    }
  }
  const { GRIB_pv: pv } = variable.attributes;
  if (Array.isArray(pv) && isNumbered) return numberedLevels(halvesOfPv(pv), levels);
  return readFullLevels(field, levels.length, p0);
}
