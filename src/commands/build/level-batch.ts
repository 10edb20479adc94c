// What a worker thread does with a batch of profile files for `build`.

import { blame } from "../../base/errors.js";
import type { TimeSpan } from "../../base/time.js";
import { emptyReading, type InputFile, type Reading, readProfileFile } from "../../io/profiles/read-files.js";
import { type Census, type Counted, censusOf } from "../../science/climatology/census.js";
import { COPY_MARGIN_MS, ownFault, statedFault } from "../../science/climatology/selection.js";
import { measuredColumnOf } from "../../science/colocation/thinning.js";
import type { Layout } from "../../science/grid/layout.js";
import { toLevels } from "../../science/profiles/levelled.js";
import type { Profile } from "../../science/profiles/profile.js";
import { type Wanted, wantedTest } from "../../science/profiles/wanted.js";
import { type Batch, readBatch, readUntilWornOut } from "../shared/read-batch.js";
import { LevelWriter, packMeasured, type StoredRun } from "./level-store.js";

function counter(wanted: Wanted): (profile: Profile) => Counted {
  const isWanted = wantedTest(wanted);
  return (profile) => {
    const { timeMs, receiver, centre } = profile;
    return { timeMs, receiver, centre, fault: isWanted(profile) ? statedFault(profile) : "not_selected" };
  };
}

export interface LevelJob {
  files: InputFile[];
  wanted: Wanted;
  externalQc: boolean;
  layout: Layout;
  /** Keeps each profile on its own altitudes too. */
  matchResolution?: boolean;
  /** Profiles far from these are only counted. Those just outside may be the better copy of one inside. */
  spans?: TimeSpan[];
  /** The scratch file, and the folder to name if it cannot be written. */
  path: string;
  out: string;
}

export interface Levelled {
  census: Census;
  runs: StoredRun[];
}

/** Its one item sums up the batch. */
export async function levelBatch({
  files,
  wanted,
  externalQc,
  layout,
  matchResolution,
  spans,
  path,
  out,
}: LevelJob): Promise<Batch<Levelled>> {
  const writer = new LevelWriter(path, layout.width);
  const countedOf = counter(wanted);
  const isNear = (timeMs: number): boolean =>
    spans?.some(({ startMs, endMs }) => timeMs >= startMs - COPY_MARGIN_MS && timeMs < endMs + COPY_MARGIN_MS) ??
    !Number.isNaN(timeMs);
  let serials = 0;
  const { reading, rest } = await readBatch(files, (profile) => {
    const seen = { ...countedOf(profile), serial: serials++ };
    if (!isNear(seen.timeMs)) return seen;
    const levelled = toLevels(profile, layout);
    try {
      const measured = matchResolution ? packMeasured(measuredColumnOf(profile)) : undefined;
      writer.add({
        profile: levelled,
        measured,
        fault: seen.fault ?? ownFault(levelled, externalQc),
        serial: seen.serial,
      });
    } catch (error) {
      throw blame(out, error, "output");
    }
    return seen;
  });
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
export type Surveyed = Omit<Reading<Census>, "formats">;

/** Its items are the files, in turn. */
export async function surveyBatch({ files, wanted }: Pick<LevelJob, "files" | "wanted">): Promise<Batch<Surveyed>> {
  const countedOf = counter(wanted);
  return readUntilWornOut(files, async (file) => {
    const { items, filesRead, unreadable, passedOver } = await readProfileFile({ ...file, fleeting: true }, countedOf);
    return { ...emptyReading<Surveyed>(), items: [{ items: [censusOf(items)], filesRead, unreadable, passedOver }] };
  });
}
