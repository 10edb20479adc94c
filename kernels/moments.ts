// AssemblyScript. What Moments.add does, to the last bit, for two cells at once.
// An odd number of values must be followed by NaN, which leaves the next cell as it is.

const ONE = memory.data<f64>([1]);

/** Adding 0 to the others changes none of them, as no sum is ever −0. */
function addTo(at: usize, lanes: v128, change: v128): v128 {
  const sum = f64x2.add(v128.load(at), v128.and(lanes, change));
  v128.store(at, sum);
  return sum;
}

export function addMoments(valuesAt: usize, length: usize, countAt: usize, meansAt: usize, squaresAt: usize): void {
  const one = v128.load64_splat(ONE);
  for (let i: usize = 0; i < 8 * length; i += 16) {
    const value = v128.load(valuesAt + i);
    const known = f64x2.eq(value, value);
    const deviation = f64x2.sub(value, v128.load(meansAt + i));
    const mean = addTo(meansAt + i, known, f64x2.div(deviation, addTo(countAt + i, known, one)));
    addTo(squaresAt + i, known, f64x2.mul(deviation, f64x2.sub(value, mean)));
  }
}

export function addWeightedMoments(
  valuesAt: usize,
  length: usize,
  countAt: usize,
  meansAt: usize,
  squaresAt: usize,
  weightsAt: usize,
  squaredWeightsAt: usize,
  ownWeight: f64,
): void {
  const one = v128.load64_splat(ONE);
  const weight = f64x2.splat(ownWeight);
  for (let i: usize = 0; i < 8 * length; i += 16) {
    const value = v128.load(valuesAt + i);
    const known = f64x2.eq(value, value);
    const deviation = f64x2.sub(value, v128.load(meansAt + i));
    addTo(countAt + i, known, one);
    addTo(squaredWeightsAt + i, known, f64x2.mul(weight, weight));
    const share = f64x2.div(weight, addTo(weightsAt + i, known, weight));
    const mean = addTo(meansAt + i, known, f64x2.mul(deviation, share));
    addTo(squaresAt + i, known, f64x2.mul(f64x2.mul(weight, deviation), f64x2.sub(value, mean)));
  }
}
