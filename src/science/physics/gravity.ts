import { RADIANS_PER_DEGREE, STANDARD_GRAVITY_M_S2 } from "./constants.js";
import { ECCENTRICITY_SQUARED, EQUATORIAL_RADIUS_M } from "./earth.js";

const PER_STANDARD_GRAVITY = 1 / STANDARD_GRAVITY_M_S2;

/** Gravity at one latitude, falling off as the inverse square of the distance from a centre `radiusM` below. */
export interface Gravity {
  surfaceMS2: number;
  radiusM: number;
}

/** WGS-84 normal gravity (Somigliana's formula), and the effective radius that gives its vertical gradient. */
export function gravityAt(latitudeDeg: number): Gravity {
  const sin2 = Math.sin(latitudeDeg * RADIANS_PER_DEGREE) ** 2;
  return {
    surfaceMS2: (9.7803253359 * (1 + 0.00193185265241 * sin2)) / Math.sqrt(1 - ECCENTRICITY_SQUARED * sin2),
    radiusM: EQUATORIAL_RADIUS_M / (1.006803 - 0.006706 * sin2),
  };
}

export function accelerationMS2({ surfaceMS2, radiusM }: Gravity, altitudeM: number): number {
  return surfaceMS2 * (radiusM / (radiusM + altitudeM)) ** 2;
}

/** Geometric altitude above mean sea level. At 30 km the two heights differ by 140 m, or 2 % in refractivity. */
export function altitudeFromGeopotentialHeight({ surfaceMS2, radiusM }: Gravity, geopotentialHeightM: number): number {
  return (radiusM * geopotentialHeightM) / (radiusM * surfaceMS2 * PER_STANDARD_GRAVITY - geopotentialHeightM);
}

export function geopotentialHeightFromAltitude({ surfaceMS2, radiusM }: Gravity, altitudeM: number): number {
  return (radiusM * surfaceMS2 * PER_STANDARD_GRAVITY * altitudeM) / (radiusM + altitudeM);
}
