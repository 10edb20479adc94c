// How far the bending angles can be believed high up, and the flags that follow (Gobiet 2005, sections 5.2.1 and 5.4.1).
//
// The thesis measures the noise from 65 to 80 km. Most providers' angles end at 60 km, and noise need not be the same at
// every height, so it is also measured where it does the harm: 1 µrad from 45 to 60 km is 1.5 K at 25 km.
import { median, medianAbsoluteDeviation } from "simple-statistics";
import { leastSquares } from "../../base/linear-algebra.js";
import { FLAG_SUSPECT_HIGH_UP } from "../profiles/profile.js";
import type { Background } from "./background/choose.js";
import type { Observation } from "./bending/observe.js";
import { FLAG_BIASED, FLAG_NOISY, graver } from "./flags.js";
import { emptyGrid, type Interval, meanOver, nodeAt, nodesIn, STEP_M, TOP_M } from "./impact-grid.js";
import type { Mission } from "./missions.js";

/** The observation error of a profile that is suspect high up. */
export const CONSERVATIVE_ERROR_RAD = 50e-6;

const FEWEST_NODES = 25;
/** Where the schemes of chapter 4 compare observations and background to estimate the error. */
const MISFIT_M: Interval = [70_000, 80_000];
/** No real atmosphere is this far from the best fit of a whole climatology. */
const SCALE = [2 / 3, 1.5];

/** The climatology is fitted over the first interval, and the noise is what is left in the second and third. */
const TOP_FIT_M: Interval = [40_000, 60_000];
const TOP_NOISE_M: Interval = [45_000, 60_000];
const SLOW_NOISE_M: Interval = [45_000, 80_000];
/** Means over this depth keep that share of noise that is correlated over 1 km: √(2/3 · (1 − (1 − e⁻³)/3)). */
const SLOW = { depthM: 3000, share: 0.675 };
/** The top's scatter overrules another estimate if it is this many times larger, and more than waves in the air give. */
const OVERRULES = { times: 2, leastRad: 1.5e-6 };
/**
 * An offset is measured in layers this deep, above this height. It counts from this many standard errors, which hold the
 * climatology's relative error, and a scatter of the layers that is at least this share of the noise.
 */
const DRIFT = {
  layerM: 5000,
  aboveM: 65_000,
  fewestLayers: 3,
  standardErrors: 3,
  climateError: 0.2,
  leastScatter: 0.4,
};

/** Its angles are taken before negative ones are cut, as those are half of the noise. */
type Noisy = Pick<Observation, "angleRad" | "statedErrorRad" | "highNoise">;

export interface Noise {
  /** One standard deviation. */
  errorRad: number;
  /** The same, or less if the angles to which the background is fitted are plainly quieter. */
  fitErrorRad: number;
  flag: number;
}

function rootMeanSquare(nodes: number[], valueAt: (node: number) => number): number {
  return nodes.length < FEWEST_NODES ? Number.NaN : Math.sqrt(meanOver(nodes, (k) => valueAt(k) ** 2));
}

/**
 * What is left of the angles after the climatology, with its size and scale height fitted: α − α_clim·(c₀ + c₁·z).
 * Two parameters over 20 km cannot follow noise, however it is correlated, as differences of neighbours would.
 */
function residualsRad(observedRad: Float64Array, climateRad: Float64Array): Float64Array {
  const nodes = nodesIn(observedRad, TOP_FIT_M);
  if (nodes.length < FEWEST_NODES) return emptyGrid();
  const [low, high] = TOP_FIT_M.map(nodeAt);
  const riseAt = (k: number): number => (Math.min(k, high) - low) / (high - low);
  const { coefficients } = leastSquares(
    nodes.map((k) => [climateRad[k], climateRad[k] * riseAt(k)]),
    nodes.map((k) => observedRad[k]),
  );
  const residuals = emptyGrid();
  for (let k = low; k <= nodeAt(SLOW_NOISE_M[1]); k++) {
    residuals[k] = observedRad[k] - climateRad[k] * (coefficients[0] + coefficients[1] * riseAt(k));
  }
  return residuals;
}

/** The size of noise with the optimisation's correlation that has the same running means. The integrals feel only those. */
function slowNoiseRad(residualRad: Float64Array): number {
  const nodes = nodesIn(residualRad, SLOW_NOISE_M);
  const width = SLOW.depthM / STEP_M;
  const sums = [0];
  for (const [i, k] of nodes.entries()) sums.push(sums[i] + residualRad[k]);
  const starts = [...nodes.keys()].slice(0, 1 - width);
  return rootMeanSquare(starts, (i) => (sums[i + width] - sums[i]) / width) / SLOW.share;
}

