// The values of a record on their way through scratch files, one a product, so that memory does not grow with its length.
// These functions run in worker threads.
import { closeSync, openSync, readSync, writeFileSync } from "node:fs";
import type { ProductField } from "../../science/climatology/product.js";
import { fitterFor, type Model } from "../../science/trends/fit.js";
import { bytesOf } from "../containers/dataset.js";
import { readProduct } from "../products/read.js";

/** Where the values of one variable of one product lie. */
export interface Place {
  file: string;
  /** In values from the start of the file. */
  offset: number;
}

export type Stored = Place & Omit<ProductField, "values">;

export async function store(task: { path: string; names: string[]; file: string }): Promise<Map<string, Stored>> {
  const { fields } = await readProduct(task.path, (name) => task.names.includes(name));
  const stored = new Map<string, Stored>();
  let offset = 0;
  for (const [name, { values, ...description }] of fields) {
    writeFileSync(task.file, bytesOf(values), { flag: "a" });
    stored.set(name, { ...description, file: task.file, offset });
    offset += values.length;
  }
  return stored;
}

/** Fills `values` from the cell `first` on, with NaN in a gap. */
export function load(place: Place | undefined, first: number, values: Float32Array): Float32Array {
  if (!place) return values.fill(Number.NaN);
  const file = openSync(place.file, "r");
  try {
    const read = readSync(file, bytesOf(values), 0, values.byteLength, 4 * (place.offset + first));
    if (read !== values.byteLength) throw new Error(`the scratch file ${place.file} was cut short`);
    return values;
  } finally {
    closeSync(file);
  }
}

/** The fits of many cells. Each list of lists is by term or month first. NaN where a cell has no fit. */
export interface Fits {
  cycle: Float64Array[];
  coefficients: Float64Array[];
  errors: Float64Array[];
  correlation: Float64Array;
  count: Float64Array;
}

export function emptyFits({ perYear, regressors }: Model, cells: number): Fits {
  const lists = (length: number): Float64Array[] =>
    Array.from({ length }, () => new Float64Array(cells).fill(Number.NaN));
  const terms = 1 + regressors.length;
  const [correlation] = lists(1);
  return {
    cycle: lists(perYear),
    coefficients: lists(terms),
    errors: lists(terms),
    correlation,
    count: new Float64Array(cells),
  };
}

export function listsOf({ cycle, coefficients, errors, correlation, count }: Fits): Float64Array[] {
  return [...cycle, ...coefficients, ...errors, correlation, count];
}

export function fitCells(task: { places: (Place | undefined)[]; first: number; cells: number; model: Model }): Fits {
  const { places, first, cells, model } = task;
  const steps = places.map((place) => load(place, first, new Float32Array(cells)));
  const fitOf = fitterFor(model, steps.length);
  const fits = emptyFits(model, cells);
  const lists = listsOf(fits);
  for (let cell = 0; cell < cells; cell++) {
    const fit = fitOf(steps.map((values) => values[cell]));
    if (!fit) continue;
    const numbers = [...fit.cycle, ...fit.coefficients, ...fit.errors, fit.correlation, fit.count];
    for (const [i, list] of lists.entries()) list[cell] = numbers[i];
  }
  return fits;
}
