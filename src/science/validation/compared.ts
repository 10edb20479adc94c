// Occultations and other instruments' soundings on common levels, and the two sides of a pair made alike.
import { lowerBound, valueAtLevel } from "../physics/interpolation.js";
import { wrapDegrees } from "../physics/longitude.js";
import { DRY_PRESSURE, QUANTITIES } from "../physics/quantities.js";
import { type DryFiller, type LevelledProfile, toLevels } from "../profiles/levelled.js";
import { FLAG_REJECTED_BY_PROVIDER, FLAG_SUSPECT_HIGH_UP, type Profile, SUSPECT_ABOVE_M } from "../profiles/profile.js";
import { type ComparableAir, comparableAir } from "./like-with-like.js";
import { gaussian, kernelWidthM, OCCULTATION_RESOLUTION_M } from "./smoothing.js";
import type { Sounding } from "./sounding.js";
import { logPressureHeightM } from "./sounding-levels.js";
import { COMPARED } from "./statistics.js";

const LEVEL_STEP_M = 500;
const SOUNDING_STEP_M = 50;
/** The widest smoothing. It must find levels above the highest one that is reported. */
export const MAX_RESOLUTION_M = 10_000;

const levelsUpTo = (topM: number): number[] =>
  Array.from({ length: topM / LEVEL_STEP_M + 1 }, (_, m) => m * LEVEL_STEP_M);

export const REPORTED_LEVELS_M: readonly number[] = levelsUpTo(40_000);

export interface Smoothing {
  /** Of the other data, in place of what its format says. */
  resolutionM?: number;
}

/** The reported levels come first. */
export function workingLevelsM(smoothing: Smoothing | undefined): number[] {
  return levelsUpTo(40_000 + (smoothing ? MAX_RESOLUTION_M : 0));
}

export interface Member extends LevelledProfile {
  /** Physical temperature and then pressure on the working levels, where an occultation's file gives the first. */
  physical?: Float32Array;
  /** What is known of another instrument. Its `values` are `COMPARED` on the reported levels, smoothed already. */
  sounding?: {
    resolutionM: number;
    humid: boolean;
    /** Kept in place of `values` if it has no heights, and so must be placed by its partner's pressure. */
    air?: ComparableAir;
  };
}

/** What a comparison needs of a member. */
export type MemberValues = Pick<Member, "values" | "physical" | "sounding">;

/** `row` and `faster` are those of `toLevels`. */
export function occultationMember(
  profile: Profile,
  levelsM: readonly number[],
  row?: Float64Array,
  faster?: DryFiller,
): Member {
  const member: Member = toLevels(profile, levelsM, row, faster);
  const { temperature_K: temperature, pressure_hPa: pressure } = profile.extras ?? {};
  if (!temperature) return member;
  const ceilingM = profile.qualityFlag % 10 === FLAG_SUSPECT_HIGH_UP ? SUSPECT_ABOVE_M : Number.POSITIVE_INFINITY;
  const column = (values: Float32Array | undefined, logarithmic: boolean): number[] =>
    levelsM.map((z) =>
      values && z <= ceilingM ? valueAtLevel(profile.altitudeM, values, z, logarithmic) : Number.NaN,
    );
  member.physical = Float32Array.from([...column(temperature, false), ...column(pressure, true)]);
  return member;
}

/** Unlike a measured profile's missing sample, a masked one is never bridged. */
function unmaskedValue(heightsM: Float32Array, values: Float32Array, heightM: number, logarithmic: boolean): number {
  const above = lowerBound(heightsM, heightM);
  const masked = Number.isNaN(heightM + values[above] + (heightsM[above] === heightM ? 0 : values[above - 1]));
  return masked ? Number.NaN : valueAtLevel(heightsM, values, heightM, logarithmic);
}

/** `COMPARED` at the heights given for each reported level: the first for dry quantities, the second for physical. */
function sampleAir(
  air: ComparableAir,
  at: readonly [readonly number[], readonly number[]],
  widthM: number,
): Float64Array {
  const smooth = gaussian(widthM, SOUNDING_STEP_M);
  const column = (heightsM: Float32Array, values: Float32Array, targets: readonly number[], log: boolean): number[] =>
    targets.map((target) => smooth((heightM) => unmaskedValue(heightsM, values, heightM, log), target, log));
  return Float64Array.from([
    ...column(air.dryHeightM ?? air.heightM, air.dryTemperatureK, at[0], false),
    ...column(air.heightM, air.refractivity, at[0], true),
    ...column(air.heightM, air.temperatureK, at[1], false),
  ]);
}

