// The received field A·exp(ikφ), less the phase of a guide ray that follows it loosely. What is left turns slowly, so it
// can be mended and summed at the receiver's own rate.

import { LIGHT_SPEED_M_S } from "../../../physics/earth.js";
import type { Signal } from "../../event.js";
import { rayAt, raysOf } from "../rays.js";
import type { Setup } from "../signal-bending.js";

/** The guide runs through the median impact parameter of each stretch this long, unless that stands out from both neighbours. */
const GUIDE_STEP_S = 1;
/** A shorter gap is filled, and a longer one ends the record. */
const LONGEST_GAP_S = 0.5;
/** Across a gap the field is expected to turn on as it did over so many points before. */
const RECENT_POINTS = 10;
/** An amplitude that exceeds both its neighbours and most of the record by this factor is a fault. */
const SPIKE = { ratio: 1.5, quantile: 0.9 };

/** Interference moves the phase by up to half a cycle a sample, and a wrong unwrapping by a whole one more. */
const LEAP_RAD = 3 * Math.PI;

/** Its points run from the top of the event down, whether that rises or sets. */
export interface Hologram {
  /** 2π over the wavelength, per metre. */
  wavenumber: number;
  /** The sample at each point, or in a gap the one before it. */
  samples: number[];
  /** The guide's impact parameter. */
  guideM: number[];
  /**
   * Y = ∫ ∂φ'/∂a dt, which ascends. A ray of impact parameter a turns the field by k·(a − guide) per radian of Y. On
   * circular orbits Y is the angle between the satellites.
   */
  turnRad: number[];
  amplitude: number[];
  phaseRad: number[];
  /** The points at which the measured path leaps by more than rays that interfere can make it. */
  leaps: Set<number>;
}

export const wrapped = (angleRad: number): number => angleRad - 2 * Math.PI * Math.round(angleRad / (2 * Math.PI));

function soundSamples({ excessPhaseM, amplitude }: Required<Signal>, usable: Int32Array): Int32Array {
  const present = usable.filter((i) => amplitude[i] > 0 && Number.isFinite(amplitude[i] + excessPhaseM[i]));
  const held = new Float64Array(present.length).map((_, k) => amplitude[present[k]]);
  const strong = held.toSorted()[Math.floor(SPIKE.quantile * held.length)];
  return present.filter((_, k) => held[k] < SPIKE.ratio * Math.max(strong, held[k - 1] ?? 0, held[k + 1] ?? 0));
}

/** The guide's impact parameter at each sample. Medians take no notice of slipped cycles. */
function guideOf(samples: Int32Array, phaseM: Float64Array, { timeS, geometry, stepS }: Setup): Float64Array {
  const rateMS = new Float64Array(samples.length).map((_, k) => {
    const i = samples[Math.max(k - 1, 0)];
    const j = samples[Math.min(k + 1, samples.length - 1)];
    return (phaseM[j] - phaseM[i]) / (timeS[j] - timeS[i]);
  });
  const { impactParameterM } = raysOf(geometry, samples, rateMS);
  const size = Math.ceil(GUIDE_STEP_S / stepS);
  const blocks = Array.from({ length: Math.ceil(samples.length / size) }, (_, block) => {
    const known = impactParameterM.subarray(block * size, (block + 1) * size).filter(Number.isFinite);
    return known.sort()[known.length >> 1] ?? Number.NaN;
  });
  const medians = blocks.map((a, b) =>
    b > 0 && b + 1 < blocks.length ? blocks.slice(b - 1, b + 2).sort((x, y) => x - y)[1] : a,
  );
  const middlesS = blocks.map((_, b) => timeS[samples[(b * size + Math.min((b + 1) * size, samples.length)) >> 1]]);
  return impactParameterM.map((_, k) => {
    const block = Math.min(Math.max(Math.floor(k / size - 0.5), 0), medians.length - 2);
    const share = (timeS[samples[k]] - middlesS[block]) / (middlesS[block + 1] - middlesS[block]);
    return medians[block] + share * (medians[block + 1] - medians[block]);
  });
}

/** From where the guide first sinks through `topM` of impact altitude, to the end of the record or its first long gap. */
export function hologramOf(signal: Required<Signal>, setup: Setup, topM: number): Hologram {
  const { excessPhaseM: phaseM, amplitude } = signal;
  const { timeS, geometry, stepS, seaLevelRadiusM } = setup;
  const samples = soundSamples(signal, setup.usable);
  if (!setup.setting) samples.reverse();
  const guideM = guideOf(samples, phaseM, setup);
  const wavenumber = (2 * Math.PI * signal.frequencyHz) / LIGHT_SPEED_M_S;
  const hologram: Hologram = {
    wavenumber,
    samples: [],
    guideM: [],
    turnRad: [],
    amplitude: [],
    phaseRad: [],
    leaps: new Set(),
  };
  const first = guideM.findIndex((a) => a - seaLevelRadiusM < topM && a > seaLevelRadiusM);
  if (first < 0) return hologram;

  let before = rayAt(geometry, samples[first], guideM[first]);
  let [turnRad, guidePhaseM, phaseRad] = [0, phaseM[samples[first]], 0];
  for (let k = first + 1; k < samples.length; k++) {
    const [i, previous] = [samples[k], samples[k - 1]];
    const elapsedS = timeS[i] - timeS[previous];
    const ray = rayAt(geometry, i, guideM[k]);
    const turn = (elapsedS * (before.turningRadS + ray.turningRadS)) / 2;
    if (!(Math.abs(elapsedS) <= LONGEST_GAP_S && turn > 0)) break;
    const guidedM = (elapsedS * (before.rateMS + ray.rateMS)) / 2;
    guidePhaseM += guidedM;
    const steps = Math.max(1, Math.round(Math.abs(elapsedS) / stepS));
    const expected =
      ((steps - 1) * (phaseRad - (hologram.phaseRad.at(-1 - RECENT_POINTS) ?? phaseRad))) / RECENT_POINTS;
    const change = expected + wrapped(wavenumber * (phaseM[i] - guidePhaseM) - phaseRad - expected);
    if (steps === 1 && wavenumber * Math.abs(phaseM[i] - phaseM[previous] - guidedM) > LEAP_RAD) {
      hologram.leaps.add(hologram.samples.length);
    }
    for (let step = 1; step <= steps; step++) {
      const share = step / steps;
      hologram.samples.push(step < steps ? previous : i);
      hologram.guideM.push(guideM[k - 1] + share * (guideM[k] - guideM[k - 1]));
      hologram.turnRad.push(turnRad + share * turn);
      hologram.amplitude.push(amplitude[previous] + share * (amplitude[i] - amplitude[previous]));
      hologram.phaseRad.push(phaseRad + share * change);
    }
    turnRad += turn;
    phaseRad += change;
    before = ray;
  }
  return hologram;
}
