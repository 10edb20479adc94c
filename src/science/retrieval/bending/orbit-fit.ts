// Orbits for the files that give positions only, at a low rate or in the Earth-fixed frame.

import { dot, leastSquares } from "../../../base/linear-algebra.js";
import type { Orbit } from "../event.js";

/** Over the few minutes of an event this follows a low orbit to well under a millimetre. */
const DEGREE = 8;
const FEWEST_POSITIONS = 5;
const MOST_POSITIONS = 200;
/** Positions this far beyond the event are used, and the event may reach that far beyond the positions. */
const REACH = { usedS: 30, beyondS: 1.5 };
const LARGEST_MISFIT_M = 5;
const MOST_DROPPED = 10;

/** Chebyshev polynomials at x, and their derivatives. */
function basisAt(x: number, values: Float64Array, slopes: Float64Array): void {
  values[0] = 1;
  values[1] = x;
  slopes[1] = 1;
  for (let n = 2; n < values.length; n++) {
    values[n] = 2 * x * values[n - 1] - values[n - 2];
    slopes[n] = 2 * values[n - 1] + 2 * x * slopes[n - 1] - slopes[n - 2];
  }
}

/** At most `MOST_POSITIONS` of some samples, spread over their span whatever their rates and order. */
function evenlyInTime(samples: number[], timeS: Float64Array): number[] {
  const sorted = samples.toSorted((a, b) => timeS[a] - timeS[b]);
  if (sorted.length <= MOST_POSITIONS) return sorted;
  const spacingS = (timeS[sorted[sorted.length - 1]] - timeS[sorted[0]]) / MOST_POSITIONS;
  const slot = (i: number): number => Math.floor((timeS[sorted[i]] - timeS[sorted[0]]) / spacingS);
  return sorted.filter((_, i) => i === 0 || i === sorted.length - 1 || slot(i) > slot(i - 1));
}

/**
 * The orbit at `timeS`, by one polynomial through inertial positions at `knownS`. A few stray positions are dropped. It
 * is NaN beyond the positions, and everywhere if they are too few or lie on no orbit.
 */
export function fittedOrbit(knownS: Float64Array, knownM: Float64Array, timeS: Float64Array): Orbit {
  const positionM = new Float64Array(3 * timeS.length).fill(Number.NaN);
  const velocityMS = positionM.slice();
  const sortedS = timeS.filter(Number.isFinite).sort();
  const [fromS, toS] = [sortedS[0] - REACH.usedS, sortedS[sortedS.length - 1] + REACH.usedS];
  const near = [...knownS.keys()].filter(
    (k) =>
      knownS[k] >= fromS && knownS[k] <= toS && Number.isFinite(knownM[3 * k] + knownM[3 * k + 1] + knownM[3 * k + 2]),
  );
  const kept = evenlyInTime(near, knownS);
  for (let dropped = 0; dropped <= MOST_DROPPED && kept.length >= FEWEST_POSITIONS; dropped++) {
    const times = kept.map((k) => knownS[k]);
    const [firstS, lastS] = [Math.min(...times), Math.max(...times)];
    const [middleS, halfS] = [(firstS + lastS) / 2, (lastS - firstS) / 2];
    const values = new Float64Array(Math.min(DEGREE + 1, kept.length));
    const slopes = values.slice();
    const rows = times.map((t) => {
      basisAt((t - middleS) / halfS, values, slopes);
      return values.slice();
    });
    const axes = [0, 1, 2].map((axis) => kept.map((k) => knownM[3 * k + axis]));
    const fits = axes.map((known) => leastSquares(rows, known).coefficients);
    const misfits = rows.map((row, i) => Math.hypot(...fits.map((fit, axis) => dot(fit, row) - axes[axis][i])));
    const worst = Math.max(...misfits);
    if (!(worst <= LARGEST_MISFIT_M)) {
      kept.splice(misfits.indexOf(worst), 1);
      continue;
    }
    for (let i = 0; i < timeS.length; i++) {
      if (!(Math.abs(timeS[i] - middleS) <= halfS + REACH.beyondS)) continue;
      basisAt((timeS[i] - middleS) / halfS, values, slopes);
      for (let axis = 0; axis < 3; axis++) {
        positionM[3 * i + axis] = dot(fits[axis], values);
        velocityMS[3 * i + axis] = dot(fits[axis], slopes) / halfS;
      }
    }
    break;
  }
  return { positionM, velocityMS };
}
