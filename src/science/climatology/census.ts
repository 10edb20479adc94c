// What some input holds, in few numbers: enough to plan a build and to account for every profile.

import type { Occultation } from "../profiles/profile.js";
import { joinSeen, type Seen, seenIn } from "../profiles/wanted.js";
import { dayOf } from "./dekads.js";
import { addLeftOut, type LeftOut, noneLeftOut, type Reason } from "./reasons.js";
import { COPY_MARGIN_MS } from "./selection.js";

export interface Census extends Seen {
  profiles: number;
  /** The profiles without a valid time, which belong to no period and are counted in every report. */
  undated: Partial<LeftOut>;
  /** The days that have profiles, that have some which may be usable, and whose second copies these could affect. */
  days: number[];
  usableDays: number[];
  nearDays: number[];
}

/** `fault` is what leaves a profile out whatever its values. */
export type Counted = Pick<Occultation, "timeMs" | "receiver" | "centre"> & { fault?: Reason };

export function censusOf(profiles: readonly Counted[]): Census {
  const [days, usable, near] = [0, 1, 2].map(() => new Set<number>());
  const undated: Partial<LeftOut> = {};
  for (const { timeMs, fault } of profiles) {
    if (Number.isNaN(timeMs)) {
      const reason = fault ?? "no_time_or_position";
      undated[reason] = (undated[reason] ?? 0) + 1;
      continue;
    }
    days.add(dayOf(timeMs));
    if (!fault) usable.add(dayOf(timeMs));
    near.add(dayOf(timeMs - COPY_MARGIN_MS)).add(dayOf(timeMs + COPY_MARGIN_MS));
  }
  return {
    ...seenIn(profiles),
    profiles: profiles.length,
    undated,
    days: [...days],
    usableDays: [...usable],
    nearDays: [...near],
  };
}

/** Its days are in order. */
export function joinCensuses(all: readonly Census[]): Census {
  const undated = noneLeftOut();
  for (const census of all) addLeftOut(undated, census.undated);
  const joined = (key: "days" | "usableDays" | "nearDays"): number[] =>
    [...new Set(all.flatMap((census) => census[key]))].sort((a, b) => a - b);
  return {
    ...joinSeen(all),
    profiles: all.reduce((sum, { profiles }) => sum + profiles, 0),
    undated,
    days: joined("days"),
    usableDays: joined("usableDays"),
    nearDays: joined("nearDays"),
  };
}