/**
 * The standard deviation of the angles where they are mostly noise, or else the larger of the provider's two estimates.
 * The scatter from 45 to 60 km takes its place where there is none, or where that proves it wrong.
 */
export function noiseOf(noisy: Noisy, climateRad: Float64Array, mission: Mission): Noise {
  const { angleRad, statedErrorRad, highNoise } = noisy;
  const high = nodesIn(angleRad, mission.noiseM);
  const highMean = meanOver(high, (k) => angleRad[k]);
  const measuredRad = rootMeanSquare(high, (k) => angleRad[k] - highMean);
  const measured = !Number.isNaN(measuredRad);
  const believedRad = measured
    ? measuredRad
    : Math.max(statedErrorRad || 0, highNoise?.deviationRad ?? 0) || Number.NaN;

  const residualRad = residualsRad(angleRad, climateRad);
  const topRad = rootMeanSquare(nodesIn(residualRad, TOP_NOISE_M), (k) => residualRad[k]);
  const overruled = topRad > OVERRULES.leastRad && topRad > OVERRULES.times * believedRad;
  const errorRad = overruled || Number.isNaN(believedRad) ? Math.max(topRad, mission.leastErrorRad) : believedRad;
  // A receiver's own noise changes quickly, and averages out. Only a long stretch of it can show that it is of that kind.
  const harmfulRad = measured && !overruled ? slowNoiseRad(residualRad) : topRad;

  const withFlag = (flag: number, rad = errorRad): Noise => ({
    errorRad: rad,
    fitErrorRad: Math.min(rad, OVERRULES.times * topRad || rad),
    flag,
  });
  if (errorRad > mission.mostErrorRad || harmfulRad > mission.noisyTopRad) return withFlag(FLAG_NOISY);
  if (!(errorRad >= mission.leastErrorRad && errorRad > 0))
    return withFlag(FLAG_SUSPECT_HIGH_UP, CONSERVATIVE_ERROR_RAD);
  return withFlag(errorRad > mission.suspectErrorRad ? FLAG_SUSPECT_HIGH_UP : 0);
}

/** The root mean square departure from the background (section 4.2.1). NaN if too little is observed there. */
export function misfitRad(observedRad: Float64Array, backgroundRad: Float64Array): number {
  return rootMeanSquare(nodesIn(observedRad, MISFIT_M), (k) => observedRad[k] - backgroundRad[k]);
}

/**
 * A steady drift of one signal adds the same angle at every height, which shows above the air. This is the median of the
 * layers' departures, or 0 if they do not agree on one, as under the patchy residuals of the E region.
 */
function driftRad(observedRad: Float64Array, climateRad: Float64Array, errorRad: number): number {
  const layers: number[][] = [];
  for (let lowM = DRIFT.aboveM; lowM < TOP_M; lowM += DRIFT.layerM) {
    const nodes = nodesIn(observedRad, [lowM, lowM + DRIFT.layerM]);
    if (nodes.length >= FEWEST_NODES) layers.push(nodes);
  }
  if (layers.length < DRIFT.fewestLayers) return 0;
  const departures = layers.map((nodes) => meanOver(nodes, (k) => observedRad[k] - climateRad[k]));
  const offsetRad = median(departures);
  // For normal errors, σ is 1.48 median deviations, and a median is 1.25 times as uncertain as a mean.
  const scatterRad = Math.max(1.86 * medianAbsoluteDeviation(departures), DRIFT.leastScatter * errorRad);
  const airRad = DRIFT.climateError * median(layers.map((nodes) => meanOver(nodes, (k) => climateRad[k])));
  const standardError = Math.hypot(scatterRad / Math.sqrt(layers.length), airRad);
  return Math.abs(offsetRad) > DRIFT.standardErrors * standardError ? offsetRad : 0;
}

/** The thesis's test of the mean departure from 65 to 80 km, on the provider's figures where the angles end lower. */
export function biasFlag(
  { angleRad, highNoise }: Noisy,
  background: Background,
  climateRad: Float64Array,
  errorRad: number,
  mission: Mission,
): number {
  if (!(background.scale > SCALE[0] && background.scale < SCALE[1])) return FLAG_BIASED;
  const nodes = nodesIn(angleRad, mission.noiseM);
  const biasRad =
    nodes.length < FEWEST_NODES
      ? (highNoise?.meanRad ?? 0)
      : meanOver(nodes, (k) => angleRad[k] - background.angleRad[k]);
  const drift = Math.abs(driftRad(angleRad, climateRad, errorRad)) / mission.driftRad;
  const biased = Math.abs(biasRad) > Math.max(errorRad, mission.toleratedBiasRad) || drift > 2;
  return graver(biased ? FLAG_BIASED : 0, drift > 1 ? FLAG_SUSPECT_HIGH_UP : 0);
}
