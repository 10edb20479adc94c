// White noise of the two excess phases, carried to a weighted sum of bending angles (after Schwarz et al. 2018).
//
// At a fixed impact parameter a, an error δφ of the smoothed phase is an error δα = −dδφ/da of the angle. So a sum Σ wδα is
// a sum over the samples' noise, with the weights that the chain's steps give when they are run backwards.

import { type Combination, FIT_M } from "../bending/ionosphere.js";
import { SMOOTHING_S } from "../bending/smoothing.js";
import { NODES, STEP_M } from "../impact-grid.js";

/** On the impact grid, NaN where a signal has no ray. */
export interface PhaseNoise {
  /** When the first frequency's ray passed each node. */
  timeS: Float32Array;
  /** For each frequency, the phase's variance times the time between samples. */
  densityM2S: Float32Array[];
  combination: Combination;
}

/** A sum's weights on independent errors of size 1. Those before `first` and after the last are 0. */
export interface Loadings {
  first: number;
  values: Float64Array;
}

/** Of the weights from `from` up to `to`. The result is valid until the next call. */
export type Loader = (weights: Float64Array, from: number, to: number) => Loadings;

/** The samples are gathered in bins of this length, which is short beside the smoother. */
const BIN_S = 0.06;
/** The smoother has forgotten a sample after this many bins. */
const MARGIN = 30;
/** The noise is averaged over this many bins to each side: some 200 samples at 50 Hz, which fix it to 5 %. */
const AVERAGED = 33;

export function covarianceOf(a: Loadings, b: Loadings): number {
  const end = Math.min(a.first + a.values.length, b.first + b.values.length);
  let sum = 0;
  for (let i = Math.max(a.first, b.first); i < end; i++) sum += a.values[i - a.first] * b.values[i - b.first];
  return sum;
}

/** Each missing value becomes the nearest one above it, or at the top the nearest below. */
function filled(values: Float32Array): Float64Array {
  const whole = new Float64Array(values);
  let known = values.findLast((value) => !Number.isNaN(value)) ?? 0;
  for (let k = whole.length - 1; k >= 0; k--) whole[k] = known = Number.isNaN(whole[k]) ? known : whole[k];
  return whole;
}

/** In place, on two interleaved series. The response 1/(1 + (ωτ)⁶) is that of three poles, run forwards and back. */
function smooth(values: Float64Array): void {
  const step = BIN_S / SMOOTHING_S;
  const real = Math.exp(-step);
  const pair = 2 * Math.exp(-step / 2) * Math.cos((step * Math.sqrt(3)) / 2);
  const a = real + pair;
  const b = -real * (1 + pair);
  const c = real * real;
  const gain = 1 - a - b - c;
  for (let stride = 2; stride >= -2; stride -= 4) {
    let p1 = 0;
    let p2 = 0;
    let p3 = 0;
    let q1 = 0;
    let q2 = 0;
    let q3 = 0;
    for (let i = stride > 0 ? 0 : values.length - 2; i >= 0 && i < values.length; i += stride) {
      const p = gain * values[i] + b * p2 + c * p3 + a * p1;
      const q = gain * values[i + 1] + b * q2 + c * q3 + a * q1;
      p3 = p2;
      p2 = p1;
      values[i] = p1 = p;
      q3 = q2;
      q2 = q1;
      values[i + 1] = q1 = q;
    }
  }
}

/** The noise of each bin's mean phase, for the two frequencies in turn. */
function binNoiseM({ densityM2S }: PhaseNoise, edgeBins: Float64Array, bins: number): Float64Array {
  const noise = new Float64Array(2 * bins);
  for (const [signal, density] of densityM2S.map(filled).entries()) {
    const sums = new Float64Array(bins + 1);
    for (let bin = 0, k = 0; bin < bins; bin++) {
      while (k < NODES - 1 && edgeBins[k + 1] <= bin) k++;
      sums[bin + 1] = sums[bin] + density[k];
    }
    for (let bin = 0; bin < bins; bin++) {
      const low = Math.max(0, bin - AVERAGED);
      const high = Math.min(bins, bin + AVERAGED + 1);
      noise[2 * bin + signal] = Math.sqrt((sums[high] - sums[low]) / (high - low) / BIN_S);
    }
  }
  return noise;
}

