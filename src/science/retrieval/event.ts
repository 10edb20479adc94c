// What a retrieval starts from.
import type { Bending, Occultation } from "../profiles/profile.js";

export const GIVE_RETRIEVABLE =
  "Give excess phase (atmPhs, conPhs, AWS level 1b, ROPP level 1a) or bending angles (atmPrf, BUFR, AWS, ROM SAF, GFZ)";

export const GPS_L1_HZ = 1575.42e6;
export const GPS_L2_HZ = 1227.6e6;

export interface Signal {
  frequencyHz: number;
  /** The optical path less the straight line, at each sample. NaN where it is missing. */
  excessPhaseM: Float64Array;
  /** The signal's strength as a voltage, on any scale. It is missing where it is not positive. */
  amplitude?: Float64Array;
}

/** x, y and z of each sample in turn, in the inertial frame of date (see `siderealAngleRad`). */
export interface Orbit {
  positionM: Float64Array;
  velocityMS: Float64Array;
}

/** One occultation as the receiver saw it, rising or setting, at any sampling rate. */
export interface PhaseEvent extends Pick<Occultation, "id" | "receiver" | "transmitter" | "processing" | "simulated"> {
  /** UTC at which `timeS` is 0. */
  startMs: number;
  /** Of reception, ascending. Time may step back where a stretch at another rate begins. */
  timeS: Float64Array;
  /** The higher frequency first. */
  signals: [Signal, Signal];
  receiverOrbit: Orbit;
  /** Where the transmitter was when it sent each sample. */
  transmitterOrbit: Orbit;
  /** The provider marks it as bad. */
  rejected?: boolean;
  /** What had to be assumed in reading it, in words for the user. */
  cautions?: string[];
}

/** Ionosphere-corrected bending angles, as a provider's file gives them. */
export interface BendingEvent extends Occultation {
  bending: Bending;
}

/** Refractivity on ascending altitudes above sea level. NaN levels are passed over. */
export interface RefractivityProfile {
  altitudeM: ArrayLike<number>;
  refractivity: ArrayLike<number>;
}

/** How bending angles are found in the lower atmosphere. */
export const OPTICS = ["geometric", "wave"] as const;
export type Optics = (typeof OPTICS)[number];

/** The equator and equinox of inertial orbits: those of the day itself, or of the year 2000. */
export const INERTIAL_FRAMES = ["date", "j2000"] as const;
export type InertialFrame = (typeof INERTIAL_FRAMES)[number];

/** The instant at which the Earth-fixed frame of a transmitter's position stands. */
export const TRANSMITTER_FRAMES = ["sending", "reception"] as const;
export type TransmitterFrame = (typeof TRANSMITTER_FRAMES)[number];
