// Cuts one signal into the stretches that can be trusted, and mends the cycle slips in them. The thesis's 3σ test
// cannot do this: a slip of one wavelength passes it, and is half of the bending angle at 30 km.

import { dot, leastSquares, solve } from "../../../base/linear-algebra.js";
import { LIGHT_SPEED_M_S } from "../../physics/earth.js";
import type { Signal } from "../event.js";
import type { Track } from "./smoothing.js";

const LONGEST_GAP_S = 0.5;
const SHORTEST_TRACK_S = 2;
/** A jolt stands out if it is this many times the median one near it. The upper bound is under a half-cycle slip. */
const JOLT = { medians: 8, leastM: 0.005, mostM: 0.06, block: 64 };
/** Fewer good samples than this between two faults are dropped with them. */
const SHORTEST_RUN = 6;
/** The samples on each side of a fault that measure its step. */
const FIT_SAMPLES = 25;
const LARGEST_STEP_ERROR_M = 0.003;
const LARGEST_PHASE_M = 1e9;

/** The samples that hold a number. A run of equal values is a fill, or a receiver that has stopped. */
function presentSamples(usable: Int32Array, phaseM: Float64Array): Int32Array {
  const present = new Int32Array(usable.length);
  let count = 0;
  for (let k = 0; k < usable.length; k++) {
    const i = usable[k];
    const value = phaseM[i];
    const before = i > 0 && value === phaseM[i - 1];
    const after = i + 1 < phaseM.length && value === phaseM[i + 1];
    const frozen = (before && (after || value === phaseM[i - 2])) || (after && value === phaseM[i + 2]);
    if (Math.abs(value) < LARGEST_PHASE_M && !frozen) present[count++] = i;
  }
  return present.subarray(0, count);
}

/** Marks each sample that does not follow on from the one before: after a gap, or by a jolt against its neighbours. */
function breaksIn(samples: Int32Array, timeS: Float64Array, phaseM: Float64Array, stepS: number): Uint8Array {
  const count = samples.length;
  const breaks = new Uint8Array(count);
  const rates = new Float64Array(count + 1).fill(Number.NaN);
  for (let k = 1; k < count; k++) {
    const elapsed = timeS[samples[k]] - timeS[samples[k - 1]];
    if (elapsed > 4.5 * stepS) breaks[k] = 1;
    else rates[k] = (phaseM[samples[k]] - phaseM[samples[k - 1]]) / elapsed;
  }
  const jolts = new Float32Array(count);
  for (let k = 1; k < count; k++) {
    let jolt = rates[k] - 0.5 * (rates[k - 1] + rates[k + 1]);
    // Beside a gap or an end there is one neighbour, and the noise is about the same.
    if (Number.isNaN(jolt)) jolt = rates[k] - (Number.isNaN(rates[k - 1]) ? rates[k + 1] : rates[k - 1]);
    jolts[k] = Math.abs(jolt) * stepS || 0;
  }
  const sorted = new Float32Array(JOLT.block / 2);
  for (let start = 0; start < count; start += JOLT.block) {
    const from = Math.max(0, Math.min(start, count - JOLT.block));
    for (let k = 0; k < sorted.length; k++) sorted[k] = jolts[Math.min(from + 2 * k, count - 1)];
    const limit = Math.min(Math.max(JOLT.medians * sorted.sort()[sorted.length / 2], JOLT.leastM), JOLT.mostM);
    for (let k = start; k < Math.min(start + JOLT.block, count); k++) if (jolts[k] > limit) breaks[k] = 1;
  }
  return breaks;
}

/** The step at `seam` by a cubic through both sides: none, whole half-cycles, or as fitted. NaN if it is too unsure. */
function stepAt({ timeS, phaseM }: Track, start: number, seam: number, end: number, halfCycleM: number): number {
  const from = Math.max(start, seam - FIT_SAMPLES);
  const to = Math.min(end, seam + FIT_SAMPLES);
  const jump = phaseM[seam] - phaseM[seam - 1];
  const [rows, values]: [number[][], number[]] = [[], []];
  for (let k = from; k < to; k++) {
    const t = (2 * (timeS[k] - timeS[seam])) / (timeS[to - 1] - timeS[from]);
    rows.push([1, t, t * t, t * t * t, k < seam ? 0 : 1]);
    values.push(phaseM[k] - phaseM[seam - 1] - (k < seam ? 0 : jump));
  }
  const { coefficients, factor } = leastSquares(rows, values);
  const squares = rows.reduce((sum, row, k) => sum + (values[k] - dot(row, coefficients)) ** 2, 0);
  const error = Math.sqrt((squares / (rows.length - 5)) * solve(factor, Float64Array.of(0, 0, 0, 0, 1))[4]);
  const step = jump + coefficients[4];
  const whole = halfCycleM * Math.round(step / halfCycleM);
  // Four standard errors, and more where few samples have measured them.
  const margin = error * (4 + 30 / (rows.length - 5));
  if (Math.abs(step - whole) < margin) return margin < halfCycleM / 2 ? whole : Number.NaN;
  return error < LARGEST_STEP_ERROR_M ? step : Number.NaN;
}

function gather(into: Float64Array, values: Float64Array, samples: Int32Array, from: number, to: number): void {
  for (let k = from; k < to; k++) into[k] = values[samples[k]];
}

/** The tracks of a signal in order of time, from the samples that have a time and orbits. */
export function tracksOf(signal: Signal, timeS: Float64Array, usable: Int32Array, stepS: number): Track[] {
  const present = presentSamples(usable, signal.excessPhaseM);
  const breaks = breaksIn(present, timeS, signal.excessPhaseM, stepS);
  const halfCycleM = LIGHT_SPEED_M_S / signal.frequencyHz / 2;
  const room = present.length;
  const all: Track = { samples: new Int32Array(room), timeS: new Float64Array(room), phaseM: new Float64Array(room) };
  const starts: number[] = [];
  let count = 0;
  for (let from = 0, to = 1; from < room; from = to++) {
    const next = breaks.indexOf(1, to);
    to = next < 0 ? room : next;
    if (to - from < SHORTEST_RUN) continue;
    const seam = count;
    all.samples.set(present.subarray(from, to), seam);
    count += to - from;
    gather(all.timeS, timeS, all.samples, seam, count);
    gather(all.phaseM, signal.excessPhaseM, all.samples, seam, count);
    const near = seam > 0 && all.timeS[seam] - all.timeS[seam - 1] <= LONGEST_GAP_S;
    const step = near ? stepAt(all, starts[starts.length - 1], seam, count, halfCycleM) : Number.NaN;
    if (Number.isNaN(step)) starts.push(seam);
    else for (let k = seam; k < count; k++) all.phaseM[k] -= step;
  }
  return starts.flatMap((start, index) => {
    const end = starts[index + 1] ?? count;
    if (all.timeS[end - 1] - all.timeS[start] < SHORTEST_TRACK_S) return [];
    return {
      samples: all.samples.subarray(start, end),
      timeS: all.timeS.subarray(start, end),
      phaseM: all.phaseM.subarray(start, end),
    };
  });
}
