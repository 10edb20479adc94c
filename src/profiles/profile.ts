import { wrapDegrees } from "../physics/longitude.js";
import { QUANTITIES } from "../physics/quantities.js";

/** Quality flags follow Gobiet (2005), tables 5.1 and 5.3. The thesis leaves 1 free, and it is used here. */
export const FLAG_REJECTED_BY_PROVIDER = 1;
export const FLAG_SUSPECT_HIGH_UP = 2;
export const SUSPECT_ABOVE_M = 25_000;

/** Who measured a profile, when and where. Unknown numbers are NaN, and unknown names are empty. */
export interface Occultation {
  id: string;
  timeMs: number;
  latitudeDeg: number;
  longitudeDeg: number;
  qualityFlag: number;
  receiver: string;
  transmitter: string;
  /** The version of the provider's processing. */
  processing: string;
  simulated: boolean;
}

/** What every reader gives: ascending altitudes above sea level, and NaN for what is missing. */
export interface Profile extends Occultation {
  altitudeM: Float32Array;
  /** One array for each of `QUANTITIES`. */
  values: Float32Array[];
  /** How many values were dropped for being impossible, not counting fill values. */
  impossibleValues: number;
}

const [LOWEST_M, HIGHEST_M] = [-900, 200_000];

/** The indices of the possible altitudes, from the lowest up. */
export function ascendingOrder(altitudeM: ArrayLike<number>): Int32Array {
  const order = new Int32Array(altitudeM.length);
  let count = 0;
  let [rising, falling] = [true, true];
  for (let i = 0; i < altitudeM.length; i++) {
    if (!(altitudeM[i] > LOWEST_M && altitudeM[i] <= HIGHEST_M)) continue;
    if (count > 0) {
      if (altitudeM[i] < altitudeM[order[count - 1]]) rising = false;
      else falling = false;
    }
    order[count++] = i;
  }
  const kept = order.subarray(0, count);
  if (rising) return kept;
  return falling ? kept.reverse() : kept.sort((a, b) => altitudeM[a] - altitudeM[b]);
}

/** Orders the levels and drops what is impossible. A quantity that the source lacks is given as `undefined`. */
export function cleanProfile(
  occultation: Occultation,
  altitudeM: ArrayLike<number>,
  columns: (ArrayLike<number> | undefined)[],
): Profile {
  const order = ascendingOrder(altitudeM);
  let impossibleValues = 0;
  const gather = (source: ArrayLike<number> | undefined, low: number, high: number): Float32Array => {
    const values = new Float32Array(order.length).fill(Number.NaN);
    if (!source) return values;
    for (let k = 0; k < order.length; k++) {
      const value = source[order[k]];
      if (value > low && value <= high) values[k] = value;
      else if (!Number.isNaN(value)) impossibleValues++;
    }
    return values;
  };
  const { latitudeDeg, longitudeDeg } = occultation;
  return {
    ...occultation,
    latitudeDeg: Math.abs(latitudeDeg) <= 90 ? latitudeDeg : Number.NaN,
    longitudeDeg: Math.abs(longitudeDeg) <= 360 ? wrapDegrees(longitudeDeg) : Number.NaN,
    altitudeM: gather(altitudeM, LOWEST_M, HIGHEST_M),
    values: QUANTITIES.map(({ possible }, index) => gather(columns[index], ...possible)),
    impossibleValues,
  };
}
