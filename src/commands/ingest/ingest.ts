import { checkOptions, type OptionNames, READ_OPTIONS } from "../../base/option-names.js";
import type { ReadOptions } from "../../base/options.js";
import { addReading, emptyReading } from "../../io/profiles/read-files.js";
import { withPool } from "../../runtime/threads/pool.js";
import type { Profile } from "../../science/profiles/profile.js";
import { findFiles } from "../shared/inputs.js";
import { impossibleValuesWarning, noProfiles, readInBatches } from "../shared/read-profiles.js";
import { READ_BATCH } from "../shared/threads.js";
import { checkTableTarget, writeProfileTable } from "../shared/write-table.js";

export interface IngestOptions extends ReadOptions {
  /** The table to write. Its ending picks the format: `.arrow`, `.nc` or `.csv`. */
  out: string;
}

const INGEST_OPTIONS: OptionNames<IngestOptions> = { ...READ_OPTIONS, out: true };

export interface IngestResult {
  /** Profiles written, and how many of them carry a quality flag. */
  profiles: number;
  flagged: number;
  filesRead: number;
  unreadable: { file: string; cause: string }[];
  passedOver: string[];
}

/** Writes every profile of the inputs to one table, at full resolution. Flagged profiles and second copies are kept. */
export async function ingest(options: IngestOptions): Promise<IngestResult> {
  checkOptions("ingest", options, INGEST_OPTIONS);
  const { out } = options;
  checkTableTarget(out);
  const files = (await findFiles(options.profiles)).map((file) => ({ ...file, everything: true }));
  checkTableTarget(out, files);
  const total = emptyReading<Profile>();
  let [profiles, flagged, impossible] = [0, 0, 0];

  await withPool(options, (pool) => {
    async function* batches(): AsyncGenerator<Profile[]> {
      for await (const reading of readInBatches(files, pool, options, pool.module(READ_BATCH).readWholeProfiles)) {
        addReading(total, { ...reading, items: [] });
        profiles += reading.items.length;
        for (const { qualityFlag, impossibleValues } of reading.items) {
          flagged += Number(qualityFlag !== 0);
          impossible += impossibleValues;
        }
        yield reading.items;
      }
      if (profiles === 0) throw noProfiles(total, options);
    }
    return writeProfileTable(out, batches(), total.unreadable, options);
  });
  for (const warning of impossibleValuesWarning(impossible, "the profiles")) options.onWarning?.(warning);
  return { profiles, flagged, filesRead: total.filesRead, unreadable: total.unreadable, passedOver: total.passedOver };
}
