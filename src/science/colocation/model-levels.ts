// What a pseudo-sample tells of the model's own levels. It follows the model's row, and is bilinear like it.

/** Around the tropical tropopause, where too few levels make the largest false bias. */
export const TROPOPAUSE_LAYER_M = [15_000, 20_000] as const;

export interface ModelLevels {
  /** The widest distance between two levels in `TROPOPAUSE_LAYER_M`, or 0 if the model does not reach it. */
  spacingM: number;
  /** Empty unless they were asked for. From the top down, with NaN for a level that one of the columns lacks. */
  altitudeM: Float64Array;
  refractivity: Float64Array;
}

/** How many numbers describe `count` levels: the spacing, the altitudes and the refractivities. */
export function modelLevelsWidth(count: number): number {
  return 1 + 2 * count;
}

const NONE = new Float64Array(0);

export function modelLevelsOf(numbers: Float64Array, start: number, count: number): ModelLevels {
  const part = (from: number): Float64Array => (count > 0 ? numbers.subarray(from, from + count) : NONE);
  return { spacingM: numbers[start], altitudeM: part(start + 1), refractivity: part(start + 1 + count) };
}

/** Describes a column's first `count` levels, which go downwards. `places` gives their indices among the model's. */
export function describeLevels(
  numbers: Float64Array,
  count: number,
  places: Int32Array,
  altitudeM: Float64Array,
  refractivity: Float64Array,
): void {
  const wanted = (numbers.length - 1) / 2;
  numbers.fill(Number.NaN)[0] = 0;
  for (let k = 1; k < count && altitudeM[k - 1] > TROPOPAUSE_LAYER_M[0]; k++) {
    if (altitudeM[k] < TROPOPAUSE_LAYER_M[1]) numbers[0] = Math.max(numbers[0], altitudeM[k - 1] - altitudeM[k]);
  }
  for (let k = 0; wanted > 0 && k < count; k++) {
    numbers[1 + places[k]] = altitudeM[k];
    numbers[1 + wanted + places[k]] = refractivity[k];
  }
}
