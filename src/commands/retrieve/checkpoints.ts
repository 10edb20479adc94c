// A retrieval in parts saves checkpoints: the profiles of a short run of input files, stored under a digest of what they
// were made from. The files' own names decide where a run ends, so adding a day leaves the other days' checkpoints valid.
import { createHash } from "node:crypto";
import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { blame, causeOf, codeOf, fileError, isDamage, isMachineFault } from "../../base/errors.js";
import { fileSource } from "../../io/containers/bytes.js";
import { writeTable } from "../../io/profiles/tables/write.js";
import { choiceOf } from "../../io/reference/choice.js";
import { withStaging } from "../../runtime/staging/staging.js";
import type { Profile } from "../../science/profiles/profile.js";
import type { SizedFile } from "../shared/inputs.js";
import { fieldStamper, fingerprint, stampOf, stepsNear } from "../shared/part-identity.js";
import { type Retrieval, retrieved } from "./stream.js";
import { emptyTally, profilesIn, type Tally } from "./tally.js";

/** A checkpoint has this many files on average, or fewer if that would leave a part with fewer than that many checkpoints. */
const USUAL_FILES = 256;
const CHECKPOINTS_A_PART = 4;
const MOST_BYTES = 2 ** 29;
const CHECKPOINT_FILE = /^([0-9a-f]{32})\.(arrow|json)$/;
const PROFILES_A_BATCH = 256;

export interface Checkpoint {
  name: string;
  files: SizedFile[];
}

interface CheckpointRecord {
  tally: Tally;
  tableBytes: number;
  /** The first and last time of its profiles, and a digest of the reference between them. */
  spanMs: number[];
  reference: string;
  /** Every file that the tally calls unreadable is damaged. */
  onlyDamage?: true;
}

export function checkpointsOf(
  files: SizedFile[],
  parts: number,
  { plan, options, catalogue }: Retrieval,
): Checkpoint[] {
  const settings = fingerprint(plan, catalogue && choiceOf(options));
  // A power of two, so that it seldom changes as files are added.
  const usual = Math.min(
    USUAL_FILES,
    2 ** Math.floor(Math.log2(Math.max(1, files.length / (CHECKPOINTS_A_PART * parts)))),
  );
  const runs: SizedFile[][] = [[]];
  let bytes = 0;
  for (const file of files) {
    runs[runs.length - 1].push(file);
    bytes += file.bytes;
    if (bytes < MOST_BYTES && createHash("sha256").update(resolve(file.path)).digest()[0] % usual !== 0) continue;
    runs.push([]);
    bytes = 0;
  }
  const nameOf = (run: SizedFile[]): string =>
    fingerprint(
      settings,
      run.map((file) => [stampOf(file), file.named]),
    ).slice(0, 32);
  return runs.filter((run) => run.length > 0).map((run) => ({ name: nameOf(run), files: run }));
}

export class CheckpointStore {
  private readonly stamp = fieldStamper();

  constructor(
    readonly folder: string,
    private readonly retrieval: Retrieval,
  ) {}

  /** Only the steps near a checkpoint count, so that the reference can grow too. */
  private referenceDigest([firstMs, lastMs]: number[]): string {
    const { catalogue } = this.retrieval;
    if (!catalogue) return "";
    const { stepMs } = catalogue.timeline;
    const near = stepsNear(catalogue, firstMs, lastMs);
    const sources = near.map((step) =>
      Object.values(step.sources)
        .flat()
        .map(({ field }) => this.stamp(field)),
    );
    return fingerprint(
      stepMs,
      catalogue.pressuresHPa,
      near.map(({ timeMs }) => timeMs),
      sources,
    );
  }

  /** What an earlier run found in a checkpoint, if that is whole and still holds. */
  tallyOf({ name }: Checkpoint): Tally | undefined {
    try {
      const record = JSON.parse(readFileSync(join(this.folder, `${name}.json`), "utf8")) as CheckpointRecord;
      const whole = statSync(join(this.folder, `${name}.arrow`)).size === record.tableBytes;
      // Earlier releases kept the machine's faults among the damaged files, so theirs are tried again.
      const sure = record.onlyDamage || record.tally.unreadable.length === 0;
      return whole && sure && record.reference === this.referenceDigest(record.spanMs) ? record.tally : undefined;
    } catch (error) {
      if (isMachineFault(error) && codeOf(error) !== "ENOENT") throw blame(this.folder, error);
      return undefined;
    }
  }

  async make({ name, files }: Checkpoint, retrieval: Retrieval): Promise<Tally> {
    const tally = emptyTally();
    const spanMs = [Number.MAX_SAFE_INTEGER, Number.MIN_SAFE_INTEGER];
    async function* batches(): AsyncGenerator<Profile[]> {
      for await (const profiles of retrieved(files, retrieval, tally)) {
        for (const { timeMs } of profiles) {
          if (timeMs < spanMs[0]) spanMs[0] = timeMs;
          if (timeMs > spanMs[1]) spanMs[1] = timeMs;
        }
        yield profiles;
      }
    }
    await withStaging(this.folder, async (staging) => {
      const table = staging.pathFor(`${name}.arrow`);
      await writeTable(table, batches());
      const reference = this.referenceDigest(spanMs);
      const record: CheckpointRecord = { tally, tableBytes: statSync(table).size, spanMs, reference, onlyDamage: true };
      writeFileSync(staging.pathFor(`${name}.json`), JSON.stringify(record));
    }).catch((error: unknown) => {
      throw blame(this.folder, error, "output");
    });
    return tally;
  }

  async *profilesOf({ name }: Checkpoint, tally: Tally): AsyncGenerator<Profile[]> {
    if (profilesIn(tally) === 0) return;
    const { openArrowTable } = await import("../../io/profiles/tables/arrow-reader.js");
    const path = join(this.folder, `${name}.arrow`);
    const source = fileSource(path);
    try {
      let batch: Profile[] = [];
      for (const profile of openArrowTable(source, true).profiles) {
        if (batch.push(profile) < PROFILES_A_BATCH) continue;
        yield batch;
        batch = [];
      }
      yield batch;
    } catch (error) {
      if (!isDamage(error)) throw blame(path, error);
      throw fileError(
        path,
        `it is damaged (${causeOf(error)}). Delete it, and run the same command again`,
        "input",
        error,
      );
    } finally {
      source.close();
    }
  }

  /** Removes the checkpoints of earlier inputs and settings. */
  keepOnly(checkpoints: readonly Checkpoint[]): void {
    const current = new Set(checkpoints.map(({ name }) => name));
    for (const file of readdirSync(this.folder)) {
      const name = CHECKPOINT_FILE.exec(file)?.[1];
      if (name && !current.has(name)) rmSync(join(this.folder, file), { force: true });
    }
  }
}
