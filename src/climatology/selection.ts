// Which profiles go into which period, before any reference is consulted.

import { type Period, type PeriodChoice, periodHolding } from "../physics/period.js";
import type { LevelledProfile } from "../profiles/levelled.js";
import { FLAG_REJECTED_BY_PROVIDER, FLAG_SUSPECT_HIGH_UP, isUnplaced } from "../profiles/profile.js";
import { compareProfiles, findSecondCopies } from "../profiles/second-copies.js";
import { externalReason } from "./quality-control.js";
import { type LeftOut, noneLeftOut, type Reason } from "./reasons.js";

export interface Selection {
  period: Period;
  /** In an order of their own, so that sums are rounded alike however the input was ordered. */
  profiles: LevelledProfile[];
  leftOut: LeftOut;
}

export function ownFault(profile: LevelledProfile, externalQc: boolean): Reason | undefined {
  const { qualityFlag } = profile;
  const internal = qualityFlag % 10;
  if (internal === FLAG_REJECTED_BY_PROVIDER || qualityFlag < 0 || qualityFlag >= 60) return "flagged_by_provider";
  if (internal !== 0 && internal !== FLAG_SUSPECT_HIGH_UP) return "flagged_by_retrieval";
  if (isUnplaced(profile)) return "no_time_or_position";
  if (profile.values.every(Number.isNaN)) return "no_values";
  return externalReason(qualityFlag - internal, externalQc);
}

/** One selection for each period that holds profiles, in time order. Each accounts for every profile given. */
export function selectProfiles(
  profiles: readonly LevelledProfile[],
  choice: PeriodChoice,
  externalQc: boolean,
): Selection[] {
  const faults = profiles.map((profile) => ownFault(profile, externalQc));
  const copies = findSecondCopies(profiles.filter((_, i) => !faults[i]));
  const selections = new Map<string, Selection>();
  const selectionOf = (period: Period): Selection => {
    const selection = selections.get(period.name) ?? { period, profiles: [], leftOut: noneLeftOut() };
    selections.set(period.name, selection);
    return selection;
  };
  if (typeof choice !== "string") selectionOf(choice);

  const undated: Reason[] = [];
  for (const [i, profile] of profiles.entries()) {
    const period = periodHolding(choice, profile.timeMs);
    const reason = faults[i] ?? (copies.has(profile) ? "duplicate" : undefined);
    if (period && reason) selectionOf(period).leftOut[reason]++;
    else if (period) selectionOf(period).profiles.push(profile);
    else if (reason && Number.isNaN(profile.timeMs)) undated.push(reason);
  }
  for (const { profiles: kept, leftOut } of selections.values()) {
    kept.sort(compareProfiles);
    for (const reason of undated) leftOut[reason]++;
    leftOut.outside_period = Object.values(leftOut).reduce(
      (rest, count) => rest - count,
      profiles.length - kept.length,
    );
  }
  return [...selections.values()].sort((a, b) => a.period.startMs - b.period.startMs);
}
