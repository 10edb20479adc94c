import { fileError } from "../../base/errors.js";
import { checkOptions, type OptionNames, READ_OPTIONS } from "../../base/option-names.js";
import type { ReadOptions } from "../../base/options.js";
import { counted } from "../../base/words.js";
import { addReading, emptyReading } from "../../io/profiles/read-files.js";
import { withPool } from "../../runtime/threads/pool.js";
import { impossibleValuesWarning } from "../../science/climatology/reasons.js";
import { addCentres, countCentres } from "../../science/profiles/centres.js";
import type { Profile } from "../../science/profiles/profile.js";
import {
  joinSeen,
  PROFILE_OPTIONS,
  type ProfileChoice,
  seenIn,
  unmatchedNames,
  wantedOf,
  wantedTest,
} from "../../science/profiles/wanted.js";
import { localInputs } from "../fetch/local-inputs.js";
import { SOURCE_OPTIONS, type SourceOptions } from "../fetch/options.js";
import { findFiles } from "../shared/inputs.js";
import { noProfiles, readInBatches } from "../shared/read-profiles.js";
import { READ_BATCH } from "../shared/threads.js";
import { checkTableTarget, writeProfileTable } from "../shared/write-table.js";

export interface IngestOptions extends ReadOptions, ProfileChoice, SourceOptions {
  /** The table to write. Its ending picks the format: `.arrow`, `.nc` or `.csv`. */
  out: string;
  /** The dates to download from sources, spelled as for `build`. It leaves no profile of a local file out. */
  period?: string;
}

export const INGEST_OPTIONS: OptionNames<IngestOptions> = {
  ...READ_OPTIONS,
  ...PROFILE_OPTIONS,
  ...SOURCE_OPTIONS,
  out: true,
  period: true,
};

export interface IngestResult {
  /** Profiles written, and how many of them carry a quality flag. */
  profiles: number;
  flagged: number;
  /** How many of them each processing centre gave. */
  centres: Record<string, number>;
  /** Profiles that are not of the chosen mission, receiver, centre or direction. */
  notSelected: number;
  filesRead: number;
  unreadable: { file: string; cause: string }[];
  passedOver: string[];
}

/**
 * Writes the chosen profiles to one table, at full resolution. Flagged profiles, second copies and both halves of an
 * occultation are kept, so that the table builds as its files do.
 */
export async function ingest(options: IngestOptions): Promise<IngestResult> {
  checkOptions("ingest", options, INGEST_OPTIONS);
  const { out } = options;
  const wanted = wantedOf(options);
  const isWanted = wantedTest(wanted);
  checkTableTarget(out);
  const { paths } = await localInputs(options, {
    roles: { profiles: "profiles" },
    centres: { profiles: options.centres },
    dates: options.period,
    periodIsForSources: true,
    bending: !/\.csv$/i.test(out),
  });
  const files = (await findFiles(paths.profiles)).map((file) => ({ ...file, everything: true }));
  checkTableTarget(out, files);
  const total = emptyReading<Profile>();
  let [profiles, notSelected, flagged, impossible] = [0, 0, 0, 0];
  let [seen, centres] = [joinSeen([]), addCentres()];

  await withPool(options, (pool) => {
    async function* batches(): AsyncGenerator<Profile[]> {
      for await (const reading of readInBatches(files, pool, options, pool.module(READ_BATCH).readWholeProfiles)) {
        addReading(total, { ...reading, items: [] });
        const chosen = reading.items.filter(isWanted);
        seen = joinSeen([seen, seenIn(reading.items)]);
        centres = addCentres(centres, countCentres(chosen));
        profiles += chosen.length;
        notSelected += reading.items.length - chosen.length;
        for (const { qualityFlag, impossibleValues } of chosen) {
          flagged += Number(qualityFlag !== 0);
          impossible += impossibleValues;
        }
        yield chosen;
      }
      if (profiles > 0) return;
      if (notSelected === 0) throw noProfiles(total, options);
      const cause = `none of its ${counted(notSelected, "profile")} is of the chosen mission, receiver, centre and direction.`;
      throw fileError(options.profiles, [cause, ...unmatchedNames(wanted, seen), "Change the choice"].join(" "));
    }
    return writeProfileTable(out, batches(), total, options);
  });
  for (const warning of [...unmatchedNames(wanted, seen), ...impossibleValuesWarning(impossible, "the profiles")])
    options.onWarning?.(warning);
  return {
    profiles,
    flagged,
    centres,
    notSelected,
    filesRead: total.filesRead,
    unreadable: total.unreadable,
    passedOver: total.passedOver,
  };
}
