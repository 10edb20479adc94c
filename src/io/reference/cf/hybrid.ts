// The coefficients of hybrid levels, where a NetCDF file or Zarr store carries them.
import { type Dataset, elementCount, textAttribute, type Variable } from "../../containers/dataset.js";
import { conversionOf } from "../../containers/units.js";
import type { HybridLevel, Term } from "../fields.js";
import { between, halvesOfPv, numberedLevels } from "../levels/hybrid.js";
import { MAX_LEVELS, readCoordinate } from "./axes.js";

/** The names of a and b on half levels: of CDO, ECHAM and CAM, and of the finite-volume models. */
const HALF_LEVEL_NAMES = [
  ["hyai", "hybi"],
  ["ak", "bk"],
];

async function readTerms(a?: Variable, b?: Variable, p0?: Variable): Promise<Term[] | undefined> {
  const count = a && elementCount(a.shape);
  if (!a || !b || count !== elementCount(b.shape) || count > 2 * MAX_LEVELS) return undefined;
  const [as, bs] = [await readCoordinate(a), await readCoordinate(b)];
  // An a without a unit is a fraction of the reference pressure.
  const isFraction = p0 && /^1?$/.test(textAttribute(a, "units")) && as.every((value) => value <= 1);
  const unit = conversionOf(isFraction ? p0 : a, "hPa", "Pa").scale;
  const scale = isFraction ? unit * (await readCoordinate(p0))[0] : unit;
  return as.map((value, k) => [value * scale, bs[k]]);
}

export async function readHybrid(
  { variables }: Dataset,
  variable: Variable,
  coordinate: Variable,
  levels: number[],
): Promise<HybridLevel[] | undefined> {
  const formula = textAttribute(coordinate, "formula_terms");
  const term = (key: string, ending = ""): Variable | undefined =>
    variables.get(`${new RegExp(`(?:^|\\s)${key}:\\s*(\\S+)`).exec(formula)?.[1]}${ending}`);
  const p0 = term("p0") ?? variables.get("P0");
  const isNumbered = levels.every((level) => Number.isInteger(level) && level >= 1);

  for (const [a, b] of HALF_LEVEL_NAMES) {
    const halves = await readTerms(variables.get(a), variables.get(b), p0);
    if (halves && isNumbered) return numberedLevels(halves, levels);
    if (halves?.length === levels.length + 1) {
      const all = levels.map((_, k) => between(halves[k], halves[k + 1]));
      // Such a coordinate grows with pressure, and may have been turned over without its half levels.
      const rises = ({ full: [a0, b0] }: HybridLevel, { full: [a1, b1] }: HybridLevel) => a1 + 1e3 * b1 > a0 + 1e3 * b0;
      return all.length > 1 && rises(all[0], all[1]) !== levels[1] > levels[0] ? all.reverse() : all;
    }
  }
  const { GRIB_pv: pv } = variable.attributes;
  if (Array.isArray(pv) && isNumbered) return numberedLevels(halvesOfPv(pv), levels);

  if (!/sigma_pressure/.test(textAttribute(coordinate, "standard_name"))) return undefined;
  const termsOf = (ending: string) => readTerms(term("ap", ending) ?? term("a", ending), term("b", ending), p0);
  const [full, edges] = [await termsOf(""), await termsOf("_bnds")];
  if (full?.length !== levels.length) return undefined;
  return full.map((middle, k) => ({
    full: middle,
    halves: edges?.length === 2 * full.length ? between(edges[2 * k], edges[2 * k + 1]).halves : undefined,
  }));
}
