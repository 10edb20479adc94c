// One profile from all the records of an occultation: one centre's newest, with its dry and moist halves joined.
import { compareText } from "../../base/words.js";
import { centreOrder } from "./centres.js";
import { groupByOccultation } from "./identity.js";
import type { Occultation } from "./profile.js";

/** What a record can give, as bits. Each comes whole from one record. */
export const GIVES = { dry: 1, physical: 2, bending: 4 } as const;

/** One record of an occultation. */
export interface Copy extends Occultation {
  /** A CRC-32 of the profile as it was read. */
  checksum: number;
  /** The sum of what it `GIVES`. */
  gives: number;
}

/** A record that supplies the `gives` which the one that is used lacks. */
export interface Supplement<T> {
  record: T;
  gives: number;
}

/** Why a record is not a profile of its own. */
export type CopyFate = "other_half" | "duplicate" | "other_centre";

export interface Resolved<T> {
  fates: Map<T, CopyFate>;
  /** By the record that is used. */
  supplements: Map<T, Supplement<T>[]>;
}

/** Orders versions by their numbers, so that 5.10 follows 5.9. Only one centre's versions can be compared. */
function compareVersions(a: string, b: string): number {
  const sortable = (version: string): string =>
    version.replace(/^v(?=\d)/i, "").replace(/\d+/g, (digits) => digits.padStart(12, "0"));
  return a === b ? 0 : compareText(sortable(a), sortable(b)) || compareText(a, b);
}

/** A total order that depends on the profiles alone, never on the order in which their files were given. */
export function compareProfiles(a: Copy, b: Copy): number {
  return (
    a.timeMs - b.timeMs ||
    a.latitudeDeg - b.latitudeDeg ||
    a.longitudeDeg - b.longitudeDeg ||
    compareText(a.id, b.id) ||
    a.qualityFlag - b.qualityFlag ||
    a.checksum - b.checksum
  );
}

/** Of each occultation, the best record is used: by centre, then the dry half before the moist, then the newest. */
export function resolveCopies<T extends Copy>(records: readonly T[], centres: readonly string[] = []): Resolved<T> {
  const compareCentres = centreOrder(centres);
  const isSecondary = ({ half, gives }: Copy): number => (gives & GIVES.dry ? Number(half === "moist") : 2);
  const better = (a: T, b: T): number =>
    compareCentres(a.centre ?? "", b.centre ?? "") ||
    isSecondary(a) - isSecondary(b) ||
    compareVersions(b.processing, a.processing) ||
    // A table need not say which half a record is. The dry one has the bending angles, and no physical state.
    (b.gives & GIVES.bending) - (a.gives & GIVES.bending) ||
    (a.gives & GIVES.physical) - (b.gives & GIVES.physical) ||
    compareProfiles(a, b);

  const [fates, supplements] = [new Map<T, CopyFate>(), new Map<T, Supplement<T>[]>()];
  for (const group of groupByOccultation(records.toSorted(better))) {
    if (group.length === 1) continue;
    const [used, ...others] = group.sort(better);
    const found: Supplement<T>[] = [];
    let [given, hasMoistHalf] = [used.gives, used.half === "moist"];
    for (const record of others) {
      if ((record.centre ?? "") !== (used.centre ?? "")) {
        fates.set(record, "other_centre");
        continue;
      }
      const gives = record.gives & ~given;
      if (gives) found.push({ record, gives });
      fates.set(record, gives || (record.half === "moist" && !hasMoistHalf) ? "other_half" : "duplicate");
      given |= gives;
      hasMoistHalf ||= record.half === "moist";
    }
    if (found.length > 0) supplements.set(used, found);
  }
  return { fates, supplements };
}
