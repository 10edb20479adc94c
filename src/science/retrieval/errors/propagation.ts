// From the errors of the bending angles and the background to those of the profile (after Schwarz et al. 2017).
//
// To first order, refractivity and dry temperature at a level are weighted sums of the optimised angles, and those of the
// observed and the background's. The variance of each sum follows from the error model, correlations included.
import { abelWeights } from "../../physics/abel.js";
import { DRY_AIR_J_PER_KG_K } from "../../physics/constants.js";
import { accelerationMS2, gravityAt } from "../../physics/gravity.js";
import { OPTIMISED_ABOVE_M } from "../background/library.js";
import { type DryAir, LEVEL_STEP_M } from "../dry-air.js";
import { emptyGrid, NODES, nodeAt, STEP_M } from "../impact-grid.js";
import type { Optimised } from "../optimisation.js";
import { varianceOf } from "./correlated.js";
import { backgroundErrors, type ErrorModel } from "./error-model.js";
import { covarianceOf } from "./phase-noise.js";

/** The sums are taken at every so many levels or nodes, more often below that height, and interpolated between. */
const STRIDE = { low: 20, high: 50, changeM: 35_000 };
/** Means over 100 m and straight lines between them overstate an exponential by (100 m)²/8H². */
const GRID_ERROR = 3e-5;
/** Near a duct, height hardly changes the impact parameter. */
const LEAST_STRETCH = 0.1;

/** One standard deviation, on the profile's levels. */
export interface Uncertainty {
  refractivity: Float32Array;
  dryTemperatureK: Float32Array;
  /** The part of the background's own error in dry temperature that the profile keeps, from 0 to 1. */
  backgroundShare: Float32Array;
}

/** Fills each column from `first` to `last` with `valuesAt` a few of the indices, and exponentials between. */
function sparsely(
  columns: (Float32Array | Float64Array)[],
  [first, last]: number[],
  heightAt: (index: number) => number,
  valuesAt: (index: number) => number[],
): void {
  for (let index = first, below = first; index <= last; ) {
    for (const [c, value] of valuesAt(index).entries()) {
      const column = columns[c];
      column[index] = value;
      const ratio = (value / column[below]) ** (1 / (index - below));
      for (let i = below + 1; i < index; i++) column[i] = column[i - 1] * ratio || 0;
    }
    if (index === last) break;
    below = index;
    index = Math.min(last, index + (heightAt(index) < STRIDE.changeM ? STRIDE.low : STRIDE.high));
  }
}

function observedVariance({ phase, slow }: ErrorModel, weights: Float64Array, from: number, to: number): number {
  const loadings = phase?.(weights, from, to);
  return varianceOf(slow, weights, from, to) + (loadings ? covarianceOf(loadings, loadings) : 0);
}

/** One standard deviation of each observed angle, before the optimisation. */
export function angleUncertaintyRad(observedRad: Float64Array, model: ErrorModel): Float64Array {
  const [sizes, ones] = [emptyGrid(), new Float64Array(NODES).fill(1)];
  const observed = (angle: number): boolean => !Number.isNaN(angle);
  const span = [observedRad.findIndex(observed), observedRad.findLastIndex(observed)];
  let known = Number.NaN;
  sparsely(
    [sizes],
    span,
    (k) => k * STEP_M,
    (k) => {
      // At an end or in a gap, the time that the ray took to cross the node is not known.
      const inner = Math.min(Math.max(k, span[0] + 1), span[1] - 1);
      if (observed(observedRad[inner - 1] + observedRad[inner + 1]))
        known = observedVariance(model, ones, inner, inner + 1);
      return [Math.sqrt(known)];
    },
  );
  return sizes.map((size, k) => (observed(observedRad[k]) ? size : Number.NaN));
}

/**
 * At the impact parameter x of a level, δN = Σ wδα by the Abel transform. At its fixed altitude z that is δN·dx/dz, and
 * δp/p = g/(R·T·N) · ∫δN dx from there up. Then δT/T = δp/p − δN/N.
 */
export function uncertaintyOf(
  air: DryAir,
  { seaLevelRadiusM, latitudeDeg }: { seaLevelRadiusM: number; latitudeDeg: number },
  optimised: Optimised,
  backgroundRad: Float64Array,
  model: ErrorModel,
): Uncertainty {
  const { altitudeM, refractivity, temperatureK } = air;
  const last = altitudeM.length - 1;
  const abel = abelWeights(seaLevelRadiusM, STEP_M, NODES);
  let sum = 0;
  const integrated = abel.map((weight) => {
    sum += weight;
    return STEP_M * (sum - weight / 2);
  });
  const prior = backgroundErrors(backgroundRad.map((angle, k) => angle || optimised.angleRad[k]));
  const lowest = optimised.angleRad.findIndex((angle) => !Number.isNaN(angle));
  const optimisedFrom = nodeAt(OPTIMISED_ABOVE_M);
  const gravity = gravityAt(latitudeDeg);
  const [weights, onObserved, onBackground] = [0, 1, 2].map(() => new Float64Array(NODES));

  /** The variances that the observations and the background give to the sum with `weights`, which start at a node. */
  const variances = (node: number): number[] => {
    optimised.weighObserved(weights, onObserved);
    let [from, to] = [0, NODES];
    while (from < node && onObserved[from] === 0) from++;
    while (to > from && onObserved[to - 1] === 0) to--;
    for (let k = optimisedFrom; k < NODES; k++) onBackground[k] = weights[k] - onObserved[k];
    const observed = observedVariance(model, onObserved, from, to);
    return [observed, varianceOf(prior, onBackground, optimisedFrom)];
  };
  const columns = [0, 1, 2].map(() => new Float32Array(altitudeM.length));
  sparsely(
    columns,
    [0, last],
    (level) => altitudeM[level],
    (level) => {
      const [z, n, t] = [altitudeM[level], refractivity[level], temperatureK[level]];
      const node = Math.max(lowest, nodeAt(z + 1e-6 * n * (seaLevelRadiusM + z)));
      const [below, above] = [Math.max(0, level - 2), Math.min(last, level + 2)];
      const gradient = (refractivity[above] - refractivity[below]) / ((above - below) * LEVEL_STEP_M);
      const stretch = Math.max(LEAST_STRETCH, 1 + 1e-6 * seaLevelRadiusM * gradient || 1);
      weights.fill(0, 0, node);
      const perN = stretch / n;
      for (let k = node; k < NODES; k++) weights[k] = perN * abel[k - node];
      const relative = Math.sqrt(variances(node).reduce((a, b) => a + b, GRID_ERROR ** 2));
      const perM = accelerationMS2(gravity, z) / (DRY_AIR_J_PER_KG_K * n);
      for (let k = node; k < NODES; k++) weights[k] = perM * integrated[k - node] - t * weights[k];
      const [observed, background] = variances(node);
      const share = Math.min(1, Math.sqrt(background / varianceOf(prior, weights, node)));
      return [relative * Math.abs(n), Math.sqrt(observed + background), share];
    },
  );
  return { refractivity: columns[0], dryTemperatureK: columns[1], backgroundShare: columns[2] };
}
