// From the errors of the bending angles and the background to those of the profile (after Schwarz et al. 2017).
//
// To first order, refractivity and dry temperature at a level are weighted sums of the optimised angles, and those of the
// observed and the background's. The variance of each sum follows from the error model, correlations included.
// The long loops stand in functions of the module: V8 compiles a closure again after every full collection.
import { abelWeights } from "../../physics/abel.js";
import { DRY_AIR_J_PER_KG_K } from "../../physics/constants.js";
import { accelerationMS2, type Gravity, gravityAt } from "../../physics/gravity.js";
import { OPTIMISED_ABOVE_M } from "../background/library.js";
import { MERGE_M } from "../bending/wave/wave-bending.js";
import { type DryAir, LEVEL_STEP_M } from "../dry-air.js";
import { NODES, nodeAt, STEP_M } from "../impact-grid.js";
import type { Optimised } from "../optimisation.js";
import { type CorrelatedError, varianceOf } from "./correlated.js";
import { backgroundErrors, type ErrorModel } from "./error-model.js";
import { covarianceOf, type Loader } from "./phase-noise.js";

/** The sums are taken at every so many levels or nodes, more often below that height, and interpolated between. */
const STRIDE = { low: 20, high: 50, changeM: 35_000 };
/** A single angle's noise changes faster from so many nodes under the second frequency's end, up to where the optics merge. */
const FINE = { stride: 5, under: 10 };
const ONES = new Float64Array(NODES).fill(1);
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
  strideAt: (index: number) => number,
  valuesAt: (index: number) => number[],
): void {
  for (let index = first, below = first; index <= last; ) {
    const values = valuesAt(index);
    for (let c = 0; c < columns.length; c++) {
      const column = columns[c];
      const value = values[c];
      column[index] = value;
      const ratio = (value / column[below]) ** (1 / (index - below));
      for (let i = below + 1; i < index; i++) column[i] = column[i - 1] * ratio || 0;
    }
    if (index === last) break;
    below = index;
    index = Math.min(last, index + strideAt(index));
  }
}

/** An edge's error enters the cells above and below it with opposite signs, so only the step in their weights counts. */
function edgeVariance({ edges }: ErrorModel, weights: Float64Array, from: number, to: number): number {
  let variance = 0;
  for (let k = from, below = 0; edges && k <= to && k < NODES; k++) {
    const weight = k < to ? edges.share[k] * weights[k] : 0;
    variance += ((weight - below) * (edges.errorRad[k] || 0)) ** 2 / 2;
    if (edges.share[k] === 0) break;
    below = weight;
  }
  return variance;
}

function observedVariance(model: ErrorModel, weights: Float64Array, from: number, to: number): number {
  const loadings = model.phase?.(weights, from, to);
  const ofPhase = loadings ? covarianceOf(loadings, loadings) : 0;
  return varianceOf(model.slow, weights, from, to) + ofPhase + edgeVariance(model, weights, from, to);
}

/** What the phases' white noise gives to each angle, as one standard deviation. */
function angleNoiseRad(observedRad: Float64Array, phase: Loader, lowest: number): Float64Array {
  const sizes = new Float64Array(NODES);
  const [first, last] = [observedRad.findIndex(Number.isFinite), observedRad.findLastIndex(Number.isFinite)];
  const [fromNode, toNode] = [lowest - FINE.under, Math.max(lowest + FINE.under, nodeAt(MERGE_M[1]))];
  let known = Number.NaN;
  sparsely(
    [sizes],
    [first, last],
    (k) => (k < fromNode ? Math.min(STRIDE.low, fromNode - k) : k < toNode ? FINE.stride : STRIDE.high),
    (k) => {
      // At an end or in a gap, the time that the ray took to cross the node is not known.
      const inner = Math.min(Math.max(k, first + 1), last - 1);
      if (Number.isFinite(observedRad[inner - 1] + observedRad[inner + 1])) {
        const loadings = phase(ONES, inner, inner + 1);
        known = covarianceOf(loadings, loadings);
      }
      return [Math.sqrt(known)];
    },
  );
  return sizes;
}

/** One standard deviation of each observed angle, before the optimisation. The second frequency ends at the node `lowest`. */
export function angleUncertaintyRad(observedRad: Float64Array, model: ErrorModel, lowest = 0): Float64Array {
  const { phase, slow, edges } = model;
  const sizes = phase ? angleNoiseRad(observedRad, phase, lowest) : new Float64Array(NODES);
  for (let k = 0; k < NODES; k++) {
    let variance = sizes[k] ** 2 + (edges ? (edges.share[k] * edges.errorRad[k]) ** 2 || 0 : 0);
    for (let j = 0; j < slow.length; j++) variance += slow[j].sizeRad[k] ** 2;
    sizes[k] = Number.isNaN(observedRad[k]) ? Number.NaN : Math.sqrt(variance);
  }
  return sizes;
}

