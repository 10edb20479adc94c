// One colour scale for a variable on a grid, through all the periods of an atlas, so that they can be compared.
import type { Product } from "../../science/climatology/product.js";
import { cellOf } from "../figures/axes.js";
import type { ColourScale } from "../figures/colours.js";
import { type Field, fieldOf, meanOverLongitudes } from "../figures/field.js";
import type { ScaleChoice } from "../figures/look.js";
import { scaleFor } from "../figures/scales.js";

const MAP_LEVELS: Record<string, number[]> = {
  altitude: [30_000, 20_000, 15_000, 10_000],
  plev: [1000, 5000, 10_000, 25_000],
};
/** Of each variable and period. It bounds the memory, and is plenty for round levels. */
const SAMPLE_SIZE = 2000;
const NEVER_DRAWN = /_(count|stddev|collocated|corrected|standard_error)(_relative)?$/;

function valuesOn({ product, lons = [], at }: Field, level: number): number[] {
  return product.axes.lat.flatMap((_, row) => lons.map((_, column) => at({ level, row, column })));
}

/** From the top down, and only those that hold data. */
export function mapLevelsOf(field: Field): number[] {
  const { dimension = "", edges = [] } = field.vertical ?? {};
  const levels = new Set(MAP_LEVELS[dimension]?.map((at) => cellOf(edges, at)));
  return [...levels].filter((level) => level >= 0 && valuesOn(field, level).some(Number.isFinite));
}

/** The parts of a variable that get a scale each. */
const VIEWS = {
  whole: (field: Field): ArrayLike<number> => field.values,
  maps: (field: Field): ArrayLike<number> => mapLevelsOf(field).flatMap((level) => valuesOn(field, level)),
  bands: (field: Field): ArrayLike<number> => (field.lons ? meanOverLongitudes(field) : field).values,
};

function sampleOf(values: ArrayLike<number>): Float32Array {
  const sorted = Float32Array.from(values).filter(Number.isFinite).sort();
  const size = Math.min(sorted.length, SAMPLE_SIZE);
  return Float32Array.from({ length: size }, (_, i) => sorted[Math.floor(((i + 0.5) * sorted.length) / size)]);
}

/** A mean shares its scale with its reference. */
const stemOf = (name: string): string => name.replace(/_reference$/, "");
const keyOf = ({ product, name }: Field, view: string): string =>
  JSON.stringify([product.gridName, stemOf(name), view]);

export class SharedScales {
  private readonly samples = new Map<string, Float32Array[]>();

  constructor(private readonly choiceFor: (name: string) => ScaleChoice = () => ({})) {}

  /** Every product is added before any scale is asked for. */
  add(product: Product): this {
    for (const name of product.fields.keys()) {
      if (NEVER_DRAWN.test(name)) continue;
      const field = fieldOf(product, name);
      for (const [view, shown] of Object.entries(VIEWS)) {
        const key = keyOf(field, view);
        this.samples.set(key, [...(this.samples.get(key) ?? []), sampleOf(shown(field))]);
      }
    }
    return this;
  }

  of(field: Field, view: keyof typeof VIEWS = "whole"): ColourScale {
    const values = (this.samples.get(keyOf(field, view)) ?? []).flatMap((sample) => Array.from(sample));
    return scaleFor(stemOf(field.name), field.units, values, this.choiceFor(stemOf(field.name)));
  }
}
