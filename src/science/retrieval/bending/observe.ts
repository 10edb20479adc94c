// The first half of the chain: from an event to neutral bending angles on the grid. It needs no background.
import { undulationM as geoidAt } from "../../physics/geoid.js";
import { type Bending, FLAG_REJECTED_BY_PROVIDER, isUnplaced, type Occultation } from "../../profiles/profile.js";
import type { PhaseNoise } from "../errors/phase-noise.js";
import type { BendingEvent, Optics, PhaseEvent } from "../event.js";
import { FLAG_INCONSISTENT, FLAG_TOO_FEW_DATA, graver } from "../flags.js";
import { emptyGrid, putOnGrid } from "../impact-grid.js";
import { type Mission, missionFor } from "../missions.js";
import type { IonosphericCorrection } from "../schemes.js";
import { centresOf, curvatureOf } from "./curvature.js";
import { withoutIonosphere } from "./ionosphere.js";
import { planeGeometry } from "./rays.js";
import { samplesOf } from "./samples.js";
import { atOneRate } from "./sampling-rate.js";
import { bendingOfSignal } from "./signal-bending.js";
import { type Correction, neutralByWaveOptics } from "./wave/neutral.js";
import { byWaveOptics, type WaveBending } from "./wave/wave-bending.js";

/** A provider's bending angles are not interpolated across a wider gap. */
const WIDEST_GAP_M = 1500;
const LARGEST_ANGLE_RAD = 0.2;
const CURVATURE_RADIUS_M = [6.3e6, 6.45e6];
const LARGEST_UNDULATION_M = 150;
/** The provider's error is its median over this much of the top of its estimates, which must reach that height. */
const STATED_ERROR = { depthM: 10_000, reachM: 40_000 };

export interface ObservingSettings {
  /** By default that of the event's receiver. */
  mission?: Mission;
  ionosphere?: IonosphericCorrection;
  /** How the bending angles below 20 km are found from excess phase. The default is `geometric`. */
  optics?: Optics;
}

/** Its `qualityFlag` holds what has been found so far. */
export interface Observation extends Occultation {
  /** On the impact grid, NaN where there is none. */
  angleRad: Float64Array;
  curvatureRadiusM: number;
  undulationM: number;
  /** The provider's estimate of the error at high altitude, or NaN. */
  statedErrorRad: number;
  /** The provider's estimate at each node. */
  errorRad?: Float32Array;
  phaseNoise?: PhaseNoise;
  /** If wave optics gave the lower angles: its share in each, its random error, and the detail between them. */
  waveOptics?: Omit<WaveBending, "angleRad">;
  /** What had to be assumed or left out, in words for the user. */
  cautions?: string[];
  highNoise?: Bending["highNoise"];
}

function fromPhase(given: PhaseEvent, settings: ObservingSettings): Observation {
  const event = atOneRate(given);
  const { id, receiver, transmitter, processing, simulated, timeS, signals } = event;
  const samples = samplesOf(event);
  const nothing: Observation = {
    ...{ id, receiver, transmitter, processing, simulated, timeMs: event.startMs, qualityFlag: FLAG_TOO_FEW_DATA },
    ...{ latitudeDeg: Number.NaN, longitudeDeg: Number.NaN, curvatureRadiusM: Number.NaN, undulationM: Number.NaN },
    ...{ angleRad: emptyGrid(), statedErrorRad: Number.NaN },
  };
  if (samples.usable.length < 2) return nothing;
  const curvature = curvatureOf(event, samples.usable);
  const { centreM: _, radiusM, ...place } = curvature;
  const undulationM = geoidAt(place.latitudeDeg, place.longitudeDeg);
  if (Number.isNaN(undulationM)) return nothing;
  const mission = settings.mission ?? missionFor(receiver);
  const setup = {
    ...samples,
    timeS,
    geometry: planeGeometry(event, samples.usable, centresOf(event, samples.usable, curvature)),
    seaLevelRadiusM: radiusM + undulationM,
    setting: place.direction === "setting",
    forcePositive: mission.forcePositivePhase,
  };
  const [first, second] = signals.map((signal) => bendingOfSignal(signal, setup));
  const attempt = settings.optics === "wave" ? byWaveOptics(signals[0], setup, first.angleRad) : undefined;
  const wave = typeof attempt === "string" ? undefined : attempt;
  const cautions = [...(event.cautions ?? [])];
  if (typeof attempt === "string") cautions.push(`${attempt} for wave optics, so geometric optics was used`);
  const carriersHz = signals.map(({ frequencyHz }) => frequencyHz);
  const correct: Correction = (anglesRad, limits) =>
    withoutIonosphere(anglesRad, carriersHz, settings.ionosphere ?? "smoothed", limits);
  const geometricRad = [first.angleRad, second.angleRad];
  const { angleRad, flag, combination } = wave
    ? neutralByWaveOptics(wave.angleRad, geometricRad, mission, correct)
    : correct(geometricRad, mission);
  const inconsistent = samples.broken || first.climbs || second.climbs;
  const qualityFlag = inconsistent ? FLAG_INCONSISTENT : graver(flag, event.rejected ? FLAG_REJECTED_BY_PROVIDER : 0);
  const waveOptics = wave && {
    share: wave.share,
    errorRad: wave.errorRad,
    slipRad: wave.slipRad,
    detailRad: wave.detailRad,
  };
  const phaseNoise = combination && {
    timeS: first.timeS,
    densityM2S: [first.densityM2S, second.densityM2S],
    combination,
  };
  return {
    ...nothing,
    ...place,
    qualityFlag,
    angleRad,
    phaseNoise,
    curvatureRadiusM: radiusM,
    undulationM,
    waveOptics,
    cautions,
  };
}

