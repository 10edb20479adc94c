// From a dataset that was read to one that is to be written.
import type { Attributes, Dataset, NumberArray, OutputAttributes, OutputVariable, Variable } from "./dataset.js";
import { readSingles, readValues } from "./packing.js";

const PACKING = ["_FillValue", "missing_value", "scale_factor", "add_offset"];

/** How one container ties variables to dimensions. In another file these would point at the wrong ones. */
const BOOKKEEPING =
  /^(CLASS|NAME|DIMENSION_LIST|REFERENCE_LIST|_Netcdf4.*|_NCProperties|_nc3_strict|_ARRAY_DIMENSIONS)$/;

/** Those that say what the values mean, and not how they were stored. */
export function meaningfulAttributes(attributes: Attributes): Attributes {
  return Object.fromEntries(
    Object.entries(attributes).filter(([name]) => !PACKING.includes(name) && !BOOKKEEPING.test(name)),
  );
}

/** For values that have been unpacked. */
export function copyAttributes(attributes: Attributes): OutputAttributes {
  const entries = Object.entries(meaningfulAttributes(attributes));
  return Object.fromEntries(entries.map(([name, v]) => [name, Array.isArray(v) ? Float64Array.from(v) : (v ?? "")]));
}

export function numericVariables(dataset: Dataset): Variable[] {
  return [...dataset.variables.values()].filter(({ type }) => type !== "text" && type !== "other");
}

/** Unpacked, with NaN for what is missing. Plain whole numbers stay as they are. */
export async function copyVariable(variable: Variable): Promise<OutputVariable> {
  const { name, type, dimensions } = variable;
  const packed = PACKING.some((key) => key in variable.attributes);
  const read = (): Promise<NumberArray> =>
    type === "float64" ? readValues(variable) : type === "float32" || packed ? readSingles(variable) : variable.read();
  const fill = packed && { _FillValue: (type === "float64" ? Float64Array : Float32Array).of(Number.NaN) };
  return { name, dimensions, attributes: { ...copyAttributes(variable.attributes), ...fill }, data: await read() };
}

export function dimensionsOf(variables: readonly Pick<Variable, "dimensions" | "shape">[]): Record<string, number> {
  return Object.fromEntries(
    variables.flatMap(({ dimensions, shape }) => dimensions.map((name, i) => [name, shape[i]])),
  );
}
