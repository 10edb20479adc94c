// A table's columns must be known before its first row, so a stream of profiles first goes to a file beside it.
import { closeSync, openSync, readSync, rmSync, writeFileSync } from "node:fs";
import { extname } from "node:path";
import { deserialize, serialize } from "node:v8";
import { ContentError } from "../../../base/errors.js";
import { EXTRAS } from "../../../science/profiles/details.js";
import type { Profile } from "../../../science/profiles/profile.js";
import { isDiagnosticName, type Origin, RAY_COLUMNS, rayCountOf, type TableWriter } from "./table.js";

const MAX_BATCH_ROWS = 2048;
const MAX_BATCH_LEVELS = 2 ** 20;

const WRITERS = new Map<string, () => Promise<TableWriter>>([
  [".arrow", async () => (await import("./arrow-writer.js")).writeArrow],
  [".nc", async () => (await import("./netcdf-writer.js")).writeNetcdfTable],
  [".csv", async () => (await import("./csv-writer.js")).writeCsv],
]);

export type ProfileBatches = AsyncIterable<readonly Profile[]> | Iterable<readonly Profile[]>;

export function namesTableFormat(path: string): boolean {
  return WRITERS.has(extname(path).toLowerCase());
}

/** The same profiles in batches of a bounded size, so that the file does not depend on how they arrived. */
async function* evenly(batches: ProfileBatches): AsyncGenerator<Profile[]> {
  let batch: Profile[] = [];
  let levels = 0;
  for await (const profiles of batches) {
    for (const profile of profiles) {
      batch.push(profile);
      levels += profile.altitudeM.length + rayCountOf(profile);
      if (batch.length < MAX_BATCH_ROWS && levels < MAX_BATCH_LEVELS) continue;
      yield batch;
      [batch, levels] = [[], 0];
    }
  }
  if (batch.length > 0) yield batch;
}

/**
 * Writes a table in the format that the ending of `path` names, holding one batch of profiles at a time. It returns
 * the number of profiles whose bending angles the format cannot hold. The `inputs` are counted, and the `origin` is
 * taken, once the batches have ended.
 */
export async function writeTable(
  path: string,
  batches: ProfileBatches,
  inputs?: Origin,
  origin?: Origin,
): Promise<{ bendingLeftOut: number }> {
  const ending = extname(path).toLowerCase();
  const write = await WRITERS.get(ending)?.();
  if (!write) throw new ContentError("its ending names no table format. Use .arrow, .nc or .csv");
  const spoolPath = `${path}.spool`;
  const spool = openSync(spoolPath, "wx+");
  try {
    const sizes: number[] = [];
    const [members, diagnostics] = [new Set<string>(), new Set<string>()];
    let bendingLeftOut = 0;
    for await (const profiles of evenly(batches)) {
      for (const [i, profile] of profiles.entries()) {
        if (profile.bending && ending === ".csv") {
          profiles[i] = { ...profile, bending: undefined };
          bendingLeftOut++;
        }
        for (const [name, values] of Object.entries({ ...profile.extras, ...profile.bending })) {
          if (values) members.add(name);
        }
        for (const name in profile.diagnostics) diagnostics.add(name);
      }
      const bytes = serialize(profiles);
      writeFileSync(spool, bytes);
      sizes.push(bytes.length);
    }
    const misnamed = [...diagnostics].find((name) => !isDiagnosticName(name));
    if (misnamed !== undefined) throw new ContentError(`a diagnostic cannot be called "${misnamed}"`);
    await write(path, {
      extras: EXTRAS.map(({ column }) => column).filter((name) => members.has(name)),
      rays: RAY_COLUMNS.filter(({ member }) => members.has(member)),
      diagnostics: [...diagnostics],
      losses: inputs?.unreadable.length
        ? { files_read: inputs.filesRead, files_skipped: inputs.unreadable.length }
        : undefined,
      origin,
      *batches(): Generator<Profile[]> {
        let position = 0;
        for (const size of sizes) {
          const bytes = Buffer.allocUnsafe(size);
          position += readSync(spool, bytes, 0, size, position);
          yield deserialize(bytes);
        }
      },
    });
    return { bendingLeftOut };
  } finally {
    closeSync(spool);
    rmSync(spoolPath, { force: true });
  }
}
