// Which samples of an event have a time and orbits that can be believed.
import type { Orbit, PhaseEvent } from "../event.js";

const RADIUS_M = [6.5e6, 5e7];
const MOST_ACCELERATION_M_S2 = 12;
/** Allows for positions and velocities stored in single precision. */
const SLACK = { positionM: 10, velocityMS: 0.01 };

export interface Samples {
  /** Indices, in order of time. */
  usable: Int32Array;
  /** The usual time between them. */
  stepS: number;
  /** An orbit jumps and stays there, so there is no telling which part is right. */
  broken: boolean;
}

function isInOrbit({ positionM: r }: Orbit, i: number): boolean {
  const square = r[3 * i] * r[3 * i] + r[3 * i + 1] * r[3 * i + 1] + r[3 * i + 2] * r[3 * i + 2];
  return square > RADIUS_M[0] * RADIUS_M[0] && square < RADIUS_M[1] * RADIUS_M[1];
}

function follows({ positionM, velocityMS }: Orbit, i: number, j: number, elapsedS: number): boolean {
  const mostM = SLACK.positionM + 1e-3 * elapsedS * elapsedS * elapsedS;
  const mostMS = SLACK.velocityMS + MOST_ACCELERATION_M_S2 * elapsedS;
  for (let axis = 0; axis < 3; axis++) {
    const before = velocityMS[3 * i + axis];
    const after = velocityMS[3 * j + axis];
    const stray = positionM[3 * j + axis] - positionM[3 * i + axis] - 0.5 * (before + after) * elapsedS;
    if (!(Math.abs(stray) < mostM && Math.abs(after - before) < mostMS)) return false;
  }
  return true;
}

export function medianStepS(timeS: Float64Array): number {
  const steps: number[] = [];
  for (let i = 1; i < timeS.length; i += 1 + (timeS.length >> 6)) {
    if (timeS[i] > timeS[i - 1]) steps.push(timeS[i] - timeS[i - 1]);
  }
  return steps.sort((a, b) => a - b)[steps.length >> 1] ?? Number.NaN;
}

export function samplesOf({ timeS, receiverOrbit, transmitterOrbit }: PhaseEvent): Samples {
  const stepS = medianStepS(timeS);
  const linked = (i: number, j: number): boolean => {
    const elapsedS = timeS[j] - timeS[i];
    return (
      elapsedS > 0.1 * stepS && follows(receiverOrbit, i, j, elapsedS) && follows(transmitterOrbit, i, j, elapsedS)
    );
  };
  const usable = new Int32Array(timeS.length);
  let count = 0;
  let broken = false;
  let fromPrevious = false;
  for (let i = 0; i < timeS.length; i++) {
    const toNext = i + 1 < timeS.length && linked(i, i + 1);
    if ((fromPrevious || toNext) && isInOrbit(receiverOrbit, i) && isInOrbit(transmitterOrbit, i)) {
      const last = count > 0 ? usable[count - 1] : -1;
      if (last < 0 || (fromPrevious && last === i - 1) || linked(last, i)) usable[count++] = i;
      else if (timeS[i] - timeS[last] > 0.1 * stepS) broken = true;
    }
    fromPrevious = toNext;
  }
  return { usable: usable.subarray(0, count), stepS, broken };
}
