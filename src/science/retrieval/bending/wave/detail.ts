// A sharp moist layer is only tens of metres deep in impact parameter, and the grid's 100 m would smear it by a percent of
// refractivity. So in the troposphere, what wave optics resolves between the nodes goes through the Abel transform too.

import { refractivityFromBending } from "../../../physics/abel.js";
import { STEP_M } from "../../impact-grid.js";
import { type Cells, runningMean } from "./angles.js";
import { fade } from "./phase-matching.js";

export const FINE: Cells = { stepM: 20, edgeM: 5, topM: 10_000 };
const PARTS = STEP_M / FINE.stepM;
/** Detail is kept where its power, over this far to each side, is over this many times that of the noise. */
const GATE = { reachM: 100, noises: 4 };
/** The finer transform hands over to the grid's across the first depth under its top. The detail fades across the second. */
const [HANDOVER_M, FADING_M] = [4000, 1000];

/** Values on the impact grid, linear between its nodes, at the fine step `j`. */
function between(values: Float64Array, j: number): number {
  const [k, share] = [Math.floor(j / PARTS), (j % PARTS) / PARTS];
  return share === 0 ? values[k] : values[k] + share * (values[k + 1] - values[k]);
}

/** What the fine angles add to those of the grid, with Wiener's gain 1 − noise/power, at each fine step from sea level. */
export function detailOf(fineRad: Float64Array, noiseRad: Float64Array, gridRad: Float64Array): Float64Array {
  const addedRad = fineRad.map((angle, j) => angle - between(gridRad, j));
  const [power, noise] = [addedRad, noiseRad].map((values) =>
    runningMean(
      values.map((value) => value * value),
      GATE.reachM / FINE.stepM,
    ),
  );
  return addedRad.map((added, j) => added * Math.max(0, 1 - (GATE.noises * noise[j]) / power[j]) || 0);
}

/** Refractivity at ascending impact parameters. */
export interface Refraction {
  impactM: Float64Array;
  refractivity: Float64Array;
}

/**
 * Refines the transform of `angleRad`, whose lowest node is `first`, below the detail's top. The transform is linear: the
 * low angles' part in it is replaced by a finer one, and the rest is smooth enough to interpolate.
 */
export function withDetail(
  coarse: Refraction,
  angleRad: Float64Array,
  first: number,
  detailRad: Float64Array,
): Refraction {
  const nodes = FINE.topM / STEP_M - first;
  if (nodes < 1) return coarse;
  const [lowestM] = coarse.impactM;
  const lowRad = angleRad
    .slice(first, first + nodes + 1)
    .map((angle, k) => angle * fade(((nodes - k) * STEP_M) / HANDOVER_M));
  const rest = refractivityFromBending(lowestM, STEP_M, lowRad).map((low, k) => coarse.refractivity[k] - low);
  const fineRad = new Float64Array(nodes * PARTS).map(
    (_, j) => between(lowRad, j) + detailRad[first * PARTS + j] * fade((nodes * STEP_M - j * FINE.stepM) / FADING_M),
  );
  const fine = refractivityFromBending(lowestM, FINE.stepM, fineRad);
  return {
    impactM: Float64Array.of(...fine.map((_, j) => lowestM + j * FINE.stepM), ...coarse.impactM.subarray(nodes)),
    refractivity: Float64Array.of(
      ...fine.map((low, j) => low + between(rest, j)),
      ...coarse.refractivity.subarray(nodes),
    ),
  };
}
