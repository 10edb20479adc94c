// Eq. 4.1 of Gobiet (2005) with each event's own errors: x = b + B·(B + R)⁻¹·(y − b).
//
// A receiver's noise is the derivative of white noise, so it nearly cancels over a few kilometres. The thesis's R does not
// know that, and gives way to the background some 15 km lower than it need. Here R is measured, and the equation is solved for
// layer means. What varies within a layer is kept as far as the air's waves outweigh the noise.
import { dot, factorise, solve } from "../../base/linear-algebra.js";
import { backgroundErrors, type ErrorModel } from "./errors/error-model.js";
import { addToLayer, layerCovariance, layerMean, layerSum, SPACING } from "./errors/layers.js";
import { NODES, STEP_M } from "./impact-grid.js";
import type { Optimised } from "./optimisation.js";

export function byEstimation(observedRad: Float64Array, backgroundRad: Float64Array, model: ErrorModel): Optimised {
  const { all, observed } = model.layers;
  const count = observed.length;
  const prior = backgroundErrors(backgroundRad);
  const between = layerCovariance(prior, all, observed);
  const rowOf = (layer: number): Float64Array => between.subarray(layer * count, (layer + 1) * count);
  const factor = factorise(
    layerCovariance(prior, observed).map((covariance, i) => covariance + model.layerCovariance[i]),
    count,
  );
  // By rows, how each layer's estimate follows from the observed layers' means: B·(B + R)⁻¹.
  const gains = all.map((_, layer) => solve(factor, rowOf(layer).slice()));
  const [, waves] = prior;
  const kept = observed.map((k, i) => 1 / (1 + model.layerCovariance[i * (count + 1)] / waves.sizeRad[k] ** 2));
  // The weight of each observed angle in its own node. Below the layers it is 1.
  const direct = new Float64Array(NODES).fill(1, 0, all[0] - SPACING + 1);
  for (let k = all[0] - SPACING + 1; k < all[0]; k++) direct[k] = (all[0] - k) / SPACING;
  for (const [i, k] of observed.entries()) addToLayer(direct, k, kept[i]);

  const departuresRad = observedRad.map((angle, k) => angle - backgroundRad[k]);
  const means = Float64Array.from(observed, (k) => layerMean(departuresRad, k));
  const angleRad = observedRad.map((angle, k) =>
    direct[k] === 1 ? angle : backgroundRad[k] + (direct[k] > 0 ? direct[k] * departuresRad[k] : 0),
  );
  for (const [layer, k] of all.entries()) addToLayer(angleRad, k, dot(gains[layer], means));
  for (const [i, k] of observed.entries()) addToLayer(angleRad, k, -kept[i] * means[i]);

  const onMeans = new Float64Array(count);
  const weighObserved = (weights: Float64Array, result: Float64Array): void => {
    for (let i = 0; i < count; i++) onMeans[i] = -kept[i] * layerSum(weights, observed[i]);
    for (let layer = 0; layer < all.length; layer++) {
      const weight = layerSum(weights, all[layer]);
      const gain = gains[layer];
      for (let i = 0; i < count; i++) onMeans[i] += weight * gain[i];
    }
    for (let k = 0; k < NODES; k++) result[k] = direct[k] * weights[k];
    for (let i = 0; i < count; i++) addToLayer(result, observed[i], onMeans[i] / SPACING);
  };
  // Where the observations no longer explain half of a layer's variance.
  const lost = all.find((k, layer) => dot(rowOf(layer), gains[layer]) < layerCovariance(prior, [k])[0] / 2);
  return { angleRad, halfWeightM: (lost ?? NODES - 1) * STEP_M, weighObserved };
}
