// What our three table formats share.
import { QUANTITIES } from "../../physics/quantities.js";
import type { Profile } from "../profile.js";

export const TABLE_VERSION_KEY = "champclim_table_version";
export const TABLE_FORMAT_VERSION = 1;

export const REQUIRED_COLUMNS: readonly string[] = ["profile", "time", "latitude", "longitude", "altitude_m"];

/** The columns with a value at each level, altitude first. */
export const LEVEL_COLUMNS: readonly string[] = ["altitude_m", ...QUANTITIES.map(({ column }) => column)];

export function levelColumnsOf(profile: Profile): Float32Array[] {
  return [profile.altitudeM, ...profile.values];
}

/** One level column of many profiles, end to end. */
export function joinedColumn(profiles: readonly Profile[], index: number): Float32Array {
  const joined = new Float32Array(profiles.reduce((sum, { altitudeM }) => sum + altitudeM.length, 0));
  let offset = 0;
  for (const profile of profiles) {
    joined.set(levelColumnsOf(profile)[index], offset);
    offset += profile.altitudeM.length;
  }
  return joined;
}

/** Writes a table from batches of profiles, holding one batch at a time. */
export type TableWriter = (path: string, batches: AsyncIterable<Profile[]>) => Promise<void>;
