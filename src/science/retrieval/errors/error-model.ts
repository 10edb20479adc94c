// The errors of one event's bending angles and of its background. The phases' white noise is measured sample by sample.
// What changes slowly cannot be seen there, and is estimated from the angles above 45 km, where it rivals the air.

import { dot, factorise, solve } from "../../../base/linear-algebra.js";
import { FLAG_SUSPECT_HIGH_UP } from "../../profiles/profile.js";
import { OPTIMISED_ABOVE_M } from "../background/library.js";
import {
  BOXCAR_M,
  type Combination,
  FIT_M,
  kappaPerRad,
  lineThrough,
  shiftWeights,
  slopesOf,
} from "../bending/ionosphere.js";
import type { Observation } from "../bending/observe.js";
import { NODES, nodeAt, nodesIn, STEP_M } from "../impact-grid.js";
import type { Mission } from "../missions.js";
import { CONSERVATIVE_ERROR_RAD } from "../noise.js";
import type { CorrelatedError } from "./correlated.js";
import { addToLayer, type Layers, layerCovariance, layerMean, layersOf, SPACING, sumOf } from "./layers.js";
import { likelySizes } from "./likely-sizes.js";
import { covarianceOf, type Loader, phaseLoader } from "./phase-noise.js";

/** The background is off by the thesis's 15 %, smoothly, as density follows the integral of a temperature error. */
const CLIMATE = { share: 0.15, lengthM: 15_000 };
/** Gravity waves, which no background holds: 2 % at 30 km, e times more for each 30 km higher, and saturating. */
const WAVES = { share: 0.02, growthM: 30_000, mostShare: 0.15, lengthM: 2000 };
/** Of reflections at the antenna and the large-scale ionosphere, which are smooth; of clocks, as in the thesis; and of the ripples of scintillation. */
const LENGTHS_M = { long: 20_000, short: 1000, ripple: 500 };
const LEAST_RAD = { long: 0.005e-6, short: 0.02e-6, ripple: 0.1e-6 };
/** What is assumed of the long error where the two frequencies are not at hand. */
const UNSEEN_IONOSPHERE_RAD = 0.1e-6;
/** κ is known to a third. Without the correction the whole term is an error. */
const KAPPA_ERROR = 1 / 3;
const SLOPE_DEPTH_M = 5000;
const ESTIMATED_ABOVE_M = 45_000;
/** The layers that it takes to estimate anything, and to tell ripples from the rest without the phases. */
const FEWEST_LAYERS = { any: 7, ripples: 25 };
/** The layers in which an offset would show: from 65 km up, where the air bends little. */
const OFFSET_LAYERS = 25;
const SCALE_HEIGHT_M = 7000;
/** The ray sinks 1 + α·L/H times more slowly than in vacuum, for a receiver at the distance L and the scale height H. */
const SLOWING_PER_RAD = 3e6 / SCALE_HEIGHT_M;
const SLIP_LENGTH_M = 100;

export interface ErrorModel {
  phase?: Loader;
  /** Of wave optics: its share in each angle, and the error that each cell has from the phase at its two edges. */
  edges?: { share: Float64Array; errorRad: Float64Array };
  /** The other errors of the observations. */
  slow: CorrelatedError[];
  layers: Layers;
  /** Of all the errors of the observed layers' means, by rows. */
  layerCovariance: Float64Array;
}

function onGrid(valueAt: (node: number) => number): Float64Array {
  const values = new Float64Array(NODES);
  for (let k = 0; k < NODES; k++) values[k] = valueAt(k) || 0;
  return values;
}

function scaled(values: Float64Array, factor: number): Float64Array {
  const result = new Float64Array(NODES);
  for (let k = 0; k < NODES; k++) result[k] = factor * values[k] || 0;
  return result;
}

function scaledBy(values: Float64Array, factors: Float64Array): Float64Array {
  const result = new Float64Array(NODES);
  for (let k = 0; k < NODES; k++) result[k] = factors[k] * values[k] || 0;
  return result;
}

