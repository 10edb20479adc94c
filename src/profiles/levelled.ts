import { crc32 } from "node:zlib";
import { valueAtLevel } from "../physics/interpolation.js";
import { QUANTITIES } from "../physics/quantities.js";
import { FLAG_SUSPECT_HIGH_UP, type Occultation, type Profile, SUSPECT_ABOVE_M } from "./profile.js";

export interface LevelledProfile extends Occultation {
  /** Each of `QUANTITIES` in turn, on every level. */
  values: Float64Array;
  /** A CRC-32 of the profile as it was read. */
  checksum: number;
  impossibleValues: number;
}

export function toLevels(profile: Profile, levelsM: readonly number[]): LevelledProfile {
  const { altitudeM, values: columns, extras: _, bending: __, diagnostics: ___, ...occultation } = profile;
  const ceilingM = profile.qualityFlag % 10 === FLAG_SUSPECT_HIGH_UP ? SUSPECT_ABOVE_M : Number.POSITIVE_INFINITY;
  const values = new Float64Array(QUANTITIES.length * levelsM.length).fill(Number.NaN);
  for (const [q, { logarithmic }] of QUANTITIES.entries()) {
    for (let m = 0; m < levelsM.length && levelsM[m] <= ceilingM; m++) {
      values[q * levelsM.length + m] = valueAtLevel(altitudeM, columns[q], levelsM[m], logarithmic);
    }
  }
  const checksum = [altitudeM, ...columns].reduce((sum, column) => (column.length > 0 ? crc32(column, sum) : sum), 0);
  return { ...occultation, values, checksum };
}
