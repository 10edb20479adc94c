// The WGS-84 ellipsoid in an inertial frame whose z axis is the Earth's and whose x axis points to the equinox of date.

import { DAY_MS, HOUR_MS } from "../../base/time.js";
import { RADIANS_PER_DEGREE } from "../physics/constants.js";
import { J2000_MS, STRETCH, siderealAngleRad } from "../physics/earth.js";
import { wrapDegrees } from "../physics/longitude.js";
import type { Vector } from "./vector.js";

export interface Place {
  latitudeDeg: number;
  longitudeDeg: number;
}

/** The geodetic place where the line from the Earth's centre to `point` meets the ellipsoid. */
export function placeUnder([x, y, z]: Vector, timeMs: number): Place {
  return {
    latitudeDeg: Math.atan2(z * STRETCH * STRETCH, Math.sqrt(x * x + y * y)) / RADIANS_PER_DEGREE,
    longitudeDeg: wrapDegrees((Math.atan2(y, x) - siderealAngleRad(timeMs)) / RADIANS_PER_DEGREE),
  };
}

/** The ellipsoid's normal at a place. */
export function upAt({ latitudeDeg, longitudeDeg }: Place, timeMs: number): Vector {
  const latitude = latitudeDeg * RADIANS_PER_DEGREE;
  const angle = longitudeDeg * RADIANS_PER_DEGREE + siderealAngleRad(timeMs);
  return [Math.cos(latitude) * Math.cos(angle), Math.cos(latitude) * Math.sin(angle), Math.sin(latitude)];
}

/** Mean solar time, from 0 to 24. */
export function localTimeH(timeMs: number, longitudeDeg: number): number {
  return (((timeMs / HOUR_MS + longitudeDeg / 15) % 24) + 24) % 24;
}

/** The phase of the year: 0 at the March equinox, π/2 at the June solstice. It is the mean Sun's longitude. */
export function seasonRad(timeMs: number): number {
  return (280.46 + (0.9856474 * (timeMs - J2000_MS)) / DAY_MS) * RADIANS_PER_DEGREE;
}
