// Which profiles are used, before any reference is consulted.
import { DAY_MS, HOUR_MS } from "../../base/time.js";
import type { LevelledProfile } from "../profiles/levelled.js";
import { missionOf, receiverKey } from "../profiles/missions.js";
import { FLAG_REJECTED_BY_PROVIDER, FLAG_SUSPECT_HIGH_UP, isUnplaced, type Occultation } from "../profiles/profile.js";
import { type Copy, compareProfiles, findSecondCopies } from "../profiles/second-copies.js";
import { externalReason } from "./quality-control.js";
import type { LeftOut, Reason } from "./reasons.js";
import { dayOf } from "./slices.js";

/** A day's second copies are looked for among the profiles up to this far beyond it. */
export const COPY_MARGIN_MS = HOUR_MS;

/** The profiles that the user asks for. An empty list asks for all. */
export interface Wanted {
  missions: string[];
  receivers: string[];
  direction?: "rising" | "setting";
}

export function wantedTest({ missions, receivers, direction }: Wanted): (profile: Occultation) => boolean {
  const plain = (name: string): string => name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");
  const [missionKeys, receiverKeys] = [missions.map(plain), receivers.map(receiverKey)];
  // "COSMIC" is how the first constellation is commonly named.
  if (missionKeys.includes("cosmic")) missionKeys.push("cosmic1");
  // One satellite, such as Metop-A, is often called a mission too, and must not stand for its whole fleet.
  const satelliteKeys = missions.map(receiverKey);
  const isOfMissions = (receiver: string): boolean =>
    missionKeys.includes(plain(missionOf(receiver))) || satelliteKeys.includes(receiverKey(receiver));
  return (profile) =>
    (missions.length === 0 || isOfMissions(profile.receiver)) &&
    (receivers.length === 0 || receiverKeys.includes(receiverKey(profile.receiver))) &&
    (!direction || profile.direction === direction);
}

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
    (values.every(Number.isNaN) ? "no_values" : externalReason(qualityFlag - (qualityFlag % 10), externalQc))
  );
}

/**
 * The profiles of one day that are used, in an order of their own, so that sums are rounded alike however the input
 * was ordered. `near` holds those of the days around it too. The rest of the day's are counted in `leftOut`.
 */
export function selectDay<T extends Copy & { fault?: Reason }>(day: number, near: readonly T[], leftOut: LeftOut): T[] {
  const [fromMs, toMs] = [day * DAY_MS - COPY_MARGIN_MS, (day + 1) * DAY_MS + COPY_MARGIN_MS];
  const copies = findSecondCopies(near.filter(({ fault, timeMs }) => !fault && timeMs >= fromMs && timeMs < toMs));
  const selected: T[] = [];
  for (const profile of near) {
    if (dayOf(profile.timeMs) !== day) continue;
    const reason = profile.fault ?? (copies.has(profile) ? "duplicate" : undefined);
    if (reason) leftOut[reason]++;
    else selected.push(profile);
  }
  return selected.sort(compareProfiles);
}
