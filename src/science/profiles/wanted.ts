// The user's choice of profiles. It means the same in every command that has one.

import { ChampclimError } from "../../base/errors.js";
import type { OptionNames } from "../../base/option-names.js";
import { asList } from "../../base/options.js";
import { plainName, someOf } from "../../base/words.js";
import { centreKey, UNSTATED_CENTRE } from "./centres.js";
import { missionOf, receiverKey } from "./missions.js";
import type { Occultation } from "./profile.js";

/** What is not given keeps every profile. */
export interface ProfileChoice {
  /** Such as `CHAMP` or `Metop`, or one satellite such as `Metop-A`, in any centre's spelling. */
  missions?: readonly string[];
  receivers?: readonly string[];
  /** Processing centres, such as `UCAR` or `ROM SAF`. Of an occultation that several have, the first is used. */
  centres?: readonly string[];
  direction?: "rising" | "setting";
}

export const PROFILE_OPTIONS: OptionNames<ProfileChoice> = {
  missions: true,
  receivers: true,
  centres: true,
  direction: true,
};

/** A `ProfileChoice` that has been checked. An empty list asks for all. */
export interface Wanted extends ProfileChoice {
  missions: string[];
  receivers: string[];
}

export function wantedOf({ missions, receivers, centres, direction }: ProfileChoice): Wanted {
  if (![undefined, "rising", "setting"].includes(direction))
    throw new ChampclimError("usage", `--direction is "${direction}". Use rising or setting.`);
  return {
    missions: asList(missions).sort(),
    receivers: asList(receivers).sort(),
    centres: asList(centres),
    direction,
  };
}

const isReceiver = (name: string, receiver: string): boolean => receiverKey(name) === receiverKey(receiver);
const isCentre = (name: string, centre: string): boolean => centreKey(name) === centreKey(centre || UNSTATED_CENTRE);

/** "COSMIC" is how the first constellation is commonly named. One satellite never stands for its whole fleet. */
function isMission(name: string, receiver: string): boolean {
  const mission = plainName(missionOf(receiver));
  return [mission, mission.replace(/^cosmic1$/, "cosmic")].includes(plainName(name)) || isReceiver(name, receiver);
}

function anyOf(names: readonly string[], is: (name: string, value: string) => boolean): (value: string) => boolean {
  if (names.length === 0) return () => true;
  const answers = new Map<string, boolean>();
  return (value) => {
    const answer = answers.get(value) ?? names.some((name) => is(name, value));
    answers.set(value, answer);
    return answer;
  };
}

export function wantedTest({
  missions,
  receivers,
  centres = [],
  direction,
}: Wanted): (profile: Occultation) => boolean {
  const [ofMission, ofReceiver] = [anyOf(missions, isMission), anyOf(receivers, isReceiver)];
  const ofCentre = anyOf(centres, isCentre);
  return (profile) =>
    ofMission(profile.receiver) &&
    ofReceiver(profile.receiver) &&
    ofCentre(profile.centre ?? "") &&
    (!direction || profile.direction === direction);
}

/** The receivers and centres of some input, each once and in order. An unstated one is the empty name. */
export interface Seen {
  receivers: string[];
  centres: string[];
}

export function joinSeen(all: readonly Partial<Seen>[]): Seen {
  const joined = (key: keyof Seen): string[] => [...new Set(all.flatMap((seen) => seen[key] ?? []))].sort();
  return { receivers: joined("receivers"), centres: joined("centres") };
}

export function seenIn(profiles: readonly Pick<Occultation, "receiver" | "centre">[]): Seen {
  const [receivers, centres] = [profiles.map(({ receiver }) => receiver), profiles.map(({ centre }) => centre ?? "")];
  return joinSeen([{ receivers, centres }]);
}

/** A sentence for each option with a name that no profile answers to, as a typing error leaves it. */
export function unmatchedNames({ missions, receivers, centres = [] }: Wanted, seen: Seen): string[] {
  const kinds = [
    { kind: "mission", names: missions, is: isMission, values: seen.receivers, shown: seen.receivers.map(missionOf) },
    { kind: "receiver", names: receivers, is: isReceiver, values: seen.receivers, shown: seen.receivers },
    { kind: "centre", names: centres, is: isCentre, values: seen.centres, shown: seen.centres },
  ];
  return kinds.flatMap(({ kind, names, is, values, shown }) => {
    const unmatched = names.filter((name) => !values.some((value) => is(name, value)));
    if (unmatched.length === 0 || values.length === 0) return [];
    const present = [...new Set(shown)].filter(Boolean).sort();
    const instead =
      present.length > 0 ? `The ${kind}s in the input are ${someOf(present, 20)}` : `The input names no ${kind}`;
    return `--${kind} ${unmatched.join()} matches no profile. ${instead}.`;
  });
}
