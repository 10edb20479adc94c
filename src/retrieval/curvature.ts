// The ellipsoid correction (Gobiet 2005, section 3.1.2).
import { RADIANS_PER_DEGREE } from "../physics/constants.js";
import { curvatureRadiusM, ECCENTRICITY_SQUARED, EQUATORIAL_RADIUS_M, siderealAngleRad } from "../physics/earth.js";
import { wrapDegrees } from "../physics/longitude.js";
import type { PhaseEvent } from "./event.js";
import { dot } from "./linear-algebra.js";

/** Stretching the polar axis by this turns the ellipsoid into a sphere. */
const STRETCH = 1 / Math.sqrt(1 - ECCENTRICITY_SQUARED);

/** The sphere that fits the ellipsoid in the occultation's plane, where the straight line between the two grazes it. */
export interface Curvature {
  timeMs: number;
  latitudeDeg: number;
  longitudeDeg: number;
  direction: "rising" | "setting";
  /** In the inertial frame. */
  centreM: number[];
  radiusM: number;
}

/** Writes the straight line's nearest point to the centre of the stretched Earth, and returns its distance. */
function nearestPoint(from: Float64Array, to: Float64Array, sample: number, point: Float64Array): number {
  const i = 3 * sample;
  const dx = to[i] - from[i];
  const dy = to[i + 1] - from[i + 1];
  const dz = (to[i + 2] - from[i + 2]) * STRETCH;
  const share = -(from[i] * dx + from[i + 1] * dy + from[i + 2] * STRETCH * dz) / (dx * dx + dy * dy + dz * dz);
  point[0] = from[i] + share * dx;
  point[1] = from[i + 1] + share * dy;
  point[2] = from[i + 2] * STRETCH + share * dz;
  return Math.sqrt(point[0] * point[0] + point[1] * point[1] + point[2] * point[2]);
}

export function curvatureOf(event: PhaseEvent, usable: Int32Array): Curvature {
  const from = event.receiverOrbit.positionM;
  const to = event.transmitterOrbit.positionM;
  const point = new Float64Array(3);
  let sample = usable[0];
  let leastM = Number.POSITIVE_INFINITY;
  for (let k = 0; k < usable.length; k++) {
    const missM = Math.abs(nearestPoint(from, to, usable[k], point) - EQUATORIAL_RADIUS_M);
    if (missM < leastM) {
      leastM = missM;
      sample = usable[k];
    }
  }
  const sinks = nearestPoint(from, to, usable[0], point) > nearestPoint(from, to, usable[usable.length - 1], point);
  const scale = EQUATORIAL_RADIUS_M / nearestPoint(from, to, sample, point);
  const surface = [point[0] * scale, point[1] * scale, (point[2] * scale) / STRETCH];
  const latitude = Math.atan2(point[2] * STRETCH, Math.hypot(point[0], point[1]));
  const longitude = Math.atan2(point[1], point[0]);
  const [sinLat, cosLat] = [Math.sin(latitude), Math.cos(latitude)];
  const [sinLon, cosLon] = [Math.sin(longitude), Math.cos(longitude)];
  const line = [0, 1, 2].map((axis) => to[3 * sample + axis] - from[3 * sample + axis]);
  const azimuth = Math.atan2(dot(line, [-sinLon, cosLon, 0]), dot(line, [-sinLat * cosLon, -sinLat * sinLon, cosLat]));
  const radiusM = curvatureRadiusM(latitude / RADIANS_PER_DEGREE, azimuth / RADIANS_PER_DEGREE);
  const timeMs = Math.round(event.startMs + 1000 * event.timeS[sample]);
  return {
    timeMs,
    latitudeDeg: latitude / RADIANS_PER_DEGREE,
    longitudeDeg: wrapDegrees((longitude - siderealAngleRad(timeMs)) / RADIANS_PER_DEGREE),
    direction: sinks ? "setting" : "rising",
    centreM: [cosLat * cosLon, cosLat * sinLon, sinLat].map((up, axis) => surface[axis] - radiusM * up),
    radiusM,
  };
}