interface Chain {
  combination: Combination;
  share?: Float64Array;
  edgeBins: Float64Array;
  noiseM: Float64Array;
  /** Room for the weights, and for the running mean's reach to each side. */
  padded: Float64Array;
  /** Room for the loadings. */
  room: Float64Array;
}

/** Below its lowest node the correction is the straight line through the nodes above, so these get its weights. */
function passOnExtrapolated(onCorrection: Float64Array, low: number, lowest: number): void {
  const count = FIT_M / STEP_M + 1;
  const middle = lowest + (count - 1) / 2;
  let onMean = 0;
  let onSlope = 0;
  for (let k = low; k < lowest; k++) {
    onMean += onCorrection[k] / count;
    onSlope += (onCorrection[k] * (k - middle) * 12) / (count * (count * count - 1));
    onCorrection[k] = 0;
  }
  for (let k = lowest; k < lowest + count; k++) onCorrection[k] += onMean + onSlope * (k - middle);
}

const ON_CORRECTION = new Float64Array(NODES + 1);

function loadingsOf(chain: Chain, weights: Float64Array, from: number, to: number): Loadings {
  const { share, edgeBins, noiseM, padded } = chain;
  const { factor, reach, lowest } = chain.combination;
  const low = Math.max(0, from - reach);
  const high = Math.min(NODES, Math.max(to + reach, low < lowest ? lowest + FIT_M / STEP_M + 1 : 0));
  const start = Math.floor(edgeBins[low]) - MARGIN;
  const length = 2 * (Math.ceil(edgeBins[high]) + MARGIN + 1 - start);
  const values = chain.room.fill(0, 0, length).subarray(0, length);
  padded.fill(0, low, high + 2 * reach + 1).set(weights.subarray(from, to), from + reach);
  let window = 0;
  for (let k = low; k < low + 2 * reach; k++) window += padded[k];
  for (let k = low; k < high; k++) {
    // The running mean of the ionospheric correction counts its two ends by half.
    const change = padded[k + 2 * reach] - padded[k];
    ON_CORRECTION[k] = reach > 0 ? (window + change / 2) / (2 * reach) : padded[k];
    window += change;
  }
  ON_CORRECTION[high] = 0;
  if (low < lowest) passOnExtrapolated(ON_CORRECTION, low, lowest);
  // A cell's mean angle is the difference of the phases at its edges, so each edge gets the step in the weights.
  for (let k = low, firstBelow = 0, secondBelow = 0; k <= high; k++) {
    const second = -factor * ON_CORRECTION[k];
    const first = (share && k < NODES ? share[k] : 1) * padded[k + reach] - second;
    const bin = edgeBins[k] | 0;
    const i = 2 * (bin - start);
    const late = (edgeBins[k] - bin) / STEP_M;
    values[i] += (1 / STEP_M - late) * (first - firstBelow);
    values[i + 1] += (1 / STEP_M - late) * (second - secondBelow);
    values[i + 2] += late * (first - firstBelow);
    values[i + 3] += late * (second - secondBelow);
    firstBelow = first;
    secondBelow = second;
  }
  smooth(values);
  for (let i = 0; i < values.length; i++) values[i] *= noiseM[2 * start + i];
  return { first: 2 * start, values };
}

/** `share` is the part of each angle that geometric optics gave, if not all. */
export function phaseLoader(noise: PhaseNoise, share?: Float64Array): Loader {
  const timeS = filled(noise.timeS);
  // The time at the lower edge of each node's cell, counted in bins from the bottom of the profile.
  const edgeBins = new Float64Array(NODES + 1);
  for (let k = 0; k <= NODES; k++) {
    const edgeS = (timeS[Math.max(k - 1, 0)] + timeS[Math.min(k, NODES - 1)]) / 2;
    edgeBins[k] = Math.max(k > 0 ? edgeBins[k - 1] : 0, MARGIN + Math.abs(edgeS - timeS[0]) / BIN_S);
  }
  const noiseM = binNoiseM(noise, edgeBins, Math.ceil(edgeBins[NODES]) + MARGIN + 1);

  const chain = {
    combination: noise.combination,
    share,
    edgeBins,
    noiseM,
    room: new Float64Array(noiseM.length),
    padded: new Float64Array(NODES + 1 + 2 * noise.combination.reach),
  };
  return (weights, from, to) => loadingsOf(chain, weights, from, to);
}
