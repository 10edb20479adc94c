// The Abel pair between refractivity and bending angle (Gobiet 2005, eqs. 3.23 and 3.24).
//
// Both kernels hold 1/√(x² − a²). Its factor 1/√(x + a) is taken as (4ax)^−¼, which is wrong by (x − a)²/16a²: under
// 1e-7 over a scale height. What is left depends on x − a alone, and integrates in closed form.
import { lowerBound } from "./interpolation.js";
import { exponential, logRatio } from "./series.js";

/** Thicker layers are split, which keeps the forward transform within 3e-5 of that of exponential layers. */
const LAYER_M = 500;
/** Above the top the profile goes on with the scale height of its last stretch, held within these bounds. */
const TAIL = { fitM: 2000, leastScaleM: 3000, mostScaleM: 15_000, scaleHeights: 12, growth: 1.25 };

function inverseFourthRoot(value: number): number {
  return 1 / Math.sqrt(Math.sqrt(value));
}

/** The refractional radii x = n·r and ln n of the levels above any super-refraction, ascending. */
function usableLevels(altitudeM: ArrayLike<number>, refractivity: ArrayLike<number>, radiusM: number): number[][] {
  const [x, logIndex]: number[][] = [[], []];
  for (let k = altitudeM.length - 1; k >= 0; k--) {
    const excess = 1e-6 * refractivity[k];
    const here = (1 + excess) * (radiusM + altitudeM[k]);
    if (!(excess > 0 && here > 0)) continue;
    if (here >= x[x.length - 1]) break;
    x.push(here);
    logIndex.push(excess * (1 - excess * (1 / 2 - excess / 3)));
  }
  return [x.reverse(), logIndex.reverse()];
}

/** In each layer, −(d ln n/dx)·(2x)^−¼ is the straight line `mean + slope·(x − middle)`. */
function layersOf(x: number[], logIndex: number[]): { edges: number[]; means: number[]; slopes: number[] } {
  const [edges, means, slopes]: number[][] = [[x[0]], [], []];
  let value = logIndex[0];
  const add = (thickness: number, decay: number): void => {
    const bottom = edges[edges.length - 1];
    const next = value * exponential(-decay * thickness);
    const mean = ((value - next) / thickness) * inverseFourthRoot(2 * bottom + thickness);
    edges.push(bottom + thickness);
    means.push(mean);
    slopes.push(-decay * mean);
    value = next;
  };
  const top = x.length - 1;
  for (let k = 0; k < top; k++) {
    const thickness = x[k + 1] - x[k];
    const decay = logRatio(logIndex[k], logIndex[k + 1]) / thickness;
    const parts = Math.ceil(thickness / (1.05 * LAYER_M));
    for (let part = 0; part < parts; part++) add(thickness / parts, decay);
  }
  const from = Math.max(0, lowerBound(x, x[top] - TAIL.fitM) - 1);
  const fitted = logRatio(logIndex[from], logIndex[top]) / (x[top] - x[from]);
  const decay = Math.min(Math.max(fitted, 1 / TAIL.mostScaleM), 1 / TAIL.leastScaleM);
  for (let step = LAYER_M; (edges[edges.length - 1] - x[top]) * decay < TAIL.scaleHeights; step *= TAIL.growth) {
    add(step, decay);
  }
  return { edges, means, slopes };
}

/**
 * Bending angles in radians from refractivity on ascending altitudes above a sphere of `radiusM`. Refractivity is
 * exponential between levels and above the top, and NaN levels are passed over. An angle is NaN for a ray below the
 * lowest level, above the highest, or in or under a super-refracting layer.
 */
export function bendingFromRefractivity(
  altitudeM: ArrayLike<number>,
  refractivity: ArrayLike<number>,
  radiusM: number,
  impactParameterM: ArrayLike<number>,
): Float64Array {
  const angles = new Float64Array(impactParameterM.length).fill(Number.NaN);
  const [x, logIndex] = usableLevels(altitudeM, refractivity, radiusM);
  if (x.length < 2) return angles;
  const { edges, means, slopes } = layersOf(x, logIndex);
  for (let i = 0; i < angles.length; i++) {
    const a = impactParameterM[i];
    if (!(a >= x[0] && a <= x[x.length - 1])) continue;
    let sum = 0;
    let low = 0;
    for (let j = Math.max(0, lowerBound(edges, a) - 1); j < means.length; j++) {
      // With x = a + s², the integrand is a parabola in s.
      const high = Math.sqrt(edges[j + 1] - a);
      const meanSquare = (high * high + high * low + low * low) * (1 / 3);
      sum += (high - low) * (means[j] + slopes[j] * (meanSquare + a - 0.5 * (edges[j] + edges[j + 1])));
      low = high;
    }
    angles[i] = 4 * a * inverseFourthRoot(2 * a) * sum;
  }
  return angles;
}

let hatIntegrals = new Float64Array(0);

/** ∫ hat(u − k)/√u du over u ≥ 0, for the unit hat function on each node k. */
function hatIntegralsFor(count: number): Float64Array {
  if (hatIntegrals.length < count) {
    const twice = (u: number): number => (u > 0 ? (4 / 3) * u ** 1.5 : 0);
    hatIntegrals = new Float64Array(count).map((_, k) => twice(k + 1) - 2 * twice(k) + twice(k - 1));
  }
  return hatIntegrals;
}

/** The weights of the bending angles at and above a ray in its refractivity, to first order and for one radius. */
export function abelWeights(radiusM: number, stepM: number, count: number): Float64Array {
  const factor = (1e6 / Math.PI) * Math.sqrt(stepM / (2 * radiusM));
  return hatIntegralsFor(count)
    .subarray(0, count)
    .map((integral) => factor * integral);
}

/**
 * Refractivity at the impact parameters `lowestM`, `lowestM + stepM` … from the bending angles there, which are linear
 * between nodes and fall to zero one step above the last.
 */
export function refractivityFromBending(lowestM: number, stepM: number, angleRad: ArrayLike<number>): Float64Array {
  const count = angleRad.length;
  const weights = hatIntegralsFor(count);
  const scaled = new Float64Array(count + 4);
  for (let k = 0; k < count; k++) scaled[k] = angleRad[k] * inverseFourthRoot(2 * (lowestM + k * stepM));
  const sums = new Float64Array(count + 4);
  // Four levels at a time share each load, and their sums do not wait for each other.
  for (let i = 0; i < count; i += 4) {
    let s0 = 0;
    let s1 = 0;
    let s2 = 0;
    let s3 = 0;
    let v0 = scaled[i];
    let v1 = scaled[i + 1];
    let v2 = scaled[i + 2];
    for (let k = 0; k < count - i; k++) {
      const weight = weights[k];
      const v3 = scaled[i + k + 3];
      s0 += weight * v0;
      s1 += weight * v1;
      s2 += weight * v2;
      s3 += weight * v3;
      v0 = v1;
      v1 = v2;
      v2 = v3;
    }
    sums[i] = s0;
    sums[i + 1] = s1;
    sums[i + 2] = s2;
    sums[i + 3] = s3;
  }
  const factor = Math.sqrt(stepM) / Math.PI;
  for (let k = 0; k < count; k++) {
    sums[k] = 1e6 * Math.expm1(factor * inverseFourthRoot(2 * (lowestM + k * stepM)) * sums[k]);
  }
  return sums.subarray(0, count);
}