const WAVE_SHARES = onGrid((k) =>
  Math.min(WAVES.mostShare, WAVES.share * Math.exp((k * STEP_M - OPTIMISED_ABOVE_M) / WAVES.growthM)),
);

/** How the true angles differ from a background's. */
export function backgroundErrors(backgroundRad: Float64Array): [climate: CorrelatedError, waves: CorrelatedError] {
  return [
    { sizeRad: scaled(backgroundRad, CLIMATE.share), lengthM: CLIMATE.lengthM, form: 1 },
    { sizeRad: scaledBy(backgroundRad, WAVE_SHARES), lengthM: WAVES.lengthM },
  ];
}

/**
 * What the ionospheric correction C leaves. One part is as large as κ·(α₁ − α₂)². The other comes from horizontal
 * gradients, which shift the first ray by s and the second by s·f₁²/f₂². That leaves s·f₁²/f₂²·dC/da, and where C is
 * extrapolated, all of s·dα/da that a straight line misses. The fitted s gives only its size, and noise
 * may hide one as large as its standard error.
 */
function ionosphereErrors(
  { form, factor, correctionRad, lowest, shiftM }: Combination,
  observedRad: Float64Array,
  phase: Loader,
): { offsetRad: number; shift: CorrelatedError } {
  const correction = correctionRad[nodeAt(ESTIMATED_ABOVE_M)] || 0;
  const secondOrderRad = kappaPerRad(ESTIMATED_ABOVE_M, factor) * (correction / factor) ** 2;
  const [ionosphereSlopes, airSlopes] = [correctionRad, observedRad].map((angles) => slopesOf(angles, SLOPE_DEPTH_M));
  const weights = shiftWeights(correctionRad, slopesOf(observedRad, BOXCAR_M), lowest);
  const noise = phase(weights, lowest, weights.length);
  const sizeM = Math.max(Math.abs(shiftM), Math.sqrt(covarianceOf(noise, noise)) || 0);
  // Near the bottom the slope is that of an exponential.
  for (let k = 0; k < lowest; k++) airSlopes[k] ||= -observedRad[k] / SCALE_HEIGHT_M;
  const line = lineThrough(airSlopes, nodesIn(airSlopes, [lowest * STEP_M, lowest * STEP_M + FIT_M]));
  const perM = (k: number): number => (k < lowest ? airSlopes[k] - line(k) : (1 + 1 / factor) * ionosphereSlopes[k]);
  return {
    offsetRad: secondOrderRad * (form === "kappa" ? KAPPA_ERROR : 1),
    shift: { sizeRad: onGrid((k) => sizeM * perM(k)), lengthM: Number.POSITIVE_INFINITY },
  };
}

function phaseCovariance(phase: Loader | undefined, centres: number[]): Float64Array {
  const matrix = new Float64Array(centres.length ** 2);
  if (!phase) return matrix;
  const weights = new Float64Array(NODES);
  const loadings = centres.map((k) => {
    const { first, values } = phase(addToLayer(weights.fill(0), k, 1 / SPACING), k - SPACING, k + SPACING);
    return { first, values: values.slice() };
  });
  for (let i = 0; i < centres.length; i++) {
    for (let j = 0; j <= i; j++) {
      matrix[i * centres.length + j] = matrix[j * centres.length + i] = covarianceOf(loadings[i], loadings[j]);
    }
  }
  return matrix;
}

/** The covariance of the last `count` layers, out of that of all. */
function ofHighest(covariance: Float64Array, count: number): Float64Array {
  const all = Math.sqrt(covariance.length);
  const part = new Float64Array(count * count);
  for (let i = 0; i < count; i++)
    part.set(covariance.subarray((all - count + i + 1) * all - count, (all - count + i + 1) * all), i * count);
  return part;
}

/**
 * The standard error 1/√(1ᵀR⁻¹1) of an offset, under the phases' noise R. An event cannot rule out a slow error of that size,
 * so a noisy receiver is never credited with a quiet one's.
 */
function hiddenOffsetRad(ofPhase: Float64Array): number {
  const count = Math.min(OFFSET_LAYERS, Math.sqrt(ofPhase.length));
  const ones = new Float64Array(count).fill(1);
  const errorRad = 1 / Math.sqrt(dot(ones, solve(factorise(ofHighest(ofPhase, count), count), ones.slice())));
  return Number.isFinite(errorRad) ? errorRad : 0;
}

