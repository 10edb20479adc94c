// Logarithms and exponentials of neighbouring levels are most of a build's arithmetic. Their arguments are small, where
// a short series is several times faster than Math.log and Math.exp, and far more exact than a float32 product needs.

/** ln(a / b), to a relative 1e-9 or better. */
export function logRatio(a: number, b: number): number {
  const s = (a - b) / (a + b);
  const u = s * s;
  if (u > 0.12) return Math.log(a / b);
  // 2 artanh s, with the terms paired so that they are not computed one after the other.
  const v = u * u;
  const low = 2 + (2 / 3) * u + v * (2 / 5 + (2 / 7) * u);
  const high = 2 / 9 + (2 / 11) * u + v * (2 / 13 + (2 / 15) * u + (2 / 17) * v);
  return s * (low + v * v * high);
}

/** e to the x, to a relative 1e-11 or better. */
export function exponential(x: number): number {
  const u = x * x;
  if (u > 0.02) return Math.exp(x);
  return 1 + x + u * (1 / 2 + x * (1 / 6)) + u * u * (1 / 24 + x * (1 / 120) + u * (1 / 720 + x * (1 / 5040)));
}
