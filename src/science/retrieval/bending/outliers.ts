import { factorise, solve } from "../../../base/linear-algebra.js";

/** With fewer samples none can lie three standard deviations out. */
const FEWEST_SAMPLES = 12;

/** The normal equations of one second's parabola, and its coefficients. */
const normal = new Float64Array(9);
const trend = new Float64Array(3);

const residualOf = (y: number, t: number): number => y - trend[0] - t * (trend[1] + t * trend[2]);

function rejectIn(timeS: Float64Array, phaseM: Float64Array, from: number, to: number): void {
  const middleS = 0.5 * (timeS[from] + timeS[to - 1]);
  const base = phaseM[from];
  normal.fill(0);
  trend.fill(0);
  for (let k = from; k < to; k++) {
    const t = timeS[k] - middleS;
    const y = phaseM[k] - base;
    normal[3] += t;
    normal[4] += t * t;
    normal[7] += t * t * t;
    normal[8] += t * t * t * t;
    trend[0] += y;
    trend[1] += y * t;
    trend[2] += y * t * t;
  }
  normal[0] = to - from;
  normal[6] = normal[4];
  solve(factorise(normal, 3), trend);
  let squares = 0;
  for (let k = from; k < to; k++) squares += residualOf(phaseM[k] - base, timeS[k] - middleS) ** 2;
  const limit = 3 * Math.sqrt(squares / (to - from - 3));
  for (let k = from; k < to; k++) {
    const residual = residualOf(phaseM[k] - base, timeS[k] - middleS);
    if (Math.abs(residual) > limit) phaseM[k] -= residual;
  }
}

/**
 * The 3σ test of Gobiet (2005, section 5.2.1), in place. The phase grows by metres in a second, so each second is
 * tested about its own parabola, and an outlier is put on that parabola.
 */
export function rejectOutliers(timeS: Float64Array, phaseM: Float64Array, stepS: number): void {
  const perSecond = Math.max(FEWEST_SAMPLES, Math.round(1 / stepS));
  const blocks = Math.floor(phaseM.length / perSecond);
  for (let block = 0; block < blocks; block++) {
    rejectIn(timeS, phaseM, block * perSecond, block + 1 < blocks ? (block + 1) * perSecond : phaseM.length);
  }
}
