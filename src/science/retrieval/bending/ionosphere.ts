// The linear correction of bending angles (Gobiet 2005, eqs. 3.17 and 3.18), and the kappa term of second order.
import { MEAN_RADIUS_M } from "../../physics/earth.js";
import { FLAG_SUSPECT_HIGH_UP } from "../../profiles/profile.js";
import { FLAG_INCONSISTENT, FLAG_TOO_FEW_DATA, graver } from "../flags.js";
import { emptyGrid, meanOver, NODES, nodeAt, nodesIn, STEP_M } from "../impact-grid.js";
import type { Mission } from "../missions.js";
import type { IonosphericCorrection } from "../schemes.js";

export const BOXCAR_M = 1000;
/** The two frequencies' difference is smooth, so it is bridged across gaps this wide, and continued from this span. */
const WIDEST_GAP_M = 10_000;
export const FIT_M = 20_000;
/** A correction that strays from its straight line by both of these is a fault of one signal, not the ionosphere. */
const STRAY = { rad: 20e-6, ofAngle: 0.04, topM: 50_000 };
/** So is a step between the heights this far to each side, if it exceeds all three of these. */
const STEP = { reachM: 1500, rad: 5e-6, ofAngle: 0.015, medians: 8, topM: 68_000 };
const LARGEST_SHIFT_M = 500;
/** A fault below the first height ends the profile there. One above the second leaves it usable up to 25 km. */
const FAULT = { cutBelowM: 19_000, suspectAboveM: 35_000, marginM: 1000 };
/** A usual F layer. For GPS it gives the κ of 14 a radian, near 60 km, that Healy and Culverwell (2015) propose. */
const F_LAYER = { peakM: 300_000, scaleM: 60_000 };

/**
 * The linear correction leaves −κ·(α₁ − α₂)², since the two rays take different paths (Healy and Culverwell 2015). For a
 * Chapman layer with its peak at the radius r and the scale height H, above a ray with the impact parameter a,
 *
 *   κ = 3/(8π) · (f₁f₂ / (f₁² − f₂²))² · r·√(r² − a²) / (a·H), in 1/rad.
 *
 * The layer's density cancels, so no solar index is needed. Horizontal gradients are left out.
 */
export function kappaPerRad(impactAltitudeM: number, factor: number): number {
  const [a, r] = [MEAN_RADIUS_M + impactAltitudeM, MEAN_RADIUS_M + F_LAYER.peakM];
  // With the factor f₂²/(f₁² − f₂²), the square of the carriers above is factor·(factor + 1).
  return ((3 / (8 * Math.PI)) * factor * (factor + 1) * r * Math.sqrt(r * r - a * a)) / (a * F_LAYER.scaleM);
}

/** How the two frequencies were joined, which decides how their errors pass on. */
export interface Combination {
  form: IonosphericCorrection;
  /** α = α₁ + factor·(α₁ − α₂). */
  factor: number;
  /** The second term, on the impact grid. */
  correctionRad: Float32Array;
  /** It is a running mean over this many nodes to each side. */
  reach: number;
  /** Below this node it is extrapolated. */
  lowest: number;
  /** Of the first frequency's impact parameters, by horizontal gradients. */
  shiftM: number;
}

/** The running mean over `reach` nodes to each side. The window narrows evenly near a missing value, which stays so. */
export function boxcar(values: Float64Array, reach: number): Float64Array {
  const means = new Float64Array(values.length);
  for (let k = 0; k < values.length; k++) {
    let sum = values[k];
    let ends = 0;
    let width = 0;
    while (width < reach && k - width > 0 && k + width + 1 < values.length) {
      const pair = values[k - width - 1] + values[k + width + 1];
      if (Number.isNaN(pair)) break;
      ends = pair;
      sum += pair;
      width++;
    }
    means[k] = width > 0 ? (sum - ends / 2) / (2 * width) : sum;
  }
  return means;
}

/** The rate of change with height over `depthM`. It is 0 at the ends of the grid. */
export function slopesOf(values: ArrayLike<number>, depthM: number): Float64Array {
  const slopes = new Float64Array(NODES);
  const reach = depthM / STEP_M / 2;
  for (let k = reach; k + reach < NODES; k++) slopes[k] = (values[k + reach] - values[k - reach]) / depthM;
  return slopes;
}

export function lineThrough(values: Float64Array, nodes: number[]): (node: number) => number {
  const middle = meanOver(nodes, (k) => k);
  const mean = meanOver(nodes, (k) => values[k]);
  const slope = meanOver(nodes, (k) => (k - middle) * values[k]) / meanOver(nodes, (k) => (k - middle) ** 2);
  return (node) => mean + slope * (node - middle);
}

/** Bridges the narrow gaps, and returns the lowest node above any wide one that lies where the angles matter. */
function bridge(values: Float64Array): number {
  let above = -1;
  for (let k = NODES - 1; k >= 0; k--) {
    if (Number.isNaN(values[k])) continue;
    if ((above - k) * STEP_M <= WIDEST_GAP_M) {
      for (let j = k + 1; j < above; j++) values[j] = values[k] + ((values[above] - values[k]) * (j - k)) / (above - k);
    } else if (k * STEP_M < STRAY.topM) break;
    above = k;
  }
  return above;
}

/**
 * Horizontal gradients in the ionosphere shift each frequency's impact parameters, which adds a multiple of the angles'
 * own slope to their difference. That is no fault. The multiple is the first frequency's shift.
 */
