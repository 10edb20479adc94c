// The ellipsoid correction (Gobiet 2005, section 3.1.2).

import { dot } from "../../../base/linear-algebra.js";
import { RADIANS_PER_DEGREE } from "../../physics/constants.js";
import { curvatureRadiusM, EQUATORIAL_RADIUS_M, STRETCH, siderealAngleRad } from "../../physics/earth.js";
import { wrapDegrees } from "../../physics/longitude.js";
import type { PhaseEvent } from "../event.js";

/** Bending angles at sea level and their scale height. */
const TYPICAL = { angleRad: 0.027, scaleM: 6800 };
/** The centre moves slowly, so it is found at every so many samples. */
const CENTRE_STRIDE = 100;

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

function grazingSample(from: Float64Array, to: Float64Array, usable: Int32Array, point: Float64Array): number {
  let sample = usable[0];
  let leastM = Number.POSITIVE_INFINITY;
  for (let k = 0; k < usable.length; k++) {
    const missM = Math.abs(nearestPoint(from, to, usable[k], point) - EQUATORIAL_RADIUS_M);
    if (missM < leastM) {
      leastM = missM;
      sample = usable[k];
    }
  }
  return sample;
}

export function curvatureOf(event: PhaseEvent, usable: Int32Array): Curvature {
  const from = event.receiverOrbit.positionM;
  const to = event.transmitterOrbit.positionM;
  const point = new Float64Array(3);
  const sample = grazingSample(from, to, usable, point);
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

function offsetFrom(centreM: number[], positionM: Float64Array, i: number): Float64Array {
  return Float64Array.of(positionM[i] - centreM[0], positionM[i + 1] - centreM[1], positionM[i + 2] - centreM[2]);
}

/** The centre of the sphere of the event's radius that touches the ellipsoid under one sample's tangent point. */
function centreUnder(event: PhaseEvent, sample: number, { centreM, radiusM }: Curvature): number[] {
  const r = offsetFrom(centreM, event.receiverOrbit.positionM, 3 * sample);
  const s = offsetFrom(centreM, event.transmitterOrbit.positionM, 3 * sample);
  const rr = dot(r, r);
  const ss = dot(s, s);
  const rs = dot(r, s);
  const area = Math.sqrt(rr * ss - rs * rs);
  const straightM = area / Math.sqrt(rr + ss - 2 * rs);
  const leverM = 1 / (1 / Math.sqrt(rr - straightM ** 2) + 1 / Math.sqrt(ss - straightM ** 2));
  // The ray lies above the straight line by the lever times its angle. A typical atmosphere places it well enough.
  let heightM = Math.max(straightM - radiusM, 0);
  const angleAt = (): number => TYPICAL.angleRad * Math.exp(-heightM / TYPICAL.scaleM);
  for (let step = 0; step < 8; step++) {
    const liftM = leverM * angleAt();
    heightM -= (radiusM + heightM - straightM - liftM) / (1 + liftM / TYPICAL.scaleM);
  }
  const turn = Math.acos((radiusM + heightM) / Math.sqrt(rr)) + angleAt() / 2;
  const scale = radiusM / Math.sqrt(rr);
  const along = (axis: number): number =>
    centreM[axis] + scale * (Math.cos(turn) * r[axis] + (Math.sin(turn) * (rr * s[axis] - rs * r[axis])) / area);
  const x = along(0);
  const y = along(1);
  const z = along(2);
  const onto = EQUATORIAL_RADIUS_M / Math.hypot(x, y, z * STRETCH);
  const normalZ = z * STRETCH ** 2;
  const length = Math.hypot(x, y, normalZ);
  return [
    onto * x - (radiusM * x) / length,
    onto * y - (radiusM * y) / length,
    onto * z - (radiusM * normalZ) / length,
  ];
}

/**
 * A centre for each usable sample, x, y and z in turn. In an oblique event the tangent point drifts sideways, where the
 * ellipsoid curves otherwise than in the event's plane: one centre for all would cost over 0.1 K at 5 km.
 */
export function centresOf(event: PhaseEvent, usable: Int32Array, curvature: Curvature): Float64Array {
  const centres = new Float64Array(3 * usable.length);
  let before = centreUnder(event, usable[0], curvature);
  for (let from = 0; from < usable.length - 1; from += CENTRE_STRIDE) {
    const to = Math.min(from + CENTRE_STRIDE, usable.length - 1);
    const after = centreUnder(event, usable[to], curvature);
    const startS = event.timeS[usable[from]];
    const endS = event.timeS[usable[to]];
    for (let k = from; k <= to; k++) {
      const share = (event.timeS[usable[k]] - startS) / (endS - startS);
      for (let axis = 0; axis < 3; axis++) centres[3 * k + axis] = before[axis] + share * (after[axis] - before[axis]);
    }
    before = after;
  }
  return centres;
}
