import { numberAttribute, type Slab, type Variable } from "./dataset.js";

/** What netCDF leaves in cells that were never written. Bytes have no such value. */
const DEFAULT_FILLS: Partial<Record<Variable["type"], number>> = {
  int16: -32767,
  uint16: 65535,
  int32: -2147483647,
  uint32: 4294967295,
  int64: -(2 ** 63),
  uint64: 2 ** 64,
  float32: 15 * 2 ** 119,
  float64: 15 * 2 ** 119,
};

/** How stored numbers stand for values (CF 2.5.1 and 8.1). A marker is NaN where there is none. */
export interface Packing {
  scale: number;
  offset: number;
  fill: number;
  missing: number;
  /** Added to negative numbers, where a signed type holds unsigned ones. */
  wrap: number;
}

/** A linear change of units: the new value is `scale` × the old one + `offset`. */
export interface Conversion {
  scale: number;
  offset: number;
}

export const UNCHANGED: Conversion = { scale: 1, offset: 0 };

export function packingOf(variable: Variable, conversion: Conversion = UNCHANGED): Packing {
  const attribute = (name: string, fallback: number): number =>
    variable.attributes[name] === undefined ? fallback : numberAttribute(variable, name);
  // A float32 variable may have its marker in double precision, or as text.
  const asStored = (marker: number): number => (variable.type === "float32" ? Math.fround(marker) : marker);
  const bits = String(variable.attributes._Unsigned) === "true" ? /^int(\d+)/.exec(variable.type)?.[1] : undefined;
  return {
    scale: attribute("scale_factor", 1) * conversion.scale,
    offset: attribute("add_offset", 0) * conversion.scale + conversion.offset,
    fill: asStored(attribute("_FillValue", DEFAULT_FILLS[variable.type] ?? Number.NaN)),
    missing: asStored(attribute("missing_value", Number.NaN)),
    wrap: bits ? 2 ** Number(bits) : 0,
  };
}

export function unpack(stored: number, packing: Packing): number {
  if (stored === packing.fill || stored === packing.missing) return Number.NaN;
  return (stored < 0 ? stored + packing.wrap : stored) * packing.scale + packing.offset;
}

/** A variable's values, unpacked and converted, with NaN for what is missing. */
export async function readValues(variable: Variable, conversion?: Conversion, slab?: Slab): Promise<Float64Array> {
  const packing = packingOf(variable, conversion);
  const values = new Float64Array(await variable.read(slab));
  for (let i = 0; i < values.length; i++) values[i] = unpack(values[i], packing);
  return values;
}
