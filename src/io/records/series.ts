// The values of a record on their way through scratch files, one a product, so that memory does not grow with its length.
import { closeSync, openSync, readSync, writeFileSync } from "node:fs";
import { fileError } from "../../base/errors.js";
import type { ProductField } from "../../science/climatology/product.js";
import { completeSeries, type Sampled } from "../../science/trends/completeness.js";
import { type Header, type Mean, sourceOf } from "../../science/trends/header.js";
import type { Series, Timeline } from "../../science/trends/timeline.js";
import { bytesOf, elementCount } from "../containers/dataset.js";
import { readProduct } from "../products/read.js";

/** Where the values of one variable of one product lie. */
export interface Place {
  file: string;
  /** In values from the start of the file. */
  offset: number;
}

export type Stored = Place & Omit<ProductField, "values">;

/** Writes some variables into one new scratch file. */
export function storeValues(file: string, variables: Float32Array[]): Place[] {
  let offset = 0;
  return variables.map((values) => {
    writeFileSync(file, bytesOf(values), { flag: "a" });
    offset += values.length;
    return { file, offset: offset - values.length };
  });
}

export async function storeProduct(path: string, names: string[], file: string): Promise<Map<string, Stored>> {
  const fields = [...(await readProduct(path, (name) => names.includes(name))).fields];
  const places = storeValues(
    file,
    fields.map(([, { values }]) => values),
  );
  return new Map(fields.map(([name, { values: _, ...description }], i) => [name, { ...description, ...places[i] }]));
}

/** Fills `values` from the cell `first` on, with NaN in a gap. */
function load(place: Place | undefined, first: number, values: Float32Array): Float32Array {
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

/** One variable through a record. */
export interface Joined extends Omit<Stored, keyof Place> {
  /** One for each step. */
  places: (Place | undefined)[];
}

/** Some cells of a variable, or all. */
export interface Block {
  first: number;
  cells: number;
}

export const wholeOf = ({ shape }: Pick<Joined, "shape">): Block => ({ first: 0, cells: elementCount(shape) });

export function seriesOf(places: Joined["places"], { first, cells }: Block): Series {
  return (step) => load(places[step], first, new Float32Array(cells));
}

/** A mean through a record, with what tells whether its values are complete. */
export interface JoinedMean extends Joined {
  coverage: Joined["places"];
  counts: Joined["places"];
}

export function sampledOf(mean: Omit<JoinedMean, "dimensions" | "attributes">, block = wholeOf(mean)): Sampled {
  const [values, coverage, counts] = [mean.places, mean.coverage, mean.counts].map((places) => seriesOf(places, block));
  return { values, coverage, counts };
}

export const completeOf = (mean: JoinedMean, timeline: Timeline): Series => completeSeries(sampledOf(mean), timeline);

/** Puts the stored variables of each of the `headers` on the timeline. */
export function joinStored(
  stored: Map<string, Stored>[],
  headers: Header[],
  { members }: Timeline,
): Map<string, Joined> {
  const names = new Set(stored.flatMap((variables) => [...variables.keys()]));
  const entries = [...names].map((name): [string, Joined] => {
    const first = stored.findIndex((variables) => variables.has(name));
    const { dimensions, shape, attributes } = stored[first].get(name) as Stored;
    const places = members.map((member) => {
      const each = stored[member]?.get(name);
      if (!each) return undefined;
      const same = `${each.dimensions} ${each.attributes.units}` === `${dimensions} ${attributes.units}`;
      if (same && dimensions[0] === "time") return { file: each.file, offset: each.offset };
      const paths = [headers[first].path, headers[member].path];
      throw fileError(paths, `${name} differs in its axes or its unit. Give the products as build wrote them`);
    });
    return [name, { dimensions, shape, attributes, places }];
  });
  return new Map(entries);
}

export function joinedMean(joined: Map<string, Joined>, quantity: string, mean: Mean): JoinedMean {
  const [coverage, counts] = ["time_coverage", "count"].map(
    (ending) => joined.get(`${quantity}_${ending}`)?.places ?? [],
  );
  return { ...(joined.get(sourceOf(quantity, mean)) as Joined), coverage, counts };
}
