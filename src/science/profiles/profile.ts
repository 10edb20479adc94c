import { wrapDegrees } from "../physics/longitude.js";
import { QUANTITIES } from "../physics/quantities.js";
import { centreName, OWN_CENTRE } from "./centres.js";
import { type Bending, cleanBending, cleanDiagnostics, EXTRAS, type ExtraColumn } from "./details.js";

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
  /** Who did that processing. `cleanProfile` brings it to the spelling of `centreName`. */
  centre?: string;
  /** Marks the moist one of the two files in which a centre gives an occultation. */
  half?: "moist";
  simulated: boolean;
  direction?: "rising" | "setting";
}

export type { Bending, ExtraColumn };

/** What every reader gives: ascending altitudes above sea level, and NaN for what is missing. */
export interface Profile extends Occultation {
  altitudeM: Float32Array;
  /** One array for each of `QUANTITIES`. */
  values: Float32Array[];
  /** On `altitudeM`. This and the next two are read only for a caller that asks for them. */
  extras?: Partial<Record<ExtraColumn, Float32Array>>;
  bending?: Bending;
  /** Single numbers that describe a retrieval, by their names in profile tables. */
  diagnostics?: Record<string, number>;
  /** How many values were dropped for being impossible, not counting fill values. */
  impossibleValues: number;
}

/** What a reader may hand to `cleanProfile` beside the dry quantities. */
export interface Details {
  extras?: Partial<Record<ExtraColumn, ArrayLike<number>>>;
  bending?: Bending;
  diagnostics?: Record<string, number>;
}

export function isEmpty(values: Float32Array | Float64Array): boolean {
  for (let k = 0; k < values.length; k++) if (!Number.isNaN(values[k])) return false;
  return true;
}

export function isUnplaced({ timeMs, latitudeDeg, longitudeDeg }: Occultation): boolean {
  return Number.isNaN(timeMs + latitudeDeg + longitudeDeg);
}

/** The receivers that are named, each once and in order. */
export function receiversOf(occultations: readonly Occultation[]): string[] {
  return [...new Set(occultations.map(({ receiver }) => receiver))].filter(Boolean).sort();
}

function isPossibleAltitude(altitudeM: number): boolean {
  return altitudeM > -900 && altitudeM <= 200_000;
}

/** The indices of the possible altitudes, from the lowest up. */
export function ascendingOrder(altitudeM: Float32Array | Float64Array): number[] {
  const order: number[] = [];
  for (let k = 0; k < altitudeM.length; k++) if (isPossibleAltitude(altitudeM[k])) order.push(k);
  return order.sort((a, b) => altitudeM[a] - altitudeM[b]);
}

/** Faster forms of the three loops below, which work on an array's place in memory. */
interface Kernels {
  dropImpossible(at: number, count: number, low: number, high: number): number;
  reverse32(at: number, count: number): void;
  isMonotonic(at: number, count: number, sign: number): number;
}

let kernelsFor = (_: Float32Array): Kernels | undefined => undefined;
let addressOf = ({ byteOffset }: Float32Array): number => byteOffset;

/** For a reader that keeps its arrays where kernels can reach them. The results are the same without. */
export function useKernels(find: typeof kernelsFor, locate: typeof addressOf): void {
  [kernelsFor, addressOf] = [find, locate];
}

/** Sets the values outside a range to NaN, and returns how many there were. */
function dropImpossible(values: Float32Array, low: number, high: number): number {
  const kernels = kernelsFor(values);
  if (kernels && Math.fround(low) === low && Math.fround(high) === high)
    return kernels.dropImpossible(addressOf(values), values.length, low, high);
  let count = 0;
  for (let k = 0, { length } = values; k < length; k++) {
    const value = values[k];
    if (value <= low || value > high) {
      values[k] = Number.NaN;
      count++;
    }
  }
  return count;
}

/** Several times faster than the method of the same name. */
function reverse(values: Float32Array): Float32Array {
  const kernels = kernelsFor(values);
  kernels?.reverse32(addressOf(values), values.length);
  for (let low = 0, high = values.length - 1; !kernels && low < high; low++, high--) {
    const value = values[low];
    values[low] = values[high];
    values[high] = value;
  }
  return values;
}

