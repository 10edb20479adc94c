// The checks that need no reference: flags, the user's choice, and second copies. External quality control follows
// co-location, in accumulate.ts.
import type { TimeSpan } from "../../base/time.js";
import type { Places } from "../colocation/colocate.js";
import { addCentres, countCentres } from "../profiles/centres.js";
import type { Supplement } from "../profiles/copies.js";
import type { Wanted } from "../profiles/wanted.js";
import { isVerdict } from "./control-losses.js";
import { dayOf, daysOf } from "./dekads.js";
import type { LevelledProfiles, ProfileHeader } from "./levelling.js";
import { type DaySelection, selectDay } from "./selection.js";
import { type Findings, noFindings } from "./totals.js";

export interface CheckedDay {
  day: number;
  /** Of the profiles that pass, in the order in which they are summed. */
  indices: Int32Array;
  /** Four numbers for each other half: the index of its profile, its own day and index, and what it gives. */
  halves: Int32Array;
}

/** Which profiles of a dekad pass, in a few numbers each. It is plain data, which can be sent to a thread. */
export interface CheckedDekad extends TimeSpan {
  days: CheckedDay[];
  /** Of those that pass, day after day. */
  places: Places;
  /** They count the rest. */
  findings: Findings;
}

function placesOf(profiles: readonly ProfileHeader[]): Places {
  const [timeMs, latitudeDeg, longitudeDeg] = [0, 1, 2].map(() => new Float64Array(profiles.length));
  for (let i = 0; i < profiles.length; i++) {
    timeMs[i] = profiles[i].timeMs;
    latitudeDeg[i] = profiles[i].latitudeDeg;
    longitudeDeg[i] = profiles[i].longitudeDeg;
  }
  return { timeMs, latitudeDeg, longitudeDeg };
}

export function joinPlaces(all: readonly Places[]): Places {
  const joined = (key: keyof Places): Float64Array => {
    const column = new Float64Array(all.reduce((sum, { timeMs }) => sum + timeMs.length, 0));
    for (let i = 0, at = 0; i < all.length; at += all[i++].timeMs.length) column.set(all[i][key], at);
    return column;
  };
  return { timeMs: joined("timeMs"), latitudeDeg: joined("latitudeDeg"), longitudeDeg: joined("longitudeDeg") };
}

/** Memory follows three days of headers. */
export function checkDekad(dekad: TimeSpan, levelled: LevelledProfiles, { centres }: Wanted): CheckedDekad {
  const findings = noFindings();
  const places: Places[] = [];
  let near = [-1, 0].map((away) => levelled.profilesOf(dayOf(dekad.startMs) + away));
  const days = daysOf(dekad).map((day): CheckedDay => {
    near = [...near.slice(-2), levelled.profilesOf(day + 1)];
    const { profiles, supplements, outranked } = selectDay(
      day,
      near[0].concat(near[1], near[2]),
      findings.leftOut,
      centres,
    );
    for (const { fault, latitudeDeg } of near[1]) if (isVerdict(fault)) findings.rejectedDeg.push(latitudeDeg);
    for (const { impossibleValues } of profiles) findings.impossibleValues += impossibleValues;
    findings.outranked = addCentres(findings.outranked, countCentres(outranked));
    places.push(placesOf(profiles));
    const halves: number[] = [];
    for (const [profile, others] of supplements) {
      if (dayOf(profile.timeMs) !== day) continue;
      for (const { record, gives } of others) halves.push(profile.index, dayOf(record.timeMs), record.index, gives);
    }
    return { day, indices: new Int32Array(profiles.map(({ index }) => index)), halves: new Int32Array(halves) };
  });
  return { startMs: dekad.startMs, endMs: dekad.endMs, days, places: joinPlaces(places), findings };
}

/** The headers that a checked day stands for. */
export function profilesPassed<Header extends ProfileHeader>(
  { day, indices, halves }: CheckedDay,
  levelled: LevelledProfiles<Header>,
): Omit<DaySelection<Header>, "outranked"> {
  const own = indices.length > 0 ? levelled.profilesOf(day) : [];
  const byDay = new Map([[day, own]]);
  const supplements = new Map<Header, Supplement<Header>[]>();
  for (let i = 0; i < halves.length; i += 4) {
    const headers = byDay.get(halves[i + 1]) ?? levelled.profilesOf(halves[i + 1]);
    byDay.set(halves[i + 1], headers);
    const half = { record: headers[halves[i + 2]], gives: halves[i + 3] };
    if (!supplements.get(own[halves[i]])?.push(half)) supplements.set(own[halves[i]], [half]);
  }
  const profiles: Header[] = [];
  for (let i = 0; i < indices.length; i++) profiles.push(own[indices[i]]);
  return { profiles, supplements };
}
