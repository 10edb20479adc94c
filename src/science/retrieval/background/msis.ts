// The built-in climatology: dry refractivity of NRLMSISE-00, from a table of harmonics.
//
//   ln N(z) = Σ c(z) · h(k₁, season) · h(k₂, colatitude) · h(k₃, longitude) · h(k₄, local solar time)
//
// All four are angles, and h(k, x) is cos kx, or sin |k|x for a negative k. A row of the table holds the four orders,
// then 10⁴·c every 2 km from 0 to 130 km.
import { DAY_MS } from "../../../base/time.js";
import { RADIANS_PER_DEGREE } from "../../physics/constants.js";
import type { Occultation } from "../../profiles/profile.js";
import type { RefractivityProfile } from "../event.js";
import { MSIS_TABLE } from "./msis-table.js";

export type Place = Pick<Occultation, "timeMs" | "latitudeDeg" | "longitudeDeg">;

const TABLE_LEVELS = 66;
const LEVELS_A_STEP = 4;
const ALTITUDES_M = Float64Array.from({ length: (TABLE_LEVELS - 1) * LEVELS_A_STEP + 1 }, (_, k) => 500 * k);
const TURN = 2 * Math.PI;

let rows: number[][] | undefined;

/** Every 500 m, by the cubic through the four nearest levels. */
function refined(logs: Float64Array): Float64Array {
  return ALTITUDES_M.map((_, k) => {
    const j = Math.min(Math.max(Math.floor(k / LEVELS_A_STEP), 1), TABLE_LEVELS - 3);
    const t = k / LEVELS_A_STEP - j;
    const outer = ((t * (t - 1)) / 6) * ((t + 1) * logs[j + 2] - (t - 2) * logs[j - 1]);
    return Math.exp(outer + (((t + 1) * (t - 2)) / 2) * ((t - 1) * logs[j] - t * logs[j + 1]));
  });
}

/** Without the last two angles it is the mean over longitude and local time. */
function atmosphereAt(angles: number[]): RefractivityProfile {
  rows ??= MSIS_TABLE.split("\n").map((row) => row.split(" ").map(Number));
  const logs = new Float64Array(TABLE_LEVELS);
  for (const row of rows) {
    if (angles.length === 2 && (row[2] !== 0 || row[3] !== 0)) continue;
    let weight = 1e-4;
    for (const [j, angle] of angles.entries()) weight *= (row[j] < 0 ? Math.sin : Math.cos)(Math.abs(row[j]) * angle);
    for (let z = 0; z < TABLE_LEVELS; z++) logs[z] += weight * row[4 + z];
  }
  return { altitudeM: ALTITUDES_M, refractivity: refined(logs) };
}

/** The zonal mean in the middle of a month, counted from 1. */
export function msisZonalMean(month: number, latitudeDeg: number): RefractivityProfile {
  return atmosphereAt([(TURN * (month - 0.5)) / 12, (90 - latitudeDeg) * RADIANS_PER_DEGREE]);
}

/** With the stationary planetary wave and the tides. */
export function msisAt({ timeMs, latitudeDeg, longitudeDeg }: Place): RefractivityProfile {
  const days = (timeMs - Date.UTC(new Date(timeMs).getUTCFullYear(), 0)) / DAY_MS;
  const east = longitudeDeg * RADIANS_PER_DEGREE;
  return atmosphereAt([(TURN * days) / 365, (90 - latitudeDeg) * RADIANS_PER_DEGREE, east, TURN * days + east]);
}
