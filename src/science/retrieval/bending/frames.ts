// From Earth-fixed positions, or those in J2000, to the inertial frame of date. Positions are x, y and z of each sample in turn.

import { DAY_MS } from "../../../base/time.js";
import { RADIANS_PER_DEGREE } from "../../physics/constants.js";
import { GM_M3_S2, J2000_MS, LIGHT_SPEED_M_S, ROTATION_RAD_S, siderealAngleRad } from "../../physics/earth.js";
import { fittedOrbit } from "./orbit-fit.js";

/** The Earth's flattening pulls a low orbit by up to 0.03 m/s², and a wrong frame by 0.04 to 1 m/s². */
const FRAME_TEST = { largestMisfitMS2: 0.035, leastRatio: 4, spanS: 2 };

function turn(positionM: Float64Array, sample: number, angleRad: number): void {
  const [x, y, cos, sin] = [positionM[3 * sample], positionM[3 * sample + 1], Math.cos(angleRad), Math.sin(angleRad)];
  positionM[3 * sample] = x * cos - y * sin;
  positionM[3 * sample + 1] = x * sin + y * cos;
}

/** Turns positions that are Earth-fixed at `timeS` after `startMs`, in place. */
export function toInertial(positionM: Float64Array, startMs: number, timeS: Float64Array): void {
  const startRad = siderealAngleRad(startMs);
  for (let i = 0; i < timeS.length; i++) turn(positionM, i, startRad + ROTATION_RAD_S * timeS[i]);
}

/**
 * Turns vectors from J2000 to the mean equator and equinox of a date, in place, by the three angles ζ, θ and z of the IAU's
 * precession of 1976. Nutation is left out: it is under 10″, or a metre of height.
 */
export function fromJ2000(vectors: Float64Array, timeMs: number): void {
  const centuries = (timeMs - J2000_MS) / (36_525 * DAY_MS);
  const angleRad = (rate: number, change: number): number =>
    (centuries * (rate + centuries * change) * RADIANS_PER_DEGREE) / 3600;
  const [zeta, theta, z] = [angleRad(2306.2181, 0.30188), angleRad(2004.3109, -0.42665), angleRad(2306.2181, 1.09468)];
  const [cos, sin] = [Math.cos(theta), Math.sin(theta)];
  for (let i = 0; i < vectors.length; i += 3) {
    turn(vectors, i / 3, zeta);
    const x = vectors[i];
    vectors[i] = x * cos - vectors[i + 2] * sin;
    vectors[i + 2] = x * sin + vectors[i + 2] * cos;
    turn(vectors, i / 3, z);
  }
}

/**
 * After `toInertial`, for a transmitter that was Earth-fixed at the time of sending: takes back what the Earth turned
 * while the signal travelled. That is up to 190 m along its orbit, and 20 m at the tangent point.
 */
export function backToSending(transmitterM: Float64Array, receiverM: Float64Array): void {
  for (let i = 0; i < transmitterM.length; i += 3) {
    const along = (axis: number): number => (receiverM[i + axis] - transmitterM[i + axis]) ** 2;
    turn(transmitterM, i / 3, (-ROTATION_RAD_S * Math.sqrt(along(0) + along(1) + along(2))) / LIGHT_SPEED_M_S);
  }
}

/**
 * The frame in which a satellite's positions obey Newton's law, if that is clear. In the inertial frame r'' = −GM·r/r³.
 * The Earth-fixed one adds −2Ω×r' − Ω×(Ω×r).
 */
export function frameOfMotion(timeS: Float64Array, positionM: Float64Array): "inertial" | "Earth-fixed" | undefined {
  const knownS = timeS.filter((t, i) => Number.isFinite(t + positionM[3 * i])).sort();
  const probesS = Float64Array.of(-0.5, 0, 0.5).map((share) => knownS[knownS.length >> 1] + share * FRAME_TEST.spanS);
  const orbit = fittedOrbit(timeS, positionM, probesS);
  const [r, v] = [orbit.positionM.subarray(3, 6), orbit.velocityMS.subarray(3, 6)];
  const pull = GM_M3_S2 / Math.hypot(...r) ** 3;
  const [x, y, z] = r.map(
    (value, axis) => (orbit.velocityMS[6 + axis] - orbit.velocityMS[axis]) / FRAME_TEST.spanS + pull * value,
  );
  const spin = ROTATION_RAD_S;
  const inertial = Math.hypot(x, y, z);
  const fixed = Math.hypot(x - 2 * spin * v[1] - spin ** 2 * r[0], y + 2 * spin * v[0] - spin ** 2 * r[1], z);
  const [least, most] = [Math.min(inertial, fixed), Math.max(inertial, fixed)];
  if (!(least < FRAME_TEST.largestMisfitMS2 && most > FRAME_TEST.leastRatio * least)) return undefined;
  return inertial < fixed ? "inertial" : "Earth-fixed";
}
