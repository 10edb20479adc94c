// What some input holds, in few numbers: enough to plan a build and to account for every profile.

import type { Occultation } from "../profiles/profile.js";
import { joinSeen, type Seen } from "../profiles/wanted.js";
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

export class CensusTaker {
  private profiles = 0;
  private last?: Omit<Counted, "timeMs"> & { margin: number };
  private readonly undated: Partial<LeftOut> = {};
  private readonly days = new Set<number>();
  private readonly usable = new Set<number>();
  private readonly near = new Set<number>();
  private readonly receivers = new Set<string>();
  private readonly centres = new Set<string>();

  add({ timeMs, receiver, centre, fault }: Counted): void {
    this.profiles++;
    // Most profiles say nothing that the one before did not.
    const { last } = this;
    const margin = Math.floor(timeMs / COPY_MARGIN_MS);
    if (margin === last?.margin && receiver === last.receiver && centre === last.centre && fault === last.fault) return;
    this.last = { margin, receiver, centre, fault };
    this.receivers.add(receiver);
    this.centres.add(centre ?? "");
    if (Number.isNaN(timeMs)) {
      const reason = fault ?? "no_time_or_position";
      this.undated[reason] = (this.undated[reason] ?? 0) + 1;
      return;
    }
    this.days.add(dayOf(timeMs));
    if (!fault) this.usable.add(dayOf(timeMs));
    this.near.add(dayOf(timeMs - COPY_MARGIN_MS)).add(dayOf(timeMs + COPY_MARGIN_MS));
  }

  result(): Census {
    return {
      ...joinSeen([{ receivers: [...this.receivers], centres: [...this.centres] }]),
      profiles: this.profiles,
      undated: this.undated,
      days: [...this.days],
      usableDays: [...this.usable],
      nearDays: [...this.near],
    };
  }
}

export function censusOf(profiles: readonly Counted[]): Census {
  const census = new CensusTaker();
  for (const profile of profiles) census.add(profile);
  return census.result();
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
