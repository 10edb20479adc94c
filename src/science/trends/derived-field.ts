// A field that is worked out from a product's means, before it is given a file's attributes.

export interface Wording {
  /** `%` stands for the quantity. */
  title: string;
  comment: string;
  /** The unit, if it is not the quantity's. */
  units?: string;
  perDecade?: boolean;
  /** In percent of what. */
  relativeTo?: string;
  quality?: boolean;
}

export interface DerivedField {
  name: string;
  wording: Wording;
  values: Float32Array | Int32Array;
}

/** Arithmetic gives NaNs of several bit patterns, and tools that compare bits expect the fill value's. */
export function singles(length: number, value: (cell: number) => number): Float32Array {
  const values = new Float32Array(length).fill(Number.NaN);
  for (let cell = 0; cell < length; cell++) {
    const number = value(cell);
    if (Number.isFinite(number)) values[cell] = number;
  }
  return values;
}
