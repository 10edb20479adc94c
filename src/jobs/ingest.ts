import { existsSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, extname } from "node:path";
import { blame, fileError } from "../errors.js";
import type { Profile } from "../profiles/profile.js";
import { addReading, emptyReading } from "../profiles/read-files.js";
import type { TableWriter } from "../profiles/tables/table.js";
import { findFiles } from "./inputs.js";
import type { ReadOptions } from "./options.js";
import { withPool } from "./pool.js";
import { impossibleValuesWarning, noProfiles, readInBatches } from "./read-profiles.js";
import { withStaging } from "./staging.js";

export interface IngestOptions extends ReadOptions {
  /** The table to write. Its ending picks the format: `.arrow`, `.nc` or `.csv`. */
  out: string;
}

export interface IngestResult {
  /** Profiles written, and how many of them carry a quality flag. */
  profiles: number;
  flagged: number;
  filesRead: number;
  unreadable: { file: string; cause: string }[];
  passedOver: string[];
}

const WRITERS: Record<string, () => Promise<TableWriter>> = {
  ".arrow": async () => (await import("../profiles/tables/arrow.js")).writeArrow,
  ".nc": async () => (await import("../profiles/tables/netcdf.js")).writeNetcdfTable,
  ".csv": async () => (await import("../profiles/tables/csv-writer.js")).writeCsv,
};

function checkTarget(out: string, inputs: string[]): void {
  if (!existsSync(out)) return;
  if (statSync(out).isDirectory()) throw fileError(out, "it is a folder. Name a file with --out", "usage");
  const real = realpathSync(out);
  if (inputs.some((path) => existsSync(path) && realpathSync(path) === real)) {
    throw fileError(out, "it is one of the inputs, and would be overwritten. Choose another --out", "usage");
  }
}

/** Writes every profile of the inputs to one table, at full resolution. Flagged profiles and second copies are kept. */
export async function ingest(options: IngestOptions): Promise<IngestResult> {
  const { out } = options;
  const loadWriter = WRITERS[extname(out).toLowerCase()];
  if (!loadWriter) throw fileError(out, "its ending names no table format. Use .arrow, .nc or .csv", "usage");
  const files = await findFiles(options.profiles);
  checkTarget(
    out,
    files.map(({ path }) => path),
  );
  const total = emptyReading<Profile>();
  let [profiles, flagged, impossible] = [0, 0, 0];

  await withStaging(dirname(out), (staging) =>
    withPool(options.jobs, async (pool) => {
      async function* batches(): AsyncGenerator<Profile[]> {
        for await (const reading of readInBatches(files, pool, options, (batch) => pool.run("readProfiles", batch))) {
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
      const write = await loadWriter();
      await write(staging.pathFor(basename(out)), batches()).catch((error: unknown) => {
        throw blame(out, error, "output");
      });
    }),
  );
  for (const warning of impossibleValuesWarning(impossible, "the profiles")) options.onWarning?.(warning);
  return { profiles, flagged, filesRead: total.filesRead, unreadable: total.unreadable, passedOver: total.passedOver };
}
