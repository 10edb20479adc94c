// The errors of a receiving system. Gobiet (2005, 4.3.1) names their kinds but not their sizes, which are ours.
import { LIGHT_SPEED_M_S } from "../physics/earth.js";
import type { PhaseEvent } from "../retrieval/event.js";
import type { Random } from "./random.js";
import { along, length, minus, scaled, unit, type Vector } from "./vector.js";

export const RECEIVER_NAMES = ["ideal", "gras", "champ"] as const;
export type ReceiverName = (typeof RECEIVER_NAMES)[number];

/** Each error is one standard deviation. */
export interface ReceiverModel {
  /** Of each carrier in free space, as a ratio of voltages in one hertz. */
  signalToNoise: [number, number];
  /** Absent for the ideal receiver. */
  errors?: {
    /** The Allan deviation over a second of what calibration leaves of the clocks: white noise in frequency. */
    clock: number;
    /** Of the receiver's position, on each axis. */
    positionM: number;
    /** Of its velocity along the ray. */
    velocityMS: number;
    /** A reflection off the spacecraft, as a sine wave in phase. This is its amplitude. */
    multipathM: number;
    multipathPeriodS: number;
  };
}

/** At 50 Hz the thermal noise on L1 and L2 is 0.4 and 1.4 mm for `gras`, and 0.7 and 5.5 mm for `champ`. */
export const RECEIVERS: Record<ReceiverName, ReceiverModel> = {
  ideal: { signalToNoise: [1000, 1000] },
  gras: {
    signalToNoise: [500, 200],
    errors: { clock: 1e-13, positionM: 0.2, velocityMS: 5e-5, multipathM: 0.0005, multipathPeriodS: 100 },
  },
  champ: {
    signalToNoise: [300, 50],
    errors: { clock: 1e-12, positionM: 0.2, velocityMS: 1e-4, multipathM: 0.002, multipathPeriodS: 100 },
  },
};

/** An occultation with the strength of each carrier at each sample, relative to free space. */
export interface Record50Hz extends PhaseEvent {
  amplitudes: [Float64Array, Float64Array];
}

const vectorAt = (values: Float64Array, i: number): Vector => [values[3 * i], values[3 * i + 1], values[3 * i + 2]];

/** What a receiver makes of a true record, which is left as it is. */
export function received(truth: Record50Hz, { signalToNoise, errors }: ReceiverModel, random: Random): Record50Hz {
  if (!errors) return truth;
  const { timeS, receiverOrbit, transmitterOrbit } = truth;
  const stepS = timeS[1] - timeS[0];
  const lineAt = (i: number): Vector =>
    minus(vectorAt(receiverOrbit.positionM, i), vectorAt(transmitterOrbit.positionM, i));
  const offsetM = scaled([random.normal(), random.normal(), random.normal()], errors.positionM);
  const driftMS = scaled(unit(lineAt(0)), errors.velocityMS * random.normal());
  const positionM = new Float64Array(receiverOrbit.positionM);
  let clockM = 0;
  // Excess phase is the measured path less the range, so an error of the orbit enters both it and the file's orbit.
  const commonM = timeS.map((seconds, i) => {
    const errorM = along(offsetM, seconds, driftMS);
    for (let axis = 0; axis < 3; axis++) positionM[3 * i + axis] += errorM[axis];
    clockM += LIGHT_SPEED_M_S * errors.clock * Math.sqrt(stepS) * random.normal();
    const line = lineAt(i);
    return clockM + length(line) - length(along(line, 1, errorM));
  });
  const signals = truth.signals.map(({ frequencyHz, excessPhaseM }, carrier) => {
    const thermalM = LIGHT_SPEED_M_S / frequencyHz / (2 * Math.PI) / (signalToNoise[carrier] * Math.sqrt(stepS));
    const reflection = 2 * Math.PI * random.uniform();
    const amplitude = truth.amplitudes[carrier];
    return {
      frequencyHz,
      excessPhaseM: excessPhaseM.map(
        (phase, i) =>
          phase +
          commonM[i] +
          errors.multipathM * Math.sin(reflection + (2 * Math.PI * timeS[i]) / errors.multipathPeriodS) +
          (thermalM * random.normal()) / amplitude[i],
      ),
    };
  });
  return {
    ...truth,
    signals: [signals[0], signals[1]],
    receiverOrbit: { positionM, velocityMS: receiverOrbit.velocityMS.map((v, k) => v + driftMS[k % 3]) },
  };
}