function statedError({ impactParameterM, errorRad }: BendingEvent["bending"], seaLevelRadiusM: number): number {
  const last = errorRad?.findLastIndex((error) => error > 0) ?? -1;
  if (!errorRad || !(impactParameterM[last] - seaLevelRadiusM >= STATED_ERROR.reachM)) return Number.NaN;
  const fromM = impactParameterM[last] - STATED_ERROR.depthM;
  const errors = errorRad.filter((error, k) => error > 0 && impactParameterM[k] >= fromM).sort();
  return errors[errors.length >> 1];
}

function fromBending(event: BendingEvent): Observation {
  const { id, timeMs, latitudeDeg, longitudeDeg, receiver, transmitter, processing, simulated, direction } = event;
  const { impactParameterM, angleRad, curvatureRadiusM, undulationM: stated } = event.bending;
  const undulationM = Math.abs(stated) < LARGEST_UNDULATION_M ? stated : geoidAt(latitudeDeg, longitudeDeg);
  const seaLevelRadiusM = curvatureRadiusM + undulationM;
  const heights = new Float64Array(angleRad.length);
  const angles = new Float64Array(angleRad.length);
  const errors = new Float64Array(angleRad.length);
  let count = 0;
  for (let k = 0; k < angleRad.length; k++) {
    const heightM = impactParameterM[k] - seaLevelRadiusM;
    if (!(Math.abs(angleRad[k]) < LARGEST_ANGLE_RAD && Math.abs(heightM) < 1e6)) continue;
    if (count > 0 && heightM <= heights[count - 1]) continue;
    heights[count] = heightM;
    errors[count] = event.bending.errorRad?.[k] ?? Number.NaN;
    angles[count++] = angleRad[k];
  }
  const [grid, errorGrid] = [emptyGrid(), emptyGrid()];
  if (curvatureRadiusM > CURVATURE_RADIUS_M[0] && curvatureRadiusM < CURVATURE_RADIUS_M[1] && !isUnplaced(event)) {
    putOnGrid(grid, heights.subarray(0, count), angles.subarray(0, count), WIDEST_GAP_M);
    putOnGrid(errorGrid, heights.subarray(0, count), errors.subarray(0, count), WIDEST_GAP_M);
  }
  return {
    ...{ id, timeMs, latitudeDeg, longitudeDeg, receiver, transmitter, processing, simulated, direction },
    // A table of our own keeps its internal flag, as the faults of the phase can no longer be seen.
    qualityFlag: event.qualityFlag % 10,
    angleRad: grid,
    curvatureRadiusM,
    undulationM,
    statedErrorRad: statedError(event.bending, seaLevelRadiusM),
    errorRad: new Float32Array(errorGrid),
    highNoise: event.bending.highNoise,
  };
}

export function observe(event: PhaseEvent | BendingEvent, settings: ObservingSettings = {}): Observation {
  return "signals" in event ? fromPhase(event, settings) : fromBending(event);
}
