import { existsSync, realpathSync, statSync } from "node:fs";
import { basename, dirname } from "node:path";
import { blame, fileError } from "../../base/errors.js";
import type { JobOptions } from "../../base/options.js";
import { counted } from "../../base/words.js";
import type { Origin } from "../../io/profiles/tables/table.js";
import { namesTableFormat, type ProfileBatches, writeTable } from "../../io/profiles/tables/write.js";
import { withStaging } from "../../runtime/staging/staging.js";
import { checkReplaceable } from "./replaceable.js";

/** Refuses, before any work is done, a table that cannot be written or would replace an input. */
export function checkTableTarget(out: string, inputs: readonly { path: string }[] = []): void {
  if (!namesTableFormat(out))
    throw fileError(out, "its ending names no table format. Use .arrow, .nc or .csv", "usage");
  if (!existsSync(out)) return;
  if (statSync(out).isDirectory()) throw fileError(out, "it is a folder. Name a file with --out", "usage");
  const real = realpathSync(out);
  if (inputs.some(({ path }) => existsSync(path) && realpathSync(path) === real)) {
    throw fileError(out, "it is one of the inputs, and would be overwritten. Choose another --out", "usage");
  }
}

/** Writes a profile table whole or not at all, and over no file but an earlier table. If `batches` throws, an earlier table stays as it was. */
export async function writeProfileTable(
  out: string,
  batches: ProfileBatches,
  inputs: Origin,
  { onWarning }: JobOptions,
): Promise<void> {
  await checkReplaceable(out, "table");
  const { bendingLeftOut } = await withStaging(dirname(out), (staging) =>
    writeTable(staging.pathFor(basename(out)), batches, inputs).catch((error: unknown) => {
      throw blame(out, error, "output");
    }),
  );
  if (bendingLeftOut === 0) return;
  onWarning?.(
    `The bending angles of ${counted(bendingLeftOut, "profile")} are not in ${out}: a CSV has a row for each altitude. ` +
      "Write .arrow or .nc to keep them.",
  );
}
