import { createReadStream } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Table } from "apache-arrow";
import { checkOptions, type OptionNames } from "../../base/option-names.js";
import type { Inputs } from "../../base/options.js";
import { INGEST_OPTIONS, type IngestOptions, ingest } from "../ingest/ingest.js";

export type ReadProfilesOptions = Omit<IngestOptions, "profiles" | "out">;

const { profiles: _, out: __, ...names } = INGEST_OPTIONS;
const READ_PROFILES_OPTIONS: OptionNames<ReadProfilesOptions> = names;

/** Every profile of some files as an Arrow table, a row a profile. It is what `ingest` writes, by way of a temporary file. */
export async function readProfiles(profiles: Inputs, options: ReadProfilesOptions = {}): Promise<Table> {
  checkOptions("readProfiles", options, READ_PROFILES_OPTIONS);
  const known = Object.fromEntries(Object.entries(options).filter(([name]) => name in names));
  const folder = await mkdtemp(join(tmpdir(), "champclim-table-"));
  try {
    const out = join(folder, "profiles.arrow");
    // A table has no report, so a skipped file must not go unsaid.
    await ingest({ ...known, onWarning: options.onWarning ?? console.warn, profiles, out });
    const { tableFromIPC } = await import("apache-arrow");
    return await tableFromIPC(createReadStream(out, { highWaterMark: 2 ** 22, signal: options.signal }));
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
