// What one slice of time adds to a period, and the merging of the slices.

import { createHash } from "node:crypto";
import { monthsOf, type Period } from "../../base/period.js";
import type { TimeSpan } from "../../base/time.js";
import { type BinSums, mergeSums, normaliseSums } from "../colocation/field-sums.js";
import type { SpanField } from "../colocation/scan.js";
import type { Grid } from "../grid/grid.js";
import { type Channel, cellsOf, type Layout } from "../grid/layout.js";
import { addCentres, type CentreCounts } from "../profiles/centres.js";
import { Accumulator, type Weighting } from "./accumulator.js";
import { addLeftOut, type LeftOut, noneLeftOut } from "./reasons.js";
import { type CountsInTime, recordUnitOf } from "./time-coverage.js";

export interface Binning {
  grids: Grid[];
  /** For each grid, what it holds. */
  channels: Channel[][];
  layout: Layout;
  weighting: Weighting;
  matchResolution?: boolean;
}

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

export interface SliceSums extends TimeSpan, Findings {
  /** Of each profile that was selected, in order. */
  identities: Float64Array;
  /** For each of those, 1 unless quality control left it out. */
  used: Uint8Array;
  /** One for each grid, or none if no profile was used. */
  accumulators: Accumulator[];
  field?: SpanField;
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
  { grids, channels, layout, weighting, matchResolution }: Binning,
  paired: boolean,
): Accumulator[] {
  return grids.map(
    (grid, g) => new Accumulator(grid, cellsOf(layout, channels[g]), weighting, paired, paired && matchResolution),
  );
}

export function union(a: readonly string[], b: readonly string[]): string[] {
  return [...new Set([...a, ...b])].sort();
}

interface Sums {
  accumulators: Accumulator[];
  fields: BinSums[];
}

/** Takes a period's slices in order. */
export class PeriodTotal {
  readonly findings = noFindings();
  readonly sums: Sums;
  /** The months in which a profile was used. */
  readonly months: string[] = [];
  readonly reference = { filledMs: new Set<number>(), impossibleValues: 0 };
  readonly slices: Pick<SliceSums, "identities" | "used">[] = [];
  /** For each grid, if the period can be a step of a record. */
  readonly countsInTime?: CountsInTime[][];
  private readonly checksums: number[] = [];
  /** With equal months, the month under way. */
  private month?: Sums;

  constructor(
    readonly period: Period,
    private readonly binning: Binning,
    private readonly paired: boolean,
  ) {
    this.sums = this.fresh();
    if (recordUnitOf(period)) this.countsInTime = binning.grids.map(() => []);
  }

  private fresh(): Sums {
    return {
      accumulators: newAccumulators(this.binning, this.paired),
      fields: this.binning.grids.map(() => new Map()),
    };
  }

  add(slice: SliceSums): void {
    const { findings, period } = this;
    const { identities, used, field } = slice;
    const [month] = monthsOf(slice);
    addLeftOut(findings.leftOut, slice.leftOut);
    findings.impossibleValues += slice.impossibleValues;
    findings.rejectedDeg = findings.rejectedDeg.concat(slice.rejectedDeg);
    findings.levelSpacingM = Math.max(findings.levelSpacingM, slice.levelSpacingM);
    findings.outranked = addCentres(findings.outranked, slice.outranked);
    findings.centres = addCentres(findings.centres, slice.centres);
    findings.receivers = union(findings.receivers, slice.receivers);
    findings.unmatchableReceivers = union(findings.unmatchableReceivers, slice.unmatchableReceivers);
    findings.simulated ||= slice.simulated;
    this.slices.push({ identities, used });
    if (used.includes(1) && !this.months.includes(month.name)) this.months.push(month.name);
    for (const timeMs of field?.filledMs ?? []) this.reference.filledMs.add(timeMs);
    for (const checksum of field?.checksums ?? []) this.checksums.push(checksum);
    this.reference.impossibleValues += field?.impossibleValues ?? 0;

    for (const [g, accumulator] of slice.accumulators.entries()) {
      this.countsInTime?.[g].push({ startMs: slice.startMs, endMs: slice.endMs, counts: accumulator.counts() });
    }

    if (this.binning.weighting.equalMonths) this.month ??= this.fresh();
    const { accumulators, fields } = this.month ?? this.sums;
    for (const [g, accumulator] of slice.accumulators.entries()) accumulators[g].merge(accumulator);
    for (const [g, sums] of field?.sums.entries() ?? []) mergeSums(fields[g], sums);
    if (!this.month || slice.endMs < Math.min(month.endMs, period.endMs)) return;

    // A month of which the period holds a part counts by that part.
    const weight = (slice.endMs - Math.max(month.startMs, period.startMs)) / (month.endMs - month.startMs);
    for (const [g, accumulator] of accumulators.entries()) {
      this.sums.accumulators[g].merge(accumulator, weight);
      normaliseSums(fields[g], weight);
      mergeSums(this.sums.fields[g], fields[g]);
    }
    this.month = undefined;
  }

  /** It follows the numbers that were read, so moving or renaming files leaves it alone. */
  digest(): string {
    const hash = createHash("sha256");
    for (const { identities } of this.slices) hash.update(identities);
    return `sha256:${hash.update(Uint32Array.from(this.checksums)).digest("hex")}`;
  }
}
