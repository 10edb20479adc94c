// Finds another centre's retrieval of the same occultation.
import { couldBeSame, isWithin, pairOf, SAME_PAIR, SAME_PLACE } from "../profiles/identity.js";
import type { Occultation } from "../profiles/profile.js";
import { PlaceIndex } from "./place-index.js";

const isNamed = (profile: Occultation): boolean => pairOf(profile) !== undefined;

const slotKey = (profile: Occultation, slotsAway: number): string =>
  `${Math.floor(profile.timeMs / SAME_PAIR.maxTimeMs) + slotsAway} ${pairOf(profile)}`;

/**
 * For each of ours, the row of the same occultation among theirs, or −1. Where one side names no transmitter, it is
 * the receiver's nearest at that time; where it names no receiver either, the one of the same name.
 */
export function matchByIdentity(ours: readonly Occultation[], theirs: readonly Occultation[]): Int32Array {
  const slots = new Map<string, number[]>();
  for (const [row, profile] of theirs.entries()) {
    if (isNamed(profile) && !slots.get(slotKey(profile, 0))?.push(row)) slots.set(slotKey(profile, 0), [row]);
  }
  const rows = Int32Array.from(ours, (profile) => {
    if (!isNamed(profile)) return -1;
    const lagMs = (row: number): number => Math.abs(theirs[row].timeMs - profile.timeMs);
    const near = [-1, 0, 1].flatMap((away) => slots.get(slotKey(profile, away)) ?? []);
    return near.filter((row) => isWithin(profile, theirs[row], SAME_PAIR)).sort((a, b) => lagMs(a) - lagMs(b))[0] ?? -1;
  });
  if (ours.every(isNamed) && theirs.every(isNamed)) return rows;

  // Each must be the other's nearest, or an occultation that one centre lacks would take its neighbour's partner.
  const [ourIndex, theirIndex] = [ours, theirs].map((profiles) => new PlaceIndex(profiles, SAME_PLACE));
  const taken = new Set(rows);
  return rows.map((named, i) => {
    if (named >= 0) return named;
    const row = theirIndex.nearest(ours[i], (other) => !taken.has(other) && couldBeSame(ours[i], theirs[other]));
    const isFree = (other: number): boolean => rows[other] < 0 && couldBeSame(ours[other], theirs[row]);
    return row >= 0 && ourIndex.nearest(theirs[row], isFree) === i ? row : -1;
  });
}
