// One ray in three dimensions. With dτ = ds / n, the ray equation is r″ = ∇n² / 2, and the optical path is ∫ n² dτ.
import type { Medium } from "./medium.js";
import type { Vector } from "./vector.js";

/** A ray that takes more steps than this is trapped in a duct. */
const MAX_STEPS = 2000;

export interface Ray {
  /** Where it leaves the medium, and the unit vector along which it goes on. */
  exitM: Vector;
  heading: Vector;
  opticalPathM: number;
  /** The refractive index where it began. */
  startIndex: number;
}

/** A step climbs 0.7 km low down, and more where the medium is smoother. A level ray moves on by some 25 km. */
function stepM(altitudeM: number, slope: number): number {
  const high = altitudeM > 0 ? altitudeM * 1e-5 : 0;
  const climbM = 700 + (3500 * high * high) / (1 + 0.12 * high);
  return climbM / Math.sqrt(slope * slope + climbM * 1.1e-6);
}

/** Follows a ray by the fourth-order Runge–Kutta–Nyström method. There is none if it meets the ground or is trapped. */
export function traceRay(medium: Medium, from: Vector, direction: Vector): Ray | undefined {
  const { force } = medium;
  let x = from[0];
  let y = from[1];
  let z = from[2];
  medium.evaluate(x, y, z);
  const startIndex = Math.sqrt(1 + medium.excess);
  let px = startIndex * direction[0];
  let py = startIndex * direction[1];
  let pz = startIndex * direction[2];
  let opticalPathM = 0;
  for (let step = 0; step < MAX_STEPS; step++) {
    const { altitudeM } = medium;
    const slope = (x * px + y * py + z * pz) / Math.sqrt(x * x + y * y + z * z);
    if (altitudeM < medium.groundM) return undefined;
    if (slope > 0 && altitudeM > medium.topM) {
      const scale = 1 / Math.sqrt(px * px + py * py + pz * pz);
      return { exitM: [x, y, z], heading: [px * scale, py * scale, pz * scale], opticalPathM, startIndex };
    }
    const h = stepM(altitudeM, slope);
    const ax = h * force[0];
    const ay = h * force[1];
    const az = h * force[2];
    const first = medium.excess;
    medium.evaluate(x + h * (px / 2 + ax / 8), y + h * (py / 2 + ay / 8), z + h * (pz / 2 + az / 8));
    const bx = h * force[0];
    const by = h * force[1];
    const bz = h * force[2];
    // The midpoint above is of second order. Simpson's rule needs n² at the true one, which lies this much higher.
    const middle = medium.excess + (bx * (bx - ax) + by * (by - ay) + bz * (bz - az)) / 12;
    x += h * (px + (ax + 2 * bx) / 6);
    y += h * (py + (ay + 2 * by) / 6);
    z += h * (pz + (az + 2 * bz) / 6);
    medium.evaluate(x, y, z);
    px += (ax + 4 * bx + h * force[0]) / 6;
    py += (ay + 4 * by + h * force[1]) / 6;
    pz += (az + 4 * bz + h * force[2]) / 6;
    // The ray's speed must equal n. A part in 10⁹ lost in a thin layer would add millimetres over the rest of the way.
    const correction = Math.sqrt((1 + medium.excess) / (px * px + py * py + pz * pz));
    px *= correction;
    py *= correction;
    pz *= correction;
    opticalPathM += h + (h * (first + 4 * middle + medium.excess)) / 6;
  }
  return undefined;
}
