// Reading for `validate`, in a worker thread: occultations, and other instruments too where they are the reference.

import type { TimeSpan } from "../../base/time.js";
import type { ByteSource } from "../../io/containers/bytes.js";
import { inWorkspace } from "../../io/containers/workspace.js";
import { fillerByKernel } from "../../io/profiles/level-kernel.js";
import { type InputFile, type PlainReading, readEachFile, readPlainProfiles } from "../../io/profiles/read-files.js";
import { NotProfiles } from "../../io/profiles/recognise.js";
import type { Scratch } from "../../io/scratch.js";
import { openSoundings } from "../../io/soundings/open-soundings.js";
import type { Counted } from "../../science/climatology/census.js";
import { ownFault } from "../../science/climatology/selection.js";
import { QUANTITIES } from "../../science/physics/quantities.js";
import type { Profile } from "../../science/profiles/profile.js";
import { type Wanted, wantedTest } from "../../science/profiles/wanted.js";
import {
  type Member,
  occultationMember,
  type Smoothing,
  soundingMember,
  workingLevelsM,
} from "../../science/validation/compared.js";
import { type LevelledBatch, LevelWriter, type Receipt } from "../shared/level-writer.js";
import { type Batch, readUntilWornOut } from "../shared/read-batch.js";
import { entryOf } from "./members.js";
import { GIVE_OTHERS } from "./settings.js";

export interface MemberJob {
  files: InputFile[];
  /** Outside this a profile need only be counted. */
  span: TimeSpan;
  wanted: Wanted;
  smoothing?: Smoothing;
  /** These are what the occultations are compared with, so they may be any instrument's. */
  others: boolean;
  externalQc: boolean;
  scratch: Scratch;
}

/** Its one item sums up the batch. */
export async function readMemberBatch(job: MemberJob): Promise<Batch<LevelledBatch>> {
  const { files, span, smoothing, others, externalQc } = job;
  const levelsM = workingLevelsM(smoothing);
  const [row, faster] = [new Float64Array(QUANTITIES.length * levelsM.length), fillerByKernel(levelsM)];
  const writer = new LevelWriter(job.scratch, row.length);
  const isWanted = wantedTest(job.wanted);
  const itemOf = ({ timeMs, receiver, centre }: Counted, level: () => Member): Receipt => {
    if (timeMs < span.startMs || timeMs > span.endMs)
      return writer.receipt({ timeMs, receiver, centre, fault: "outside_period" });
    const member = level();
    const fault = isWanted(member) ? ownFault(member, externalQc) : "not_selected";
    if (!Number.isNaN(timeMs)) writer.add(entryOf(member, fault));
    return writer.receipt({ timeMs, receiver, centre, fault });
  };
  const convert = (profile: Profile): Receipt =>
    itemOf(profile, () => occultationMember(profile, levelsM, row, faster));

  const readOne = async (source: ByteSource, member: InputFile): Promise<PlainReading<Receipt>> => {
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

  const { reading, rest } = await readUntilWornOut(files, (file) =>
    readEachFile(file, (source, member) => inWorkspace(() => readOne(source, member))),
  );
  return { reading: { ...reading, items: [writer.finish(reading.items)] }, rest };
}
