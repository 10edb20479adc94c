// What became of the files and their events, and what the user must be told of it.
import { ChampclimError, fileError } from "../../base/errors.js";
import { counted } from "../../base/words.js";
import { addReading, emptyReading, type Reading } from "../../io/profiles/read-files.js";
import type { Catalogue } from "../../io/reference/catalogue.js";
import { GIVE_RETRIEVABLE } from "../../science/retrieval/event.js";
import type { RetrieveOptions } from "./options.js";

const FLAG_NO_REFERENCE = 40;

/** What became of some files. It is plain data. */
export interface Tally extends Reading<never> {
  flags: Record<number, number>;
  /** For each caution, how many events had it, and the name of the first. */
  cautions?: Record<string, { events: number; first: string }>;
}

export function addCaution(tally: Tally, caution: string, events: number, first: string): void {
  const before = tally.cautions?.[caution] ?? { events: 0, first };
  tally.cautions = { ...tally.cautions, [caution]: { ...before, events: before.events + events } };
}

export function emptyTally(): Tally {
  return { ...emptyReading<never>(), flags: {} };
}

export function addTally(total: Tally, part: Tally): void {
  addReading(total, part);
  for (const [flag, count] of Object.entries(part.flags)) total.flags[+flag] = (total.flags[+flag] ?? 0) + count;
  for (const [caution, { events, first }] of Object.entries(part.cautions ?? {}))
    addCaution(total, caution, events, first);
}

export function profilesIn({ flags }: Tally): number {
  return Object.values(flags).reduce((sum, count) => sum + count, 0);
}

/** Refuses a result in which nothing could be of use, so that it does not replace an earlier table. */
export function checkOutcome(tally: Tally, options: RetrieveOptions, catalogue?: Catalogue): void {
  const [first] = tally.unreadable;
  if (profilesIn(tally) === 0) {
    if (first) throw new ChampclimError("input", `No event could be read. ${first.file}: ${first.cause}.`, first.file);
    const found = tally.passedOver.length > 0 ? `, only ${counted(tally.passedOver.length, "other file")}` : "";
    throw fileError(options.files, `there are no occultations here${found}. ${GIVE_RETRIEVABLE}`);
  }
  for (const [caution, { events, first }] of Object.entries(tally.cautions ?? {})) {
    options.onWarning?.(`In ${counted(events, "event")} (${events > 1 ? "the first is " : ""}${first}), ${caution}.`);
  }
  const uncovered = Object.entries(tally.flags).filter(([flag]) => +flag - (+flag % 10) === FLAG_NO_REFERENCE);
  const count = uncovered.reduce((sum, [, profiles]) => sum + profiles, 0);
  if (!catalogue || count === 0) return;
  options.onWarning?.(
    `The reference misses ${counted(count, "profile")} (flag 40), which build will leave out. ` +
      `Its dates are ${catalogue.timeline.describe()}.`,
  );
}
