// What a worker thread does with a batch of profile files for `build`.
import type { TimeSpan } from "../../base/time.js";
import { bytesOf } from "../../io/containers/dataset.js";
import { fillerByKernel } from "../../io/profiles/level-kernel.js";
import { emptyReading, type InputFile, type Reading, readProfileFile } from "../../io/profiles/read-files.js";
import type { Scratch } from "../../io/scratch.js";
import { type Census, censusOf } from "../../science/climatology/census.js";
import { counter, type LevellingMethod, leveller } from "../../science/climatology/levelling.js";
import { rowWidth } from "../../science/climatology/stated-variances.js";
import { packMeasured } from "../../science/colocation/thinning.js";
import type { Wanted } from "../../science/profiles/wanted.js";
import { type LevelledBatch, LevelWriter } from "../shared/level-writer.js";
import { type Batch, readBatch, readUntilWornOut } from "../shared/read-batch.js";

export interface LevelJob {
  files: InputFile[];
  method: LevellingMethod;
  /** Profiles far from these are only counted. */
  spans?: TimeSpan[];
  scratch: Scratch;
}

/** Its one item sums up the batch. */
export async function levelBatch({ files, method, spans, scratch }: LevelJob): Promise<Batch<LevelledBatch>> {
  const writer = new LevelWriter(scratch, rowWidth(method));
  const level = leveller(
    method,
    spans,
    ({ profile, fault, measured }) =>
      writer.add({ profile, fault, attachment: measured && bytesOf(packMeasured(measured)) }),
    fillerByKernel(method.layout.levelsM),
  );
  const { reading, rest } = await readBatch(files, (profile) => writer.receipt(level(profile)));
  return { reading: { ...reading, items: [writer.finish(reading.items)] }, rest };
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
