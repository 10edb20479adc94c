// From the matched field U(a) to bending angles, α(a) = α of the ray that arrives at Y = −(d arg U/da)/k, and their error.

import { lowerBound } from "../../../physics/interpolation.js";
import { rayAt } from "../rays.js";
import type { Setup } from "../signal-bending.js";
import { type Hologram, wrapped } from "./hologram.js";
import { FADING, matched } from "./phase-matching.js";

/** The impact altitudes of the transform. No ray passes under 1.3 km. Steps of 5 m tell apart angles within 0.038 rad. */
export const SPAN = { lowM: 1000, darkBelowM: 1300, usualAboveM: 15_000, highM: 22_500, stepM: 5 };
/** Those angles are taken to start well under the least that air gives: α > rad·exp(−height/scale) − margin. */
const LEAST_ANGLE = { rad: 0.016, scaleM: 7000, marginRad: 0.004 };
/** The phase is unwrapped about its mean slope over this far to each side. */
const SLOPE_REACH_M = 150;
/**
 * |U| is the same for all rays, as energy is conserved. The shadow starts where it steps below half of that, or below
 * twice the noise. Gradients along the ray make dips, which are passed if they lose less light than this much of shadow.
 */
export const SHADOW = { share: 0.5, noises: 2, widestDipM: 150, marginM: 100 };
/** Where |U| falls under this share of that threshold, noise decides which way its phase goes round. */
const NULL_SHARE = 0.5;

/** ln U = `logAmplitude` + i·`phaseRad` on the points of `SPAN`. The phase holds from the point `lowest` up. */
export interface Spectrum {
  logAmplitude: Float64Array;
  phaseRad: Float64Array;
  lowest: number;
  /** The value of `logAmplitude` under which U counts as a null. */
  logNull: number;
  /** The Y from which the record fades out. */
  endRad: number;
}

const pointAt = (heightM: number): number => (heightM - SPAN.lowM) / SPAN.stepM;
const medianOf = (values: Float64Array): number => values.toSorted()[values.length >> 1];

/** The mean of `values` over `reach` to each side, passing over NaN. */
export function runningMean(values: Float64Array, reach: number): Float64Array {
  const [sums, counts] = [new Float64Array(values.length + 1), new Int32Array(values.length + 1)];
  for (let j = 0; j < values.length; j++) {
    sums[j + 1] = sums[j] + (values[j] || 0);
    counts[j + 1] = counts[j] + (Number.isNaN(values[j]) ? 0 : 1);
  }
  const means = new Float64Array(values.length);
  for (let j = 0; j < values.length; j++) {
    const from = Math.max(j - reach, 0);
    const to = Math.min(j + reach + 1, values.length);
    means[j] = (sums[to] - sums[from]) / (counts[to] - counts[from]);
  }
  return means;
}

/** The lowest point in the light, by the step that fits |U| best. */
function shadowBorder(amplitude: Float64Array, threshold: number): number {
  let [border, lightM, mostM] = [amplitude.length, 0, 0];
  for (let j = amplitude.length - 1; j >= 0 && lightM > mostM - SHADOW.widestDipM; j--) {
    lightM += SPAN.stepM * (amplitude[j] / threshold - 1);
    if (lightM > mostM) [border, mostM] = [j, lightM];
  }
  return border + SHADOW.marginM / SPAN.stepM;
}

/** Transforms the first `points` of a hologram. */
export function spectrumOf(hologram: Hologram, points: number, { geometry, seaLevelRadiusM }: Setup): Spectrum {
  const { lowM, highM, stepM } = SPAN;
  const { real, imaginary } = matched(hologram, points, seaLevelRadiusM + lowM, stepM, pointAt(highM));
  const amplitude = real.map((x, j) => Math.sqrt(x * x + imaginary[j] * imaginary[j]));
  const threshold = Math.max(
    SHADOW.share * medianOf(amplitude.subarray(pointAt(SPAN.usualAboveM))),
    SHADOW.noises * medianOf(amplitude.subarray(0, pointAt(SPAN.darkBelowM))),
  );
  const lowest = shadowBorder(amplitude, threshold);
  // U(a)·conj U(a + step)
  const x = real.map((_, j) => real[j] * real[j + 1] + imaginary[j] * imaginary[j + 1]);
  const y = real.map((_, j) => imaginary[j] * real[j + 1] - real[j] * imaginary[j + 1]);
  const [meanX, meanY] = [x, y].map((values) => runningMean(values, SLOPE_REACH_M / stepM));
  const phaseRad = new Float64Array(real.length);
  for (let j = real.length - 2; j >= lowest; j--) {
    const heightM = lowM + j * stepM;
    const unbentRad = hologram.turnRad[0] - rayAt(geometry, hologram.samples[0], seaLevelRadiusM + heightM).angleRad;
    const leastRad = LEAST_ANGLE.rad * Math.exp(-heightM / LEAST_ANGLE.scaleM) - LEAST_ANGLE.marginRad;
    const middleRad = hologram.wavenumber * stepM * (unbentRad + leastRad) + Math.PI;
    const slopeRad = middleRad + wrapped(Math.atan2(meanY[j], meanX[j]) - middleRad);
    phaseRad[j] = phaseRad[j + 1] + slopeRad + wrapped(Math.atan2(y[j], x[j]) - slopeRad);
  }
  return {
    logAmplitude: amplitude.map(Math.log),
    phaseRad,
    lowest,
    logNull: Math.log(NULL_SHARE * threshold),
    endRad: hologram.turnRad[points - 1] - FADING.turnRad,
  };
}

