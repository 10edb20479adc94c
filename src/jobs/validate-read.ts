// Reading for `validate`, in a worker thread: occultations, and other instruments too where they are the reference.
import type { ByteSource } from "../containers/bytes.js";
import { hdf5IsWornOut } from "../containers/hdf5.js";
import type { TimeSpan } from "../physics/time.js";
import type { Profile } from "../profiles/profile.js";
import {
  addReading,
  emptyReading,
  type InputFile,
  type PlainReading,
  readEachFile,
  readPlainProfiles,
} from "../profiles/read-files.js";
import { NotProfiles } from "../profiles/recognise.js";
import {
  type Member,
  occultationMember,
  type Smoothing,
  soundingMember,
  workingLevelsM,
} from "../validation/compared.js";
import { openSoundings } from "../validation/open-soundings.js";
import type { Batch } from "./read-batch.js";
import { GIVE_OTHERS } from "./validate-settings.js";

export interface MemberJob {
  files: InputFile[];
  /** Outside this a profile need only be counted. */
  span: TimeSpan;
  smoothing?: Smoothing;
  /** These are what the occultations are compared with, so they may be any instrument's. */
  others: boolean;
}

/** A profile outside the span is given as its time alone. */
export async function readMemberBatch({ files, span, smoothing, others }: MemberJob): Promise<Batch<Member | number>> {
  const levelsM = workingLevelsM(smoothing);
  const isFar = ({ timeMs }: { timeMs: number }): boolean => timeMs < span.startMs || timeMs > span.endMs;
  const convert = (profile: Profile): Member | number =>
    isFar(profile) ? profile.timeMs : occultationMember(profile, levelsM);

  const readOne = async (source: ByteSource, member: InputFile): Promise<PlainReading<Member | number>> => {
    try {
      return await readPlainProfiles(source, member, convert);
    } catch (error) {
      if (!(error instanceof NotProfiles)) throw error;
      const file = await openSoundings(source);
      if (!file)
        throw others ? new NotProfiles(`its content is in no format that validate reads. ${GIVE_OTHERS}`) : error;
      if (!others) throw new NotProfiles(`it holds no occultations (${file.format}). Give it after --against`);
      const items = Array.from(file.soundings, (one) => (isFar(one) ? one.timeMs : soundingMember(one, smoothing)));
      return { items, format: file.format, variables: file.variables };
    }
  };

  const reading = emptyReading<Member | number>();
  for (const [index, file] of files.entries()) {
    if (index > 0 && hdf5IsWornOut()) return { reading, rest: files.slice(index) };
    addReading(reading, await readEachFile(file, readOne));
  }
  return { reading, rest: [] };
}
