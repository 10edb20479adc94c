// Geometric optics: each sample's impact parameter and bending angle from its Doppler shift (Gobiet 2005, 3.1.1).
import type { PhaseEvent } from "../event.js";
import { workspace } from "./workspace.js";

// The numbers kept for each sample. "Out" is away from the centre of curvature, and "across" lengthens the angle
// between the two satellites.
const RECEIVER_RADIUS = 0;
const TRANSMITTER_RADIUS = 1;
const RECEIVER_OUT = 2;
const TRANSMITTER_OUT = 3;
const ANGLE_RATE = 4;
const STRAIGHT_IMPACT = 5;
const WIDTH = 6;

const clearGeometry = workspace();

/** The plane geometry of the usable samples about their centres of curvature. It is valid until the next call. */
export function planeGeometry(event: PhaseEvent, usable: Int32Array, centresM: Float64Array): Float64Array {
  const geometry = clearGeometry(WIDTH * event.timeS.length);
  const { positionM: r, velocityMS: u } = event.receiverOrbit;
  const { positionM: s, velocityMS: v } = event.transmitterOrbit;
  for (let k = 0; k < usable.length; k++) {
    const i = 3 * usable[k];
    const cx = centresM[3 * k];
    const cy = centresM[3 * k + 1];
    const cz = centresM[3 * k + 2];
    const rx = r[i] - cx;
    const ry = r[i + 1] - cy;
    const rz = r[i + 2] - cz;
    const sx = s[i] - cx;
    const sy = s[i + 1] - cy;
    const sz = s[i + 2] - cz;
    const rr = rx * rx + ry * ry + rz * rz;
    const ss = sx * sx + sy * sy + sz * sz;
    const rs = rx * sx + ry * sy + rz * sz;
    const ru = rx * u[i] + ry * u[i + 1] + rz * u[i + 2];
    const sv = sx * v[i] + sy * v[i + 1] + sz * v[i + 2];
    const rsRate = sx * u[i] + sy * u[i + 1] + sz * u[i + 2] + rx * v[i] + ry * v[i + 1] + rz * v[i + 2];
    const area = Math.sqrt(rr * ss - rs * rs);
    const cell = WIDTH * usable[k];
    geometry[cell + RECEIVER_RADIUS] = Math.sqrt(rr);
    geometry[cell + TRANSMITTER_RADIUS] = Math.sqrt(ss);
    geometry[cell + RECEIVER_OUT] = ru / rr;
    geometry[cell + TRANSMITTER_OUT] = sv / ss;
    geometry[cell + ANGLE_RATE] = (rs * (ru / rr + sv / ss) - rsRate) / area;
    geometry[cell + STRAIGHT_IMPACT] = area / Math.sqrt(rr + ss - 2 * rs);
  }
  return geometry;
}

/** arcsin x, by its series for the small angles that rays turn through. */
function arcsine(x: number): number {
  const u = x * x;
  return u > 0.003 ? Math.asin(x) : x * (1 + u * (1 / 6 + u * (3 / 40 + u * (15 / 336))));
}

export interface Rays {
  impactParameterM: Float64Array;
  angleRad: Float64Array;
}

/**
 * The optical path changes at the rate a·θ' + Σ (r'/r)·√(r² − a²), summed over the two satellites, where θ is the angle
 * between them. Less the same for the straight line, that is the excess phase's rate, and Newton's method gives a.
 */
export function raysOf(geometry: Float64Array, samples: Int32Array, rateMS: Float64Array): Rays {
  const impactParameterM = new Float64Array(samples.length);
  const angleRad = new Float64Array(samples.length);
  for (let k = 0; k < samples.length; k++) {
    const cell = WIDTH * samples[k];
    const rr = geometry[cell + RECEIVER_RADIUS] * geometry[cell + RECEIVER_RADIUS];
    const ss = geometry[cell + TRANSMITTER_RADIUS] * geometry[cell + TRANSMITTER_RADIUS];
    const rOut = geometry[cell + RECEIVER_OUT];
    const sOut = geometry[cell + TRANSMITTER_OUT];
    const turning = geometry[cell + ANGLE_RATE];
    const straight = geometry[cell + STRAIGHT_IMPACT];
    const rStraight = Math.sqrt(rr - straight * straight);
    const sStraight = Math.sqrt(ss - straight * straight);
    let a = straight;
    let rLeg = rStraight;
    let sLeg = sStraight;
    for (let step = 0; step < 6; step++) {
      const miss = (a - straight) * turning + rOut * (rLeg - rStraight) + sOut * (sLeg - sStraight) - rateMS[k];
      const change = miss / (turning - a * (rOut / rLeg + sOut / sLeg));
      a -= change;
      rLeg = Math.sqrt(rr - a * a);
      sLeg = Math.sqrt(ss - a * a);
      // What is left after a step is of the order of its square over 1e7 m.
      if (!(Math.abs(change) > 30)) break;
    }
    impactParameterM[k] = a;
    // The angles between the ray and the straight line, at the two ends.
    angleRad[k] = arcsine((a * rStraight - straight * rLeg) / rr) + arcsine((a * sStraight - straight * sLeg) / ss);
  }
  return { impactParameterM, angleRad };
}

/** One sample's relations for the ray of a given impact parameter. */
export interface Ray {
  /** Of the excess phase, by the equation of `raysOf`. */
  rateMS: number;
  /** The change of that rate with the impact parameter. On circular orbits it is θ'. */
  turningRadS: number;
  angleRad: number;
}

export function rayAt(geometry: Float64Array, sample: number, impactParameterM: number): Ray {
  const cell = WIDTH * sample;
  const [a, straight] = [impactParameterM, geometry[cell + STRAIGHT_IMPACT]];
  const turning = geometry[cell + ANGLE_RATE];
  const ray = { rateMS: (a - straight) * turning, turningRadS: turning, angleRad: 0 };
  for (let end = 0; end < 2; end++) {
    const [radius, out] = [geometry[cell + RECEIVER_RADIUS + end], geometry[cell + RECEIVER_OUT + end]];
    const [leg, straightLeg] = [Math.sqrt(radius * radius - a * a), Math.sqrt(radius * radius - straight * straight)];
    ray.rateMS += out * (leg - straightLeg);
    ray.turningRadS -= (a * out) / leg;
    ray.angleRad += arcsine((a * straightLeg - straight * leg) / (radius * radius));
  }
  return ray;
}
