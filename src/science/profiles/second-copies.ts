import { DAY_MS, MINUTE_MS } from "../../base/time.js";
import { compareText } from "../../base/words.js";
import { receiverKey, transmitterKey } from "./missions.js";
import type { Occultation } from "./profile.js";

/** One receiver does not see one transmitter rise or set twice within this. */
export const SAME_OCCULTATION_MS = 10 * MINUTE_MS;

/** One profile of an occultation. */
export interface Copy extends Occultation {
  /** A CRC-32 of the profile as it was read. */
  checksum: number;
}

/** Orders versions by their numbers, so that 5.10 follows 5.9. */
function compareVersions(a: string, b: string): number {
  const sortable = (version: string): string => version.replace(/\d+/g, (digits) => digits.padStart(12, "0"));
  return a === b ? 0 : compareText(sortable(a), sortable(b));
}

/** A total order that depends on the profiles alone, never on the order in which their files were given. */
export function compareProfiles(a: Copy, b: Copy): number {
  return (
    a.timeMs - b.timeMs ||
    a.latitudeDeg - b.latitudeDeg ||
    a.longitudeDeg - b.longitudeDeg ||
    compareText(a.id, b.id) ||
    a.qualityFlag - b.qualityFlag ||
    a.checksum - b.checksum
  );
}

/** Without a transmitter, only the same name, time and place show that two profiles are one occultation. */
function identityOf({ id, timeMs, latitudeDeg, longitudeDeg, receiver, transmitter }: Occultation): string {
  const rest = receiver && transmitter ? transmitterKey(transmitter) : `${transmitter}\n${id}\n${timeMs}`;
  return `${receiverKey(receiver)}\n${rest}${receiver && transmitter ? "" : `\n${latitudeDeg}\n${longitudeDeg}`}`;
}

/** The profiles that repeat an occultation of which a newer or equally new processing is kept. */
export function findSecondCopies<T extends Copy>(profiles: readonly T[]): Set<T> {
  const byIdentity = new Map<string, T[]>();
  for (const profile of profiles) {
    const identity = identityOf(profile);
    if (!byIdentity.get(identity)?.push(profile)) byIdentity.set(identity, [profile]);
  }
  const copies = new Set<T>();
  for (const group of byIdentity.values()) {
    if (group.length === 1) continue;
    // Kept profiles of one identity are over 10 minutes apart, so a 10-minute slot holds at most one.
    const keptTimes = new Map<number, number>();
    for (const profile of group.sort((a, b) => compareVersions(b.processing, a.processing) || compareProfiles(a, b))) {
      const slot = Math.floor(profile.timeMs / SAME_OCCULTATION_MS);
      const isNear = (other: number): boolean =>
        Math.abs((keptTimes.get(other) ?? Number.NaN) - profile.timeMs) <= SAME_OCCULTATION_MS;
      if (isNear(slot - 1) || isNear(slot) || isNear(slot + 1)) copies.add(profile);
      else keptTimes.set(slot, profile.timeMs);
    }
  }
  return copies;
}

/** Receivers with two processings of one day, one of which names no transmitter: their copies cannot be matched. */
export function findUnmatchableReceivers(profiles: readonly Occultation[]): string[] {
  const keyOf = ({ timeMs, receiver }: Occultation): string =>
    `${Math.floor(timeMs / DAY_MS)}\n${receiverKey(receiver)}`;
  const anonymous = new Map(
    profiles
      .filter(({ receiver, transmitter }) => receiver && !transmitter)
      .map((profile) => [keyOf(profile), profile]),
  );
  if (anonymous.size === 0) return [];
  const receivers = profiles.flatMap((profile) => {
    const other = anonymous.get(keyOf(profile));
    return other && other.processing !== profile.processing ? [other.receiver] : [];
  });
  return [...new Set(receivers)];
}
