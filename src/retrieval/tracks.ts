// Cuts one signal into the stretches that can be trusted, and mends the cycle slips in them. The thesis's 3σ test
// cannot do this: a slip of one wavelength passes it, and is half of the bending angle at 30 km.
import { LIGHT_SPEED_M_S } from "../physics/earth.js";
import type { Signal } from "./event.js";
import { dot, leastSquares, solve } from "./linear-algebra.js";
import type { Track } from "./smoothing.js";

const LONGEST_GAP_S = 0.5;
const SHORTEST_TRACK_S = 2;
/** A jolt stands out if it is this many times the median one near it. The upper bound is under a half-cycle slip. */
const JOLT = { medians: 8, leastM: 0.005, mostM: 0.06, block: 64 };
/** Fewer good samples than this between two faults are dropped with them. */
const SHORTEST_RUN = 6;
/** The samples on each side of a fault that measure its step. */
const FIT_SAMPLES = 25;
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
    if (elapsed > 2.5 * stepS) breaks[k] = 1;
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

/** The step at `seam` by a cubic through both sides. It is 0 within its error, and whole half-cycles if that fits. */
function stepAt(timeS: Float64Array, phaseM: Float64Array, seam: number, end: number, halfCycleM: number): number {
  const from = Math.max(0, seam - FIT_SAMPLES);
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
  return Math.abs(step - whole) < 4 * error ? whole : step;
}

/** The tracks of a signal in order of time, from the samples that have a time and orbits. */
export function tracksOf(signal: Signal, timeS: Float64Array, usable: Int32Array, stepS: number): Track[] {
  const present = presentSamples(usable, signal.excessPhaseM);
  const breaks = breaksIn(present, timeS, signal.excessPhaseM, stepS);
  const groups: Int32Array[][] = [];
  let lastS = Number.NEGATIVE_INFINITY;
  for (let start = 0, end = 1; start < present.length; start = end++) {
    while (end < present.length && !breaks[end]) end++;
    if (end - start < SHORTEST_RUN) continue;
    if (timeS[present[start]] - lastS > LONGEST_GAP_S) groups.push([]);
    groups[groups.length - 1].push(present.subarray(start, end));
    lastS = timeS[present[end - 1]];
  }
  const tracks = groups.map((runs): Track => {
    const count = runs.reduce((sum, run) => sum + run.length, 0);
    const track = { samples: new Int32Array(count), timeS: new Float64Array(count), phaseM: new Float64Array(count) };
    let seam = 0;
    for (const run of runs) {
      const end = seam + run.length;
      track.samples.set(run, seam);
      for (let k = seam; k < end; k++) {
        track.timeS[k] = timeS[run[k - seam]];
        track.phaseM[k] = signal.excessPhaseM[run[k - seam]];
      }
      if (seam > 0) {
        const step = stepAt(track.timeS, track.phaseM, seam, end, LIGHT_SPEED_M_S / signal.frequencyHz / 2);
        for (let k = seam; k < end; k++) track.phaseM[k] -= step;
      }
      seam = end;
    }
    return track;
  });
  return tracks.filter((track) => track.timeS[track.timeS.length - 1] - track.timeS[0] >= SHORTEST_TRACK_S);
}
