// The WGS-84 ellipsoid and its rotation.

import { DAY_MS, utcMs } from "../../base/time.js";
import { RADIANS_PER_DEGREE } from "./constants.js";

export const EQUATORIAL_RADIUS_M = 6378137;
export const ECCENTRICITY_SQUARED = 0.00669437999013;
export const MEAN_RADIUS_M = 6371000;
export const GM_M3_S2 = 3.986004418e14;
export const LIGHT_SPEED_M_S = 299792458;

/** Equatorial over polar radius. Stretching z by this makes the ellipsoid a sphere. */
export const STRETCH = 1 / Math.sqrt(1 - ECCENTRICITY_SQUARED);

export const J2000_MS = utcMs(2000, 1, 1, 12);
const TURN_DEG_PER_DAY = 360.98564736629;

export const ROTATION_RAD_S = (TURN_DEG_PER_DAY * RADIANS_PER_DEGREE) / 86400;

/** Greenwich mean sidereal angle: a longitude in the inertial frame of date, less this, is the Earth-fixed one. */
export function siderealAngleRad(timeMs: number): number {
  return ((280.46061837 + (TURN_DEG_PER_DAY * (timeMs - J2000_MS)) / DAY_MS) % 360) * RADIANS_PER_DEGREE;
}

/** The ellipsoid's radius of curvature in the vertical plane with this azimuth (Euler's formula). */
export function curvatureRadiusM(latitudeDeg: number, azimuthDeg: number): number {
  const w = Math.sqrt(1 - ECCENTRICITY_SQUARED * Math.sin(latitudeDeg * RADIANS_PER_DEGREE) ** 2);
  const eastward = Math.sin(azimuthDeg * RADIANS_PER_DEGREE) ** 2;
  return EQUATORIAL_RADIUS_M / (((1 - eastward) * w ** 3) / (1 - ECCENTRICITY_SQUARED) + eastward * w);
}
