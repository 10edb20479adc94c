import { DAY_MS, MINUTE_MS } from "../physics/time.js";
import { compareText } from "../words.js";
import type { LevelledProfile } from "./levelled.js";
import type { Occultation } from "./profile.js";

const SAME_OCCULTATION_MS = 10 * MINUTE_MS;

/** CDAAC's four-character codes, for the receivers that the Wegener Center spells out. */
const RECEIVER_NAMES = new Map([
  ["CHAM", "CHAMP"],
  ["MTPA", "METOPA"],
  ["MTPB", "METOPB"],
  ["MTPC", "METOPC"],
]);

function receiverKey({ receiver }: Occultation): string {
  const key = receiver.toUpperCase().replace(/[\s_-]/g, "");
  return RECEIVER_NAMES.get(key) ?? key;
}

/** Orders versions by their numbers, so that 5.10 follows 5.9. */
function compareVersions(a: string, b: string): number {
  const sortable = (version: string): string => version.replace(/\d+/g, (digits) => digits.padStart(12, "0"));
  return a === b ? 0 : compareText(sortable(a), sortable(b));
}

/** A total order that depends on the profiles alone, never on the order in which their files were given. */
export function compareProfiles(a: LevelledProfile, b: LevelledProfile): number {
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
function identityOf(profile: Occultation): string {
  const { id, timeMs, latitudeDeg, longitudeDeg, receiver, transmitter } = profile;
  const parts =
    receiver && transmitter ? [transmitter.toUpperCase()] : [transmitter, id, timeMs, latitudeDeg, longitudeDeg];
  return [receiverKey(profile), ...parts].join("\n");
}

/** The profiles that repeat an occultation of which a newer or equally new processing is kept. */
export function findSecondCopies(profiles: readonly LevelledProfile[]): Set<LevelledProfile> {
  const newestFirst = profiles.toSorted((a, b) => compareVersions(b.processing, a.processing) || compareProfiles(a, b));
  // Kept profiles of one identity are over 10 minutes apart, so a 10-minute slot holds at most one.
  const keptTimes = new Map<string, number>();
  const copies = new Set<LevelledProfile>();
  for (const profile of newestFirst) {
    const identity = identityOf(profile);
    const slot = Math.floor(profile.timeMs / SAME_OCCULTATION_MS);
    const isNear = (other: number): boolean =>
      Math.abs((keptTimes.get(`${other}\n${identity}`) ?? Number.NaN) - profile.timeMs) <= SAME_OCCULTATION_MS;
    if ([slot - 1, slot, slot + 1].some(isNear)) copies.add(profile);
    else keptTimes.set(`${slot}\n${identity}`, profile.timeMs);
  }
  return copies;
}

/** Receivers with two processings of one day, one of which names no transmitter: their copies cannot be matched. */
export function findUnmatchableReceivers(profiles: readonly Occultation[]): string[] {
  const keyOf = (profile: Occultation): string => `${Math.floor(profile.timeMs / DAY_MS)}\n${receiverKey(profile)}`;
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
