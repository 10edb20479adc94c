/**
 * The chance that Student's t, with a whole number of degrees of freedom, is further than `t` from zero. It is a
 * finite series in θ = atan(t / √ν).
 */
export function chanceBeyond(t: number, degreesOfFreedom: number): number {
  // Beyond this the answer changes by less than 0.0001.
  const freedom = Math.min(degreesOfFreedom, 4000);
  const angle = Math.atan(Math.abs(t) / Math.sqrt(freedom));
  const [odd, cosine] = [freedom % 2, Math.cos(angle)];
  let [sum, term] = [0, odd ? cosine : 1];
  for (let k = odd; k <= freedom - 2; k += 2) {
    sum += term;
    term *= (cosine ** 2 * (k + 1)) / (k + 2);
  }
  return 1 - (odd ? (2 / Math.PI) * (angle + Math.sin(angle) * sum) : Math.sin(angle) * sum);
}
