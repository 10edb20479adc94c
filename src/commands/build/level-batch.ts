// What a worker thread does with a batch of profile files for `build`.
import { blame } from "../../base/errors.js";
import type { TimeSpan } from "../../base/time.js";
import { emptyReading, type InputFile, type Reading, readProfileFile } from "../../io/profiles/read-files.js";
import { type Census, censusOf } from "../../science/climatology/census.js";
import { counter, type LevellingMethod, leveller } from "../../science/climatology/levelling.js";
import { rowWidth } from "../../science/climatology/stated-variances.js";
import type { Wanted } from "../../science/profiles/wanted.js";
import { type Batch, readBatch, readUntilWornOut } from "../shared/read-batch.js";
import { LevelWriter, packMeasured, type StoredRun } from "./level-store.js";

export interface LevelJob {
  files: InputFile[];
  method: LevellingMethod;
  /** Profiles far from these are only counted. */
  spans?: TimeSpan[];
  /** The scratch file, and the folder to name if it cannot be written. */
  path: string;
  out: string;
}

export interface LevelledBatch {
  census: Census;
  runs: StoredRun[];
}

/** Its one item sums up the batch. */
export async function levelBatch({ files, method, spans, path, out }: LevelJob): Promise<Batch<LevelledBatch>> {
  const writer = new LevelWriter(path, rowWidth(method));
  let serials = 0;
  const level = leveller(method, spans, ({ profile, fault, measured }) => {
    try {
      writer.add({ profile, fault, measured: measured && packMeasured(measured), serial: serials });
    } catch (error) {
      throw blame(out, error, "output");
    }
  });
  const { reading, rest } = await readBatch(files, (profile) => ({ ...level(profile), serial: serials++ }));
  const standing = new Uint8Array(serials);
  for (const { serial } of reading.items) standing[serial] = 1;
  try {
    const runs = writer.finish((serial) => standing[serial] === 1);
    return { reading: { ...reading, items: [{ census: censusOf(reading.items), runs }] }, rest };
  } catch (error) {
    throw blame(out, error, "output");
  }
}

/** What one file holds, as its one item, and what became of it. */
export type FileCensus = Omit<Reading<Census>, "formats">;

/** Its items are the files, in turn. */
export async function censusBatch(files: InputFile[], wanted: Wanted): Promise<Batch<FileCensus>> {
  const countedOf = counter(wanted);
  return readUntilWornOut(files, async (file) => {
    const { items, filesRead, unreadable, passedOver } = await readProfileFile({ ...file, fleeting: true }, countedOf);
    return { ...emptyReading<FileCensus>(), items: [{ items: [censusOf(items)], filesRead, unreadable, passedOver }] };
  });
}
