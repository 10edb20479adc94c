// The bending angles above 30 km as overlapping triangular means, one a kilometre: few enough for full covariance matrices.
import { OPTIMISED_ABOVE_M } from "../background/library.js";
import { NODES, nodeAt, STEP_M } from "../impact-grid.js";
import { type CorrelatedError, correlationAt } from "./correlated.js";

/** Layers are this many nodes apart, and reach as far to each side. */
export const SPACING = 10;
/** Higher up the air bends too little to matter, and the E region spoils the angles. */
const USED_BELOW_M = 90_000;

export interface Layers {
  /** Their middle nodes, from 31 km to the top of the grid. */
  all: number[];
  /** Those that are observed throughout, and used. */
  observed: number[];
}

/** The share of a layer in each of its nodes. Neighbouring layers' shares add up to 1. */
const SHARES = new Float64Array(2 * SPACING - 1).map((_, i) => 1 - Math.abs(i + 1 - SPACING) / SPACING);

/** Σ share·value over a layer. */
export function layerSum(values: Float64Array, centre: number): number {
  let sum = 0;
  const first = centre + 1 - SPACING;
  for (let i = 0, end = Math.min(SHARES.length, NODES - first); i < end; i++) sum += SHARES[i] * values[first + i];
  return sum;
}

export function addToLayer(values: Float64Array, centre: number, amount: number): Float64Array {
  const first = centre + 1 - SPACING;
  for (let i = 0, end = Math.min(SHARES.length, NODES - first); i < end; i++) values[first + i] += SHARES[i] * amount;
  return values;
}

export const layerMean = (values: Float64Array, centre: number): number => layerSum(values, centre) / SPACING;

/** They are placed so that one ends at the highest angle. */
export function layersOf(observedRad: Float64Array): Layers {
  const top = observedRad.subarray(0, nodeAt(USED_BELOW_M)).findLastIndex((angle) => !Number.isNaN(angle));
  const all: number[] = [];
  for (let k = nodeAt(OPTIMISED_ABOVE_M) + SPACING + ((top + 1) % SPACING); k < NODES; k += SPACING) all.push(k);
  return { all, observed: all.filter((k) => k <= top + 1 - SPACING && !Number.isNaN(layerSum(observedRad, k))) };
}

const SIZES = new Float64Array(Math.ceil(NODES / SPACING));
const correlations = new Map<number, Float64Array>();

/** The covariance of two layers' means of an error of size 1, by how many layers they are apart. */
function layerCorrelations(error: CorrelatedError): Float64Array {
  return new Float64Array(Math.ceil(NODES / SPACING)).map((_, lag) => {
    let sum = 0;
    for (const [i, below] of SHARES.entries()) {
      for (const [j, above] of SHARES.entries()) {
        sum += below * above * correlationAt(error, STEP_M * Math.abs(lag * SPACING + i - j));
      }
    }
    return sum / SPACING ** 2;
  });
}

function keptCorrelations(error: CorrelatedError): Float64Array {
  // Lengths are whole metres, so the form fits between them.
  const key = error.lengthM + (error.form ?? 0) / 4;
  const byLag = correlations.get(key) ?? layerCorrelations(error);
  correlations.set(key, byLag);
  return byLag;
}

function addCovariance(matrix: Float64Array, error: CorrelatedError, rows: number[], columns: number[]): void {
  const byLag = keptCorrelations(error);
  for (let j = 0; j < columns.length; j++) SIZES[j] = layerMean(error.sizeRad, columns[j]);
  for (let i = 0; i < rows.length; i++) {
    const size = rows === columns ? SIZES[i] : layerMean(error.sizeRad, rows[i]);
    if (size === 0) continue;
    for (let j = 0, cell = i * columns.length; j < columns.length; j++, cell++) {
      matrix[cell] += size * SIZES[j] * byLag[(Math.abs(rows[i] - columns[j]) / SPACING) | 0];
    }
  }
}

/** The covariance of the layers' means, by rows. An error's size is taken as constant within a layer. */
export function layerCovariance(errors: readonly CorrelatedError[], rows: number[], columns = rows): Float64Array {
  const matrix = new Float64Array(rows.length * columns.length);
  for (let e = 0; e < errors.length; e++) addCovariance(matrix, errors[e], rows, columns);
  return matrix;
}

/** Adds the second covariance to the first. */
export function sumOf(a: Float64Array, b: Float64Array): Float64Array {
  for (let i = 0; i < a.length; i++) a[i] += b[i];
  return a;
}
