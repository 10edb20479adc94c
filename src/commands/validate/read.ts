// Reading for `validate`, in a worker thread: occultations, and other instruments too where they are the reference.

import type { TimeSpan } from "../../base/time.js";
import type { ByteSource } from "../../io/containers/bytes.js";
import { type InputFile, type PlainReading, readEachFile, readPlainProfiles } from "../../io/profiles/read-files.js";
import { NotProfiles } from "../../io/profiles/recognise.js";
import { openSoundings } from "../../io/soundings/open-soundings.js";
import type { Counted } from "../../science/climatology/census.js";
import type { Reason } from "../../science/climatology/reasons.js";
import { ownFault } from "../../science/climatology/selection.js";
import type { Profile } from "../../science/profiles/profile.js";
import { type Wanted, wantedTest } from "../../science/profiles/wanted.js";
import {
  type Member,
  occultationMember,
  type Smoothing,
  soundingMember,
  workingLevelsM,
} from "../../science/validation/compared.js";
import { type Batch, readUntilWornOut } from "../shared/read-batch.js";
import { GIVE_OTHERS } from "./settings.js";
import { MemberWriter, type StoredMember } from "./store.js";

export interface MemberJob {
  files: InputFile[];
  /** Outside this a profile need only be counted. */
  span: TimeSpan;
  wanted: Wanted;
  smoothing?: Smoothing;
  /** These are what the occultations are compared with, so they may be any instrument's. */
  others: boolean;
  externalQc: boolean;
  /** The folder for the values, and the one to name if they cannot be written. */
  scratch: string;
  out: string;
}

/** A profile that is left out already is only counted. */
type Item = StoredMember | (Counted & { fault: Reason });

export async function readMemberBatch(job: MemberJob): Promise<Batch<Item>> {
  const { files, span, smoothing, others, externalQc } = job;
  const writer = new MemberWriter(job.scratch);
  const levelsM = workingLevelsM(smoothing);
  const isWanted = wantedTest(job.wanted);
  const itemOf = ({ timeMs, receiver, centre }: Counted, level: () => Member): Item => {
    if (timeMs < span.startMs || timeMs > span.endMs) return { timeMs, receiver, centre, fault: "outside_period" };
    const member = level();
    const fault = isWanted(member) ? ownFault(member, externalQc) : "not_selected";
    return fault ? { timeMs, receiver, centre, fault } : writer.add(member);
  };
  const convert = (profile: Profile): Item => itemOf(profile, () => occultationMember(profile, levelsM));

  const readOne = async (source: ByteSource, member: InputFile): Promise<PlainReading<Item>> => {
    try {
      return await readPlainProfiles(source, member, convert);
    } catch (error) {
      if (!(error instanceof NotProfiles)) throw error;
      const file = await openSoundings(source);
      if (!file)
        throw others ? new NotProfiles(`its content is in no format that validate reads. ${GIVE_OTHERS}`) : error;
      if (!others) throw new NotProfiles(`it holds no occultations (${file.format}). Give it after --against`);
      const items = Array.from(file.soundings, (one) =>
        itemOf({ timeMs: one.timeMs, receiver: "" }, () => soundingMember(one, smoothing)),
      );
      return { items, format: file.format, variables: file.variables };
    }
  };

  const batch = await readUntilWornOut(files, (file) => readEachFile(file, readOne));
  writer.finish(job.out);
  return batch;
}