function isStrictlyMonotonic(values: Float32Array, rising: boolean): boolean {
  const kernels = kernelsFor(values);
  if (kernels) return kernels.isMonotonic(addressOf(values), values.length, rising ? 1 : -1) !== 0;
  let previous = values[0];
  for (let k = 1, { length } = values; k < length; k++) {
    const value = values[k];
    if (!(rising ? value > previous : value < previous)) return false;
    previous = value;
  }
  return true;
}

const unchanged = (values: Float32Array): Float32Array => values;

/** Makes the function that puts a column in order of altitude. Nearly all profiles need no more than reversing. */
function sorterFor(altitudeM: Float32Array): (values: Float32Array) => Float32Array {
  const [first, last] = [altitudeM[0], altitudeM[altitudeM.length - 1]];
  if (isPossibleAltitude(first) && isPossibleAltitude(last) && isStrictlyMonotonic(altitudeM, last > first)) {
    return last > first ? unchanged : reverse;
  }
  const order = ascendingOrder(altitudeM);
  return (values) => {
    const sorted = new Float32Array(order.length);
    for (let k = 0; k < order.length; k++) sorted[k] = values[order[k]];
    return sorted;
  };
}

const NO_EXTRAS: typeof EXTRAS = [];

function singles(column: ArrayLike<number> | undefined, length: number): Float32Array {
  if (!column) return new Float32Array(length).fill(Number.NaN);
  const values = column instanceof Float32Array ? column : new Float32Array(column);
  return values.length === length ? values : values.subarray(0, length);
}

/**
 * Orders the levels and drops what is impossible. A quantity that the source lacks is given as `undefined`.
 * Details that hold no value are left off. Typed arrays are taken over and changed, not copied.
 */
export function cleanProfile(
  source: Occultation & Details,
  altitudeM: ArrayLike<number>,
  columns: (ArrayLike<number> | undefined)[],
): Profile {
  const { length } = altitudeM;
  const heights = singles(altitudeM, length);
  const sorted = sorterFor(heights);
  const values = new Array<Float32Array>(QUANTITIES.length);
  let impossibleValues = 0;
  for (let q = 0; q < QUANTITIES.length; q++) {
    const { possible } = QUANTITIES[q];
    values[q] = sorted(singles(columns[q], length));
    impossibleValues += dropImpossible(values[q], possible[0], possible[1]);
  }
  const { latitudeDeg, longitudeDeg } = source;
  const profile: Profile = {
    id: source.id,
    timeMs: source.timeMs,
    latitudeDeg: Math.abs(latitudeDeg) <= 90 ? latitudeDeg : Number.NaN,
    longitudeDeg: Math.abs(longitudeDeg) <= 360 ? wrapDegrees(longitudeDeg) : Number.NaN,
    qualityFlag: source.qualityFlag,
    receiver: source.receiver,
    transmitter: source.transmitter,
    processing: source.processing,
    simulated: source.simulated,
    altitudeM: sorted(heights),
    values,
    impossibleValues,
  };
  // A retrieval of ours is no longer the provider's, and says so in its version.
  const centre = /\bchampclim /.test(source.processing) ? OWN_CENTRE : centreName(source.centre ?? "");
  if (centre) profile.centre = centre;
  if (source.half) profile.half = source.half;
  if (source.direction) profile.direction = source.direction;
  for (const { column, possible } of source.extras ? EXTRAS : NO_EXTRAS) {
    if (!source.extras?.[column]) continue;
    const extra = sorted(singles(source.extras[column], length));
    dropImpossible(extra, ...possible);
    if (!isEmpty(extra)) profile.extras = { ...profile.extras, [column]: extra };
  }
  const diagnostics = source.diagnostics && cleanDiagnostics(source.diagnostics);
  const bending = source.bending && cleanBending(source.bending, diagnostics);
  if (bending) profile.bending = bending;
  if (diagnostics) profile.diagnostics = diagnostics;
  return profile;
}