function shiftOf(correction: Float64Array, slopes: Float64Array, lowest: number): number {
  const weights = shiftWeights(correction, slopes, lowest);
  let fittedM = 0;
  for (let k = lowest; k < weights.length; k++) if (weights[k] !== 0) fittedM += weights[k] * correction[k];
  return Math.min(Math.max(fittedM || 0, -LARGEST_SHIFT_M), LARGEST_SHIFT_M);
}

/** The weight of the correction at each node in that multiple, when it is fitted together with a straight line. */
export function shiftWeights(correction: ArrayLike<number>, slopes: Float64Array, lowest: number): Float64Array {
  const nodes = nodesIn(slopes, [lowest * STEP_M, STRAY.topM]).filter((k) => !Number.isNaN(correction[k]));
  const line = lineThrough(slopes, nodes);
  const squares = nodes.length * meanOver(nodes, (k) => (slopes[k] - line(k)) ** 2);
  const weights = new Float64Array(nodeAt(STRAY.topM) + 1);
  for (const k of nodes) weights[k] = (slopes[k] - line(k)) / squares;
  return weights;
}

/** The nodes at which the correction strays from its straight line. */
function strays(correction: Float64Array, first: Float64Array, lowest: number): number[] {
  const nodes = nodesIn(correction, [lowest * STEP_M, STRAY.topM]);
  const line = lineThrough(correction, nodes);
  return nodes.filter((k) => Math.abs(correction[k] - line(k)) > Math.max(STRAY.rad, STRAY.ofAngle * first[k]));
}

/** The nodes across which the correction steps by far more than it does elsewhere. */
function steps(correction: Float64Array, first: Float64Array, lowest: number): number[] {
  const reach = STEP.reachM / STEP_M;
  const nodes: number[] = [];
  for (let k = lowest + reach; k <= nodeAt(STEP.topM); k += 2) {
    if (!Number.isNaN(correction[k + reach] - correction[k - reach])) nodes.push(k);
  }
  const rises = Float64Array.from(nodes, (k) => correction[k + reach] - correction[k - reach]);
  const usual = rises.toSorted()[rises.length >> 1];
  const sizes = rises.map((rise) => Math.abs(rise - usual));
  const limit = Math.max(STEP.rad, STEP.medians * sizes.toSorted()[sizes.length >> 1]);
  return nodes.filter((k, i) => sizes[i] > Math.max(limit, STEP.ofAngle * first[k]));
}

function plainCorrection(first: Float64Array, second: Float64Array, factor: number, from: number): Float64Array {
  const plain = emptyGrid();
  for (let k = from; k < NODES; k++) plain[k] = factor * (first[k] - second[k]);
  return plain;
}

/** Turns a correction into the neutral angles, in place. */
function addFirst(correctionRad: Float64Array, firstRad: Float64Array, factor: number, withKappa: boolean): void {
  for (let k = 0; k < NODES; k++) {
    const secondOrder = withKappa ? kappaPerRad(k * STEP_M, factor) * (correctionRad[k] / factor) ** 2 : 0;
    correctionRad[k] += firstRad[k] + secondOrder;
  }
}

/**
 * The neutral bending angle from those of two frequencies. All forms add a multiple of their difference to the first:
 * eq. 3.18 differs only in smoothing that difference. `kappa` is eq. 3.18 with the term of second order.
 */
export function withoutIonosphere(
  [first, second]: readonly Float64Array[],
  [firstHz, secondHz]: readonly number[],
  form: IonosphericCorrection,
  mission: Mission,
): { angleRad: Float64Array; flag: number; combination?: Combination } {
  const factor = secondHz ** 2 / (firstHz ** 2 - secondHz ** 2);
  const plain = plainCorrection(first, second, factor, nodeAt(mission.secondFrequencyFloorM));
  const lowest = bridge(plain);
  const fitted = nodesIn(plain, [lowest * STEP_M, lowest * STEP_M + FIT_M]);
  if (lowest * STEP_M > mission.secondFrequencyLossM || fitted.length * STEP_M < FIT_M / 4) {
    return { angleRad: emptyGrid(), flag: FLAG_TOO_FEW_DATA };
  }
  const line = lineThrough(plain, fitted);
  for (let k = 0; k < lowest; k++) plain[k] = line(k);
  const smoothed = boxcar(plain, BOXCAR_M / STEP_M / 2);
  const faultsIn = (values: Float64Array): number[] => [
    ...strays(values, first, lowest),
    ...steps(values, first, lowest),
  ];
  const seen = faultsIn(smoothed);
  const slopes = slopesOf(first, BOXCAR_M);
  const shiftM = shiftOf(smoothed, slopes, lowest);
  // The fit smears a true fault upwards, so it is believed only where it explains everything.
  const faults =
    seen.length > 0 && faultsIn(smoothed.map((value, k) => value - shiftM * slopes[k])).length > 0 ? seen : [];
  const reach = form === "plain" ? 0 : BOXCAR_M / STEP_M / 2;
  const combination = { form, factor, correctionRad: new Float32Array(smoothed), reach, lowest, shiftM };
  const angleRad = form === "plain" ? plain : smoothed;
  addFirst(angleRad, first, factor, form === "kappa");
  let flag = 0;
  for (const heightM of faults.map((k) => k * STEP_M)) {
    if (heightM < FAULT.cutBelowM) angleRad.fill(Number.NaN, 0, nodeAt(heightM + FAULT.marginM));
    else flag = graver(flag, heightM > FAULT.suspectAboveM ? FLAG_SUSPECT_HIGH_UP : FLAG_INCONSISTENT);
  }
  return { angleRad, flag, combination };
}
