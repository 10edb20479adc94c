// A model's bending angles. The Abel transform is linear in the fall of ln n across fixed layers of impact altitude, so
// columns are averaged as those falls, and only each mean is transformed.
import type { Layout, PlacedChannel } from "../grid/layout.js";
import { RADIANS_PER_DEGREE } from "../physics/constants.js";
import { logRatio } from "../physics/series.js";

/** The edges of the layers: every 100 m to 20 km, every 200 m to 60 km, then every kilometre to 130 km. */
export const EDGES_M = Float64Array.from({ length: 471 }, (_, j) =>
  j <= 200 ? 100 * j : j <= 400 ? 200 * j - 20_000 : 1000 * j - 340_000,
);
const LAYERS = EDGES_M.length - 1;
/** Shapes refractivity within a layer, which matters little. */
const SCALE_HEIGHT_M = 7000;
/** Closer to the model's top than this, a fifth or more of the angle would come from the guess above it. */
const BELOW_TOP_M = 5000;

/** The ellipsoid's radius of curvature, averaged over all azimuths. */
export function meanRadiusM(latitudeDeg: number): number {
  return 6356752.314 / (1 - 0.00669437999 * Math.sin(latitudeDeg * RADIANS_PER_DEGREE) ** 2);
}

export function bendingChannel({ channels }: Layout): PlacedChannel | undefined {
  return channels.find(({ axis }) => axis === "impact_altitude");
}

/** A model's row is the layout's, followed by the layers. Its bending channel is 0 where an angle can be given. */
export function modelWidth(layout: Layout): number {
  return layout.width + (bendingChannel(layout) ? LAYERS : 0);
}

/** Writes a column's layers, from its top down to the ground or to super-refraction. Above its top it is exponential. */
export function fillLayers(
  row: Float64Array,
  layout: Layout,
  altitudeM: Float64Array,
  refractivity: Float64Array,
  latitudeDeg: number,
  /** Angles are given up to 5 km below this. */
  knownUpToM = altitudeM[altitudeM.length - 1],
): void {
  const channel = bendingChannel(layout);
  const top = altitudeM.length - 1;
  if (!channel || top < 1) return;
  const radiusM = meanRadiusM(latitudeDeg);
  const impactM = (k: number): number => altitudeM[k] + 1e-6 * refractivity[k] * (radiusM + altitudeM[k]);
  let edge = LAYERS;
  let above = 0;
  let lowestM = Number.POSITIVE_INFINITY;
  for (let k = top - 1; k >= 0 && impactM(k) < impactM(k + 1); k--) {
    const bottomM = impactM(k);
    const depthM = altitudeM[k + 1] - altitudeM[k];
    const slope = logRatio(refractivity[k + 1], refractivity[k]) / depthM;
    const stretch = (impactM(k + 1) - bottomM) / depthM;
    // Equal steps are equal factors, so most edges need no exp of their own.
    let reachedM = bottomM;
    let guess = 1e-6 * refractivity[k];
    let stepM = 0;
    let factor = 1;
    for (; edge >= 0 && EDGES_M[edge] >= bottomM; edge--) {
      if (EDGES_M[edge] - reachedM !== stepM) {
        stepM = EDGES_M[edge] - reachedM;
        factor = Math.exp((slope * stepM) / stretch);
      }
      reachedM = EDGES_M[edge];
      // The top layer may reach so far that its first guess has no digits left.
      guess =
        guess > 1e-200 ? guess * factor : 1e-6 * refractivity[k] * Math.exp((slope * (reachedM - bottomM)) / stretch);
      // Refractivity is exponential in altitude. One Newton step finds the altitude that has this impact altitude.
      const riseM = (EDGES_M[edge] - bottomM) / stretch;
      let n = guess;
      const r = radiusM + altitudeM[k] + riseM;
      n *= 1 + (slope * (EDGES_M[edge] - altitudeM[k] - riseM - n * r)) / Math.max(0.1, 1 + n * r * slope);
      const logIndex = n - 0.5 * n * n;
      if (edge < LAYERS) row[layout.width + edge] = logIndex - above;
      above = logIndex;
      lowestM = EDGES_M[edge];
    }
  }
  const { levels, offset } = channel;
  for (let m = 0; m < levels.length; m++)
    if (levels[m] >= lowestM && levels[m] <= knownUpToM - BELOW_TOP_M) row[offset + m] = 0;
}

