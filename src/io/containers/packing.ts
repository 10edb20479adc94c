import { type NumberArray, numberAttribute, type Slab, type Variable } from "./dataset.js";
import { type Packing, RANGE_ATTRIBUTES, withinValidRange } from "./valid-range.js";
import { kernelsFor } from "./workspace.js";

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

export type { Packing };

/** A linear change of units: the new value is `scale` × the old one + `offset`. */
export interface Conversion {
  scale: number;
  offset: number;
}

const UNCHANGED: Conversion = { scale: 1, offset: 0 };

/** NetCDF-3 has no unsigned types, so an attribute marks them. */
function unsignedArrayOf({ type, attributes }: Variable): (new (values: ArrayLike<number>) => NumberArray) | undefined {
  if (attributes._Unsigned !== "true") return undefined;
  return type === "int8" ? Uint8Array : type === "int16" ? Uint16Array : type === "int32" ? Uint32Array : undefined;
}

export function packingOf(variable: Variable, conversion: Conversion = UNCHANGED): Packing {
  const attribute = (name: string, fallback: number): number =>
    variable.attributes[name] === undefined ? fallback : numberAttribute(variable, name);
  // A marker may be stored in another type than its variable, or as text.
  const Unsigned = unsignedArrayOf(variable);
  const asStored = (marker: number): number => {
    if (variable.type === "float32") return Math.fround(marker);
    return Unsigned && !Number.isNaN(marker) ? new Unsigned([marker])[0] : marker;
  };
  return {
    scale: attribute("scale_factor", 1) * conversion.scale,
    offset: attribute("add_offset", 0) * conversion.scale + conversion.offset,
    fill: asStored(attribute("_FillValue", DEFAULT_FILLS[variable.type] ?? Number.NaN)),
    missing: asStored(attribute("missing_value", Number.NaN)),
  };
}

export const hasValidRange = ({ attributes }: Variable): boolean => RANGE_ATTRIBUTES.some((name) => name in attributes);

/** The numbers to which `packingOf` applies. What is outside the valid range is marked as missing. */
export async function readStored(variable: Variable, slab?: Slab, onStale?: () => void): Promise<NumberArray> {
  const stored = await variable.read(slab);
  const Unsigned = unsignedArrayOf(variable);
  const numbers = Unsigned ? new Unsigned(stored) : stored;
  return hasValidRange(variable) ? withinValidRange(variable, numbers, packingOf(variable), onStale) : numbers;
}

function unpackInPlace<Values extends Float32Array | Float64Array>(values: Values, packing: Packing): Values {
  const { scale, offset, fill, missing } = packing;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    values[i] = value === fill || value === missing ? Number.NaN : value * scale + offset;
  }
  return values;
}

/** A variable's values, unpacked and converted, with NaN for what is missing. */
export async function readValues(variable: Variable, conversion?: Conversion, slab?: Slab): Promise<Float64Array> {
  return unpackInPlace(new Float64Array(await readStored(variable, slab)), packingOf(variable, conversion));
}

/** The same in single precision, which saves a copy where that is how they are stored. */
export async function readSingles(variable: Variable, conversion?: Conversion, slab?: Slab): Promise<Float32Array> {
  const stored = await readStored(variable, slab);
  const packing = packingOf(variable, conversion);
  if (stored instanceof Float32Array) {
    const { scale, offset, fill, missing } = packing;
    const kernels = kernelsFor(stored);
    kernels?.unpack(stored.byteOffset, 4, stored.byteOffset, stored.length, scale, offset, fill, missing);
    return kernels ? stored : unpackInPlace(stored, packing);
  }
  return new Float32Array(unpackInPlace(new Float64Array(stored), packing));
}
