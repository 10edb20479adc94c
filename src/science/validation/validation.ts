// The result of a validation, as the tables, the figures and the library's caller see it.
import type { LeftOut } from "../climatology/reasons.js";
import type { Band, DifferenceProfile } from "./statistics.js";

export interface Tally {
  read: number;
  /** What selection and quality control let through. */
  usable: number;
  leftOut: LeftOut;
  /** How many occultations each processing centre gave, before external quality control. */
  centres: Record<string, number>;
  filesRead: number;
  filesUnreadable: number;
  filesPassedOver: number;
}

export interface Validation {
  /** Co-located in a model, the same occultation, or the nearest profile. */
  match: "model" | "identity" | "nearest";
  /** What the profiles were compared with, and how, in a few words each. */
  against: string;
  pairing: string;
  simulated: boolean;
  profiles: Tally;
  /** Of the other profiles. A model has none. */
  others?: Tally;
  pairs: Record<Band, number>;
  /** The first and last time of a pair, in ISO 8601 UTC. */
  start: string;
  end: string;
  altitudesM: number[];
  differences: DifferenceProfile[];
  /** What was converted, smoothed or masked, and so limits the comparison. */
  notes: string[];
}
