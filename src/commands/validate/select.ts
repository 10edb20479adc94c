// Reads one side of a validation, and leaves out what `build` would.

import { periodHolding } from "../../base/period.js";
import { isoDate, type TimeSpan } from "../../base/time.js";
import { grouped } from "../../base/words.js";
import { addReading, emptyReading, type Reading } from "../../io/profiles/read-files.js";
import type { Pool } from "../../runtime/threads/pool.js";
import { impossibleValuesWarning, noneLeftOut, reasonsGiven } from "../../science/climatology/reasons.js";
import { reasonOfFate } from "../../science/climatology/selection.js";
import { centreWarnings, countCentres } from "../../science/profiles/centres.js";
import { compareProfiles, GIVES, resolveCopies } from "../../science/profiles/copies.js";
import { joinSeen, seenIn, unmatchedNames } from "../../science/profiles/wanted.js";
import type { Tally } from "../../science/validation/validation.js";
import type { SizedFile } from "../shared/inputs.js";
import { readInBatches } from "../shared/read-profiles.js";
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
  const wanted = others ? settings.wantedOthers : settings.wanted;
  const { readMemberBatch } = pool.module(READ);
  const stage = others ? "Reading the other profiles" : "Reading profiles";
  const hooks: ValidateOptions = { ...options, onProgress: (progress) => options.onProgress?.({ ...progress, stage }) };
  const batches = readInBatches(files, pool, hooks, (batch) =>
    readMemberBatch({
      files: batch,
      span,
      others,
      wanted,
      smoothing,
      externalQc,
      scratch: store.scratch,
      out: options.out,
    }),
  );
  const isOutside = (timeMs: number): boolean =>
    !others && settings.period !== undefined && !Number.isNaN(timeMs) && !periodHolding(settings.period, timeMs);

  const [reading, leftOut, sound] = [emptyReading<never>(), noneLeftOut(), [] as StoredMember[]];
  let [read, firstMs, lastMs] = [0, Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  let seen = joinSeen([]);
  for await (const { items, ...rest } of batches) {
    addReading(reading, { ...rest, items: [] });
    read += items.length;
    seen = joinSeen([seen, seenIn(items)]);
    for (const item of items) {
      const { timeMs } = item;
      if (timeMs < firstMs) firstMs = timeMs;
      if (timeMs > lastMs) lastMs = timeMs;
      if ("fault" in item) leftOut[isOutside(timeMs) ? "outside_period" : item.fault]++;
      else sound.push(item);
    }
  }

  const { fates, supplements } = resolveCopies(sound, wanted.centres);
  for (const [member, others] of supplements)
    member.moistHalf = others.find(({ gives }) => gives & GIVES.physical)?.record;
  const members = sound.filter((member) => {
    const fate = fates.get(member);
    const reason = isOutside(member.timeMs) ? "outside_period" : fate && reasonOfFate(fate);
    if (reason) leftOut[reason]++;
    return !reason;
  });
  const centres = countCentres(members.filter(({ sounding }) => !sounding));
  const outranked = countCentres(sound.filter((member) => fates.get(member) === "other_centre"));
  const impossible = members.reduce((sum, { impossibleValues }) => sum + impossibleValues, 0);
  const [whose, flag] = others ? ["the other profiles", "--against-centre"] : ["the profiles", "--centre"];
  for (const warning of [
    ...unmatchedNames(wanted, seen).map((sentences) => sentences.replace("--centre", flag)),
    ...centreWarnings(centres, outranked, whose, flag),
    ...impossibleValuesWarning(impossible, whose),
  ])
    options.onWarning?.(warning);
  const { filesRead, unreadable, passedOver } = reading;
  return {
    members: members.sort(compareProfiles),
    tally: {
      read,
      usable: members.length,
      leftOut,
      centres,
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
