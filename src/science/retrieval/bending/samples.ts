// Which samples of an event have a time and orbits that can be believed.
import type { Orbit, PhaseEvent } from "../event.js";

const RADIUS_M = [6.5e6, 5e7];
const MOST_ACCELERATION_M_S2 = 12;
/** Allows for positions and velocities stored in single precision. */
const SLACK = { positionM: 10, velocityMS: 0.01 };
/** Faster sampling is averaged down to this, as the smoother's equations lose precision with the rate's sixth power. */
const HIGHEST_RATE_HZ = 125;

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

function medianStepS(timeS: Float64Array): number {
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

/** The event itself, or if it is sampled very fast, the means of blocks of its samples. */
export function atModerateRate(event: PhaseEvent): PhaseEvent {
  const size = Math.ceil(1 / (medianStepS(event.timeS) * HIGHEST_RATE_HZ));
  if (!(size > 1)) return event;
  const count = Math.floor(event.timeS.length / size);
  const means = (values: Float64Array, width = 1): Float64Array =>
    new Float64Array(count * width).map((_, cell) => {
      const first = Math.floor(cell / width) * size * width + (cell % width);
      let sum = 0;
      for (let k = 0; k < size; k++) sum += values[first + k * width];
      return sum / size;
    });
  const orbit = ({ positionM, velocityMS }: Orbit): Orbit => ({
    positionM: means(positionM, 3),
    velocityMS: means(velocityMS, 3),
  });
  const [first, second] = event.signals.map((signal) => ({ ...signal, excessPhaseM: means(signal.excessPhaseM) }));
  return {
    ...event,
    timeS: means(event.timeS),
    signals: [first, second],
    receiverOrbit: orbit(event.receiverOrbit),
    transmitterOrbit: orbit(event.transmitterOrbit),
  };
}
