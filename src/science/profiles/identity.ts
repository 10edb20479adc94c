// Which records are one occultation. They must agree in time and place, and not differ in receiver or transmitter.
import { DAY_MS, MINUTE_MS } from "../../base/time.js";
import { distanceKm, type Window } from "../validation/place-index.js";
import { isFleet, missionOf, receiverKey, transmitterKey } from "./missions.js";
import type { Occultation } from "./profile.js";

/**
 * With receiver and transmitter named on both sides. One receiver does not see one transmitter rise or set twice in
 * this time, and centres place an occultation by different points of a track that can be hundreds of km long.
 */
export const SAME_PAIR: Window = { maxTimeMs: 10 * MINUTE_MS, maxDistanceKm: 1000 };
/** Between two processings, where a name is lacking and time and place must do more of the work. */
export const SAME_PLACE: Window = { maxTimeMs: 3 * MINUTE_MS, maxDistanceKm: 300 };
/** Within one processing, where a name is lacking: no more than rounding. */
const SAME_RECORD: Window = { maxTimeMs: 1000, maxDistanceKm: 1 };

const PLACEHOLDER = /^(|na|n\/a|nan|null|none|unkn(own)?|[-?.]+|-\d+|[a-z]?0+)$/i;

const stated = (name: string): boolean => !PLACEHOLDER.test(name);
const namesReceiver = ({ receiver }: Occultation): boolean => stated(receiver) && !isFleet(receiver);
/** A name without a number, such as `GPS`, is that of a constellation. */
const namesTransmitter = ({ transmitter }: Occultation): boolean => stated(transmitter) && /\d/.test(transmitter);

/** By receiver and transmitter as they are spelt, with an empty key where one is not named. */
const knownPairs = new Map<string, Map<string, string>>();
const MOST_KNOWN = 1000;

/** Receiver and transmitter as one key, if the record names both. */
export function pairOf(record: Occultation): string | undefined {
  const { receiver, transmitter } = record;
  let key = knownPairs.get(receiver)?.get(transmitter);
  if (key === undefined) {
    const isNamed = namesReceiver(record) && namesTransmitter(record);
    key = isNamed ? `${receiverKey(receiver)}\n${transmitterKey(transmitter)}` : "";
    const known = knownPairs.get(receiver) ?? new Map<string, string>();
    if (known.size < MOST_KNOWN && knownPairs.size < MOST_KNOWN) knownPairs.set(receiver, known.set(transmitter, key));
  }
  return key || undefined;
}

export function isWithin(a: Occultation, b: Occultation, { maxTimeMs, maxDistanceKm }: Window): boolean {
  return Math.abs(a.timeMs - b.timeMs) <= maxTimeMs && distanceKm(a, b) <= maxDistanceKm;
}

function differInName(a: Occultation, b: Occultation): boolean {
  if (stated(a.transmitter) && stated(b.transmitter) && namesTransmitter(a) === namesTransmitter(b)) {
    if (transmitterKey(a.transmitter) !== transmitterKey(b.transmitter)) return true;
  }
  if (!stated(a.receiver) || !stated(b.receiver)) return false;
  const key = namesReceiver(a) && namesReceiver(b) ? receiverKey : missionOf;
  return key(a.receiver) !== key(b.receiver);
}

/** Nearness alone is not enough, as satellites of different missions do meet: two records must also share a name. */
export function couldBeSame(a: Occultation, b: Occultation): boolean {
  if (differInName(a, b)) return false;
  if (a.id === b.id || (namesReceiver(a) && namesReceiver(b))) return true;
  return namesTransmitter(a) && namesTransmitter(b);
}

/** One source holds each occultation once, unless it is given twice. */
const sourceOf = ({ centre, processing, half }: Occultation): string => `${centre ?? ""}\n${processing}\n${half}`;

/** As `sourceOf` would tell, without a text for each record. */
function hasOneSource(records: readonly Occultation[]): boolean {
  const [first] = records;
  return records.every(
    ({ centre, processing, half }) =>
      (centre ?? "") === (first.centre ?? "") && processing === first.processing && half === first.half,
  );
}

function groupOf<T extends Occultation>(record: T, groups: T[][] | undefined, window: Window): T[] | undefined {
  return groups?.find(([first]) => isWithin(first, record, window) && !differInName(first, record));
}

