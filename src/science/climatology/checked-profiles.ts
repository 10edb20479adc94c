// The checks that need no reference: flags, the user's choice, and second copies. External quality control follows
// co-location, in accumulate.ts.
import type { Places } from "../colocation/colocate.js";
import { addCentres, countCentres } from "../profiles/centres.js";
import { isVerdict } from "./control-losses.js";
import { type Dekad, daysOf } from "./dekads.js";
import type { LevelledProfiles, ProfileHeader } from "./levelling.js";
import type { Method } from "./method.js";
import { type DaySelection, selectDay } from "./selection.js";
import { type Findings, noFindings } from "./totals.js";

/** A day is checked anew each time that it is asked for, so memory follows three days and not the period. */
export class CheckedProfiles {
  private near = new Map<number, ProfileHeader[]>();

  constructor(
    readonly levelled: LevelledProfiles,
    private readonly method: Pick<Method, "wanted">,
  ) {}

  /** The profiles of a day that pass. The rest are counted in `findings`. Taken in order, each day is read once. */
  of(day: number, findings: Findings): DaySelection<ProfileHeader> {
    const headersOf = (other: number): ProfileHeader[] => this.near.get(other) ?? this.levelled.profilesOf(other);
    this.near = new Map([day - 1, day, day + 1].map((other) => [other, headersOf(other)]));
    const all = ([] as ProfileHeader[]).concat(...this.near.values());
    const selection = selectDay(day, all, findings.leftOut, this.method.wanted.centres);
    for (const { fault, latitudeDeg } of headersOf(day)) if (isVerdict(fault)) findings.rejectedDeg.push(latitudeDeg);
    findings.outranked = addCentres(findings.outranked, countCentres(selection.outranked));
    return selection;
  }

  /** The times and places of those that pass, in the order in which `of` gives them. */
  placesIn(dekads: readonly Dekad[]): Places {
    const columns: [number[], number[], number[]] = [[], [], []];
    for (const day of dekads.flatMap(daysOf)) {
      for (const { timeMs, latitudeDeg, longitudeDeg } of this.of(day, noFindings()).profiles) {
        columns[0].push(timeMs);
        columns[1].push(latitudeDeg);
        columns[2].push(longitudeDeg);
      }
    }
    const [timeMs, latitudeDeg, longitudeDeg] = columns.map((column) => new Float64Array(column));
    return { timeMs, latitudeDeg, longitudeDeg };
  }
}