/** What the sums of one profile need. */
interface Sums {
  air: DryAir;
  seaLevelRadiusM: number;
  gravity: Gravity;
  optimised: Optimised;
  model: ErrorModel;
  /** The background's errors, continued below 30 km. */
  prior: CorrelatedError[];
  lowest: number;
  /** The weights of the angles in refractivity, and in its integral upwards, by how many nodes they are above the ray. */
  abel: Float64Array;
  integrated: Float64Array;
}

const [WEIGHTS, ON_OBSERVED, ON_BACKGROUND] = [0, 1, 2].map(() => new Float64Array(NODES));
const FIRST_OPTIMISED = nodeAt(OPTIMISED_ABOVE_M);

/** From a node up, the weights become `factor` times a kernel, plus `kept` times themselves. */
function mixWeights(node: number, factor: number, kernel: Float64Array, kept: number): void {
  for (let k = node; k < NODES; k++) WEIGHTS[k] = factor * kernel[k - node] + kept * WEIGHTS[k];
}

function leftToBackground(): Float64Array {
  for (let k = FIRST_OPTIMISED; k < NODES; k++) ON_BACKGROUND[k] = WEIGHTS[k] - ON_OBSERVED[k];
  return ON_BACKGROUND;
}

/** It is `end` if there is none before that. */
function firstNonZero(values: Float64Array, start: number, end: number, step: number): number {
  let k = start;
  while (k !== end && values[k] === 0) k += step;
  return k;
}

/** The variances that the observations and the background give to the sum with `WEIGHTS`, which start at a node. */
function variancesFrom(node: number, { optimised, model, prior }: Sums): { observed: number; background: number } {
  optimised.weighObserved(WEIGHTS, ON_OBSERVED);
  const from = firstNonZero(ON_OBSERVED, 0, node, 1);
  const to = firstNonZero(ON_OBSERVED, NODES - 1, from - 1, -1) + 1;
  return {
    observed: observedVariance(model, ON_OBSERVED, from, to),
    background: varianceOf(prior, leftToBackground(), FIRST_OPTIMISED),
  };
}

/**
 * At the impact parameter x of a level, δN = Σ wδα by the Abel transform. At its fixed altitude z that is δN·dx/dz, and
 * δp/p = g/(R·T·N) · ∫δN dx from there up. Then δT/T = δp/p − δN/N.
 */
function uncertaintyAt(level: number, sums: Sums): number[] {
  const { air, seaLevelRadiusM, abel, integrated } = sums;
  const z = air.altitudeM[level];
  const n = air.refractivity[level];
  const node = Math.max(sums.lowest, nodeAt(z + 1e-6 * n * (seaLevelRadiusM + z)));
  const below = Math.max(0, level - 2);
  const above = Math.min(air.altitudeM.length - 1, level + 2);
  const gradient = (air.refractivity[above] - air.refractivity[below]) / ((above - below) * LEVEL_STEP_M);
  const perN = Math.max(LEAST_STRETCH, 1 + 1e-6 * seaLevelRadiusM * gradient || 1) / n;
  WEIGHTS.fill(0);
  mixWeights(node, perN, abel, 0);
  const ofRefractivity = variancesFrom(node, sums);
  const relative = Math.sqrt(ofRefractivity.observed + ofRefractivity.background + GRID_ERROR ** 2);

  const perM = accelerationMS2(sums.gravity, z) / (DRY_AIR_J_PER_KG_K * n);
  mixWeights(node, perM, integrated, -air.temperatureK[level]);
  const { observed, background } = variancesFrom(node, sums);
  const share = Math.min(1, Math.sqrt(background / varianceOf(sums.prior, WEIGHTS, node)));
  return [relative * Math.abs(n), Math.sqrt(observed + background), share];
}

function integralOf(abel: Float64Array): Float64Array {
  const integrated = new Float64Array(NODES);
  for (let k = 0, sum = 0; k < NODES; sum += abel[k++]) integrated[k] = STEP_M * (sum + abel[k] / 2);
  return integrated;
}

export function uncertaintyOf(
  air: DryAir,
  { seaLevelRadiusM, latitudeDeg }: { seaLevelRadiusM: number; latitudeDeg: number },
  optimised: Optimised,
  backgroundRad: Float64Array,
  model: ErrorModel,
): Uncertainty {
  const abel = abelWeights(seaLevelRadiusM, STEP_M, NODES);
  const integrated = integralOf(abel);
  const continuedRad = backgroundRad.slice();
  continuedRad.set(optimised.angleRad.subarray(0, FIRST_OPTIMISED));
  const lowest = optimised.angleRad.findIndex(Number.isFinite);
  const [gravity, prior] = [gravityAt(latitudeDeg), backgroundErrors(continuedRad)];
  const sums = { air, seaLevelRadiusM, gravity, optimised, model, prior, lowest, abel, integrated };
  const columns = [0, 1, 2].map(() => new Float32Array(air.altitudeM.length));
  sparsely(
    columns,
    [0, air.altitudeM.length - 1],
    (level) => (air.altitudeM[level] < STRIDE.changeM ? STRIDE.low : STRIDE.high),
    (level) => uncertaintyAt(level, sums),
  );
  return { refractivity: columns[0], dryTemperatureK: columns[1], backgroundShare: columns[2] };
}