/** Puts each record with the first before it that has its key and lies within the key's window. */
function groupByName<T extends Occultation>(records: readonly T[]): { groups: T[][]; allNamed: boolean } {
  const groups: T[][] = [];
  /** By slot of time, and key. */
  const slots = new Map<number, Map<string, T[][]>>();
  let allNamed = true;
  for (const record of records) {
    const pair = pairOf(record);
    allNamed &&= pair !== undefined;
    const key = pair ?? `${sourceOf(record)}\n${record.id}`;
    const window = pair ? SAME_PAIR : SAME_RECORD;
    const slot = Math.floor(record.timeMs / window.maxTimeMs);
    let own = slots.get(slot);
    const alike = own?.get(key);
    const found =
      groupOf(record, alike, window) ??
      groupOf(record, slots.get(slot - 1)?.get(key), window) ??
      groupOf(record, slots.get(slot + 1)?.get(key), window);
    if (found?.push(record)) continue;
    const group = [record];
    groups.push(group);
    if (!own) {
      own = new Map();
      slots.set(slot, own);
    }
    if (!alike?.push(group)) own.set(key, [group]);
  }
  return { groups, allNamed };
}

/** Joins groups of different sources, the nearest first, so that an occultation never takes its neighbour's partner. */
function joinByPlace<T extends Occultation>(groups: T[][]): T[][] {
  const byTime = groups.toSorted(([a], [b]) => a.timeMs - b.timeMs);
  const leaders = byTime.map(([record]) => ({ record, source: sourceOf(record), pair: pairOf(record) }));
  const links: { from: number; to: number; km: number; lagMs: number }[] = [];
  for (const [from, a] of leaders.entries()) {
    for (let to = from + 1; to < leaders.length; to++) {
      const b = leaders[to];
      const lagMs = b.record.timeMs - a.record.timeMs;
      if (lagMs > SAME_PLACE.maxTimeMs) break;
      if (a.source === b.source || (a.pair && b.pair)) continue;
      const km = distanceKm(a.record, b.record);
      if (km <= SAME_PLACE.maxDistanceKm && couldBeSame(a.record, b.record)) links.push({ from, to, km, lagMs });
    }
  }
  const joined = byTime.map((records, index) => ({ records, indices: [index] }));
  for (const { from, to } of links.sort((a, b) => a.km - b.km || a.lagMs - b.lagMs)) {
    const [one, other] = [joined[from], joined[to]];
    const clashes = (a: T): boolean => other.records.some((b) => sourceOf(a) === sourceOf(b) || differInName(a, b));
    if (one.records.some(clashes)) continue;
    const both = { records: [...one.records, ...other.records], indices: [...one.indices, ...other.indices] };
    for (const index of both.indices) joined[index] = both;
  }
  return [...new Set(joined)].map(({ records }) => records);
}

/**
 * Of records in time order, all that may share their occultation with another, and so `groupByOccultation` may join.
 * Most have no other of their name nearby, which is quicker to see.
 */
export function possibleCopies<T extends Occultation>(records: readonly T[]): readonly T[] {
  const latest = new Map<string | undefined, number>();
  const isPossible = new Uint8Array(records.length);
  for (let i = 0; i < records.length; i++) {
    const pair = pairOf(records[i]);
    const before = latest.get(pair);
    latest.set(pair, i);
    if (before === undefined) continue;
    const { maxTimeMs } = pair ? SAME_PAIR : SAME_RECORD;
    if (records[i].timeMs - records[before].timeMs <= maxTimeMs) isPossible[i] = isPossible[before] = 1;
  }
  return latest.has(undefined) && !hasOneSource(records) ? records : records.filter((_, i) => isPossible[i]);
}

/** The records of each occultation. The result follows the order of `records`, which must have a time and a place. */
export function groupByOccultation<T extends Occultation>(records: readonly T[]): T[][] {
  const { groups, allNamed } = groupByName(records);
  return allNamed || hasOneSource(records) ? groups : joinByPlace(groups);
}

/** Receivers with two sources for one day, one of which lacks a name: a copy placed far from its twin is not found. */
export function findUnmatchableReceivers(profiles: readonly Occultation[]): string[] {
  const keyOf = ({ timeMs, receiver }: Occultation): string =>
    `${Math.floor(timeMs / DAY_MS)}\n${isFleet(missionOf(receiver)) ? missionOf(receiver) : receiverKey(receiver)}`;
  if (hasOneSource(profiles)) return [];
  const anonymous = new Map(
    profiles
      .filter((profile) => !pairOf(profile) && stated(profile.receiver))
      .map((profile) => [keyOf(profile), profile]),
  );
  if (anonymous.size === 0) return [];
  const receivers = profiles.flatMap((profile) => {
    const other = anonymous.get(keyOf(profile));
    return other && (other.processing !== profile.processing || other.centre !== profile.centre)
      ? [other.receiver]
      : [];
  });
  return [...new Set(receivers)];
}
