/** Σ a[from + k]·b[start + k], in four sums that do not wait for each other. */
function partialDot(a: Float64Array, from: number, b: Float64Array, start: number, count: number): number {
  let s0 = 0;
  let s1 = 0;
  let s2 = 0;
  let s3 = 0;
  let k = 0;
  for (; k + 3 < count; k += 4) {
    s0 += a[from + k] * b[start + k];
    s1 += a[from + k + 1] * b[start + k + 1];
    s2 += a[from + k + 2] * b[start + k + 2];
    s3 += a[from + k + 3] * b[start + k + 3];
  }
  for (; k < count; k++) s0 += a[from + k] * b[start + k];
  return s0 + s1 + (s2 + s3);
}

/** Replaces the lower triangle of a symmetric positive definite matrix, stored by rows, by its Cholesky factor. */
export function factorise(matrix: Float64Array, size: number): Float64Array {
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      const sum = matrix[i * size + j] - partialDot(matrix, i * size, matrix, j * size, j);
      matrix[i * size + j] = i === j ? Math.sqrt(sum) : sum / matrix[j * size + j];
    }
  }
  return matrix;
}

/** Solves in place, with the result of `factorise`. A matrix that was not positive definite gives NaN. */
export function solve(factor: Float64Array, values: Float64Array): Float64Array {
  const size = values.length;
  for (let i = 0; i < size; i++)
    values[i] = (values[i] - partialDot(factor, i * size, values, 0, i)) / factor[i * size + i];
  for (let i = size - 1; i >= 0; i--) {
    const value = values[i] / factor[i * size + i];
    values[i] = value;
    for (let k = 0; k < i; k++) values[k] -= factor[i * size + k] * value;
  }
  return values;
}

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let k = 0; k < a.length; k++) sum += a[k] * b[k];
  return sum;
}

/** Least squares by the normal equations, for a few well-scaled terms. Also gives the factor of their matrix. */
export function leastSquares(
  rows: readonly ArrayLike<number>[],
  values: ArrayLike<number>,
): { coefficients: Float64Array; factor: Float64Array } {
  const size = rows[0].length;
  const normal = new Float64Array(size * size);
  const right = new Float64Array(size);
  for (let k = 0; k < rows.length; k++) {
    const row = rows[k];
    for (let i = 0; i < size; i++) {
      right[i] += row[i] * values[k];
      for (let j = 0; j <= i; j++) normal[i * size + j] += row[i] * row[j];
    }
  }
  const factor = factorise(normal, size);
  return { coefficients: solve(factor, right), factor };
}

/**
 * The inverse of the correlation matrix exp(−|zᵢ − zⱼ|/L) on ascending positions, which is tridiagonal. `beside[i]`
 * joins i − 1 and i.
 */
export function inverseCorrelation(
  positions: ArrayLike<number>,
  length: number,
): { diagonal: Float64Array; beside: Float64Array } {
  const diagonal = new Float64Array(positions.length).fill(1);
  const beside = new Float64Array(positions.length);
  let distance = 0;
  let correlation = 0;
  for (let i = 1; i < positions.length; i++) {
    if (positions[i] - positions[i - 1] !== distance) {
      distance = positions[i] - positions[i - 1];
      correlation = Math.exp(-distance / length);
    }
    beside[i] = -correlation / (1 - correlation * correlation);
    diagonal[i] -= correlation * beside[i];
    diagonal[i - 1] -= correlation * beside[i];
  }
  return { diagonal, beside };
}
