// Profiles on the levels of a method, by day. They may wait in memory or in files.
import type { TimeSpan } from "../../base/time.js";
import { type MeasuredColumn, measuredColumnOf } from "../colocation/thinning.js";
import type { Copy } from "../profiles/copies.js";
import { type DryFiller, type LevelledProfile, toLevels } from "../profiles/levelled.js";
import type { Profile } from "../profiles/profile.js";
import { type Wanted, wantedTest } from "../profiles/wanted.js";
import type { Counted } from "./census.js";
import { dayOf } from "./dekads.js";
import type { Method } from "./method.js";
import type { Reason } from "./reasons.js";
import { COPY_MARGIN_MS, ownFault, statedFault } from "./selection.js";
import { withStatedVariances } from "./stated-variances.js";

/** A profile without its values. `fault` leaves it out, whatever the other profiles and the reference hold. */
export interface ProfileHeader extends Copy {
  /** Its place among those of its day. */
  index: number;
  fault?: Reason;
  impossibleValues: number;
}

export interface LevelledProfiles<Header extends ProfileHeader = ProfileHeader> {
  /** Always in the same order. */
  profilesOf(day: number): Header[];
  /** Makes `valuesOf` fast for one day. The rows that it gave before are lost. */
  load?(day: number): void;
  valuesOf(profile: Header): Float64Array;
  /** Only with matched resolution. */
  measuredOf(profile: Header): MeasuredColumn;
}

export interface Levelled {
  /** The next profile overwrites its values. */
  profile: LevelledProfile;
  fault?: Reason;
  /** Only with matched resolution. It shares the arrays of the profile that was read. */
  measured?: MeasuredColumn;
}

export type LevellingMethod = Pick<Method, "wanted" | "layout" | "externalQc" | "matchResolution" | "statedVariances">;

/** Makes the function that gives what a census needs of a profile. */
export function counter(wanted: Wanted): (profile: Profile) => Counted {
  const isWanted = wantedTest(wanted);
  return (profile) => {
    const { timeMs, receiver, centre } = profile;
    return { timeMs, receiver, centre, fault: isWanted(profile) ? statedFault(profile) : "not_selected" };
  };
}

/**
 * Makes the function that counts a profile, and gives it to `keep` on the levels. Profiles far from `spans` are only
 * counted. Those just outside may be the better copy of one inside.
 */
export function leveller(
  { wanted, layout, externalQc, matchResolution, statedVariances }: LevellingMethod,
  spans: readonly TimeSpan[] | undefined,
  keep: (levelled: Levelled) => void,
  faster?: DryFiller,
): (profile: Profile) => Counted {
  const count = counter(wanted);
  const row = new Float64Array(layout.width);
  const isNear = (timeMs: number): boolean =>
    spans?.some(({ startMs, endMs }) => timeMs >= startMs - COPY_MARGIN_MS && timeMs < endMs + COPY_MARGIN_MS) ??
    !Number.isNaN(timeMs);
  return (read) => {
    const counted = count(read);
    if (!isNear(counted.timeMs)) return counted;
    const profile = toLevels(read, layout, row, faster);
    if (statedVariances) profile.values = withStatedVariances(profile.values, read, layout);
    const measured = matchResolution ? measuredColumnOf(read) : undefined;
    keep({ profile, measured, fault: counted.fault ?? ownFault(profile, externalQc) });
    return counted;
  };
}

type Held = LevelledProfile & Omit<Levelled, "profile"> & { index: number };

export class ProfilesInMemory implements LevelledProfiles<Held> {
  private readonly byDay = new Map<number, Held[]>();

  add({ profile, fault, measured }: Levelled): void {
    const day = dayOf(profile.timeMs);
    const index = this.profilesOf(day).length;
    const held = Object.assign(profile, { values: profile.values.slice(), index, fault, measured });
    if (!this.byDay.get(day)?.push(held)) this.byDay.set(day, [held]);
  }

  profilesOf(day: number): Held[] {
    return this.byDay.get(day) ?? [];
  }

  valuesOf({ values }: Held): Float64Array {
    return values;
  }

  measuredOf({ measured }: Held): MeasuredColumn {
    return measured as MeasuredColumn;
  }
}