/** For one impact altitude, the angle for a unit fall across each layer, over √(2·radius). */
function weightsFor(levelM: number): Float64Array {
  return new Float64Array(LAYERS).map((_, j) => {
    if (EDGES_M[j + 1] <= levelM) return 0;
    // With u = √(x − a) the kernel loses its pole, and Simpson's rule serves.
    const [low, high] = [Math.max(0, EDGES_M[j] - levelM), EDGES_M[j + 1] - levelM].map(Math.sqrt);
    const shape = (u: number): number =>
      Math.exp((EDGES_M[j] - levelM - u * u) / SCALE_HEIGHT_M) / Math.sqrt(1 + (u * u) / 12.8e6);
    const integral = ((high - low) / 3) * (shape(low) + 4 * shape((low + high) / 2) + shape(high));
    return integral / (-SCALE_HEIGHT_M * Math.expm1((EDGES_M[j] - EDGES_M[j + 1]) / SCALE_HEIGHT_M));
  });
}

/** So many angles are summed side by side, so that no addition waits for the one before. */
const ABREAST = 4;

/** For some neighbouring impact altitudes: the first layer of each, and their weights by layer and then altitude. */
interface Weights {
  firsts: number[];
  weights: Float64Array;
}

/** Those of the last layout. They take longer to find than a dekad of angles. */
let known: { key: string; blocks: Weights[] } | undefined;

function blocksFor(levelsM: number[]): Weights[] {
  const key = levelsM.join();
  if (known?.key === key) return known.blocks;
  const blocks = Array.from({ length: Math.ceil(levelsM.length / ABREAST) }, (_, block) => {
    const own = levelsM.slice(ABREAST * block, ABREAST * (block + 1)).map(weightsFor);
    return {
      firsts: own.map((some) => Math.max(0, some.findIndex(Boolean))),
      weights: new Float64Array(ABREAST * LAYERS).map((_, i) => own[i % ABREAST]?.[Math.floor(i / ABREAST)] ?? 0),
    };
  });
  known = { key, blocks };
  return blocks;
}

/** Adds to each of a block's angles, from `at` on, its weighted layers. Those below its first may be missing. */
function addLayers(row: Float64Array, at: number, layersAt: number, { firsts, weights }: Weights): void {
  const shared = firsts.length === ABREAST ? Math.max(...firsts) : LAYERS;
  for (let i = 0; i < firsts.length; i++)
    for (let j = firsts[i]; j < shared; j++) row[at + i] += weights[ABREAST * j + i] * row[layersAt + j];
  if (shared === LAYERS) return;
  let a = row[at];
  let b = row[at + 1];
  let c = row[at + 2];
  let d = row[at + 3];
  for (let j = shared, w = ABREAST * shared; j < LAYERS; j++, w += ABREAST) {
    const fall = row[layersAt + j];
    a += weights[w] * fall;
    b += weights[w + 1] * fall;
    c += weights[w + 2] * fall;
    d += weights[w + 3] * fall;
  }
  row[at] = a;
  row[at + 1] = b;
  row[at + 2] = c;
  row[at + 3] = d;
}

/** Makes the function that takes a model's row, or a mean of such rows, to the layout's. It changes the row. */
export function rowFinisher(layout: Layout): (row: Float64Array, latitudeDeg: number) => Float64Array {
  const channel = bendingChannel(layout);
  if (!channel) return (row) => row;
  const { offset, levels } = channel;
  const blocks = blocksFor(levels);
  return (row, latitudeDeg) => {
    const radiusM = meanRadiusM(latitudeDeg);
    for (let i = 0; i < blocks.length; i++) addLayers(row, offset + ABREAST * i, layout.width, blocks[i]);
    for (let m = 0; m < levels.length; m++) row[offset + m] *= Math.sqrt(2 * (radiusM + levels[m]));
    return row.subarray(0, layout.width);
  };
}
