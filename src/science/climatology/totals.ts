// What one dekad adds to a period, and the merging of the dekads.

import { monthsOf, type Period } from "../../base/period.js";
import type { TimeSpan } from "../../base/time.js";
import type { FullField, Places } from "../colocation/colocate.js";
import { type BinSums, mergeSums, normaliseSums } from "../colocation/field-sums.js";
import { cellsOf } from "../grid/layout.js";
import { addCentres, type CentreCounts } from "../profiles/centres.js";
import { Accumulator } from "./accumulator.js";
import type { Method } from "./method.js";
import type { Room } from "./moments.js";
import { addLeftOut, type LeftOut, noneLeftOut } from "./reasons.js";
import { varianceCells } from "./stated-variances.js";
import { type CountsInTime, recordUnitOf } from "./time-coverage.js";

/** Time, latitude, longitude, quality flag and checksum. */
export const IDENTITY_LENGTH = 5;

/** What is known of some profiles apart from their values. */
export interface Findings {
  leftOut: LeftOut;
  impossibleValues: number;
  /** The latitudes of the profiles that external quality control rejected. */
  rejectedDeg: number[];
  /** The widest spacing of the reference's levels around the tropical tropopause. */
  levelSpacingM: number;
  /** The copies that gave way to another centre's. */
  outranked: CentreCounts;
  /** These four concern the profiles that were used. */
  centres: CentreCounts;
  receivers: string[];
  unmatchableReceivers: string[];
  simulated: boolean;
}

export interface DekadSums extends TimeSpan, Findings {
  /** Of each profile that was selected, in order. */
  identities: Float64Array;
  /** For each of those, 1 unless quality control left it out. */
  used: Uint8Array;
  /** One for each grid, or none if no profile was used. */
  accumulators: Accumulator[];
  field?: FullField;
}

export function noFindings(): Findings {
  return {
    leftOut: noneLeftOut(),
    impossibleValues: 0,
    rejectedDeg: [],
    levelSpacingM: 0,
    outranked: {},
    centres: {},
    receivers: [],
    unmatchableReceivers: [],
    simulated: false,
  };
}

export function newAccumulators(
  { grids, channels, layout, weighting, matchResolution, statedVariances }: Method,
  paired: boolean,
  room?: Room,
): Accumulator[] {
  return grids.map((grid, g) => {
    const cells = cellsOf(layout, channels[g]);
    const variances = paired && statedVariances ? varianceCells(cells, layout) : undefined;
    return new Accumulator(grid, cells, weighting, paired, paired && matchResolution, variances, room);
  });
}

export function union(a: readonly string[], b: readonly string[]): string[] {
  return [...new Set([...a, ...b])].sort();
}

interface Sums {
  accumulators: Accumulator[];
  fields: BinSums[];
}

/** Takes a period's dekads in order. */
export class PeriodTotal {
  readonly findings = noFindings();
  readonly sums: Sums;
  /** The months in which a profile was used. */
  readonly months: string[] = [];
  readonly reference = { filledMs: new Set<number>(), impossibleValues: 0 };
  readonly dekads: Pick<DekadSums, "identities" | "used">[] = [];
  /** For each grid, if the period can be a step of a record. */
  readonly countsInTime?: CountsInTime[][];
  private readonly checksums: number[] = [];
  /** With equal months, the month under way. */
  private month?: Sums;

  constructor(
    readonly period: Period,
    private readonly method: Method,
    private readonly paired: boolean,
  ) {
    this.sums = this.fresh();
    if (recordUnitOf(period)) this.countsInTime = method.grids.map(() => []);
  }

  private fresh(): Sums {
    return {
      accumulators: newAccumulators(this.method, this.paired),
      fields: this.method.grids.map(() => new Map()),
    };
  }

  merge(dekad: DekadSums): void {
    const { findings, period } = this;
    const { identities, used, field } = dekad;
    const [month] = monthsOf(dekad);
    addLeftOut(findings.leftOut, dekad.leftOut);
    findings.impossibleValues += dekad.impossibleValues;
    findings.rejectedDeg = findings.rejectedDeg.concat(dekad.rejectedDeg);
    findings.levelSpacingM = Math.max(findings.levelSpacingM, dekad.levelSpacingM);
    findings.outranked = addCentres(findings.outranked, dekad.outranked);
    findings.centres = addCentres(findings.centres, dekad.centres);
    findings.receivers = union(findings.receivers, dekad.receivers);
    findings.unmatchableReceivers = union(findings.unmatchableReceivers, dekad.unmatchableReceivers);
    findings.simulated ||= dekad.simulated;
    this.dekads.push({ identities, used });
    if (used.includes(1) && !this.months.includes(month.name)) this.months.push(month.name);
    for (const timeMs of field?.filledMs ?? []) this.reference.filledMs.add(timeMs);
    for (const checksum of field?.checksums ?? []) this.checksums.push(checksum);
    this.reference.impossibleValues += field?.impossibleValues ?? 0;

    for (const [g, accumulator] of dekad.accumulators.entries()) {
      this.countsInTime?.[g].push({ startMs: dekad.startMs, endMs: dekad.endMs, counts: accumulator.counts() });
    }

    if (this.method.weighting.equalMonths) this.month ??= this.fresh();
    const { accumulators, fields } = this.month ?? this.sums;
    for (const [g, accumulator] of dekad.accumulators.entries()) accumulators[g].merge(accumulator);
    for (const [g, sums] of field?.sums.entries() ?? []) mergeSums(fields[g], sums);
    if (!this.month || dekad.endMs < Math.min(month.endMs, period.endMs)) return;

    // A month of which the period holds a part counts by that part.
    const weight = (dekad.endMs - Math.max(month.startMs, period.startMs)) / (month.endMs - month.startMs);
    for (const [g, accumulator] of accumulators.entries()) {
      this.sums.accumulators[g].merge(accumulator, weight);
      normaliseSums(fields[g], weight);
      mergeSums(this.sums.fields[g], fields[g]);
    }
    this.month = undefined;
  }

  /** The times and places of the profiles that were used, by dekad. */
  events(): Places[] {
    return this.dekads.map(({ identities, used }) => {
      const count = used.reduce((sum, one) => sum + one, 0);
      const [timeMs, latitudeDeg, longitudeDeg] = [0, 1, 2].map(() => new Float64Array(count));
      for (let row = 0, i = 0; row < used.length; row++) {
        if (!used[row]) continue;
        timeMs[i] = identities[row * IDENTITY_LENGTH];
        latitudeDeg[i] = identities[row * IDENTITY_LENGTH + 1];
        longitudeDeg[i++] = identities[row * IDENTITY_LENGTH + 2];
      }
      return { timeMs, latitudeDeg, longitudeDeg };
    });
  }

  /** It follows the numbers that were read, so moving or renaming files leaves it alone. */
  async digest(): Promise<string> {
    // A browser hides its hashes from a page that came by plain HTTP.
    if (!globalThis.crypto?.subtle) return "none";
    const parts = [...this.dekads.map(({ identities }) => identities), Uint32Array.from(this.checksums)];
    const bytes = new Uint8Array(parts.reduce((sum, { byteLength }) => sum + byteLength, 0));
    let at = 0;
    for (const { buffer, byteOffset, byteLength } of parts) {
      bytes.set(new Uint8Array(buffer, byteOffset, byteLength), at);
      at += byteLength;
    }
    const hash = new Uint8Array(await crypto.subtle.digest("SHA-256", bytes));
    return `sha256:${Array.from(hash, (byte) => byte.toString(16).padStart(2, "0")).join("")}`;
  }
}
