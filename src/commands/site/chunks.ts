// How a field is cut up, so that a browser fetches little more than it draws.

import { VERTICAL_AXES } from "../../display/site/catalogue.js";
import { elementCount } from "../../io/containers/dataset.js";

/** The most values that one view should fetch: 560 kB before compression. */
const VIEW_VALUES = 140_000;
/** Smaller chunks would cost more in requests and files than they save in bytes. */
const FEWEST_VALUES = 1500;
/** The other variables that a view reads: along its profile, and at its cell. */
const BESIDE = { profile: 2, cell: 6 };

/** The largest chunks that keep a view small, found by halving whichever axis helps most. */
export function chunksFor(dimensions: string[], shape: number[]): number[] {
  if (!dimensions.includes("lat") || dimensions.includes("bnds")) return shape;
  const costs = (chunks: number[]): { figures: number; beside: number } => {
    const along = (...axes: string[]): number =>
      elementCount(chunks.map((size, i) => (axes.includes(dimensions[i]) ? shape[i] : size)));
    const map = dimensions.includes("lon") ? along("lat", "lon") : 0;
    const history = shape[dimensions.indexOf("time")] > 1 ? along("time", ...VERTICAL_AXES) : 0;
    return {
      figures: along("lat", ...VERTICAL_AXES) + map + history,
      beside: BESIDE.profile * along(...VERTICAL_AXES) + BESIDE.cell * along(),
    };
  };
  const total = (chunks: number[]): number => costs(chunks).figures + costs(chunks).beside;
  let chunks = shape;
  while (Math.min(costs(chunks).figures, elementCount(shape)) + costs(chunks).beside > VIEW_VALUES) {
    const halved = chunks.map((size, axis) => chunks.with(axis, Math.ceil(size / 2)));
    const best = halved.reduce((a, b) => (total(b) < total(a) ? b : a));
    if (total(best) === total(chunks) || elementCount(best) < FEWEST_VALUES) break;
    chunks = best;
  }
  return chunks;
}
