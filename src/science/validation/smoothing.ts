/** The vertical resolution of an occultation near the tropopause (Gobiet 2005, section 7.3.4). */
export const OCCULTATION_RESOLUTION_M = 1000;

/** The width that takes one resolution to a coarser one, as the widths of Gaussians add in squares. 0 if it is finer. */
export function kernelWidthM(fromM: number, toM: number): number {
  return Math.sqrt(Math.max(0, toM ** 2 - fromM ** 2));
}

/** Gives the smoothed value about a height, of a profile that is NaN where it is missing. */
export type Smoother = (valueAt: (heightM: number) => number, heightM: number, logarithmic: boolean) => number;

/**
 * A Gaussian of this full width at half maximum, sampled every `stepM` out to one width on either side. The result is
 * NaN unless the profile fills that whole window, because a lopsided mean of a sloping profile is a bias.
 */
export function gaussian(widthM: number, stepM: number): Smoother {
  const steps = Math.round(widthM / stepM);
  if (steps === 0) return (valueAt, heightM) => valueAt(heightM);
  const weights = Array.from({ length: 2 * steps + 1 }, (_, i) => 2 ** (-4 * (((i - steps) * stepM) / widthM) ** 2));
  const total = weights.reduce((sum, weight) => sum + weight);
  return (valueAt, heightM, logarithmic) => {
    let sum = 0;
    for (let i = 0; i < weights.length && !Number.isNaN(sum); i++) {
      const value = valueAt(heightM + (i - steps) * stepM);
      sum += weights[i] * (logarithmic ? Math.log(value) : value);
    }
    return logarithmic ? Math.exp(sum / total) : sum / total;
  };
}
