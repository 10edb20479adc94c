// What every reader of another instrument gives: the physical state of the air, before it is made comparable.
import type { Place } from "./place-index.js";

/** The columns are equally long, in the file's order, with NaN for what is missing. One that it lacks is absent. */
export interface Sounding extends Place {
  id: string;
  simulated: boolean;
  /** The product's own screening refuses the whole profile. */
  rejected: boolean;
  /** The full width at half maximum of what it resolves. */
  resolutionM: number;
  /** Its levels are the nodes of a retrieval, so neighbours are joined even if they are over 2 km apart. */
  retrieved: boolean;
  /** Up to this pressure it reports every bend of the profile, so that its levels are joined likewise. */
  significantToHPa?: number;
  temperatureK: Float64Array;
  pressureHPa?: Float64Array;
  /** Geometric, above sea level. */
  altitudeM?: Float64Array;
  geopotentialHeightM?: Float64Array;
  vapourPressureHPa?: Float64Array;
}

export interface SoundingFile {
  format: string;
  variables: string[];
  soundings: Iterable<Sounding>;
}

/** Over liquid water at all temperatures, as radiosondes report humidity (the formula of Hyland and Wexler). */
export function saturationPressureHPa(temperatureK: number): number {
  const t = temperatureK;
  const polynomial = 1.3914993 + t * (-0.048640239 + t * (4.1764768e-5 - t * 1.4452093e-8));
  return Math.exp(-5800.2206 / t + polynomial + 6.5459673 * Math.log(t)) / 100;
}

/** The middle one of the samples that have a time and a position. A mean would fail at the date line. */
export function middlePlace(timesMs: Float64Array, latitudesDeg: Float64Array, longitudesDeg: Float64Array): Place {
  const known = [...timesMs.keys()].filter((k) => Number.isFinite(timesMs[k] + latitudesDeg[k] + longitudesDeg[k]));
  const k = known[known.length >> 1];
  if (k === undefined) return { timeMs: Number.NaN, latitudeDeg: Number.NaN, longitudeDeg: Number.NaN };
  return { timeMs: timesMs[k], latitudeDeg: latitudesDeg[k], longitudeDeg: longitudesDeg[k] };
}
