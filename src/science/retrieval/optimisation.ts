// Joins observed and background bending angles above 30 km (Gobiet 2005, section 4.1).

import { inverseCorrelation } from "../../base/linear-algebra.js";
import { OPTIMISED_ABOVE_M } from "./background/library.js";
import { meanOver, NODES, nodeAt, nodesIn, STEP_M, TOP_M } from "./impact-grid.js";

const BACKGROUND_CORRELATION_M = 6000;
const OBSERVATION_CORRELATION_M = 1000;
/** Exponential extrapolation starts at this height, from a fit to that much below it. */
const EXTRAPOLATION = { boundaryM: 60_000, fitM: 10_000, leastScaleM: 4000, mostScaleM: 12_000 };

const FIRST = nodeAt(OPTIMISED_ABOVE_M);

export interface Sources {
  /** NaN where there is none. */
  observedRad: Float64Array;
  backgroundRad: Float64Array;
  observationErrorRad: number;
  /** As a fraction of the background. */
  backgroundError: number;
}

export interface Optimised {
  angleRad: Float64Array;
  /** The lowest impact altitude at which more than half of a relative bias of the background would get through. */
  halfWeightM: number;
  /** Turns the weights of a sum over the optimised angles into those that it gives to the observed ones, to first order. */
  weighObserved(weights: Float64Array, result: Float64Array): void;
}

/** Solves a symmetric tridiagonal system in place. `beside[i]` joins i − 1 and i. */
function solveTridiagonal(diagonal: Float64Array, beside: Float64Array, values: Float64Array): Float64Array {
  const pivots = diagonal.slice();
  for (let i = 1; i < values.length; i++) {
    const ratio = beside[i] / pivots[i - 1];
    pivots[i] -= ratio * beside[i];
    values[i] -= ratio * values[i - 1];
  }
  for (let i = values.length - 1; i >= 0; i--) {
    values[i] = (values[i] - (i + 1 < values.length ? beside[i + 1] * values[i + 1] : 0)) / pivots[i];
  }
  return values;
}

function timesTridiagonal(
  { diagonal, beside }: ReturnType<typeof inverseCorrelation>,
  values: Float64Array,
): Float64Array {
  return values.map((value, i) => {
    const below = i > 0 ? beside[i] * values[i - 1] : 0;
    return below + diagonal[i] * value + (i + 1 < values.length ? beside[i + 1] * values[i + 1] : 0);
  });
}

/** What an exponentially correlated field is expected to be at every node, given its values at some. */
function spread(nodes: number[], values: Float64Array): Float64Array {
  const field = new Float64Array(NODES);
  const decay = STEP_M / BACKGROUND_CORRELATION_M;
  for (let k = FIRST, next = 0; k < NODES; k++) {
    if (next < nodes.length && nodes[next] === k) field[k] = values[next++];
    else if (next === 0) field[k] = values[0] * Math.exp(-decay * (nodes[0] - k));
    else if (next === nodes.length) field[k] = field[k - 1] * Math.exp(-decay);
    else {
      const [below, above] = [decay * (k - nodes[next - 1]), decay * (nodes[next] - k)];
      field[k] = (values[next - 1] * Math.sinh(above) + values[next] * Math.sinh(below)) / Math.sinh(below + above);
    }
  }
  return field;
}

/** The adjoint of `spread`: the correlation of each of the nodes with all, and then their inverse correlation. */
function gathered(nodes: number[], field: Float64Array): Float64Array {
  const decay = Math.exp(-STEP_M / BACKGROUND_CORRELATION_M);
  const sums = field.slice();
  for (let k = FIRST + 1; k < NODES; k++) sums[k] += decay * sums[k - 1];
  for (let k = NODES - 2, above = 0; k >= FIRST; k--) {
    above = decay * (above + field[k + 1]);
    sums[k] += above;
  }
  return timesTridiagonal(
    inverseCorrelation(nodes, BACKGROUND_CORRELATION_M / STEP_M),
    new Float64Array(nodes.length).map((_, i) => sums[nodes[i]]),
  );
}

function halfWeightOf(observationWeight: (node: number) => number): number {
  let k = FIRST;
  while (k < NODES - 1 && observationWeight(k) >= 0.5) k++;
  return k * STEP_M;
}

/**
 * Eq. 4.1 with the covariances of eq. 4.5, as (B⁻¹ + O⁻¹)·increment = O⁻¹·departure on the observed nodes. Both
 * inverses are tridiagonal. The unknown is the increment in units of the background's error.
 */
