// Eq. 4.1 of Gobiet (2005) with each event's own errors: x = b + B·(B + R)⁻¹·(y − b).
//
// A receiver's noise is the derivative of white noise, so it nearly cancels over a few kilometres. The thesis's R does not
// know that, and gives way to the background some 15 km lower than it need. Here R is measured, and the equation is solved for
// layer means. What varies within a layer is kept as far as the air's waves outweigh the noise.
import { dot, factorise, solve } from "../../base/linear-algebra.js";
import { backgroundErrors, type ErrorModel } from "./errors/error-model.js";
import { addToLayer, type Layers, layerCovariance, layerMean, layerSum, SPACING, sumOf } from "./errors/layers.js";
import { NODES, STEP_M } from "./impact-grid.js";
import type { Optimised } from "./optimisation.js";

/** How the estimate follows from the departures. */
interface Gain extends Layers {
  /** For each of all layers, the weights of the observed layers' means: a row of B·(B + R)⁻¹. */
  rows: Float64Array[];
  /** For each observed layer, how much is kept of what varies within it. */
  kept: Float64Array;
  /** The weight of each observed angle in its own node. Below the layers it is 1. */
  direct: Float64Array;
}

function estimate(observedRad: Float64Array, backgroundRad: Float64Array, gain: Gain): Float64Array {
  const { all, observed, rows, kept, direct } = gain;
  const departuresRad = new Float64Array(NODES);
  const angleRad = observedRad.slice();
  for (let k = 0; k < NODES; k++) {
    departuresRad[k] = observedRad[k] - backgroundRad[k];
    if (direct[k] < 1) angleRad[k] = backgroundRad[k] + (direct[k] > 0 ? direct[k] * departuresRad[k] : 0);
  }
  const means = Float64Array.from(observed, (k) => layerMean(departuresRad, k));
  for (let layer = 0; layer < all.length; layer++) addToLayer(angleRad, all[layer], dot(rows[layer], means));
  for (let i = 0; i < observed.length; i++) addToLayer(angleRad, observed[i], -kept[i] * means[i]);
  return angleRad;
}

const ON_MEANS = new Float64Array(Math.ceil(NODES / SPACING));

function addMultiple(sums: Float64Array, factor: number, row: Float64Array): void {
  for (let i = 0; i < row.length; i++) sums[i] += factor * row[i];
}

/** The adjoint of `estimate`. */
function weighObserved({ all, observed, rows, kept, direct }: Gain, weights: Float64Array, result: Float64Array): void {
  const count = observed.length;
  for (let i = 0; i < count; i++) ON_MEANS[i] = -kept[i] * layerSum(weights, observed[i]);
  for (let layer = 0; layer < all.length; layer++) {
    const weight = layerSum(weights, all[layer]);
    if (weight !== 0) addMultiple(ON_MEANS, weight, rows[layer]);
  }
  for (let k = 0; k < NODES; k++) result[k] = direct[k] * weights[k];
  for (let i = 0; i < count; i++) addToLayer(result, observed[i], ON_MEANS[i] / SPACING);
}

/** In place, as views of one matrix. */
function solvedRows(factor: Float64Array, matrix: Float64Array, width: number, count: number): Float64Array[] {
  const rows: Float64Array[] = [];
  for (let row = 0; row < count; row++) rows.push(solve(factor, matrix.subarray(row * width, (row + 1) * width)));
  return rows;
}

export function byEstimation(observedRad: Float64Array, backgroundRad: Float64Array, model: ErrorModel): Optimised {
  const { all, observed } = model.layers;
  const count = observed.length;
  const prior = backgroundErrors(backgroundRad);
  const between = layerCovariance(prior, all, observed);
  const rowOf = (layer: number): Float64Array => between.subarray(layer * count, (layer + 1) * count);
  const factor = factorise(sumOf(layerCovariance(prior, observed), model.layerCovariance), count);
  const rows = solvedRows(factor, between.slice(), count, all.length);
  const [, waves] = prior;
  const kept = Float64Array.from(
    observed,
    (k, i) => 1 / (1 + model.layerCovariance[i * (count + 1)] / waves.sizeRad[k] ** 2),
  );
  const direct = new Float64Array(NODES).fill(1, 0, all[0] - SPACING + 1);
  for (let k = all[0] - SPACING + 1; k < all[0]; k++) direct[k] = (all[0] - k) / SPACING;
  for (let i = 0; i < count; i++) addToLayer(direct, observed[i], kept[i]);
  const gain = { all, observed, rows, kept, direct };
  // Where the observations no longer explain half of a layer's variance.
  const lost = all.find((k, layer) => dot(rowOf(layer), rows[layer]) < layerCovariance(prior, [k])[0] / 2);
  return {
    angleRad: estimate(observedRad, backgroundRad, gain),
    halfWeightM: (lost ?? NODES - 1) * STEP_M,
    weighObserved: (weights, result) => weighObserved(gain, weights, result),
  };
}
