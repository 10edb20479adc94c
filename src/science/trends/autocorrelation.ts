// The errors of least-squares coefficients when the noise is a first-order autoregression with an unknown lag-one
// correlation ρ. An estimate of ρ from the residuals is too low and, in a short record, uncertain. So each possible ρ is
// weighed by its restricted likelihood, which allows for the fitted terms and for gaps, and the errors are averaged.

/** A series without its gaps. */
export interface Design {
  /** The place of each value on the regular time axis, ascending. */
  steps: number[];
  /** Which of `groups` constants each value has: its month or season. */
  group: number[];
  groups: number;
  /** The other terms, each as long as the series. */
  columns: Float64Array[];
}

/** Evenly spaced in arcsin ρ, in which the likelihood is about equally wide everywhere. */
const NODES = 48;
const CORRELATIONS = Array.from({ length: NODES }, (_, i) => -Math.cos((Math.PI * (i + 0.5)) / NODES));

/**
 * The prior of ρ is 1 / (1 − ρ) to this power. Like Jeffreys' it rises towards ρ = 1, which a short record cannot rule
 * out. The power is set by simulation: for 36 months with ρ = 0.9, intervals hold under 90 % with 0 and 92 % with 0.5,
 * while with 0.75 those of other records hold over 98 %.
 */
const PRIOR_POWER = 0.6;

/** Sums of products of the terms, over the values that follow a gap of one length, and over their predecessors. */
interface Products {
  count: number;
  own: Float64Array;
  mixed: Float64Array;
  earlier: Float64Array;
}

/** The terms are the constants, the columns and, last, the residuals. The first value follows an endless gap. */
function productsByGap({ steps, group, groups, columns }: Design, residuals: Float64Array): Map<number, Products> {
  const dense = [...columns, residuals];
  const size = groups + dense.length;
  const add = (sums: Float64Array, i: number, j: number): void => {
    sums[group[i] * size + group[j]]++;
    for (let a = 0; a < dense.length; a++) {
      sums[group[i] * size + groups + a] += dense[a][j];
      sums[(groups + a) * size + group[j]] += dense[a][i];
      for (let b = 0; b < dense.length; b++) sums[(groups + a) * size + groups + b] += dense[a][i] * dense[b][j];
    }
  };
  const byGap = new Map<number, Products>();
  const matrix = (): Float64Array => new Float64Array(size * size);
  for (let i = 0; i < steps.length; i++) {
    const gap = i === 0 ? Number.POSITIVE_INFINITY : steps[i] - steps[i - 1];
    const sums = byGap.get(gap) ?? { count: 0, own: matrix(), mixed: matrix(), earlier: matrix() };
    byGap.set(gap, sums);
    sums.count++;
    add(sums.own, i, i);
    if (i === 0) continue;
    add(sums.mixed, i, i - 1);
    add(sums.earlier, i - 1, i - 1);
  }
  return byGap;
}

/** The restricted log-likelihood of ρ, and the generalised sum of squared residuals. `work` is overwritten. */
function likelihoodOf(
  rho: number,
  byGap: Map<number, Products>,
  size: number,
  freedom: number,
  work: Float64Array,
): [number, number] {
  let logDeterminants = 0;
  work.fill(0);
  for (const [gap, { count, own, mixed, earlier }] of byGap) {
    const kept = Number.isFinite(gap) ? rho ** gap : 0;
    const precision = 1 / (1 - kept * kept);
    logDeterminants -= count * Math.log(precision);
    for (let a = 0; a < size; a++) {
      for (let b = 0; b <= a; b++) {
        const at = a * size + b;
        work[at] += precision * (own[at] - kept * (mixed[at] + mixed[b * size + a] - kept * earlier[at]));
      }
    }
  }
  // Elimination leaves the factors of the determinant on the diagonal, and the sum of squares in its last place.
  let determinant = 1;
  for (let k = 0; k < size - 1; k++) {
    const pivot = work[k * size + k];
    determinant *= pivot;
    for (let a = k + 1; a < size; a++) {
      const factor = work[a * size + k] / pivot;
      if (factor !== 0) for (let b = k + 1; b <= a; b++) work[a * size + b] -= factor * work[b * size + k];
    }
  }
  const squares = work[size * size - 1];
  return [-0.5 * (logDeterminants + Math.log(determinant) + freedom * Math.log(squares)), squares];
}

/** The variance of a weighted sum of noise that has unit variance. */
function varianceOfSum(weights: Float64Array, steps: number[], rho: number): number {
  let [carried, sum] = [0, weights[0] ** 2];
  for (let i = 1; i < steps.length; i++) {
    const gap = steps[i] - steps[i - 1];
    carried = (carried + weights[i - 1]) * (gap === 1 ? rho : rho ** gap);
    sum += weights[i] * (weights[i] + 2 * carried);
  }
  return sum;
}

/** `weights` give each coefficient as a weighted sum of the values. The residuals must not all be zero. */
export function correlatedErrors(
  design: Design,
  residuals: Float64Array,
  weights: Float64Array[],
): { errors: number[]; correlation: number } {
  const terms = design.groups + design.columns.length;
  const freedom = residuals.length - terms;
  const byGap = productsByGap(design, residuals);
  const work = new Float64Array((terms + 1) ** 2);
  const fits = CORRELATIONS.map((rho) => likelihoodOf(rho, byGap, terms + 1, freedom, work));
  const best = Math.max(...fits.map(([logLikelihood]) => logLikelihood));
  const errors = weights.map(() => 0);
  let [total, likelihoods, correlation] = [0, 0, 0];
  for (const [node, rho] of CORRELATIONS.entries()) {
    const [logLikelihood, squares] = fits[node];
    // The root undoes the spacing of the nodes.
    const likelihood = Math.exp(logLikelihood - best) * Math.sqrt(1 - rho * rho);
    if (likelihood < 1e-9) continue;
    const share = likelihood / (1 - rho) ** PRIOR_POWER;
    total += share;
    likelihoods += likelihood;
    correlation += likelihood * rho;
    // Two fewer degrees of freedom give the variance of Student's t, as the size of the noise is uncertain too.
    const noise = squares / (freedom - 2);
    for (const [k, each] of weights.entries())
      errors[k] += share * Math.sqrt(noise * varianceOfSum(each, design.steps, rho));
  }
  return { errors: errors.map((error) => error / total), correlation: correlation / likelihoods };
}
