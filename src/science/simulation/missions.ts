// The satellites of a simulated mission.
import type { Elements } from "./orbits.js";

export type Direction = "rising" | "setting";

export interface Satellite extends Elements {
  name: string;
}

export interface Receiver extends Satellite {
  /** An antenna that looks backwards sees transmitters set, and one that looks forwards sees them rise. */
  antennas: Direction[];
  /** How far to either side of the track an antenna sees. */
  halfAngleDeg: number;
  /** For so long before and after an occultation, the same antenna can record no other. */
  busyS: number;
}

export interface Mission {
  name: string;
  receivers: Receiver[];
  transmitters: Satellite[];
  /** The share of occultations that end as profiles. */
  yield: number;
}
