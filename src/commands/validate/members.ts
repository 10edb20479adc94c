// What `validate` keeps of a profile in the level store, beside the dry quantities.
import { deserialize, serialize } from "node:v8";
import { bytesOf } from "../../io/containers/dataset.js";
import { type CheckedDay, profilesPassed } from "../../science/climatology/checked-profiles.js";
import type { Reason } from "../../science/climatology/reasons.js";
import { GIVES } from "../../science/profiles/copies.js";
import type { Member, MemberValues } from "../../science/validation/compared.js";
import type { LevelStore } from "../shared/level-store.js";
import type { Entry } from "../shared/level-writer.js";
import type { StoredProfile } from "../shared/stored-profile.js";

export interface StoredMember extends StoredProfile {
  /** `placed` if it has no heights, and so is placed by its partner's pressure. */
  sounding?: { resolutionM: number; humid: boolean; placed: boolean };
  /** The other half of the occultation, which has its physical temperature. */
  moistHalf?: StoredMember;
}

export function entryOf(profile: Member, fault: Reason | undefined): Entry {
  const { values, physical, sounding } = profile;
  if (!sounding) return { profile, fault, attachment: physical && bytesOf(physical) };
  const note = JSON.stringify({
    resolutionM: sounding.resolutionM,
    humid: sounding.humid,
    placed: Boolean(sounding.air),
  });
  return { profile, fault, note, attachment: serialize({ values, sounding }) };
}

/** Those that passed, in time order. */
export function membersOf(day: CheckedDay, store: LevelStore): StoredMember[] {
  const { profiles, supplements } = profilesPassed<StoredMember>(day, store);
  for (const member of profiles) if (member.note) member.sounding = JSON.parse(member.note);
  for (const [member, halves] of supplements)
    member.moistHalf = halves.find(({ gives }) => gives & GIVES.physical)?.record;
  return profiles;
}

export function valuesOf(member: StoredMember, store: LevelStore): MemberValues {
  if (member.sounding) return deserialize(store.attachmentOf(member));
  const [values, moist] = [store.valuesOf(member), member.moistHalf ?? member];
  if (moist.attachedBytes === 0) return { values };
  const { buffer, byteOffset, length } = store.attachmentOf(moist);
  return { values, physical: new Float32Array(buffer, byteOffset, length / 4) };
}