export function soundingMember(sounding: Sounding, smoothing: Smoothing | undefined): Member {
  const { id, timeMs, latitudeDeg, longitudeDeg, simulated, rejected } = sounding;
  const resolutionM = Math.min(MAX_RESOLUTION_M, smoothing?.resolutionM ?? sounding.resolutionM);
  const air = comparableAir(sounding, smoothing ? kernelWidthM(OCCULTATION_RESOLUTION_M, resolutionM) / 2 : 0);
  const widthM = smoothing ? kernelWidthM(resolutionM, OCCULTATION_RESOLUTION_M) : 0;
  return {
    id,
    timeMs,
    latitudeDeg: Math.abs(latitudeDeg) <= 90 ? latitudeDeg : Number.NaN,
    longitudeDeg: Math.abs(longitudeDeg) <= 360 ? wrapDegrees(longitudeDeg) : Number.NaN,
    qualityFlag: rejected ? FLAG_REJECTED_BY_PROVIDER : 0,
    receiver: "",
    transmitter: "",
    processing: "",
    simulated,
    gives: 0,
    checksum: air.temperatureK.reduce((sum, kelvin) => sum + kelvin, 0),
    impossibleValues: air.impossibleValues,
    // Selection asks only whether there is any value.
    values: air.dryHeightM
      ? Float64Array.from(air.temperatureK.subarray(0, 1))
      : sampleAir(air, [REPORTED_LEVELS_M, REPORTED_LEVELS_M], widthM),
    sounding: { resolutionM, humid: air.humid, air: air.dryHeightM && air },
  };
}

export const comparedRow = (): Float64Array => new Float64Array(COMPARED.length * REPORTED_LEVELS_M.length);

/** `COMPARED` on the reported levels, from `QUANTITIES` and physical temperature on the working levels. */
export function comparedValues({ values, physical }: MemberValues, widthM = 0, result = comparedRow()): Float64Array {
  const [working, reported] = [values.length / QUANTITIES.length, REPORTED_LEVELS_M.length];
  result.fill(Number.NaN);
  const smooth = gaussian(widthM, LEVEL_STEP_M);
  const columns = [values.subarray(0, working), values.subarray(working, 2 * working), physical?.subarray(0, working)];
  for (const [q, column] of columns.entries()) {
    if (!column) continue;
    if (widthM === 0) {
      result.set(column.subarray(0, reported), q * reported);
      continue;
    }
    const valueAt = (heightM: number): number => column[heightM / LEVEL_STEP_M] ?? Number.NaN;
    for (let m = 0; m < reported; m++)
      result[q * reported + m] = smooth(valueAt, m * LEVEL_STEP_M, COMPARED[q].relative);
  }
  return result;
}

/** `COMPARED` of an occultation and of its partner, the finer of them smoothed to the other's resolution if asked. */
export function sidesOf(
  ours: MemberValues,
  theirs: MemberValues,
  smoothing: Smoothing | undefined,
): [Float64Array, Float64Array] {
  const resolutionM = theirs.sounding?.resolutionM ?? smoothing?.resolutionM ?? OCCULTATION_RESOLUTION_M;
  const ourSide = comparedValues(ours, smoothing ? kernelWidthM(OCCULTATION_RESOLUTION_M, resolutionM) : 0);
  const widthM = smoothing ? kernelWidthM(resolutionM, OCCULTATION_RESOLUTION_M) : 0;
  if (!theirs.sounding) return [ourSide, comparedValues(theirs, widthM)];
  if (!theirs.sounding.air) return [ourSide, theirs.values];
  const working = ours.values.length / QUANTITIES.length;
  const dry = REPORTED_LEVELS_M.map((_, m) => logPressureHeightM(ours.values[DRY_PRESSURE * working + m]));
  const physical = REPORTED_LEVELS_M.map((_, m) => logPressureHeightM(ours.physical?.[working + m] ?? Number.NaN));
  return [ourSide, sampleAir(theirs.sounding.air, [dry, physical], widthM)];
}