/** `observedRad` are the screened angles, and `noiseRad` is their scatter high up. */
export function errorModelOf(
  observation: Observation,
  observedRad: Float64Array,
  backgroundRad: Float64Array,
  noiseRad: number,
  { slowErrorRad }: Mission,
): ErrorModel {
  const { phaseNoise, waveOptics, errorRad: statedRad } = observation;
  const optimised = nodeAt(OPTIMISED_ABOVE_M);
  const layers = layersOf(observedRad);
  const high = layers.observed.filter((k) => k >= nodeAt(ESTIMATED_ABOVE_M));

  // What is measured or assumed.
  const phase =
    phaseNoise &&
    phaseLoader(
      phaseNoise,
      waveOptics?.share.map((share) => 1 - share),
    );
  const ofPhase = phaseCovariance(phase, layers.observed);
  const ionosphere = phase && ionosphereErrors(phaseNoise.combination, observedRad, phase);
  const slow: CorrelatedError[] = ionosphere ? [ionosphere.shift] : [];
  if (observation.qualityFlag === FLAG_SUSPECT_HIGH_UP) {
    slow.push({ sizeRad: onGrid((k) => (k < optimised ? 0 : CONSERVATIVE_ERROR_RAD)), lengthM: LENGTHS_M.short });
  }
  if (waveOptics) {
    slow.push({ sizeRad: onGrid((k) => waveOptics.share[k] * waveOptics.slipRad[k]), lengthM: SLIP_LENGTH_M });
  }

  // An error of the phase's rate grows in the angles as the ray slows down. That of an orbit is steady through an event.
  const slowing = onGrid((k) => 1 + SLOWING_PER_RAD * Math.max(0, k < optimised ? observedRad[k] : backgroundRad[k]));
  const steadyRad = Math.hypot(slowErrorRad, ionosphere?.offsetRad ?? 0);
  slow.push({ sizeRad: scaled(slowing, steadyRad), lengthM: Number.POSITIVE_INFINITY });

  // What is estimated. In a provider's angles the long error also holds the ionosphere's gradients, and need not be smooth.
  const long: CorrelatedError = { sizeRad: slowing, lengthM: LENGTHS_M.long, form: phase ? 1 : 0 };
  const short = { sizeRad: slowing.map(Math.sqrt), lengthM: LENGTHS_M.short };
  const ripple: CorrelatedError = { sizeRad: short.sizeRad, lengthM: LENGTHS_M.ripple, form: -1 };
  // In a provider's angles that end near 60 km, nothing tells how much of the scatter averages out.
  const least = [
    phase ? Math.max(LEAST_RAD.long, hiddenOffsetRad(ofPhase)) : UNSEEN_IONOSPHERE_RAD,
    phase || high.length >= FEWEST_LAYERS.ripples ? LEAST_RAD.short : noiseRad,
    LEAST_RAD.ripple,
  ];
  const [longRad, shortRad, rippleRad] =
    high.length < FEWEST_LAYERS.any
      ? least
      : likelySizes(
          Float64Array.from(high, (k) => layerMean(observedRad, k) - layerMean(backgroundRad, k)),
          sumOf(layerCovariance([...slow, ...backgroundErrors(backgroundRad)], high), ofHighest(ofPhase, high.length)),
          [long, short, ripple].map((error, j) => ({ unit: layerCovariance([error], high), least: least[j] })),
          noiseRad,
        );
  slow.push(
    { ...long, sizeRad: scaled(long.sizeRad, longRad) },
    { ...short, sizeRad: onGrid((k) => Math.max(shortRad * short.sizeRad[k], (k < optimised && statedRad?.[k]) || 0)) },
    { ...ripple, sizeRad: scaled(ripple.sizeRad, rippleRad) },
  );
  return {
    phase,
    edges: waveOptics,
    slow,
    layers,
    layerCovariance: sumOf(layerCovariance(slow, layers.observed), ofPhase),
  };
}
