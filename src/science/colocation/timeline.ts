import { DAY_MS, HOUR_MS, isoTime, type TimeSpan } from "../../base/time.js";
import { someOf } from "../../base/words.js";
import { lowerBound } from "../physics/interpolation.js";

const LONE_STEP_MS = 6 * HOUR_MS;
const SHORTEST_MONTH_MS = 28 * DAY_MS;
const LONGEST_STEP_MS = 31 * DAY_MS;

/** A state at an instant or, with bounds, a mean over them. */
export interface StepTime {
  timeMs: number;
  bounds?: TimeSpan;
}

/** The steps of a reference in time order, and which of them serves a profile or a period. */
export class Timeline {
  /** The usual distance between steps: their lower median, so that gaps do not stretch it. */
  readonly stepMs: number;
  /** The longest time over which a step is a mean. 0 if all are instants. */
  readonly meanLengthMs: number;
  private readonly timesMs: number[];
  /** The furthest that any step's bounds lie from its time. */
  private readonly reachMs: number;

  constructor(private readonly steps: readonly StepTime[]) {
    this.timesMs = steps.map(({ timeMs }) => timeMs);
    const gaps = this.timesMs.slice(1).map((timeMs, i) => timeMs - this.timesMs[i]);
    this.stepMs = Math.min(gaps.sort((a, b) => a - b)[(gaps.length - 1) >> 1] ?? LONE_STEP_MS, LONGEST_STEP_MS);
    this.meanLengthMs = steps.reduce(
      (most, { bounds }) => Math.max(most, bounds ? bounds.endMs - bounds.startMs : 0),
      0,
    );
    this.reachMs = steps.reduce(
      (most, { timeMs, bounds }) => (bounds ? Math.max(most, timeMs - bounds.startMs, bounds.endMs - timeMs) : most),
      0,
    );
  }

  /** Then no spacing shows whether it is a mean that does not say so. */
  get isLoneInstant(): boolean {
    return this.steps.length === 1 && this.meanLengthMs === 0;
  }

  /** The steps that have weight in a period. */
  stepsIn(period: TimeSpan): number[] {
    const first = lowerBound(this.timesMs, period.startMs - this.reachMs);
    const end = lowerBound(this.timesMs, period.endMs + this.reachMs);
    return Array.from({ length: end - first }, (_, i) => first + i).filter((index) => this.weightIn(index, period) > 0);
  }

  /** The step whose bounds hold a time or, without bounds, the nearest within a step length. −1 if there is none. */
  stepAt(timeMs: number): number {
    const next = lowerBound(this.timesMs, timeMs);
    let found = -1;
    let leastMs = Number.POSITIVE_INFINITY;
    for (let index = Math.max(0, next - 1); index <= next + 1 && index < this.steps.length; index++) {
      const { bounds } = this.steps[index];
      const distanceMs = Math.abs(this.timesMs[index] - timeMs);
      const serves = bounds ? timeMs >= bounds.startMs && timeMs < bounds.endMs : distanceMs <= this.stepMs;
      if (!serves || distanceMs >= leastMs) continue;
      found = index;
      leastMs = distanceMs;
    }
    return found;
  }

  /** What a whole step counts for in a mean over time: the days within its bounds, as months differ, or 1 without any. */
  lengthOf(index: number): number {
    const { bounds } = this.steps[index];
    return bounds ? (bounds.endMs - bounds.startMs) / DAY_MS : 1;
  }

  /** The share of a step that lies in a period: 1 or 0, or the part of its bounds that is inside. */
  weightIn(index: number, { startMs, endMs }: TimeSpan): number {
    const { timeMs, bounds } = this.steps[index];
    if (!bounds) return timeMs >= startMs && timeMs < endMs ? 1 : 0;
    return (
      Math.max(0, Math.min(endMs, bounds.endMs) - Math.max(startMs, bounds.startMs)) / (bounds.endMs - bounds.startMs)
    );
  }

  /** The time that a step stands for: its bounds, or a step length but no further than to the next step. */
  private spanOf(index: number): TimeSpan {
    const { timeMs, bounds } = this.steps[index];
    const nextMs = this.timesMs[index + 1] ?? Number.POSITIVE_INFINITY;
    // Months are of unequal length, so a monthly step may stand for the longest of them.
    const lengthMs = this.stepMs >= SHORTEST_MONTH_MS ? LONGEST_STEP_MS : this.stepMs;
    return bounds ?? { startMs: timeMs, endMs: Math.min(nextMs, timeMs + lengthMs) };
  }

  /** The fraction of a period for which its steps stand, leaving out the steps in `empty`. */
  coverage(period: TimeSpan, empty: ReadonlySet<number> = new Set()): number {
    let coveredMs = 0;
    let reachedMs = Number.NEGATIVE_INFINITY;
    let leadMs = 0;
    for (const index of this.stepsIn(period)) {
      if (empty.has(index)) continue;
      const { bounds } = this.steps[index];
      const span = this.spanOf(index);
      // Steps at 03, 09, 15 and 21 h cover a day as well as steps at 00, 06, 12 and 18 h do.
      if (!bounds && coveredMs === 0 && span.startMs - period.startMs < this.stepMs)
        leadMs = span.startMs - period.startMs;
      const startMs = Math.max(span.startMs, period.startMs, reachedMs);
      reachedMs = Math.max(startMs, Math.min(span.endMs, period.endMs + leadMs));
      coveredMs += reachedMs - startMs;
    }
    return coveredMs / (period.endMs - period.startMs);
  }

  /** The unbroken stretches of time that the steps cover, in words. */
  describe(): string {
    const stretches: [number, number][] = [];
    for (const index of this.steps.keys()) {
      const last = stretches.at(-1);
      if (last && this.spanOf(index).startMs <= this.spanOf(index - 1).endMs) last[1] = index;
      else stretches.push([index, index]);
    }
    const spell = ([first, last]: [number, number]): string => {
      const from = this.steps[first].bounds?.startMs ?? this.timesMs[first];
      const to = this.steps[last].bounds?.endMs ?? this.timesMs[last];
      return [...new Set([from, to])].map((timeMs) => isoTime(timeMs).replace(/:00Z$/, "Z")).join(" to ");
    };
    const all = stretches.map(spell);
    return all.length <= 4 ? all.join(", ") : `${spell([0, this.steps.length - 1])} with gaps: ${someOf(all)}`;
  }
}
