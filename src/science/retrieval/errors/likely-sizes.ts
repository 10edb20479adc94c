// The sizes of several errors, from one draw of their sum.
import { dot, factorise, solve } from "../../../base/linear-algebra.js";

/** Sizes are tried at the least one times the powers of this, up to that power. */
const RATIO = 3;
const MOST_STEPS = 8;
/** Sizes that are less likely than the likeliest by this factor are left out. */
const NEGLIGIBLE = 0.02;

export interface Unknown {
  /** The covariance of an error of size 1, by rows. */
  unit: Float64Array;
  least: number;
}

function covarianceAt(steps: number[], known: Float64Array, unknowns: Unknown[], matrix: Float64Array): Float64Array {
  const count = Math.sqrt(known.length) | 0;
  matrix.set(known);
  for (let u = 0; u < unknowns.length; u++) {
    const { unit, least } = unknowns[u];
    const variance = (least * RATIO ** steps[u]) ** 2;
    // Only the lower triangle is used.
    for (let i = 0; i < count; i++) for (let j = i * count; j <= i * count + i; j++) matrix[j] += variance * unit[j];
  }
  return matrix;
}

/** The likelihood's negative logarithm, but for a constant. The covariance is lost. */
function unlikelihood(departures: Float64Array, covariance: Float64Array): number {
  const count = departures.length;
  let cost = dot(departures, solve(factorise(covariance, count), departures.slice())) / 2;
  for (let i = 0; i < count; i++) cost += Math.log(covariance[i * (count + 1)]);
  return Number.isNaN(cost) ? Number.MAX_VALUE : cost;
}

/**
 * The departures d have the covariance M = K + Σ q²·C, so sizes q have the likelihood exp(−½ dᵀM⁻¹d)/√det M. The search
 * for the likeliest starts with all near `start` and moves one at a time, in their order, so that of two that explain the
 * same the later one stays. An error too small to be seen may still be there, so each result is the mean of ln q by the
 * likelihood, with the others at their likeliest.
 */
export function likelySizes(
  departures: Float64Array,
  known: Float64Array,
  unknowns: Unknown[],
  start: number,
): number[] {
  const matrix = new Float64Array(known.length);
  const trials = new Map<string, number>();
  const costOf = (steps: number[]): number => {
    const cost = trials.get(steps.join()) ?? unlikelihood(departures, covarianceAt(steps, known, unknowns, matrix));
    trials.set(steps.join(), cost);
    return cost;
  };

  const within = (step: number): number => Math.min(Math.max(step, 0), MOST_STEPS);
  let best = unknowns.map(({ least }) => within(Math.round(Math.log(start / least) / Math.log(RATIO)) || 0));
  for (let before: number[] = []; before !== best; ) {
    before = best;
    for (const j of unknowns.keys()) {
      for (const direction of [-1, 1]) {
        const next = (): number[] => best.with(j, within(best[j] + direction));
        while (costOf(next()) < costOf(best)) best = next();
      }
    }
  }
  return unknowns.map(({ least }, j) => {
    let [total, moment] = [1, best[j]];
    for (const direction of [-1, 1]) {
      for (let step = best[j] + direction; step === within(step); step += direction) {
        const likelihood = Math.exp(costOf(best) - costOf(best.with(j, step)));
        if (likelihood < NEGLIGIBLE) break;
        total += likelihood;
        moment += likelihood * step;
      }
    }
    return least * RATIO ** (moment / total);
  });
}
