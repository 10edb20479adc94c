// Finds another centre's retrieval of the same occultation.
import { MINUTE_MS } from "../../base/time.js";
import { receiverKey, transmitterKey } from "../profiles/missions.js";
import type { Occultation } from "../profiles/profile.js";
import { SAME_OCCULTATION_MS } from "../profiles/second-copies.js";
import { PlaceIndex, type Window } from "./place-index.js";

/** Without a transmitter to go by. Centres time and place an occultation by different points of it. */
const SAME_PLACE: Window = { maxDistanceKm: 300, maxTimeMs: 3 * MINUTE_MS };

const isNamed = ({ receiver, transmitter }: Occultation): boolean => Boolean(receiver && transmitter);

const slotKey = (profile: Occultation, slotsAway: number): string =>
  `${Math.floor(profile.timeMs / SAME_OCCULTATION_MS) + slotsAway} ${transmitterKey(profile.transmitter)} ${receiverKey(profile.receiver)}`;

function couldBeSame(a: Occultation, b: Occultation): boolean {
  if (a.transmitter && b.transmitter && transmitterKey(a.transmitter) !== transmitterKey(b.transmitter)) return false;
  return a.receiver && b.receiver ? receiverKey(a.receiver) === receiverKey(b.receiver) : a.id === b.id;
}

/**
 * For each of ours, the row of the same occultation among theirs, or −1. Where one side names no transmitter, it is
 * the receiver's nearest at that time; where it names no receiver either, the one of the same name.
 */
export function matchByIdentity(ours: readonly Occultation[], theirs: readonly Occultation[]): Int32Array {
  // Second copies have been left out, so a slot holds at most one.
  const slots = new Map<string, number>();
  for (const [row, profile] of theirs.entries()) if (isNamed(profile)) slots.set(slotKey(profile, 0), row);
  const rows = Int32Array.from(ours, (profile) => {
    if (!isNamed(profile)) return -1;
    const lagMs = (row: number): number => Math.abs(theirs[row].timeMs - profile.timeMs);
    const near = [-1, 0, 1].flatMap((away) => slots.get(slotKey(profile, away)) ?? []);
    return near.filter((row) => lagMs(row) <= SAME_OCCULTATION_MS).sort((a, b) => lagMs(a) - lagMs(b))[0] ?? -1;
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
