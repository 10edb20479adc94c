// Which cells of a figure are stippled.
import { chanceBeyond } from "../../base/student.js";
import { SIGNIFICANT } from "../../science/trends/fit.js";
import { errorNameOf } from "../../science/trends/names.js";
import { type Cell, type Field, optionalField } from "./field.js";

export const STIPPLE_NOTE = "Dots: not significantly different from zero at 5 %.";

/** The variables that judge another: its standard error, and for a bias the number of profiles. */
export function judgesOf(name: string): string[] {
  const [, quantity, form = ""] = /^(.+)_bias(_relative)?$/.exec(name) ?? [];
  return quantity
    ? [`${quantity}_standard_error${form}`, `${quantity}_paired_count`]
    : [errorNameOf(name) ?? []].flat();
}

/** For a bias, a trend, a response or a difference. A bias is judged by Student's t, as a bin may hold few profiles. */
export function insignificant(field: Field): ((cell: Cell) => boolean) | undefined {
  const [error, count] = judgesOf(field.name).map((name) => optionalField(field.product, name));
  if (!error || error.lons !== field.lons) return undefined;
  return (cell) => {
    const t = Math.abs(field.at(cell)) / error.at(cell);
    // A value without a standard error is not known to be significant.
    const significant = t > SIGNIFICANT && (!count || chanceBeyond(t, count.at(cell) - 1) < 0.05);
    return !significant && !Number.isNaN(field.at(cell));
  };
}