export function byCovariance({ observedRad, backgroundRad, observationErrorRad, backgroundError }: Sources): Optimised {
  const nodes = nodesIn(observedRad, [OPTIMISED_ABOVE_M, TOP_M]);
  const count = nodes.length;
  const { diagonal, beside } = inverseCorrelation(nodes, BACKGROUND_CORRELATION_M / STEP_M);
  const noise = inverseCorrelation(nodes, OBSERVATION_CORRELATION_M / STEP_M);
  const [ratios, departures] = [new Float64Array(count), new Float64Array(count)];
  for (let i = 0; i < count; i++) {
    ratios[i] = (backgroundError * backgroundRad[nodes[i]]) / observationErrorRad;
    departures[i] = (observedRad[nodes[i]] - backgroundRad[nodes[i]]) / observationErrorRad;
    diagonal[i] += ratios[i] * ratios[i] * noise.diagonal[i];
    if (i > 0) beside[i] += ratios[i] * ratios[i - 1] * noise.beside[i];
  }
  const responseTo = (departure: Float64Array): Float64Array => {
    const forcing = timesTridiagonal(noise, departure).map((value, i) => ratios[i] * value);
    return spread(nodes, solveTridiagonal(diagonal, beside, forcing));
  };
  const increments = responseTo(departures);
  const weights = responseTo(ratios);
  const angleRad = observedRad.slice();
  for (let k = FIRST; k < NODES; k++) angleRad[k] = backgroundRad[k] * (1 + backgroundError * increments[k]);
  const weighObserved = (onOptimised: Float64Array, result: Float64Array): void => {
    const onIncrements = onOptimised.map((weight, k) => (k < FIRST ? 0 : weight * backgroundError * backgroundRad[k]));
    const onForcing = solveTridiagonal(diagonal, beside, gathered(nodes, onIncrements));
    const onDepartures = timesTridiagonal(
      noise,
      onForcing.map((weight, i) => ratios[i] * weight),
    );
    result.fill(0).set(onOptimised.subarray(0, FIRST));
    for (let i = 0; i < count; i++) result[nodes[i]] = onDepartures[i] / observationErrorRad;
  };
  return { angleRad, halfWeightM: halfWeightOf((k) => weights[k]), weighObserved };
}

function rayByRay({ observedRad, backgroundRad }: Sources, weightAt: (node: number) => number): Optimised {
  const angleRad = observedRad.slice();
  const weight = (k: number): number => (Number.isNaN(observedRad[k]) ? 0 : weightAt(k));
  for (let k = FIRST; k < NODES; k++) {
    angleRad[k] = backgroundRad[k] + weight(k) * (observedRad[k] - backgroundRad[k] || 0);
  }
  const weighObserved = (weights: Float64Array, result: Float64Array): void =>
    result.set(weights.map((value, k) => (k < FIRST ? value : value * weight(k))));
  return { angleRad, halfWeightM: halfWeightOf(weight), weighObserved };
}

/** Eq. 4.2. */
export function byVariance(sources: Sources): Optimised {
  const { backgroundRad, backgroundError, observationErrorRad } = sources;
  return rayByRay(sources, (k) => 1 / (1 + (observationErrorRad / (backgroundError * backgroundRad[k])) ** 2));
}

/** Eq. 4.3, which takes each ray's departure from the background for its error. */
export function byHeuristic(sources: Sources): Optimised {
  const { observedRad, backgroundRad, backgroundError } = sources;
  return rayByRay(sources, (k) => 1 / (1 + Math.abs(observedRad[k] / backgroundRad[k] - 1) / backgroundError));
}

/** No background: the observations up to a boundary, and above it the exponential that fits those just below. */
export function byExtrapolation({ observedRad }: Sources): Optimised {
  let boundary = FIRST;
  while (boundary < nodeAt(EXTRAPOLATION.boundaryM) && !Number.isNaN(observedRad[boundary + 1])) boundary++;
  const boundaryM = boundary * STEP_M;
  const nodes = nodesIn(observedRad, [boundaryM - EXTRAPOLATION.fitM, boundaryM]).filter((k) => observedRad[k] > 0);
  const middle = meanOver(nodes, (k) => k);
  const level = meanOver(nodes, (k) => Math.log(observedRad[k]));
  const slope =
    meanOver(nodes, (k) => (k - middle) * Math.log(observedRad[k])) / meanOver(nodes, (k) => (k - middle) ** 2);
  const decay = Math.min(Math.max(-slope, STEP_M / EXTRAPOLATION.mostScaleM), STEP_M / EXTRAPOLATION.leastScaleM);
  const angleRad = observedRad.slice();
  for (let k = boundary + 1; k < NODES; k++) angleRad[k] = Math.exp(level - decay * (k - middle));
  const weighObserved = (weights: Float64Array, result: Float64Array): void => {
    let [onLevel, onSlope] = [0, 0];
    for (let k = boundary + 1; k < NODES; k++) {
      onLevel += weights[k] * angleRad[k];
      onSlope += weights[k] * angleRad[k] * (k - middle);
    }
    onSlope = decay === -slope ? onSlope / meanOver(nodes, (k) => (k - middle) ** 2) : 0;
    result.fill(0).set(weights.subarray(0, boundary + 1));
    for (const k of nodes)
      result[k] += (onLevel + onSlope * (k - middle)) / (nodes.length * Math.exp(level - decay * (k - middle)));
  };
  return { angleRad, halfWeightM: boundaryM, weighObserved };
}
