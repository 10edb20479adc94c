// Reads one side of a validation, and leaves out what `build` would.

import { periodHolding } from "../../base/period.js";
import { isoDate, type TimeSpan } from "../../base/time.js";
import { grouped } from "../../base/words.js";
import { addReading, emptyReading, type Reading } from "../../io/profiles/read-files.js";
import type { Pool } from "../../runtime/threads/pool.js";
import { noneLeftOut, reasonsGiven } from "../../science/climatology/reasons.js";
import { compareProfiles, findSecondCopies } from "../../science/profiles/second-copies.js";
import type { Tally } from "../../science/validation/validation.js";
import type { SizedFile } from "../shared/inputs.js";
import { impossibleValuesWarning, readInBatches } from "../shared/read-profiles.js";
import type { ValidateOptions, ValidateSettings } from "./settings.js";
import type { MemberStore, StoredMember } from "./store.js";
import { READ } from "./threads.js";

export interface Context {
  options: ValidateOptions;
  settings: ValidateSettings;
  pool: Pool;
  store: MemberStore;
}

export interface Side {
  /** In time order, whatever the order of the files. */
  members: StoredMember[];
  tally: Tally;
  /** Without its items. */
  reading: Reading<never>;
  /** Of all that were read, in words. */
  dates: string;
}

interface SideRequest {
  files: SizedFile[];
  span: TimeSpan;
  others: boolean;
}

export async function readSide({ files, span, others }: SideRequest, context: Context): Promise<Side> {
  const { options, settings, pool, store } = context;
  const { smoothing, externalQc } = settings;
  const { readMemberBatch } = pool.module(READ);
  const stage = others ? "Reading the other profiles" : "Reading profiles";
  const hooks: ValidateOptions = { ...options, onProgress: (progress) => options.onProgress?.({ ...progress, stage }) };
  const batches = readInBatches(files, pool, hooks, (batch) =>
    readMemberBatch({ files: batch, span, others, smoothing, externalQc, scratch: store.scratch, out: options.out }),
  );
  const isOutside = (timeMs: number): boolean =>
    !others && settings.period !== undefined && !Number.isNaN(timeMs) && !periodHolding(settings.period, timeMs);

  const [reading, leftOut, sound] = [emptyReading<never>(), noneLeftOut(), [] as StoredMember[]];
  let [read, firstMs, lastMs] = [0, Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for await (const { items, ...rest } of batches) {
    addReading(reading, { ...rest, items: [] });
    read += items.length;
    for (const item of items) {
      const { timeMs } = item;
      if (timeMs < firstMs) firstMs = timeMs;
      if (timeMs > lastMs) lastMs = timeMs;
      if ("fault" in item) leftOut[isOutside(timeMs) ? "outside_period" : item.fault]++;
      else sound.push(item);
    }
  }

  const copies = findSecondCopies(sound);
  const members = sound.filter((member) => {
    const reason = isOutside(member.timeMs) ? "outside_period" : copies.has(member) ? "duplicate" : undefined;
    if (reason) leftOut[reason]++;
    return !reason;
  });
  const impossible = members.reduce((sum, { impossibleValues }) => sum + impossibleValues, 0);
  for (const warning of impossibleValuesWarning(impossible, others ? "the other profiles" : "the profiles"))
    options.onWarning?.(warning);
  const { filesRead, unreadable, passedOver } = reading;
  return {
    members: members.sort(compareProfiles),
    tally: {
      read,
      usable: members.length,
      leftOut,
      filesRead,
      filesUnreadable: unreadable.length,
      filesPassedOver: passedOver.length,
    },
    reading,
    dates: firstMs <= lastMs ? `run from ${isoDate(firstMs)} to ${isoDate(lastMs)}` : "have no dates",
  };
}

/** Such as "3 flagged as bad by the provider; 1 outside the period". */
export function whyLeftOut({ leftOut }: Tally): string {
  return reasonsGiven(leftOut)
    .map(([count, words]) => `${grouped(count)} ${words}`)
    .join("; ");
}