/** The bending angle of the ray that arrives at Y. NaN outside the record. */
function angleAt({ turnRad, samples }: Hologram, { geometry }: Setup, impactM: number, arrivalRad: number): number {
  let p = lowerBound(turnRad, arrivalRad);
  if (p <= 0 || p >= turnRad.length) return Number.NaN;
  while (p > 0 && samples[p - 1] === samples[p]) p--;
  // At a fixed impact parameter, the angle grows as Y does.
  return rayAt(geometry, samples[p], impactM).angleRad + arrivalRad - turnRad[p];
}

/** Cells `stepM` deep about each multiple of that, up to `topM`. The phase at an edge is its mean over `edgeM` to each side. */
export interface Cells {
  stepM: number;
  edgeM: number;
  topM: number;
}

/**
 * The mean angle of each cell, from the phase at its edges, and NaN from the first one that has none. Noise and
 * gradients along the ray move ln |U| as much as they do the phase, while spherical layers leave it alone. So the same
 * difference of ln |U| is a sample of the error, `noiseRad`. A null of U adds half a cycle to it, `slipRad`.
 * `lateM` is the highest cell whose ray arrives as the record ends, or 0.
 */
export function anglesIn(
  { stepM, edgeM, topM }: Cells,
  { logAmplitude, phaseRad, lowest, logNull, endRad }: Spectrum,
  hologram: Hologram,
  setup: Setup,
): { angleRad: Float64Array; noiseRad: Float64Array; slipRad: Float64Array; lateM: number } {
  const [half, edge] = [stepM / SPAN.stepM / 2, edgeM / SPAN.stepM];
  const fallOver = (values: Float64Array, middle: number): number => {
    let sum = 0;
    for (let j = middle - edge; j <= middle + edge; j++) sum += values[j - half] - values[j + half];
    return sum / (2 * edge + 1) / (hologram.wavenumber * stepM);
  };
  const angleRad = new Float64Array(topM / stepM + 1).fill(Number.NaN);
  const [noiseRad, slipRad] = [angleRad.slice(), angleRad.slice()];
  let lateM = 0;
  for (let k = angleRad.length - 1; pointAt(k * stepM) - half - edge >= lowest; k--) {
    const arrivalRad = fallOver(phaseRad, pointAt(k * stepM));
    if (arrivalRad > endRad) lateM ||= k * stepM;
    angleRad[k] = angleAt(hologram, setup, setup.seaLevelRadiusM + k * stepM, arrivalRad);
    if (Number.isNaN(angleRad[k])) break;
    const cell = logAmplitude.subarray(pointAt(k * stepM) - half, pointAt(k * stepM) + half + 1);
    slipRad[k] = cell.some((value) => value < logNull) ? Math.PI / (hologram.wavenumber * stepM) : 0;
    noiseRad[k] = Math.hypot(fallOver(logAmplitude, pointAt(k * stepM)), slipRad[k]);
  }
  return { angleRad, noiseRad, slipRad, lateM };
}

/** The root mean square of that sample, over cells that start at every point within `reachM` of each cell. */
export function scatterIn(
  { stepM, edgeM, topM }: Cells,
  { logAmplitude, lowest }: Spectrum,
  { wavenumber }: Hologram,
  reachM: number,
): Float64Array {
  const [half, edge] = [stepM / SPAN.stepM / 2, edgeM / SPAN.stepM];
  const edges = runningMean(logAmplitude, edge);
  const squares = new Float64Array(edges.length).fill(Number.NaN);
  for (let j = lowest + half + edge; j + half + edge < edges.length; j++) {
    squares[j] = (edges[j + half] - edges[j - half]) ** 2;
  }
  const means = runningMean(squares, reachM / SPAN.stepM);
  return new Float64Array(topM / stepM + 1).map((_, k) => Math.sqrt(means[pointAt(k * stepM)]) / (wavenumber * stepM));
}
