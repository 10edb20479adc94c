// Bending angles by wave optics, which tells apart the rays that arrive together, and their merging with geometric optics.

import type { Signal } from "../../event.js";
import { emptyGrid, meanOver, nodeAt, nodesIn, STEP_M } from "../../impact-grid.js";
import type { Setup } from "../signal-bending.js";
import { anglesIn, type Cells, SHADOW, SPAN, scatterIn, spectrumOf } from "./angles.js";
import { detailOf, FINE } from "./detail.js";
import { hologramOf } from "./hologram.js";
import { reachOf } from "./phase-matching.js";
import { mendSlips } from "./slips.js";

/** Wave optics alone serves below the first impact altitude, and geometric optics alone above the second. */
export const MERGE_M = [20_000, 22_000] as const;
const GRID: Cells = { stepM: STEP_M, edgeM: 20, topM: MERGE_M[1] };
/** The record is used from this far above the transform's span. */
const LEAD_M = 6000;
/** Rays that arrive together can be this far apart, which takes about 25 Hz. */
const LEAST_REACH_M = 2000;
/** The error is the root mean square over this far to each side: some 40 independent edges, which fix it to 12 %. */
const ERROR_REACH_M = 1000;
/** Geometric optics is kept if the two differ by this share where they merge, or if it alone gets well below that height. */
const DISTRUST = { share: 0.02, aboveM: 8000, byM: 1000 };
const BROKEN = "the signal is too weak or too broken";

export interface WaveBending {
  /** On the impact grid: by wave optics, merged into geometric optics. */
  angleRad: Float64Array;
  /** One standard deviation of the angles by wave optics, from the noise at their cells' edges. NaN where there are none. */
  errorRad: Float64Array;
  /** What a cell may have gained or lost at a null of the field, which no neighbour makes up for. */
  slipRad: Float64Array;
  /** Wave optics' share in each angle. */
  share: Float64Array;
  /** What the angles have between the nodes. See `detailOf`. */
  detailRad: Float64Array;
}

/** The impact altitude down to which angles run unbroken from where the two methods merge. */
function bottomOf(angleRad: Float64Array): number {
  return STEP_M * (angleRad.subarray(0, nodeAt(MERGE_M[1]) + 1).findLastIndex(Number.isNaN) + 1);
}

/** `geometricRad` are the same signal's angles by geometric optics. If they must stay as they are, it says why. */
export function byWaveOptics(signal: Signal, setup: Setup, geometricRad: Float64Array): WaveBending | string {
  const { amplitude } = signal;
  const some = amplitude?.find((value) => value > 0);
  if (!amplitude?.some((value) => value > 0 && value !== some)) return "there are no amplitudes";
  const hologram = hologramOf({ ...signal, amplitude }, setup, SPAN.highM + LEAD_M);
  if (hologram.samples.length < 2) return BROKEN;
  if (reachOf(hologram) < LEAST_REACH_M) return "the sampling is too slow";
  const spectrum = spectrumOf(hologram, mendSlips(hologram), setup);
  const [cells, fine] = [GRID, FINE].map((size) => anglesIn(size, spectrum, hologram, setup));
  const [waveRad, errorRad, slipRad] = [emptyGrid(), emptyGrid(), emptyGrid()];
  waveRad.set(cells.angleRad);
  // A layer's most strongly bent rays come last. If the record misses them, all refractivity below would be too small.
  if (fine.lateM > 0) waveRad.fill(Number.NaN, 0, nodeAt(fine.lateM + SHADOW.marginM) + 1);
  slipRad.set(cells.slipRad);
  const scatterRad = scatterIn(GRID, spectrum, hologram, ERROR_REACH_M);
  errorRad.set(scatterRad.map((scatter, k) => (Number.isNaN(waveRad[k]) ? Number.NaN : scatter)));

  const [from, to] = MERGE_M;
  const common = nodesIn(geometricRad, MERGE_M);
  const differs = !(Math.abs(meanOver(common, (k) => waveRad[k] / geometricRad[k]) - 1) < DISTRUST.share);
  const endsEarly = bottomOf(waveRad) > Math.max(DISTRUST.aboveM, bottomOf(geometricRad) + DISTRUST.byM);
  if (differs || endsEarly) return BROKEN;
  const share = waveRad.map((_, k) => Math.cos((Math.PI / 2) * Math.max((k * STEP_M - from) / (to - from), 0)) ** 2);
  share.fill(0, nodeAt(to));
  const angleRad = geometricRad.map((geometric, k) => {
    if (share[k] === 0) return geometric;
    return Number.isNaN(geometric) ? waveRad[k] : geometric + share[k] * (waveRad[k] - geometric);
  });
  return { angleRad, errorRad, slipRad, share, detailRad: detailOf(fine.angleRad, fine.noiseRad, waveRad) };
}
