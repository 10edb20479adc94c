// From the excess phase of one frequency to its bending angles on the grid, with the impact parameter tests of
// Gobiet (2005, section 5.2.1).
import type { Signal } from "../event.js";
import { emptyGrid, putOnGrid } from "../impact-grid.js";
import { rejectOutliers } from "./outliers.js";
import { type Rays, raysOf } from "./rays.js";
import type { Samples } from "./samples.js";
import { derivative, regularised, SMOOTHING_S, type Track } from "./smoothing.js";
import { tracksOf } from "./tracks.js";

export const PSEUDO_ZERO = 1e-12;
/** The smoother is several times noisier this close to the end of a track, and feels a fault from this far. */
const EDGE_S = 0.3;
/** Impact parameters may not climb for longer than this while the ray is above that height. */
const CLIMB = { longestS: 1, aboveM: 30_000 };
/** A profile ends where its impact parameter climbs back by more than this. Higher up, such rays are only dropped. */
const AMBIGUITY = { riseM: 200, belowM: 60_000 };

export interface Setup extends Samples {
  timeS: Float64Array;
  geometry: Float64Array;
  seaLevelRadiusM: number;
  setting: boolean;
  forcePositive: boolean;
}

export interface SignalBending {
  angleRad: Float64Array;
  /** The impact parameters are irrecoverably inconsistent at high altitude. */
  climbs: boolean;
  /** At each node: when the ray passed it, and the variance of the phase's noise times the time between samples. */
  timeS: Float32Array;
  densityM2S: Float32Array;
}

// The long loops stand in small functions. V8 compiles all of a function that holds one, which took a third of a short run.

function noiseDensities(phaseM: Float64Array, smoothM: Float64Array, stepS: number): Float64Array {
  // The smoother takes all of white noise but this share of its variance.
  const passed = Math.min(0.9, ((7 / 18) * stepS) / SMOOTHING_S);
  const densityM2S = new Float64Array(phaseM.length);
  for (let k = 0; k < phaseM.length; k++) densityM2S[k] = ((phaseM[k] - smoothM[k]) ** 2 * stepS) / (1 - passed);
  return densityM2S;
}

function subtract(values: Float64Array, amount: number): void {
  for (let k = 0; k < values.length; k++) values[k] -= amount;
}

/** A track's rays from the top down, with heights in place of impact parameters. */
function descending(track: Track, setup: Setup): Rays & { timeS: Float64Array; densityM2S: Float64Array } {
  const { timeS, phaseM, samples } = track;
  if (setup.forcePositive) for (let k = 0; k < phaseM.length; k++) if (phaseM[k] < 0) phaseM[k] = PSEUDO_ZERO;
  rejectOutliers(timeS, phaseM, setup.stepS);
  const smoothM = regularised(timeS, phaseM, setup.stepS);
  const rays = raysOf(setup.geometry, samples, derivative(timeS, smoothM));
  const densityM2S = noiseDensities(phaseM, smoothM, setup.stepS);
  subtract(rays.impactParameterM, setup.seaLevelRadiusM);
  const edge = Math.ceil(EDGE_S / setup.stepS);
  const inner = (values: Float64Array): Float64Array => {
    const kept = values.subarray(edge, -edge);
    return setup.setting ? kept : kept.reverse();
  };
  return {
    timeS: inner(timeS),
    densityM2S: inner(densityM2S),
    impactParameterM: inner(rays.impactParameterM),
    angleRad: inner(rays.angleRad),
  };
}

function climbsForLong(timeS: Float64Array, heightM: Float64Array): boolean {
  for (let k = 1, foot = 0; k < heightM.length; k++) {
    if (!(heightM[k] > heightM[k - 1])) foot = k;
    else if (heightM[foot] > CLIMB.aboveM && Math.abs(timeS[k] - timeS[foot]) > CLIMB.longestS) return true;
  }
  return false;
}

/** Moves to the front the rays that are lower than all before and than `belowM`, until the impact parameter climbs back. */
function keepSinking(
  heightM: Float64Array,
  angleRad: Float64Array,
  timeS: Float64Array,
  densityM2S: Float64Array,
  belowM: number,
): { count: number; ambiguous: boolean } {
  let lowestM = belowM;
  let count = 0;
  let ambiguous = false;
  for (let k = 0; k < heightM.length && !ambiguous; k++) {
    if (heightM[k] < lowestM && !Number.isNaN(angleRad[k])) {
      lowestM = heightM[k];
      heightM[count] = lowestM;
      timeS[count] = timeS[k];
      densityM2S[count] = densityM2S[k];
      angleRad[count++] = angleRad[k];
    } else ambiguous = lowestM < AMBIGUITY.belowM && !(heightM[k] - lowestM <= AMBIGUITY.riseM);
  }
  return { count, ambiguous };
}

export function bendingOfSignal(signal: Signal, setup: Setup): SignalBending {
  const grids = [emptyGrid(), emptyGrid(), emptyGrid()];
  const tracks = tracksOf(signal, setup.timeS, setup.usable, setup.stepS);
  let lowestM = Number.POSITIVE_INFINITY;
  let climbs = false;
  for (const track of setup.setting ? tracks : tracks.reverse()) {
    const { timeS, densityM2S, impactParameterM: heightM, angleRad } = descending(track, setup);
    climbs ||= climbsForLong(timeS, heightM);
    let { count, ambiguous } = keepSinking(heightM, angleRad, timeS, densityM2S, lowestM);
    if (count > 0) lowestM = heightM[count - 1];
    if (ambiguous) count = Math.max(0, count - Math.ceil(EDGE_S / setup.stepS));
    const [heights, ...columns] = [heightM, angleRad, timeS, densityM2S].map((all) => all.subarray(0, count).reverse());
    for (const [c, grid] of grids.entries()) putOnGrid(grid, heights, columns[c]);
    if (ambiguous) break;
  }
  return { angleRad: grids[0], climbs, timeS: new Float32Array(grids[1]), densityM2S: new Float32Array(grids[2]) };
}
