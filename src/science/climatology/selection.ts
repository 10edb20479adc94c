// Which profiles are used, before any reference is consulted.
import { DAY_MS, HOUR_MS } from "../../base/time.js";
import { type Copy, compareProfiles, resolveCopies, type Supplement } from "../profiles/copies.js";
import { possibleCopies } from "../profiles/identity.js";
import type { LevelledProfile } from "../profiles/levelled.js";
import {
  FLAG_REJECTED_BY_PROVIDER,
  FLAG_SUSPECT_HIGH_UP,
  isEmpty,
  isUnplaced,
  type Occultation,
} from "../profiles/profile.js";
import { dayOf } from "./dekads.js";
import { externalReason } from "./quality-control.js";
import type { LeftOut, Reason } from "./reasons.js";

/** A day's second copies are looked for among the profiles up to this far beyond it. */
export const COPY_MARGIN_MS = HOUR_MS;

/** A fault that shows without the profile's values. */
export function statedFault(profile: Occultation): Reason | undefined {
  const { qualityFlag } = profile;
  const internal = qualityFlag % 10;
  if (internal === FLAG_REJECTED_BY_PROVIDER || qualityFlag < 0 || qualityFlag >= 60) return "flagged_by_provider";
  if (internal !== 0 && internal !== FLAG_SUSPECT_HIGH_UP) return "flagged_by_retrieval";
  return isUnplaced(profile) ? "no_time_or_position" : undefined;
}

export function ownFault(profile: LevelledProfile, externalQc: boolean): Reason | undefined {
  const { qualityFlag, values } = profile;
  return (
    statedFault(profile) ??
    (isEmpty(values) ? "no_values" : externalReason(qualityFlag - (qualityFlag % 10), externalQc))
  );
}

export interface DaySelection<T> {
  /** In an order of their own, so that sums are rounded alike however the input was ordered. */
  profiles: T[];
  /** The other halves of some of them, which may be dated on the day before or after. */
  supplements: Map<T, Supplement<T>[]>;
  /** The copies that gave way to another centre's. */
  outranked: T[];
}

/**
 * The profiles of one day that are used. `near` holds those of the days around it too, and `centres` are the user's
 * preferred ones. The rest of the day's are counted in `leftOut`.
 */
export function selectDay<T extends Copy & { fault?: Reason }>(
  day: number,
  near: readonly T[],
  leftOut: LeftOut,
  centres?: readonly string[],
): DaySelection<T> {
  const [fromMs, toMs] = [day * DAY_MS - COPY_MARGIN_MS, (day + 1) * DAY_MS + COPY_MARGIN_MS];
  // Times are sorted apart from the profiles, since asking those for them at each comparison takes longer.
  const timesMs = new Float64Array(near.length);
  const order: number[] = [];
  for (let i = 0; i < near.length; i++) {
    timesMs[i] = near[i].timeMs;
    if (timesMs[i] >= fromMs && timesMs[i] < toMs && !near[i].fault) order.push(i);
  }
  const sound = order.sort((a, b) => timesMs[a] - timesMs[b] || compareProfiles(near[a], near[b])).map((i) => near[i]);
  const { fates, supplements } = resolveCopies(possibleCopies(sound), centres);
  for (let i = 0; i < near.length; i++) {
    const fault = dayOf(timesMs[i]) === day && near[i].fault;
    if (fault) leftOut[fault]++;
  }
  const outranked: T[] = [];
  for (const [profile, fate] of fates) {
    if (dayOf(profile.timeMs) !== day) continue;
    if (fate === "other_centre") outranked.push(profile);
    leftOut[fate === "other_centre" ? "duplicate" : fate]++;
  }
  const profiles = sound.filter((profile) => dayOf(profile.timeMs) === day && !fates.has(profile));
  return { profiles, supplements, outranked };
}
